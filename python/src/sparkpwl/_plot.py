"""Draws the JVM's ``Picture`` of a model. Only this module needs Matplotlib."""

from datetime import timezone
from typing import Any

import numpy as np
from matplotlib import dates, ticker
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap, PowerNorm
from matplotlib.lines import Line2D

from sparkpwl._sampling import Doubles

Json = dict[str, Any]

INK = "#222222"
# The style's own ten, and two more.
COLOURS = [*(f"C{i}" for i in range(10)), "black", "gold"]
DASHES: list[Any] = ["solid", (0, (4, 2)), (0, (1, 1.5)), (0, (6, 2, 1, 2)), (0, (10, 3))]
# White, and then ColorBrewer's YlGnBu, as in HeatMap.java.
HEAT = LinearSegmentedColormap.from_list(
    "density",
    ["#ffffff", "#edf8b1", "#c7e9b4", "#7fcdbb", "#41b6c4", "#1d91c0", "#225ea8", "#253494"],
)
UNITS_IN_A_DAY = {"DAYS": 1, "SECONDS": 86_400}


def draw(picture: Json, ax: Axes | None) -> Axes:
    own_figure = ax is None
    if ax is None:
        from matplotlib import pyplot

        ax = pyplot.subplots(figsize=(8, 4.8), layout="compressed")[1]
    had_data = ax.has_data()
    earlier = ax.get_xlim(), ax.get_ylim()
    if len(picture["axes"]) == 1:
        _curves(ax, picture)
    else:
        _plane(ax, picture, own_figure)
    for k, spec in enumerate(picture["axes"]):
        _mark(ax.yaxis if k else ax.xaxis, spec)
        ends = [*_placed(spec, np.array([spec["lower"], spec["upper"]]))]
        ends += earlier[k] if had_data else ()
        ax.set(**{"ylim" if k else "xlim": (min(ends), max(ends))})
    return ax


def _curves(ax: Axes, picture: Json) -> None:
    layers = picture["layers"]
    lines = []
    for i, layer in enumerate(layers):
        x = _coordinates(picture, layer, 0)
        # The axes choose while they can, so that a second plot on them has other colours.
        colour = COLOURS[i] if len(layers) > 10 else None
        label = _literal(layer["label"] or picture["axes"][0]["label"])
        (line,) = ax.plot(x, layer["densities"], color=colour, label=label, zorder=3)
        opacity = 0 if len(layers) > 3 else 0.15  # More would blend into mud.
        under = ax.fill_between(x, layer["densities"], color=line.get_color(), alpha=opacity, lw=0)
        under.sticky_edges.y.append(0)  # type: ignore[union-attr]
        lines.append(line)
    ax.set_ylabel(picture["densityLabel"])
    if picture["groupLabel"]:
        _legend(ax, lines, picture["groupLabel"])


def _plane(ax: Axes, picture: Json, own_figure: bool) -> None:
    grouped = bool(picture["groupLabel"])
    on_globe = picture["axes"][0]["unit"] == "LONGITUDE"
    width = 1.4 if grouped else 0.8
    keys = []
    # Matplotlib's "best" place for a legend overlooks images and contours.
    place: Json = {"loc": "upper left", "bbox_to_anchor": (1, 1)} if own_figure else {}
    for layer, colour in zip(picture["layers"], COLOURS if grouped else [INK], strict=False):
        x, y = (_coordinates(picture, layer, k) for k in range(2))
        z = np.reshape(layer["densities"], (x.size, y.size)).T
        if grouped:
            keys.append(Line2D([], [], color=colour, label=_literal(layer["label"])))
        else:
            _heat_map(ax, x, y, z, picture)
            place = {"loc": _emptiest_corner(z)}
        for level, dashes in zip(layer["levels"], DASHES, strict=False):
            # A group may cross the edge of a map that others stretch round the world.
            for turn in (-360, 0, 360) if on_globe and grouped else (0,):
                if z.min() < level < z.max():
                    ax.contour(
                        x + turn,
                        y,
                        z,
                        [level],
                        colors=colour,
                        linestyles=[dashes],
                        linewidths=width,
                    )
    for label, dashes in zip(picture["contourLabels"], DASHES, strict=False):
        text = f"{label} of the mass" if grouped else label
        keys.append(Line2D([], [], color=INK, linestyle=dashes, linewidth=width, label=text))
    if keys:
        _legend(ax, keys, picture["groupLabel"] or "mass within", **place)
    if on_globe:
        ax.set_aspect(picture["aspect"])
        ax.grid(color="black", alpha=0.1)


def _heat_map(ax: Axes, x: Doubles, y: Doubles, z: Doubles, picture: Json) -> None:
    heat = picture["heat"]
    # Each point is the centre of its pixel.
    dx, dy = (x[1] - x[0]) / 2, (y[1] - y[0]) / 2
    image = ax.imshow(
        z,
        cmap=HEAT,
        norm=PowerNorm(heat["exponent"], 0, heat["peak"]),
        aspect="auto",
        interpolation="bilinear",
        origin="lower",
        extent=(x[0] - dx, x[-1] + dx, y[0] - dy, y[-1] + dy),
    )
    bar = ax.figure.colorbar(image, ax=ax, label=picture["densityLabel"], pad=0.03)
    _set_ticks(bar.ax.yaxis, heat["ticks"])


def _emptiest_corner(z: Doubles) -> str:
    n = 1 + len(z) // 4
    corners = {
        "upper right": z[-n:, -n:],
        "upper left": z[-n:, :n],
        "lower right": z[:n, -n:],
        "lower left": z[:n, :n],
    }
    return min(corners, key=lambda name: corners[name].max())


def _legend(ax: Axes, keys: list[Line2D], title: str, **place: Any) -> None:
    legend = ax.legend(keys, ["key"] * len(keys), title=_literal(title), fontsize="small", **place)
    # Afterwards, since Matplotlib drops a key whose label starts with an underscore.
    for text, key in zip(legend.get_texts(), keys, strict=True):
        text.set_text(key.get_label())


def _coordinates(picture: Json, layer: Json, k: int) -> Doubles:
    points = np.linspace(layer["lower"][k], layer["upper"][k], layer["points"], dtype=np.float64)
    return _placed(picture["axes"][k], points)


def _placed(spec: Json, values: Doubles) -> Doubles:
    """Times as Matplotlib counts them."""
    if spec["unit"] not in UNITS_IN_A_DAY:
        return values
    epoch = float(dates.date2num(np.datetime64("1970-01-01")))
    return values / UNITS_IN_A_DAY[spec["unit"]] + epoch


def _mark(axis: Axis, spec: Json) -> None:
    axis.set_label_text(_literal(spec["label"]))
    if spec["ticks"]:
        _set_ticks(axis, spec["ticks"])
    elif spec["unit"] in UNITS_IN_A_DAY:
        axis.axis_date(timezone.utc)
        locator = dates.AutoDateLocator(timezone.utc)
        axis.set_major_locator(locator)
        axis.set_major_formatter(dates.ConciseDateFormatter(locator, timezone.utc))
    elif spec["unit"] != "NUMBER":
        sides = "EW" if spec["unit"] == "LONGITUDE" else "NS"
        axis.set_major_locator(ticker.MaxNLocator(7, steps=[1, 2, 3, 6, 10]))
        axis.set_major_formatter(ticker.FuncFormatter(lambda at, _: _degrees(at, sides)))


def _set_ticks(axis: Axis, ticks: list[Json]) -> None:
    axis.set_ticks([tick["at"] for tick in ticks], [tick["label"] for tick in ticks])


def _degrees(at: float, sides: str) -> str:
    place = round((at + 180) % 360 - 180, 9)
    return f"{abs(place):.10g}°{'' if place % 180 == 0 else sides[int(place < 0)]}"


def _literal(text: str) -> str:
    """Matplotlib would take text between dollar signs for a formula."""
    return text.replace("$", r"\$")
