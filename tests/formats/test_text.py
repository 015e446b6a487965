import bz2
import gzip
import subprocess
import sys

import pytest

from designs.formats.read import read_design
from designs.support import text
from designs.support.errors import InputError, LimitError
from designs.support.text import decode, naming, parse_json, read_bytes, read_text

TEXT = "# Café ∗\n1 2\n2 3\n"


def read_json(path):
    with naming(path):
        return parse_json(decode(read_bytes(path)))


@pytest.fixture
def saved(tmp_path):
    def save(content):
        path = tmp_path / "input"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_encodings_and_line_ends_change_nothing(saved, encoding, mark, compress):
    for end in ("\n", "\r\n", "\r"):
        content = (mark + TEXT.replace("\n", end)).encode(encoding)
        assert read_text(saved(compress(content))) == TEXT


@pytest.mark.parametrize(
    ("title", "encoding"), [("Café …", "cp1252"), ("Плоскость", "cp1251"), ("# 表示", "shift_jis")]
)
def test_a_legacy_code_page_in_a_title_changes_nothing(saved, title, encoding):
    content = f"{title}\n1 2\n2 3\n1 3\n".encode(encoding)
    assert read_design(saved(content)).design.blocks == ((1, 2), (2, 3), (1, 3))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"PK\x03\x04....", "save the sheet as CSV"),
        (bytes(range(256)), "not a text file"),
        (TEXT.encode("utf-16")[:-1], "damaged"),
        (gzip.compress(TEXT.encode(), mtime=0)[:-9], "gzip data is damaged"),
        (bz2.compress(TEXT.encode())[:-9], "bz2 data is damaged"),
    ],
    ids=range(6),
)
def test_unreadable_files_are_named(saved, content, message):
    with pytest.raises(InputError, match=f"input: .*{message}"):
        read_text(saved(content))


def test_a_missing_file_and_a_folder_are_named(tmp_path):
    for path in (tmp_path / "absent", tmp_path):
        with pytest.raises(InputError, match=path.name):
            read_text(path)


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress])
def test_the_size_limit_holds_after_decompression(saved, monkeypatch, compress):
    monkeypatch.setattr(text, "MAX_BYTES", 1 << 20)
    assert len(read_text(saved(compress(b"1" * (1 << 20))))) == 1 << 20
    with pytest.raises(LimitError, match="limit of 1 MiB"):
        read_text(saved(compress(b"1" * (1 << 20) + b"1")))


@pytest.mark.parametrize(
    "layout",
    [
        "%s",
        'My "best" array {v2}\n\n%s',
        "[1] Smith's array\n%s",
        "// one\n# two\n/* {\n three */ %s # four",
        "```json\n%s\n```",
    ],
)
def test_comments_and_titles_around_json_change_nothing(saved, layout):
    content = layout % '{\n "a": ["# // /* , ]", 2,], // note\n "b": {}\n}'
    assert read_json(saved(content)) == {"a": ["# // /* , ]", 2], "b": {}}


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"P": 1, "P": 2}', "'P' occurs twice"),
        ('Title\n{"P": 1\n"B": 2}', "line 3, column 1"),
        ('"P": 1,\n"B":\n{"a": 1}', "not valid JSON"),
        ('{"a": 1}\n{"a": 2}', "Extra data"),
        ("[" * 65 + "]" * 65, "nested past the limit"),
        ("[" * 100_000, "nested past the limit"),
        ("1" * 5000, "digits"),
        ('"\\ud800"', "surrogate"),
    ],
    ids=range(8),
)
def test_faulty_json(saved, content, message):
    with pytest.raises(InputError, match=f"input: .*{message}"):
        read_json(saved(content))


def test_reading_text_loads_no_heavy_library():
    code = (
        "import sys, designs.formats.read, hppda_search.arrays.formats.read;"
        "print(*{'numpy', 'networkx', 'defusedxml', 'gzip'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == ""
