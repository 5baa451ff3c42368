"""Draws the figures, from the output of curves.cpp on standard input and a table of performance.md."""

import pathlib
import re
import sys

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

Panel = dict[str, np.ndarray]
here = pathlib.Path(__file__).parent
plt.switch_backend("agg")
plt.rcParams.update({"font.size": 9, "axes.spines.top": False, "axes.spines.right": False, "legend.frameon": False})


def draw_road(axes: Axes, panel: Panel) -> None:
    axes.plot(*panel["path"].reshape(-1, 2).T)
    axes.plot(*panel["markers"].reshape(-1, 2).T, "ko", markersize=3)
    for x, y, on_x, on_y, s in panel["ties"].reshape(-1, 5):
        axes.plot([x, on_x], [y, on_y], "C1-o", markevery=[0], markersize=4)
        axes.annotate(f"{s:.1f}", (x, y), xytext=(5, -3), textcoords="offset points")
    axes.set(aspect="equal", xlim=(-5, 180))


def draw_lap(axes: Axes, title: str, panel: Panel) -> None:
    fixes = panel["fixes"].reshape(-1, 2)
    axes.plot(*fixes.T, "ko", markersize=1.5)
    axes.plot(*panel["track"].reshape(-1, 2).T, linewidth=1)
    axes.set(aspect="equal")
    if "stop" in title:
        x, y = fixes[200:300].mean(axis=0)
        axes.set(xlim=(x - 50, x + 50), ylim=(y - 30, y + 30))


def draw_hill(axes: Axes, panel: Panel) -> None:
    heights = panel["hill"].reshape(240, 240)
    axes.contourf(heights, np.arange(250, 1001, 50), extent=(0, 4, 0, 4), origin="upper", cmap="YlOrBr")
    axes.plot(*panel["markers"].reshape(-1, 2).T, "ko", markersize=4, clip_on=False)
    axes.set(aspect="equal", xticks=range(5), yticks=range(5))


def draw_globe(axes: Axes, flux: np.ndarray) -> None:
    cells = flux.reshape(round((len(flux) / 2) ** 0.5), -1)
    axes.imshow(cells, origin="lower", extent=(-180, 180, -90, 90), vmin=-40, vmax=190, interpolation="nearest")
    axes.set(facecolor="0.85", xticks=range(-180, 181, 90), yticks=range(-90, 91, 45))


def draw_chart(axes: Axes, depths: np.ndarray) -> None:
    rows = depths.reshape(241, 161).T
    axes.contourf(rows, np.arange(6, 18.5), extent=(0, 1200, 0, 800), cmap="Blues", extend="both")
    axes.set(aspect="equal")


def draw_errors(axes: Axes, panel: Panel, span: tuple[float, float], unit: str) -> None:
    for label, errors in panel.items():
        axes.semilogy(np.linspace(*span, len(errors)), errors, label=label)
    axes.set(xlabel=unit)
    axes.margins(y=0.15)
    axes.legend(loc="upper center", ncols=3)


def draw(axes: Axes, title: str, panel: Panel) -> None:
    axes.set_title(title)
    if "path" in panel:
        return draw_road(axes, panel)
    if "hill" in panel:
        return draw_hill(axes, panel)
    if "globe" in panel:
        return draw_globe(axes, panel["globe"])
    if "chart" in panel:
        return draw_chart(axes, panel["chart"])
    if "track" in panel:
        return draw_lap(axes, title, panel)
    if title.startswith("Error of"):
        return draw_errors(axes, panel, (0.5, 1), "seconds")
    if title.startswith("Error"):
        return draw_errors(axes, panel, (0.125, 23.875), "hours")
    if "map" in panel:
        heights = panel["map"].reshape(240, 240)
        axes.imshow(heights, cmap="gist_earth", vmin=200, vmax=1000, aspect=92.5 / 74.5)
        axes.set_axis_off()
        return
    q = np.linspace(panel["x"][0], panel["x"][-1], 601)
    curves = [label for label in panel if label not in ("x", "y", "low", "high")]
    for label in curves:
        if label == "truth":
            axes.plot(q, panel[label], color="0.6", linestyle=":", label=label, zorder=1)
        else:
            axes.plot(q, panel[label], label=label)
    if "low" in panel:
        axes.fill_between(q, panel["low"], panel["high"], alpha=0.2, linewidth=0)
    if "y" in panel:
        axes.plot(panel["x"], panel["y"], "ko", markersize=3 if len(panel["x"]) < 50 else 1.5)
    if (len(curves) > 1 and "interpolant" not in curves) or curves[0].startswith("fitted"):
        axes.margins(y=0.45 if title.startswith("An angle") else None)
        axes.legend()


def save(figure: Figure, name: str) -> None:
    figure.savefig(here / f"{name}.png", dpi=90, metadata={"Software": None})
    plt.close(figure)


def draw_figure(name: str, panels: list[tuple[str, Panel]], columns: int, size: tuple[float, float]) -> None:
    figure, grid = plt.subplots(len(panels) // columns, columns, figsize=size, layout="constrained", squeeze=False)
    for axes, (title, panel) in zip(grid.flat, panels):
        draw(axes, title, panel)
    save(figure, name)


def draw_speed() -> None:
    table = (here.parent / "performance.md").read_text().split("## Beside other libraries")[1].split("\n## ")[0]
    rows = re.findall(r"^\| ([^|]+) \|[^|]+\| (\w+)[^|]+\| ([\d.]+)× \|$", table, re.MULTILINE)[::-1]
    names, ratios = [f"{row[0].replace('`', '')} ({row[1]})" for row in rows], [float(row[2]) for row in rows]
    figure, axes = plt.subplots(figsize=(10, 0.2 * len(rows) + 0.8), layout="constrained")
    axes.bar_label(axes.barh(names, np.array(ratios) - 1, left=1), [f"{ratio:g}×" for ratio in ratios], padding=3)
    axes.set(xscale="log", xlim=(1, 50), xlabel="times as fast as the fastest peer")
    axes.set_xticks([1, 2, 5, 10, 20, 50], ["1", "2", "5", "10", "20", "50"])
    axes.margins(y=0.01)
    save(figure, "speed")


figures: dict[str, dict[str, Panel]] = {}
for line in sys.stdin:
    figure_name, panel_title, series, numbers = line.split(";")
    figures.setdefault(figure_name, {}).setdefault(panel_title, {})[series] = np.array(numbers.split(), float)

sizes = {1: (6.0, 3.2), 2: (9.0, 3.2), 3: (9.0, 4.2), 4: (10.0, 2.9), 8: (10.0, 6.4), 12: (10.0, 6.0)}
for figure_name, all_panels in figures.items():
    if figure_name == "terrain":  # only for the gallery
        continue
    size = (10.0, 3.2) if figure_name in ("tables", "smoothing") else sizes[len(all_panels)]
    draw_figure(figure_name, list(all_panels.items()), min(len(all_panels), 4), size)
gallery = [
    ("akima beside cubic_spline", figures["step"]["A step"]),
    ("Runge's function on even nodes", figures["runge"]["13 even nodes"]),
    ("kriging, with its band", *figures["kriging"].values()),
    *figures["terrain"].items(),
]
draw_figure("gallery", gallery, 3, (10.0, 6.0))
draw_speed()
