"""The figure of `compare`: the rates, and their distance from the limit."""

from collections.abc import Sequence
from typing import Any

from matplotlib import rc_context
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from hppda_search.evaluation.assessment import Assessment
from hppda_search.scoring.crr import limit_corners
from hppda_search.scoring.envelope import Point, rate_at
from hppda_search.scoring.score import above_floor

_OURS = "#cc3311"
_HOLLOW = {"markerfacecolor": "none", "markeredgewidth": 0.8}
_MARKERS = {"better": "v", "ties": "D", "worse": "^"}

Line = tuple[str, Sequence[Point], dict[str, Any]]


def draw_assessment(found: Assessment) -> Figure:
    """A matplotlib figure of an array's points beside the catalog, the ceiling and the limit.

    Args:
        found: What `compare` gives.

    Examples:
        >>> from hppda_search.evaluation.compare import compare
        >>> len(draw_assessment(compare("8-3-14-9-7-5-5")).axes)
        2
    """
    users, active = found.record.hppda.parameters[:2]
    limit = limit_corners(users, active)
    with rc_context({"font.size": 8, "axes.titlesize": 9, "axes.linewidth": 0.6}):
        figure = Figure(figsize=(7.16, 3.5), layout="constrained")  # The width of an IEEE page.
        rates, gaps = figure.subplots(1, 2)
        _panel(rates, found, limit, None)
        _panel(gaps, found, limit, limit)
        rates.set(ylabel="Rate R (files)", ylim=(0, None), title=found.record.id)
        gaps.set(ylabel="R minus the limit (files)", title="Distance from the limit")
        lines = rates.get_legend_handles_labels()
        figure.legend(*lines, loc="outside lower center", ncols=3, frameon=False, handlelength=3)
    return figure


def _lines(found: Assessment, limit: Sequence[Point]) -> list[Line]:
    _, active, rows = found.record.hppda.parameters[:3]
    lines: list[Line] = [("limit", limit, {"color": "#cccccc", "linewidth": 3.6})]
    if found.ceiling and found.under_ceiling:
        name = f"ceiling (level PDAs, F ≤ {found.ceiling_rows})"
        lines.append((name, found.ceiling.corners, {"color": "black", "dashes": (1, 2)}))
    if found.envelope_one_b != found.envelope:
        style = {"color": "#0099bb", "dashes": (5, 2), "marker": "o", "markersize": 4}
        lines.append(("catalog, with one B", found.envelope_one_b, style))
    style = {"color": "#003f88", "marker": "s", "markersize": 4.5}
    lines.append((f"catalog (F ≤ {rows})", found.envelope, style))
    if found.better_on:
        joint = above_floor(active, [*found.envelope, *(p.crr.point for p in found.points)])
        lines.append(("with this array", joint, {"color": _OURS, "dashes": (4, 1.5, 1, 1.5)}))
    return lines


def _panel(
    axes: Axes, found: Assessment, limit: Sequence[Point], base: Sequence[Point] | None
) -> None:
    def columns(points: Sequence[Point]) -> tuple[list[float], list[float]]:
        heights = [rate - rate_at(base, memory) if base else rate for memory, rate in points]
        return [float(memory) for memory, _ in points], list(map(float, heights))

    for name, corners, style in _lines(found, limit):
        stops = sorted({memory for memory, _ in (*corners, *limit)})
        axes.plot(
            *columns([(memory, rate_at(corners, memory)) for memory in stops]),
            label=name,
            markevery=[stops.index(memory) for memory, _ in corners[1:-1]],
            **{"linewidth": 1.1, **_HOLLOW, **style},
        )
    for verdict, marker in _MARKERS.items():
        if points := [point.crr.point for point in found.points if point.verdict == verdict]:
            label = f"this array: {verdict}"
            axes.plot(*columns(points), marker, color=_OURS, ms=5, label=label, clip_on=False)
    for start, end in found.better_on:
        axes.axvspan(float(start), float(end), color=_OURS, alpha=0.07, linewidth=0)
    axes.set(xlim=(0, 1), xlabel="Cache share M/N")
    axes.tick_params(labelsize=8, width=0.6)
    axes.grid(color="#ececec", linewidth=0.5)
