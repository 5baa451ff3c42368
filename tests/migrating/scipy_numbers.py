"""Writes scipy_numbers.inc: what each SciPy call of docs/migrating.md gives on seeded data. The tests don't need SciPy."""

import pathlib

import numpy as np
import scipy
from scipy import interpolate as si
from scipy.spatial import Delaunay

random = np.random.default_rng(3)
x = np.cumsum(random.uniform(0.5, 1.5, 9)).round(2)
y, dydx = random.uniform(-1, 1, (2, 9)).round(2)
y[-1] = y[0]
inside = np.r_[random.uniform(x[0], x[-1], 6).round(3), x[0] + 0.1, x[-1] - 0.1]
q = np.r_[inside, x[0] - 0.7, x[-1] + 1.1]

u = x[:5]
table = random.uniform(-1, 1, (9, 5)).round(2)
across = random.uniform(u[0], u[-1], 8).round(3)
in_grid = np.c_[inside, across]

sites = random.uniform(0, 1, (12, 2)).round(3)
z = random.uniform(-1, 1, 12).round(2)
spots = random.uniform(0.1, 0.9, (9, 2)).round(3)
spots[-1] = 2

cloud = random.uniform(0, 1, (30, 3)).round(3)
heat = random.uniform(-1, 1, 30).round(2)
probes = random.uniform(0.2, 0.8, (9, 3)).round(3)
probes[-1] = 2
stretch = np.array([1000, 0.01])

spline = si.CubicSpline(x, y)
tables = {
    "x": x, "y": y, "dydx": dydx, "inside": inside, "q": q,
    "interp": np.interp(q, x, y),
    "interp1d_nearest": si.interp1d(x, y, kind="nearest")(inside),
    "interp_period": np.interp(q, x, dydx, period=11),
    "unwrapped": np.unwrap(y, period=0.777),
    "interp1d_previous": si.interp1d(x, y, kind="previous")(inside),
    "interp1d_next": si.interp1d(x, y, kind="next")(inside),
    "interp1d_cubic": si.interp1d(x, y, kind="cubic")(inside),
    "cubic": spline(q),
    "periodic": si.CubicSpline(x, y, bc_type="periodic")(q),
    "two_samples": si.CubicSpline(x[:2], y[:2], bc_type=("not-a-knot", (1, 2)))(q),
    "monotone": si.PchipInterpolator(x, y)(q),
    "given_slopes": si.CubicHermiteSpline(x, y, dydx)(q),
    "sub_spline": si.Akima1DInterpolator(x, y)(q),
    "third_piece": spline.c[:, 2],
    "roots": spline.solve(0.1, extrapolate=False),
    # It shuffles its nodes, so the last digits of its extrapolations differ from run to run.
    "polynomial": si.BarycentricInterpolator(x, y)(q),
    "u": u, "table": table, "across": across,
    "interpn": si.interpn((x, u), table, in_grid),
    "interpn_nearest": si.interpn((x, u), table, in_grid, method="nearest"),
    "grid_cubic": si.RegularGridInterpolator((x, u), table, method="cubic")(in_grid),
    "site_x": sites[:, 0], "site_y": sites[:, 1], "z": z, "spot_x": spots[:, 0], "spot_y": spots[:, 1],
    "triangles": np.array(sorted(np.sort(Delaunay(sites).simplices).tolist())),
    "linear_nd": si.LinearNDInterpolator(sites, z)(spots),
    "nearest_nd": si.NearestNDInterpolator(sites, z)(spots),
    "griddata": si.griddata(sites, z, spots),
    "griddata_cubic": si.CloughTocher2DInterpolator(sites, z, tol=1e-15)(spots),
    "griddata_rescaled": si.CloughTocher2DInterpolator(sites * stretch, z, tol=1e-15, rescale=True)(spots * stretch),
    "cloud_x": cloud[:, 0], "cloud_y": cloud[:, 1], "cloud_z": cloud[:, 2], "heat": heat,
    "probe_x": probes[:, 0], "probe_y": probes[:, 1], "probe_z": probes[:, 2],
    "tetrahedra": np.array(sorted(np.sort(Delaunay(cloud).simplices).tolist())),
    "griddata_3d": si.griddata(cloud, heat, probes),
    "griddata_nearest": si.griddata(sites, z, spots, method="nearest"),
}
lines = [f"// Written by scipy_numbers.py, with SciPy {scipy.__version__}."]
for name, values in tables.items():
    listed = ", ".join(repr(float(number)).replace("nan", "missing") for number in values.flat)
    lines.append(f"const numbers {name}{{{listed}}};")
pathlib.Path(__file__).with_suffix(".inc").write_text("\n".join(lines) + "\n")
