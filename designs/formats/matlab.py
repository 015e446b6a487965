"""Designs in `.mat` files.

Ours hold `v`, `design_version` and `blocks`: a matrix with a row per block, or a cell array of row
vectors if the blocks differ in size. Other files need none of these names.
"""

import re

from designs.design import Design
from designs.formats.listing import Listing, stated_count
from designs.support.errors import InputError
from designs.support.tables.matlab import mat_bytes
from designs.support.tables.table import Table
from designs.support.text import require_version

VERSION = 1


def design_mat(design: Design) -> bytes:
    """The design as a `.mat` file."""
    if not any(design.blocks):
        raise InputError("no block holds a point")
    return mat_bytes({"v": design.v, "blocks": design.blocks, "design_version": VERSION})


def with_stated_points(table: Table) -> Listing:
    """The table as a listing, with what the variables beside one named `blocks` say of it."""
    is_blocks = table.source == "the variable 'blocks'"
    stated = dict(re.findall(r"(\S+) = (.*)", table.text)) if is_blocks else {}
    version, v = (stated_count(name, stated.get(name)) for name in ("design_version", "v"))
    require_version(version or VERSION, VERSION)
    return Listing(**vars(table), read_as="blocks" if version else None, v=v)
