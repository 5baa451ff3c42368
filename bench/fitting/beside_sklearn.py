"""Compares the program of fit.cpp with scikit-learn: the time of one sensible start, and the best peak of many."""

import io
import subprocess
import sys
import time
import warnings

import numpy as np
from numpy.typing import NDArray
from sklearn.gaussian_process import GaussianProcessRegressor
from sklearn.gaussian_process.kernels import ConstantKernel, Matern, WhiteKernel

Numbers = NDArray[np.float64]
SMOOTHNESS = {"exponential": 0.5, "matern32": 1.5, "matern52": 2.5, "squared_exponential": np.inf}
SURVEYS = [  # the data set, its coordinates, and its variables
    ("meuse", "meuse[1:2]", ["log(meuse$zinc)", "log(meuse$cadmium)", "log(meuse$lead)", "meuse$copper", "meuse$elev"]),
    ("sic2004", "sic.val[2:3]", ["sic.val$dayx", "sic.val$joker"]),
    ("sic2004", "sic.test[2:3]", ["sic.test$dayx", "sic.test$joker"]),
    ("jura", "prediction.dat[1:2]", [f"prediction.dat${metal}" for metal in "Cd Co Cr Cu Ni Pb Zn".split()]),
    ("coalash", "coalash[1:2]", ["coalash$coalash"]),
    ("walker", "coordinates(walker)", ["walker$U", "walker$V"]),
    ("oxford", "oxford[2:3]", ["oxford$ELEV", "oxford$PH1", "oxford$MG1", "oxford$OM1"]),
    ("pcb", "pcb[2:3]", ["pcb$PCB138"]),
    ("fulmar", "fulmar[2:3]", ["ifelse(fulmar$year == 1999, fulmar$fulmar, NA)"]),
    ("sic97", "coordinates(sic_full)", ["sic_full$rainfall"]),
]
random = np.random.default_rng(1)


def from_r(name: str, columns: str) -> Numbers:
    """Copied rows are left out: batten would count them once and scikit-learn each time, which are different likelihoods."""
    rows = f"unique(na.omit(cbind({columns})))"
    script = f"library(sp); library(gstat); data({name}); write.table({rows}, col.names = F, row.names = F)"
    return np.loadtxt(io.StringIO(subprocess.check_output(["Rscript", "-e", script], text=True)))


def by_sklearn(rows: Numbers, kind: str, lengths: Numbers, noise: float) -> float:
    """The lengths are parts of the extent, and the noise of the variance."""
    extent, variance = np.ptp(rows[:, :-1], axis=0).max(), rows[:, -1].var()
    shape = Matern(extent * (lengths[0] if kind == "exponential" else lengths), (extent / 1e5, extent * 1e5), SMOOTHNESS[kind])
    kernel = ConstantKernel(variance, (variance / 1e6, variance * 1e6)) * shape
    kernel += WhiteKernel(noise * variance, (variance / 1e10, variance * 10))
    return float(GaussianProcessRegressor(kernel, alpha=0).fit(rows[:, :-1], rows[:, -1]).log_marginal_likelihood_value_)


def by_batten(rows: Numbers, kind: str, length: float) -> list[float]:
    extent, variance = np.ptp(rows[:, :-1], axis=0).max(), rows[:, -1].var()
    numbers = [length * extent, variance, variance / 10, len(rows), rows.shape[1] - 1, *rows.flat]
    found = subprocess.check_output(sys.argv[1], input=" ".join([kind, *map(str, numbers)]), text=True)
    return [float(word) for word in found.split()]


def compare(name: str, rows: Numbers, kind: str, length: float, restarts: int) -> float:
    """Prints the worst of batten's three starts, and returns the ratio of the times."""
    rows[:, -1] -= rows[:, -1].mean()
    axes = rows.shape[1] - 1
    before = time.perf_counter()
    first = by_sklearn(rows, kind, np.full(axes, length), 0.1)
    seconds = time.perf_counter() - before
    others = [by_sklearn(rows, kind, 10 ** random.uniform(-2.5, 0, axes), 10 ** random.uniform(-3, 0)) for _ in range(restarts)]
    best = max([first, *others])
    ours = np.array([by_batten(rows, kind, length * off) for off in (1e-5, 1, 1e3)])
    ratio = float(seconds / ours[:, 1].max())
    print(f"| {name} | {kind} | {first - best:.3f} | {ours[:, 0].min() - best:.3f} | {seconds:.2f} | {ratio:.1f}× |", flush=True)
    return ratio


warnings.simplefilter("ignore")
print("| data | covariance | scikit-learn, less its best | batten, less that | scikit-learn's seconds | ratio |\n|---|---|---|---|---|---|")
ratios = []
for data_set, coordinates, variables in SURVEYS:
    for variable in variables:
        table = from_r(data_set, f"{coordinates}, {variable}")
        for covariance in ("exponential", "matern32", "squared_exponential"):
            ratios.append(compare(variable, table, covariance, 0.1, 24 if len(table) < 300 else 4))
design = random.uniform(0, 1, (400, 24))
response = np.sin(3 * design[:, 0]) + np.cos(2 * design @ 0.7 ** np.arange(24)) + random.normal(0, 0.05, 400)
compare("400 sites in 24 dimensions", np.c_[design, response], "matern52", 1, 0)
print(f"\nOn gstat's data the ratios run from {min(ratios):.1f}× to {max(ratios):.1f}×, with a median of {np.median(ratios):.1f}×.")
