"""A job: tables of searches from TOML or Python, checked and put in the order in which they run."""

from __future__ import annotations

import difflib
import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import product
from pathlib import Path
from typing import Any

from designs.support.errors import InputError, LimitError
from designs.support.text import naming, read_text, require_version, too_deep
from hppda_search.discovery.task import MAX_SECONDS, Slot, default_budgets, require_searchable

KEYS = ("K", "K_prime", "max_rows", "seeds", "seconds", "trials", "deadline", "adaptive", "widest")
MAX_TASKS = 200_000
DEFAULT_SECONDS = 10.0
SECONDS_PER_TRIAL = 0.01  # Only for estimates.
_MAX_TRIALS = 10**9
_GRACE_SECONDS = 120
_OTHER_NAMES = {"k'": "K_prime", "users": "K", "active": "K_prime", "time": "seconds"}

Place = Callable[[int, str | None], str]
"""Words for where a table, counted from 0, or one of its keys stands."""


@dataclass(frozen=True)
class Search:
    """One task as a job file orders it, before it has become a `Task` with arrays to start from.

    Attributes:
        slot: The cell and row budget to improve.
        seed: The seed of its random choices.
        seconds: How long it lasts, or None.
        trials: How many trials it makes, if it has no `seconds`.
        deadline: After how many seconds it is stopped as hung.
        adaptive: Whether it looks for adaptive entries.

    Examples:
        >>> print(Search(Slot(9, 3, 16), seed=0, seconds=5, trials=None))
        K=9 K'=3 max_rows=16 seed=0 seconds=5
    """

    slot: Slot
    seed: int
    seconds: float | None
    trials: int | None
    deadline: float = field(default=_GRACE_SECONDS, compare=False)
    adaptive: bool = False

    def __str__(self) -> str:
        effort = f"seconds={self.seconds:g}" if self.trials is None else f"trials={self.trials}"
        return f"{self.slot} seed={self.seed} {effort}" + (" adaptive" if self.adaptive else "")

    @property
    def expected_seconds(self) -> float:
        """The time on one core, unless the cell reaches its limit first."""
        return self.seconds or max(1, self.trials or 0) * SECONDS_PER_TRIAL

    def to_json(self) -> dict[str, float]:
        """What tells this task from others, under the keys of a job file.

        Examples:
            >>> Search(Slot(9, 3, 16), seed=0, seconds=None, trials=50).to_json()
            {'K': 9, 'K_prime': 3, 'max_rows': 16, 'seed': 0, 'trials': 50}
        """
        effort = {"seconds": self.seconds or 0} if self.trials is None else {"trials": self.trials}
        kind = {"adaptive": True} if self.adaptive else {}
        return {**self.slot.to_json(), "seed": self.seed, **effort, **kind}


@dataclass(frozen=True)
class Job:
    """The searches of each table, in running order. None occurs twice.

    `widest` has, for each table, the number of slots to which `narrowed` keeps it, or None.
    """

    tables: tuple[tuple[Search, ...], ...]
    widest: tuple[int | None, ...]

    def narrowed(self, gap: Callable[[Search], Fraction]) -> Job:
        """The job with each table kept to its slots with the widest `gap`, widest first."""
        tables = []
        for table, widest in zip(self.tables, self.widest, strict=True):
            if widest is not None:
                gaps = {search.slot: gap(search) for search in table}
                slots = sorted(filter(gaps.__getitem__, gaps), key=lambda slot: -gaps[slot])
                places = {slot: place for place, slot in enumerate(slots[:widest])}
                kept = (search for search in table if search.slot in places)
                table = tuple(sorted(kept, key=lambda search: (search.seed, places[search.slot])))
            tables.append(table)
        return Job(tuple(tables), (None,) * len(tables))

    @property
    def searches(self) -> list[Search]:
        """The searches of all tables."""
        return [search for table in self.tables for search in table]


def make_job(tables: Sequence[Mapping[str, object]], place: Place | None = None) -> Job:
    """The job with these `[[search]]` tables.

    >>> for search in make_job([{"K": "3-4", "K_prime": [3, 4], "max_rows": 16}]).searches:
    ...     print(search)
    K=4 K'=4 max_rows=16 seed=0 seconds=10
    K=4 K'=3 max_rows=16 seed=0 seconds=10
    K=3 K'=3 max_rows=16 seed=0 seconds=10
    """
    if not tables:
        raise InputError("a job needs at least one [[search]] table")
    seen: set[Search] = set()
    expanded, widest, room = [], [], MAX_TASKS
    for index, values in enumerate(tables):
        table = _Table(values, index, place or _place_in_list)
        searches = table.searches(room)
        widest.append(table.widest())
        room -= len(searches)
        expanded.append(tuple(search for search in searches if search not in seen))
        seen.update(searches)
    return Job(tuple(expanded), tuple(widest))


def suggestion(word: str, known: Iterable[str]) -> str:
    """What to write in place of a key that is not among `known`."""
    names = {name.lower(): name for name in known}
    choices = ", ".join(names.values())
    names |= {other: name for other, name in _OTHER_NAMES.items() if name in names.values()}
    close = difflib.get_close_matches(word.lower()[:40], names, 1)
    return f"did you mean {names[close[0]]}?" if close else f"use {choices}"


def _place_in_list(index: int, key: str | None) -> str:
    return f"table {index + 1}"


@dataclass(frozen=True)
class _Table:
    values: Mapping[str, object]
    index: int
    place: Place

    def searches(self, room: int) -> list[Search]:
        """Round by round of seeds; small budgets and large K first, as their finds serve others."""
        self._require_keys()
        users = self._numbers("K", 1)
        actives = None if self.values["K_prime"] == "K" else self._numbers("K_prime", 1)
        adaptive = self._adaptive()
        budgets = self._numbers("max_rows", 1, default_budgets(adaptive))
        seeds = self._numbers("seeds", 0, (0,))
        effort = self._effort()
        cells = self._cells(users, actives)
        with self._at("max_rows"):
            require_searchable(*cells[0], max(budgets))
        with self._at(None):
            if (count := len(cells) * len(budgets) * len(seeds)) > room:
                raise LimitError(f"{count:,} more tasks are past the limit of {MAX_TASKS:,} a job")
        slots = [Slot(*cell, budget) for budget in sorted(budgets) for cell in cells]
        return [Search(slot, seed, *effort, adaptive) for seed, slot in product(seeds, slots)]

    @contextmanager
    def _at(self, key: str | None) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            named = f"{key}: " if key in KEYS else ""
            raise type(error)(f"{self.place(self.index, key)}: {named}{error}") from None

    def _require_keys(self) -> None:
        for key in self.values:
            with self._at(key):
                if key not in KEYS:
                    raise InputError(f"unknown key {key!r:.40}; {suggestion(str(key), KEYS)}")
        with self._at(None):
            for key in ("K", "K_prime"):
                if key not in self.values:
                    raise InputError(f"this table needs the key {key}")

    def widest(self) -> int | None:
        """To how many slots the table is kept."""
        count = self.values.get("widest")
        with self._at("widest"):
            if count is not None and (type(count) is not int or count < 1):
                raise InputError(f"takes a whole number from 1, not {count!r:.40}")
        return count

    def _adaptive(self) -> bool:
        adaptive = self.values.get("adaptive", False)
        with self._at("adaptive"):
            if not isinstance(adaptive, bool):
                raise InputError(f"takes true or false without quotes, not {adaptive!r:.40}")
        return adaptive

    def _cells(self, users: list[int], actives: list[int] | None) -> list[tuple[int, int]]:
        cells, adaptive = [], self._adaptive()
        with self._at("K"):
            for k in sorted(users, reverse=True):
                for k_prime in sorted((a for a in actives or [k] if a <= k), reverse=True):
                    require_searchable(k, k_prime, 1, adaptive=adaptive)
                    cells.append((k, k_prime))
        with self._at("K_prime"):
            if not cells:
                raise InputError("every K' is greater than every K, so there is nothing to search")
        return cells

    def _numbers(self, key: str, least: int, default: Sequence[int] = ()) -> list[int]:
        value = self.values.get(key, default)
        numbers: list[int] = []
        with self._at(key):
            for item in value if isinstance(value, list | tuple) else [value]:
                for span in _spans(item):
                    if len(numbers) + len(span[: MAX_TASKS + 1]) > MAX_TASKS:
                        raise LimitError(f"more values than the limit of {MAX_TASKS:,} tasks a job")
                    numbers += span
            if not numbers:
                raise InputError("the list is empty")
            if min(numbers) < least:
                raise InputError(f"must be {least} or more, not {min(numbers)}")
        return list(dict.fromkeys(numbers))

    def _effort(self) -> tuple[float | None, int | None, float]:
        if "trials" not in self.values:
            seconds = self._seconds("seconds", DEFAULT_SECONDS)
            deadline = self._seconds("deadline", 2 * seconds + _GRACE_SECONDS)
            with self._at("deadline"):
                if deadline <= seconds:
                    raise InputError(f"must be more than the {seconds:g} seconds of a task")
            return seconds, None, deadline
        trials = self.values["trials"]
        with self._at("trials"):
            if "seconds" in self.values:
                raise InputError("give seconds or trials, not both")
            if type(trials) is not int or not 0 <= trials <= _MAX_TRIALS:
                raise InputError(f"takes a whole number up to {_MAX_TRIALS:,}, not {trials!r:.40}")
        return None, trials, self._seconds("deadline", trials + _GRACE_SECONDS)

    def _seconds(self, key: str, default: float) -> float:
        if key not in self.values:
            return default
        value = self.values[key]
        with self._at(key):
            if isinstance(value, bool) or not isinstance(value, int | float):
                raise InputError(f"takes one number without quotes, not {value!r:.40}")
            if not 0 < value <= MAX_SECONDS:
                raise InputError(f"must be above 0 and at most {MAX_SECONDS:,}, not {value!r:.40}")
        return float(value)


def _spans(item: object) -> Iterator[range]:
    """The numbers in 7, "7-12" or "7-12, 16"."""
    if isinstance(item, range):
        yield item
        return
    for part in str(item).split(",") if type(item) in (int, str) else [""]:
        match = re.fullmatch(r"\s*(-?[0-9]{1,18})\s*(?:(?:[-–]|\.\.)\s*([0-9]{1,18})\s*)?", part)
        if not match:
            raise InputError(
                f'takes a whole number, a list or a range such as "7-12", not {item!r:.40}'
            )
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise InputError(f"the range {part.strip()} runs backwards")
        yield range(first, last + 1)


VERSION = 1
_TOP_KEYS = ("search", "title", "version")
_HEADER = re.compile(r"\s*\[\[?\s*[\"']?search[\"']?\s*\]")
_KEY = re.compile(r"""\s*(?:\[+\s*)?(?:"([^"]*)"|'([^']*)'|([\w-]+))\s*[=.\]]""")
_HINTS = {
    r"\s*K['′’]\s*=": "write K_prime for K'",
    r"[^\"'#]*=[^\"'#]*[0-9]\s*(-|–|\.\.)\s*[0-9]": 'put a range in quotes, as in "7-12"',
    r"[^#]*[“”]": "use straight quotes",
}


def read_job(path: str | Path) -> Job:
    """Read and check a job file. An `InputError` names the file, the line and the key."""
    text = re.sub(r"(?m)^```\w*$", "", read_text(path).replace("\xa0", " "))  # Pasted from a page.
    lines = _without_title(text.split("\n"))
    starts = [number for number, line in enumerate(lines) if _HEADER.match(line)]

    def place(index: int, key: str | None) -> str:
        if index >= len(starts):
            return _place_in_list(index, key)
        return f"line {_line_of(key, lines, starts[index]) or starts[index] + 1}"

    with naming(path):
        return make_job(_tables(_parse(lines), lines), place)


def _without_title(lines: list[str]) -> list[str]:
    """Blank the first line if it is prose, so that the others keep their numbers."""
    for number, line in enumerate(lines):
        if line.strip() and not line.lstrip().startswith("#"):
            is_toml = re.match(r"""\s*(\[|[\w"'.-]+\s*=)""", line)
            return lines if is_toml else [*lines[:number], "", *lines[number + 1 :]]
    return lines


def _parse(lines: list[str]) -> dict[str, Any]:
    try:
        return tomllib.loads("\n".join(lines) + "\n")
    except RecursionError:
        raise too_deep() from None
    except ValueError as error:
        reason, _, where = str(error).partition(" (at ")
        found = re.match(r"line ([0-9]+)", where)
        if not found:
            raise InputError(f"not valid TOML: {error}") from None
        line = lines[int(found[1]) - 1].strip()[:200]
        hint = next((hint for sign, hint in _HINTS.items() if re.match(sign, line)), reason)
        raise InputError(f"{found[0]}: {line!r:.60} is not valid TOML: {hint}") from None


def _tables(data: dict[str, Any], lines: list[str]) -> list[dict[str, Any]]:
    def mistake(key: str, reason: str) -> InputError:
        return InputError(f"line {_line_of(key, lines, 0) or 1}: {reason}")

    try:
        require_version(data.get("version", VERSION), VERSION, "job file")
    except InputError as error:
        raise mistake("version", str(error)) from None
    for key in data:
        if key in KEYS:
            raise mistake(key, f"{key} belongs under a [[search]] line")
        if key not in _TOP_KEYS:
            raise mistake(key, f"unknown key {key!r:.40}; {suggestion(key, _TOP_KEYS)}")
    tables = data.get("search", [])
    tables = tables if isinstance(tables, list) else [tables]
    if not all(isinstance(table, dict) for table in tables):
        raise mistake("search", "start each table with the line [[search]]")
    return tables


def _line_of(key: str | None, lines: list[str], start: int) -> int | None:
    for number, line in enumerate(lines[start:], start + 1):
        if key is not None and (match := _KEY.match(line)) and key in match.groups():
            return number
    return None
