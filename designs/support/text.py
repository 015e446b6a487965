"""Turning a file into text, and the version and checksum that every stored format has.

This is the one place that decompresses and decodes input.
"""

import codecs
import hashlib
import io
import json
import os
import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from typing import Any

from designs.support.errors import Error, InputError, LimitError

MAX_BYTES = 128 << 20
MAX_DEPTH = 64
MAX_JSON_VALUES = 12_000_000

_MARKS = (  # UTF-32 comes first, because its mark starts with that of UTF-16.
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_PACKERS = {"gzip": b"\x1f\x8b", "lzma": b"\xfd7zXZ", "bz2": b"BZh.(1AY&SY|\x17rE8P\x90)"}
_NOT_TEXT = {
    b"PK\x03\x04": "a zip archive or a workbook; unpack it, or save the sheet as CSV",
    b"\xd0\xcf\x11\xe0": "an Office file; save the sheet as CSV",
    b"%PDF-": "a PDF file; copy the data into a text file",
}
# Patterns that only an untidy file needs are compiled when first used.
_JSON_STRING = r'("(?:[^"\\\n]|\\.)*+"?)'
_JSON_COMMENT = r"(?:#|%|//|```).*|/\*(?s:.*?)(?:\*/|\Z)"
_JSON_START = r'(?m)^[^\S\n]*+(?:\{\s*+["}]|\[(?![0-9]+\] *[A-Za-z])\s*+[-0-9"\[\]{])'


@contextmanager
def naming(source: object) -> Iterator[None]:
    """Put the name of `source` before the message of an `Error`."""
    try:
        yield
    except Error as error:
        raise type(error)(f"{source}: {error}") from None


@contextmanager
def noted_in(problems: list[str]) -> Iterator[None]:
    """Add the message of an `Error` to `problems`, and go on after the block."""
    try:
        yield
    except Error as error:
        problems.append(str(error))


def file_name(path: str | Path) -> str:
    """The name of a file as text that can be stored, even if its bytes are not UTF-8."""
    return _decode_narrow(os.fsencode(Path(path).name))


def read_text(path: str | Path) -> str:
    """The text of a file in any usual encoding, compressed or not, with `\\n` ending each line."""
    with naming(path):
        return decode(read_bytes(path))


def read_bytes(path: str | Path) -> bytes:
    """The content of a file, decompressed. Errors leave the name of the file to the caller."""
    return unpacked(read_raw(path), MAX_BYTES)


def read_raw(path: str | Path) -> bytes:
    """Like `read_bytes`, but the bytes as they lie on disk."""
    try:
        with Path(path).open("rb") as stream:  # A pipe has no size, so the limit ends the read.
            data = stream.read(min(os.fstat(stream.fileno()).st_size or MAX_BYTES, MAX_BYTES) + 1)
    except (OSError, ValueError) as error:
        raise InputError(getattr(error, "strerror", None) or str(error)) from None
    if len(data) > MAX_BYTES:
        raise LimitError(f"the input is past the limit of {MAX_BYTES >> 20} MiB")
    return data


def unpacked(data: bytes, limit: int = MAX_BYTES) -> bytes:
    """Up to `limit` bytes decompressed, or the data as it is if it is not gzip, xz or bzip2."""
    name = next((name for name, start in _PACKERS.items() if re.match(start, data, re.S)), None)
    if name is None:
        return data
    try:
        with import_module(name).open(io.BytesIO(data)) as stream:
            content: bytes = stream.read(limit + 1)
    except Exception as error:  # Each of the three modules has errors of its own.
        raise InputError(f"the {name} data is damaged: {error}") from None
    if len(content) > limit:
        raise LimitError(f"decompressed, it is past the limit of {limit >> 20} MiB")
    return content


def decode(data: bytes) -> str:
    """Bytes as text. Those that are not Unicode are taken as Windows-1252.

    >>> decode("1 2\\r\\n".encode("utf-16-be"))
    '1 2\\n'
    """
    for signature, what in _NOT_TEXT.items():
        if data.startswith(signature):
            raise InputError(f"this is {what}")
    text = _decode_wide(data) if b"\0" in data else _decode_narrow(data)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.lstrip("\ufeff").removesuffix("\x1a")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _decode_narrow(data: bytes) -> str:
    try:
        return data.decode()
    except UnicodeDecodeError:
        # Data is ASCII or Unicode signs, so a wrong guess here can only garble a comment.
        legacy = bytes(range(128, 256)).decode("cp1252", "replace")
        return data.decode(errors="surrogateescape").translate(dict(enumerate(legacy, 0xDC80)))


def _decode_wide(data: bytes) -> str:
    def ascii_bytes(encoding: str) -> int:
        sample = data[:65536].decode(encoding, "replace")
        return 0 if "\0" in sample else len(sample.encode("ascii", "ignore"))

    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    encoding = marked or max((encoding for _, encoding in _MARKS), key=ascii_bytes)
    if not marked and 8 * ascii_bytes(encoding) < min(len(data), 65536):
        raise InputError("this is not a text file: it holds zero bytes")
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        raise InputError(f"the {encoding} text is damaged at byte {error.start + 1}") from None
    if "\0" in text:
        raise InputError("this is not a text file: it holds zero bytes")
    return text


def parse_json(text: str) -> object:
    """The JSON value in `text`, which may have a title, comments and trailing commas.

    >>> parse_json('My array\\n{"a": [1, 2,]} // two')
    {'a': [1, 2]}
    """
    containers = text.count("[") + text.count("{")
    if text.count(",") + 4 * containers > MAX_JSON_VALUES:  # A container takes more memory.
        raise LimitError(f"the JSON is past the limit of {MAX_JSON_VALUES:,} values")
    try:
        try:
            value = _DECODER.decode(text)
        except json.JSONDecodeError:
            value = _DECODER.decode(_bare_json(text))
    except json.JSONDecodeError as error:
        where = f"line {error.lineno}, column {error.colno}"
        raise InputError(f"not valid JSON at {where}: {error.msg.removesuffix(' at')}") from None
    except RecursionError:
        raise too_deep() from None
    except InputError:
        raise
    except ValueError:
        raise LimitError("a number has thousands of digits") from None
    if containers > MAX_DEPTH:
        brackets = (
            re.sub(f'{_JSON_STRING}|[^][{{}}"]+', "", text).replace("{", "[").replace("}", "]")
        )
        for _ in range(MAX_DEPTH):
            brackets = brackets.replace("[]", "")
        if "[]" in brackets:
            raise too_deep()
    if "\\ud" in text or "\\uD" in text:
        try:
            json.dumps(value, ensure_ascii=False).encode()
        except UnicodeEncodeError:
            raise InputError("a string holds half of a \\u surrogate pair") from None
    return value


def too_deep() -> LimitError:
    """The error for brackets or elements that nest too deeply."""
    return LimitError(f"the data is nested past the limit of {MAX_DEPTH} levels")


def _bare_json(text: str) -> str:
    """The text with all but the JSON blanked, so that lines keep their numbers."""
    for extra in (_JSON_COMMENT, r",(?=\s*+[\]}])"):
        text = re.sub(f"{_JSON_STRING}|{extra}", _string_or_blank, text)
    start = re.search(_JSON_START, text)
    if not start or re.search(r'"\s*:|^[ \t]*[{\[][ \t]*$', text[: start.start()], re.M):
        return text
    return "\n" * text.count("\n", 0, start.start()) + text[start.start() :]


def _string_or_blank(match: re.Match[str]) -> str:
    return match[1] or "\n" * match[0].count("\n") + " "


def _unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise InputError(f"the key {key!r:.40} occurs twice in one JSON object")
        table[key] = value
    return table


_DECODER = json.JSONDecoder(object_pairs_hook=_unique_keys)


class NewerFormatError(InputError):
    """The file was written by a later release."""


def require_version(version: object, latest: int, kind: str = "format") -> int:
    """The `version` stated in a file of some `kind`, if this release, at `latest`, reads it.

    >>> require_version(1, latest=2)
    1
    """
    if type(version) is not int or version < 1:
        raise InputError(f'"version" is {version!r:.40}, not an integer from 1')
    if version > latest:
        raise NewerFormatError(
            f"{kind} version {version} is newer than this release reads ({latest}); "
            "upgrade hppda-search"
        )
    return version


def checksum(data: Mapping[str, Any]) -> str:
    """A digest of every field but `checksum`, whatever the layout of the file."""
    content = {key: value for key, value in data.items() if key != "checksum"}
    text = json.dumps(content, sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode("ascii")).hexdigest()[:16]
