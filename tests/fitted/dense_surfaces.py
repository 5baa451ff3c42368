"""Writes dense_surfaces.inc: smoothing grids by dense QR, on SciPy's natural splines. The tests don't need it."""

import itertools
import math
import pathlib

import numpy as np
import scipy
from scipy import interpolate, linalg


def survey(layout, count, rank):
    """As in smoothing_grid.cpp: points in the unit box, and rough values."""
    i = np.arange(1, count + 1)
    u = np.outer(i, np.sqrt([2, 3, 5])[:rank]) % 1
    if layout == "lines":
        u[:, 1] = i % 4 / 5 + 0.3 * u[:, 0] + 0.01 * np.sin(9 * u[:, 0]) + 0.02
    if layout == "corner":
        u *= 0.15
    return u, np.sin(5 * u[:, 0]) * np.cos(4 * u[:, -1]) + 0.1 * (i * math.sqrt(7) % 1)


def fit(axes, points, z, weight):
    """The values at the nodes, and the freedom."""
    nodes, shares = np.polynomial.legendre.leggauss(4)
    rows, roots = np.ones((len(z), 1)), []
    for x, at in zip(axes, points.T):
        basis = interpolate.CubicSpline(x, np.eye(len(x)), bc_type="natural")
        gaps = np.diff(x)[:, None]
        q, w = (x[:-1, None] + gaps * (nodes + 1) / 2).ravel(), np.sqrt(gaps * shares / 2).reshape(-1, 1)
        samples = [basis(q, order) * w for order in range(3)]
        roots.append([np.linalg.svd(m, full_matrices=False)[0][:, : len(x) - r].T @ m for r, m in enumerate(samples)])
        rows = (rows[:, :, None] * basis(at)[:, None, :]).reshape(len(z), -1)
    blocks = [rows]
    for orders in itertools.product(range(3), repeat=len(axes)):
        if sum(orders) == 2:
            blocks.append(np.sqrt([[weight * 2 / max(orders)]]))
            for root, order in zip(roots, orders):
                blocks[-1] = np.kron(blocks[-1], root[order])
    matrix = np.vstack(blocks)
    order = np.argsort(-abs(matrix).max(axis=1))
    q, r, pivots = linalg.qr(matrix[order], mode="economic", pivoting=True)
    values = np.empty(len(pivots))
    values[pivots] = linalg.solve_triangular(r, q[order < len(z)].T @ z[order[order < len(z)]])
    return values, (q[order < len(z)] ** 2).sum()


lines = [f"// Written by dense_surfaces.py, with SciPy {scipy.__version__}."]
for lengths, layout, count, weights in [
    ((9, 7), "spread", 40, (1e-12, 1e-6, 1, 1e6, 1e12)),
    ((9, 7), "spread", 2500, (1e-12, 1, 1e12)),
    ((5, 6, 4), "lines", 90, (1e-9, 1, 1e9)),
    ((2, 3, 2), "spread", 30, (1,)),
    ((47, 45), "spread", 1800, (1e-8, 1e9)),
    ((47, 45), "lines", 900, (1e-8, 1e-2, 1e4)),
    ((45, 47), "corner", 300, (1e-7, 1)),
    ((14, 13, 12), "lines", 500, (1e-5, 1)),
]:
    axes = [np.arange(n) + 0.3 * np.sin(np.arange(n) * 2) for n in lengths]
    u, z = survey(layout, count, len(lengths))
    for weight in weights:
        values, freedom = fit(axes, u * [x[-1] for x in axes], z, weight)
        some = ", ".join(f"{v:.12g}" for v in values[np.arange(10) * (len(values) - 1) // 9])
        lines.append(f'{{{{{str(lengths)[1:-1]}}}, "{layout}", {count}, {weight:g}, {freedom:.12g}, {{{some}}}}},')
pathlib.Path(__file__).with_suffix(".inc").write_text("\n".join(lines) + "\n")
