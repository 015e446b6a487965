"""Figures for papers. Dashes and markers tell the curves apart, so colour is never needed."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, cast

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle
from matplotlib.ticker import LogLocator, MaxNLocator, NullLocator, StrMethodFormatter

from designs.support.errors import InputError
from hppda_search.evaluation.bounds import BOUNDS
from hppda_search.evaluation.curves import Curve
from hppda_search.evaluation.glossary import BEST, marked, meaning
from hppda_search.runtime.numbers import with_decimal
from hppda_search.scoring.envelope import rate_at
from hppda_search.scoring.score import score_text

if TYPE_CHECKING:
    from hppda_search.evaluation.comparison import Comparison

Window = tuple[Fraction, Fraction]

# Without dates, the same comparison gives the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "png": {},
    "pdf": {"CreationDate": None},
    "svg": {"Date": None},
}
_FONTS: dict[Any, Any] = {"font.size": 8, "axes.titlesize": 9, "axes.linewidth": 0.6}
_WIDTH, _COLUMN = 7.16, 3.48  # The widths of a page and of a column of IEEEtran, in inches.
_AXES_HEIGHT, _LEGEND_ROW = 2.45, 0.165

# Curves often coincide, so the markers are hollow and the lowest curve is a band behind the rest.
_COLOURS = ("#003f88", "#cc3311", "#117733", "#aa4499", "#b8860b", "#0099bb", "#4d4d4d")
_DASHES = ((), (5, 2), (6, 2, 1, 2), (1, 1.5), (9, 2))
_MARKERS = "sDo^v<>ph*x+12PXd834H"
_FIXED_STYLES: dict[str, dict[str, Any]] = {
    BEST: {"color": "#ffc04d", "linewidth": 3.6, "zorder": 1.7},
    "limit": {"color": "#cccccc", "linewidth": 3.0, "zorder": 1.6},
    "converse": {"color": "black", "linewidth": 0.7},
    "converse-2": {"color": "black", "linewidth": 0.8, "dashes": (4, 2)},
    "cut-set": {"color": "black", "linewidth": 0.9, "dashes": (1, 3)},
}


def _style(name: str, names: Sequence[str]) -> dict[str, Any]:
    """A scheme's look follows from its place among those drawn, so a new one needs none."""
    if name in _FIXED_STYLES:
        return _FIXED_STYLES[name]
    place = sorted(set(names) - set(_FIXED_STYLES), key=lambda n: (n != "crr", names.index(n)))
    number = place.index(name)
    return {
        "color": _COLOURS[number % len(_COLOURS)],
        "dashes": _DASHES[number % len(_DASHES)] or (None, None),
        "linewidth": 1.1,
        "marker": _MARKERS[number % len(_MARKERS)],
        "markersize": 5,
        "markerfacecolor": "none",
        "markeredgewidth": 0.8,
    }


class _NotebookFigure(Figure):
    """Jupyter shows a plain figure only once pyplot has been set up."""

    def _repr_svg_(self) -> str:
        return render(self, "svg").decode()


def format_of(path: Path) -> str:
    """The image format that a file's ending asks for."""
    ending = path.suffix.lower().lstrip(".")
    if ending not in _METADATA:
        raise InputError(f"cannot tell the format of the plot {path}; use .png, .pdf or .svg")
    return ending


def render(figure: Figure, image_format: str, *, outline_text: bool = True) -> bytes:
    """The file's content. Text in an SVG is drawn as outlines unless `outline_text` is off."""
    stream = io.BytesIO()
    with rc_context(
        {
            "pdf.fonttype": 42,  # Publishers reject the default, Type 3.
            "svg.hashsalt": "hppda",
            "svg.fonttype": "path" if outline_text else "none",
        }
    ):
        figure.savefig(stream, format=image_format, dpi=300, metadata=_METADATA[image_format])
    return stream.getvalue()


class Request(NamedTuple):
    """What to draw, and where. `window` is the zoom's range of M/N, and `ratio` one M/N."""

    comparison: Comparison
    names: Sequence[str] | None
    window: Window | None
    ratio: Fraction | None
    labels: Mapping[str, str]
    column: bool
    axes: Axes | None


def draw(kind: str, request: Request) -> Figure:
    """One of the four figures."""
    comparison, names, window, ratio, labels, column, axes = request
    if window and window[0] >= window[1]:
        raise InputError("the zoom must run from a smaller M to a greater one")
    if kind not in _PANELS:
        raise InputError(
            f"a plot is of the rate, the gap, the score or the pieces, not {kind!r:.40}"
        )
    if names is None:
        names = comparison._leading(ratio)
        names = ["limit" if kind == "gap" and name in BOUNDS else name for name in names]
    wide = axes is None and not column and kind != "score"
    # Axes that are given keep the fonts of their own figure.
    with rc_context(_FONTS if axes is None else {}):
        panels = [axes] if axes else _panels(len(names) if wide else 0, two=kind == "rate")
        _PANELS[kind](panels, request._replace(names=names))
        if column:  # In a paper the caption says it.
            panels[0].set_title("")
        figure = cast(Figure, panels[0].figure)
        handles, drawn = panels[0].get_legend_handles_labels()
        texts = [labels.get(n, f"{n}: {meaning(n)}" if wide else marked(n)) for n in drawn]
        if drawn:
            place: dict[str, Any] = {"loc": "lower center", "ncols": 2} if wide else {}
            place |= {"edgecolor": "none", "handlelength": 3, "labelspacing": 0.4}
            legend = (figure if wide else panels[0]).legend(handles, ["-"] * len(texts), **place)
            for shown, text in zip(legend.get_texts(), texts, strict=True):
                shown.set(text=text, parse_math=False)  # A label stays text, whatever it holds.
    return figure


def _panels(legend: int, *, two: bool) -> list[Axes]:
    """The axes of a new figure: a page wide above a legend of so many curves, or a column wide."""
    if not legend:
        return [_NotebookFigure(figsize=(_COLUMN, 2.7)).add_axes((0.16, 0.15, 0.81, 0.76))]
    below = 0.55 + _LEGEND_ROW * -(-legend // 2)
    height = below + _AXES_HEIGHT + 0.3
    figure = _NotebookFigure(figsize=(_WIDTH, height))
    spans = [(0.075, 0.40), (0.575, 0.40)] if two else [(0.10, 0.875)]
    return [figure.add_axes((x, below / height, w, _AXES_HEIGHT / height)) for x, w in spans]


def _rates(panels: list[Axes], request: Request) -> None:
    comparison, names, window, ratio = request.comparison, request.names or (), *request[2:4]
    for axes in panels:
        for name in names:
            _line(axes, name, names, comparison.points(name))
        for name, own in comparison._own.items():  # Also those that lie above their envelope.
            places = [at.rounded[0] * comparison.files for at in own], [at.rounded[1] for at in own]
            axes.plot(*places, **{**_style(name, names), "dashes": (None, None), "linewidth": 0})
        _label(axes, "Cache size M (files)", "Rate R (files)")
    whole, zoom = panels[0], panels[-1]
    top = min(comparison.files, comparison.active)
    whole.set(xlim=(0, comparison.files), ylim=(0, top * 1.02), title=_title(comparison))
    if window or zoom is not whole:
        window = window or _default_zoom(comparison, names, ratio)
        left, right = (float(end * comparison.files) for end in window)
        low, high = _zoom_heights(comparison, names, window)
        zoom.set(xlim=(left, right), ylim=(low, high))
    if zoom is not whole:
        zoom.set_title("Zoom on the box")
        whole.add_patch(
            Rectangle((left, low), right - left, high - low, fill=False, lw=0.6, zorder=4)
        )


def _default_zoom(comparison: Comparison, names: Sequence[str], ratio: Fraction | None) -> Window:
    """Around `ratio`, or the range where `crr` leads, or where the schemes lie furthest apart."""
    files, schemes = comparison.files, [name for name in names if name not in BOUNDS] or names
    leads = comparison.better(than=schemes) if "crr" in schemes and len(schemes) > 1 else []
    if (
        ratio is None
        and leads
        and (width := (leads[-1].end[0] - leads[0].start[0]) / files) < Fraction(1, 3)
    ):
        margin = max(width / 5, Fraction(1, 100))
        start, end = leads[0].start[0] / files - margin, leads[-1].end[0] / files + margin
        return max(start, Fraction(0)), min(end, Fraction(1))

    def spread(ratio: Fraction) -> Fraction:
        # One far curve must not draw the zoom away from the close ones, so this is the median gap.
        # All rates fall as the memory grows, so a gap counts for more there.
        rates = sorted({comparison.rate(name, ratio * files) for name in schemes})
        return ratio * (rates[len(rates) // 2] - rates[0])

    half = Fraction(3, 20)
    middle = max((Fraction(step, 20) for step in range(3, 18)), key=spread)
    middle = middle if ratio is None else min(max(ratio, half), 1 - half)
    return middle - half, middle + half


def _zoom_heights(
    comparison: Comparison, names: Sequence[str], window: Window
) -> tuple[float, float]:
    """The rates that keep in view the lower half of the schemes."""
    schemes = [name for name in names if name not in BOUNDS] or names
    left, right = (
        sorted(comparison.rate(n, x * comparison.files) for n in schemes) for x in window
    )
    high, low = float(left[len(left) // 2]), float(right[0])
    margin = (high - low) / 10 or 0.1
    return max(low - margin, 0), high + margin


def _gap(panels: list[Axes], request: Request) -> None:
    [axes], comparison, names = panels, request.comparison, request.names or ()
    for name in names:
        gaps, corners = _gaps(comparison.curves[name], comparison.curves["limit"])
        _line(
            axes, name, names, [(x * comparison.files, gap) for x, gap in gaps], markevery=corners
        )
    axes.set(xlim=(0, comparison.files), title=_title(comparison))
    _label(axes, "Cache size M (files)", "R minus the limit (files)")


def _gaps(curve: Curve, limit: Curve) -> tuple[list[Window], list[int]]:
    """The difference at the corners of either curve, and which of those are `curve`'s own."""
    own, bound = ([corner.point for corner in each] for each in (curve, limit))
    stops = sorted({ratio for ratio, _ in own + bound})
    gaps = [(x, rate_at(own, x) - rate_at(bound, x)) for x in stops]
    return gaps, [stops.index(ratio) for ratio, _ in own]


def _pieces(panels: list[Axes], request: Request) -> None:
    """The rate of each scheme at one memory, as the piece budget grows."""
    [axes], comparison, ratio = panels, request.comparison, request.ratio
    if ratio is None:
        raise InputError("a plot of rate against pieces needs `memory=M`")
    table, memory = comparison._all_points(), ratio * comparison.files
    names = [name for name in request.names or () if name not in comparison._own]
    steps = {
        name: table.by_pieces(table.points if name == BEST else [name], ratio)
        for name in names
        if name not in BOUNDS
    }
    end = comparison.max_pieces or 2 * max((each[-1][0] for each in steps.values()), default=1)
    for name in names:
        if name in BOUNDS:
            axes.axhline(float(comparison.rate(name, memory)), label=name, **_FIXED_STYLES[name])
        else:
            points = [(Fraction(d), rate) for d, rate in (*steps[name], (end, steps[name][-1][1]))]
            marked = list(range(1, len(points) - 1))
            _line(axes, name, names, points, drawstyle="steps-post", markevery=marked)
    _powers_of_two(axes, 6 if request.column else 12)
    title = f"{_title(comparison)}, at M = {with_decimal(memory)}"
    axes.set(xlim=(1, max(end, 2) * 1.1), ylim=(0, None), title=title)
    _label(axes, "Most pieces of a point (two points may share a file)", "Rate R (files)")


def _powers_of_two(axes: Axes, ticks: int) -> None:
    axes.set_xscale("log", base=2)
    axes.xaxis.set_major_locator(LogLocator(base=2, numticks=ticks))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
    axes.xaxis.set_minor_locator(NullLocator())


def _score(panels: list[Axes], request: Request) -> None:
    [axes], comparison = panels, request.comparison
    steps = [(max(rows, 1), float(score)) for rows, score in comparison.scores] or [(1, 0.0)]
    start, end = 1 << steps[0][0].bit_length() - 1, 1 << steps[-1][0].bit_length()
    axes.axhline(1, **_FIXED_STYLES["limit"])
    axes.annotate("limit", (start, 1), (3, 4), textcoords="offset points")
    axes.plot(
        *zip(*steps, (end, steps[-1][1]), strict=True),
        drawstyle="steps-post",
        markevery=list(range(len(steps))),
        **{**_style("crr", ["crr"]), "markersize": 3.5},
    )
    _powers_of_two(axes, 8)
    low = min(steps[0][1], 0.98)
    margin = (1 - low) / 8
    title = f"(K,K') = ({comparison.users},{comparison.active}): {score_text(comparison.score)}"
    axes.set(xlim=(start, end), ylim=(low - margin, 1 + margin), title=title)
    _label(axes, "Row budget F", "Score")


_PANELS = {"rate": _rates, "gap": _gap, "score": _score, "pieces": _pieces}


def _line(
    axes: Axes, name: str, names: Sequence[str], points: Sequence[Window], **extra: object
) -> None:
    memories, rates = ([float(value) for value in column] for column in zip(*points, strict=True))
    style = {**_style(name, names), **extra}
    if "marker" in style and len(points) > 30:
        style["markersize"] *= 0.6
    axes.plot(memories, rates, label=name, **style)


def _label(axes: Axes, across: str, up: str) -> None:
    axes.set(xlabel=across, ylabel=up)
    if axes.get_xscale() == "linear":
        axes.xaxis.set_major_locator(MaxNLocator(6, steps=[1, 2, 5, 10]))
    axes.yaxis.set_major_locator(MaxNLocator(7, steps=[1, 2, 5, 10]))
    axes.tick_params(width=0.6)
    axes.grid(color="#ececec", linewidth=0.5)


def _title(comparison: Comparison) -> str:
    limit = f", at most {comparison.max_pieces} pieces" if comparison.max_pieces else ""
    return f"(K,K',N) = {comparison.system}{limit}"
