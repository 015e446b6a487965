"""Every point that the families give in one setting, and how each is named and run."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from itertools import groupby
from operator import attrgetter

from designs.support.errors import LimitError
from hppda_search.arrays.families.rivals import family_source
from hppda_search.evaluation.curves import Corner, Curve, lowest
from hppda_search.runtime.command_lines import flags
from hppda_search.schemes.family import Family, Setting, value_text
from hppda_search.schemes.points import SchemePoint, inner_corners
from hppda_search.schemes.registry import FAMILIES
from hppda_search.scoring.envelope import envelope, rate_at

_OWN_FLAGS = ("dimension", "min_stars")


@dataclass(frozen=True)
class PointTable:
    """The points of every family. `naming` gives the arguments that find an entry by its id."""

    setting: Setting
    naming: Callable[[str], list[str]] = lambda entry: [entry]

    @cached_property
    def points(self) -> dict[str, list[SchemePoint]]:
        """By family, within the piece budget. A family may give only its likely corners."""
        few_files = self.setting.files <= self.setting.active
        return {
            name: _within(family, self.setting)
            for name, family in FAMILIES.items()
            if few_files or "few-files" not in family.tags
        }

    def points_at(self, name: str, ratio: Fraction) -> list[SchemePoint]:
        """`points`, with those that a family can fit to M/N = `ratio`."""
        if "any-memory" not in FAMILIES[name].tags:
            return self.points[name]
        return _within(FAMILIES[name], replace(self.setting, memory=ratio))

    def curve(self, name: str) -> Curve:
        """The envelope of one family's points."""
        top = self.setting.demanded
        return lowest((self.corner(name, at) for at in inner_corners(self.points[name], top)), top)

    def obstacle(self, name: str, point: SchemePoint) -> str | None:
        """Why a point does not run, or None if it does."""
        family = FAMILIES[name]
        if family.build is None:
            return "a formula alone"
        if point.formula:
            return "a formula alone, as it counts on repeated demands"
        try:
            family.require_size(self.setting, point)
        except LimitError as error:
            return f"too large to run: {error}"
        return None

    def corner(self, name: str, point: SchemePoint) -> Corner:
        """A point with its source, and with what runs it. That may open or build its arrays."""
        family, array, given = FAMILIES[name], point.array, point.parameters
        defaults = {each.name: each.default for each in family.parameters}
        stated = {**(array.parameters if array else {}), **given}.items()
        chosen = {key: value for key, value in stated if value not in (None, defaults.get(key))}
        words = (key if value is True else f"{key}={value}" for key, value in chosen.items())
        corner = Corner(
            *point.point,
            array.name() if array else ", ".join(words),
            None if family.build is None else point.pieces,
            *((given.get("min_stars"), given.get("levels")) if array else ()),
        )._with(scheme=name, parts=given.get("parts", 1) if array else 1)
        corner = corner._with(status=family.status, credit=family.source)
        if array and (source := family_source(array.label)):
            credit = f"{source} (the family {array.label})"
            corner = corner._with(status="recalled", credit=credit)
        if obstacle := self.obstacle(name, point):
            return corner._with(obstacle=obstacle)
        system, entry = (self.setting.users, self.setting.active), array.entry if array else None
        if chosen.get("design") == "":
            return corner._with(obstacle="a search must first save its design's HpPDA")
        built = corner._with(_builder=lambda: family._scheme(system, chosen, entry and entry()))
        run = self.naming(corner.source) if entry else []
        own = {key: chosen.get(key) for key in _OWN_FLAGS}
        values = [f"{key}={value_text(chosen[key])}" for key in chosen if key not in own]
        run += flags(scheme=name, system=value_text(system), **own, set=values)
        return built._with(run=tuple(run))

    def by_pieces(self, names: Iterable[str], ratio: Fraction) -> list[tuple[int, Fraction]]:
        """(D, the rate of these families at M/N = `ratio` within D pieces), where it falls."""
        top, pieces_of = self.setting.demanded, attrgetter("pieces")
        running = (name for name in names if FAMILIES[name].build)
        points = [at for name in running for at in self.points_at(name, ratio)]
        corners: list[SchemePoint] = []
        steps = [(1, top * (1 - ratio))]
        for pieces, group in groupby(sorted(points, key=pieces_of), key=pieces_of):
            if pieces > 2**24:  # No plot reaches further.
                break
            corners = inner_corners([*corners, *group], top)
            if (rate := rate_at(envelope((at.point for at in corners), top), ratio)) < steps[-1][1]:
                steps.append((pieces, rate))
        return steps


def _within(family: Family, setting: Setting) -> list[SchemePoint]:
    most = setting.max_pieces
    if most and family.build is None:  # The pieces of a formula are not known.
        return []
    return [point for point in family.points(setting) if point.pieces <= (most or point.pieces)]
