"""Reading a job from TOML, with the line of each mistake."""

import re
import tomllib
from pathlib import Path
from typing import Any

from designs.support.errors import InputError
from designs.support.text import naming, read_text, too_deep
from designs.support.versions import require_version
from hppda_search.jobs.job import KEYS, Job, make_job, suggestion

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
            return f"table {index + 1}"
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
