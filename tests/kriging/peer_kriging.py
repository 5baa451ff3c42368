"""Writes peer_kriging.inc: what R's gstat, scikit-learn and SciPy give on seeded data.

Needs r-cran-gstat and python3-sklearn. The tests need neither.
"""

import pathlib
import subprocess
import warnings
from collections.abc import Iterable

import numpy as np
import scipy
import sklearn
from numpy.typing import NDArray
from scipy.interpolate import RBFInterpolator
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, ExpSineSquared, Kernel, Matern, WhiteKernel

Numbers = NDArray[np.float64]

random = np.random.default_rng(7)
x, y = random.uniform(0, 10, (2, 40)).round(2)
z = (3 + np.sin(x) + np.cos(y / 2) + 0.2 * x + random.normal(0, 0.2, 40)).round(2)
qx, qy = np.array([2.5, 7.1, 11.0, x[3]]), np.array([4.0, 8.3, -1.0, y[3]])
sites, queries = np.c_[x, y], np.c_[qx, qy]


def listed(numbers: Iterable[float]) -> str:
    return ", ".join(repr(float(number)) for number in numbers)


def by_r(lines: str) -> list[float]:
    """What the lines leave in `found`, given the data as `d`."""
    script = f"""
        library(gstat)
        d <- data.frame(x = c({listed(x)}), y = c({listed(y)}), z = c({listed(z)}))
        {lines}
        cat(sprintf("%.17g", found))"""
    run = subprocess.run(["R", "--no-echo", "--vanilla"], input=script, capture_output=True, text=True, check=True)
    return [float(word) for word in run.stdout.split()]


def by_gstat(arguments: str) -> list[float]:
    """The means, the variances, and the first four leave-one-out residuals."""
    return by_r(f"""
        k <- krige({arguments}, locations = ~x + y, data = d, newdata = data.frame(x = c({listed(qx)}), y = c({listed(qy)})), debug.level = 0)
        r <- sapply(1:4, function(i) d$z[i] - krige({arguments}, locations = ~x + y, data = d[-i, ], newdata = d[i, ], debug.level = 0)$var1.pred)
        found <- c(k$var1.pred, k$var1.var, r)""")


def by_sklearn(kernel: Kernel, noise: float | Numbers, axes: int = 2) -> list[float]:
    """The means, the variances, and the log-likelihood."""
    model = GaussianProcessRegressor(kernel, alpha=noise, optimizer=None).fit(sites[:, :axes], z)
    means, deviations = model.predict(queries[:, :axes], return_std=True)
    return [*means, *deviations**2, model.log_marginal_likelihood_value_]


def best_likelihood(kernel: Kernel, at: Numbers = sites, values: Numbers = z, noise: float | Numbers = 0) -> float:
    model = GaussianProcessRegressor(kernel, alpha=noise, n_restarts_optimizer=40, random_state=1)
    return float(model.fit(at, values).log_marginal_likelihood_value_)


def by_scipy(kernel: str, **options: float) -> list[float]:
    return list(RBFInterpolator(sites, z, kernel=kernel, **options)(queries))


# A calm background, and a plume that reaches two sites. Its likelihood has a peak for either direction of the plume.
plume_x, plume_y = random.uniform(0, 300, 60).round(), random.uniform(0, 600, 60).round()
plume_z = random.normal(0, 15, 60).round()
plume_x[:2], plume_y[:2], plume_z[:2] = [100, 140], [300, 303], [1400, 1000]

# 24 dimensions, of which the later ones matter less and less.
PRIMES = [2, 3, 5, 7, 11, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61, 67, 71, 73, 79, 83, 89]
design = np.outer(np.arange(1, 65) ** 2, np.sqrt(PRIMES)) % 1
response = np.sin(3 * design @ 0.5 ** np.arange(24))

# Six years of months with a trend and a season.
years = np.arange(72) / 12
series = (0.1 * years**2 + years + np.exp(np.sin(2 * np.pi * years)) + random.normal(0, 0.05, 72)).round(2)
sigma = random.uniform(0.05, 0.4, 40).round(2)

warnings.simplefilter("ignore")
scale = ConstantKernel(2)
tables = {
    "x": x, "y": y, "z": z, "qx": qx, "qy": qy,
    "ordinary": by_gstat('z ~ 1, model = vgm(2, "Exp", 3)'),
    "simple": by_gstat('z ~ 1, beta = 4, model = vgm(2, "Sph", 6, 0.3)'),
    "universal": by_gstat('z ~ x + y, model = vgm(2, "Mat", 3 / sqrt(3), 0.1, kappa = 1.5)'),
    "local": by_gstat('z ~ 1, nmax = 7, model = vgm(2, "Gau", 2 * sqrt(2), 0.1)'),
    "local_universal": by_gstat('z ~ x + y, nmax = 19, model = vgm(2, "Exp", 3)'),
    "smooth": by_sklearn(scale * RBF([1.5, 3]), 0.04),
    "matern": by_sklearn(scale * Matern(2, nu=2.5), 0.01),
    "optima": [
        best_likelihood(kernel)
        for kernel in (
            scale * Matern(1, nu=0.5),
            scale * Matern(1, nu=2.5),
            scale * RBF(1) + WhiteKernel(),
            scale * Matern([1, 1], nu=1.5) + WhiteKernel(),
        )
    ],
    "nested": by_gstat('z ~ 1, model = vgm(2, "Sph", 9, anis = c(60, 0.5), add.to = vgm(0.5, "Exp", 1, 0.1))'),
    "bins": by_r("v <- variogram(z ~ 1, ~x + y, d, boundaries = c(0, 1, 2.5, 6)); found <- t(v[c('np', 'dist', 'gamma')])"),
    "sigma": sigma,
    "measured": by_sklearn(scale * Matern(2, nu=2.5), sigma**2 + 0.01),
    "measured_optimum": [best_likelihood(scale * Matern([1, 1], nu=2.5), noise=sigma**2)],
    "seasonal": by_sklearn(scale * RBF(4) * ExpSineSquared(0.8, 3) + ConstantKernel(0.5) * Matern(1, nu=1.5), 0.04, 1),
    "plume_x": plume_x, "plume_y": plume_y, "plume_z": plume_z,
    "plume_optimum": [
        best_likelihood(
            ConstantKernel(1e4, (1e2, 1e7)) * Matern([10, 10], (1, 1e4), nu=1.5) + WhiteKernel(1e3, (1e-6, 1e5)),
            np.c_[plume_x, plume_y],
            plume_z,
        )
    ],
    "design_optimum": [best_likelihood(scale * Matern([1] * 24, nu=2.5), design, response, 1e-12)],
    "series": series,
    "series_optimum": [
        best_likelihood(
            scale * RBF(10) + scale * RBF(10) * ExpSineSquared(1, 1, periodicity_bounds="fixed") + WhiteKernel(0.01),
            years[:, None],
            series,
        )
    ],
    "radial_kinds": [
        value
        for kernel in ("linear", "thin_plate_spline", "cubic", "quintic", "multiquadric", "inverse_multiquadric", "gaussian")
        for options in ({}, {"smoothing": 0.3, "degree": 2})
        for value in by_scipy(kernel, epsilon=0.8 if "quadric" in kernel or kernel == "gaussian" else 1, **options)
    ],
    "no_polynomial": by_scipy("gaussian", epsilon=0.8, degree=-1),
}
lines = [f"// Written by peer_kriging.py, with gstat, scikit-learn {sklearn.__version__} and SciPy {scipy.__version__}."]
lines += [f"inline const numbers {name}{{{listed(values)}}};" for name, values in tables.items()]
pathlib.Path(__file__).with_suffix(".inc").write_text("\n".join(lines) + "\n")
