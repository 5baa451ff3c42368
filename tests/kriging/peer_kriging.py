"""Writes peer_kriging.inc: what R's gstat and scikit-learn give on seeded data.

Needs r-cran-gstat and python3-sklearn. The tests need neither.
"""

import pathlib
import subprocess
import warnings
from collections.abc import Iterable

import numpy as np
import sklearn
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import RBF, ConstantKernel, Kernel, Matern, WhiteKernel

random = np.random.default_rng(7)
x, y = random.uniform(0, 10, (2, 40)).round(2)
z = (3 + np.sin(x) + np.cos(y / 2) + 0.2 * x + random.normal(0, 0.2, 40)).round(2)
qx, qy = np.array([2.5, 7.1, 11.0, x[3]]), np.array([4.0, 8.3, -1.0, y[3]])
sites, queries = np.c_[x, y], np.c_[qx, qy]


def listed(numbers: Iterable[float]) -> str:
    return ", ".join(repr(float(number)) for number in numbers)


def by_gstat(arguments: str) -> list[float]:
    """The means, the variances, and the first four leave-one-out residuals."""
    script = f"""
        library(gstat)
        d <- data.frame(x = c({listed(x)}), y = c({listed(y)}), z = c({listed(z)}))
        k <- krige({arguments}, locations = ~x + y, data = d, newdata = data.frame(x = c({listed(qx)}), y = c({listed(qy)})), debug.level = 0)
        r <- sapply(1:4, function(i) d$z[i] - krige({arguments}, locations = ~x + y, data = d[-i, ], newdata = d[i, ], debug.level = 0)$var1.pred)
        cat(sprintf("%.17g", c(k$var1.pred, k$var1.var, r)))"""
    run = subprocess.run(["R", "--no-echo", "--vanilla"], input=script, capture_output=True, text=True, check=True)
    return [float(word) for word in run.stdout.split()]


def by_sklearn(kernel: Kernel, noise: float) -> list[float]:
    """The means, the variances, and the log-likelihood."""
    model = GaussianProcessRegressor(kernel, alpha=noise, optimizer=None).fit(sites, z)
    means, deviations = model.predict(queries, return_std=True)
    return [*means, *deviations**2, model.log_marginal_likelihood_value_]


def best_likelihood(kernel: Kernel) -> float:
    model = GaussianProcessRegressor(kernel, alpha=0, n_restarts_optimizer=20, random_state=1)
    return float(model.fit(sites, z).log_marginal_likelihood_value_)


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
}
lines = [f"// Written by peer_kriging.py, with gstat and scikit-learn {sklearn.__version__}."]
lines += [f"const numbers {name}{{{listed(values)}}};" for name, values in tables.items()]
pathlib.Path(__file__).with_suffix(".inc").write_text("\n".join(lines) + "\n")
