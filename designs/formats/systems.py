"""Designs in brackets: lists, JSON objects, and what GAP, Magma and Sage print or are given."""

from dataclasses import replace

from designs.formats.listing import Listing, stated_count
from designs.support.errors import InputError
from designs.support.tables.brackets import Bracket, Node, as_list, depth
from designs.support.tables.script import Script
from designs.support.tables.table import Table
from designs.support.text import require_version
from designs.support.tokens import is_number, plain_number, quoted

JSON_FORMAT = "design"
JSON_VERSION = 1

_CALLS = ("BlockDesign", "IncidenceStructure")
_FIELDS = ("blocks", "incidence_matrix", "matrix")
_POINT_SETS = ("points", "x", "v", "p", "point set", "ground set")

Names = dict[str, Bracket]


def script_tables(script: Script, *, tuples: bool) -> list[Table]:
    """The designs in records and constructors, or failing that in plain lists."""
    named: Names = {}
    tables: list[Table] = []
    for name, group in script.statements:
        if group is not None:
            tables += _stated_designs(group, script, named)
            named[name] = group
    if tables:
        return tables
    point_sets = []
    for index, (name, group) in enumerate(script.statements):
        if group and not group.name and (found := ", ".join(group.fields())):
            raise InputError(f'the record has no field "blocks", only {quoted(found)}')
        if group and name.lower() in _POINT_SETS and depth(group) == 1 == len(group.rows()):
            point_sets.append(as_list(group, "the points"))
            script.statements[index] = ("", None)
    for table in script.tables(tuples=tuples):
        above = [group for group in point_sets if table.lines and group.line <= table.lines[0]]
        tables.append(Listing(**vars(table), points=above[-1].words(dots=True) if above else None))
    return tables


def _stated_designs(group: Bracket, script: Script, named: Names) -> list[Listing]:
    """The designs in records and constructors, however deep they lie."""
    if group.opener == "<" and group.name.endswith(("Design", "Structure", "Space", "Plane")):
        return [_magma(group, script, named)]
    if (fields := group.fields()).keys() & _FIELDS:
        return [_record(group, fields, script)]
    if group.name in _CALLS:
        return [_call(group, script, named)]
    inner = (item for item in group.items if isinstance(item, Bracket))
    return [table for item in inner for table in _stated_designs(item, script, named)]


def _listing(node: Node, what: str, script: Script, source: str) -> Listing:
    return Listing(**vars(script.table(as_list(node, what), source)))


def _record(group: Bracket, fields: dict[str, Node], script: Script) -> Listing:
    version = _count(fields, "version") if fields.get("format") == f'"{JSON_FORMAT}"' else None
    require_version(version or JSON_VERSION, JSON_VERSION)
    key = next(key for key in _FIELDS if key in fields)
    for name, value in fields.items():
        counts = name.lower().startswith(("mult", "repeat", "copies"))
        if counts and isinstance(value, Bracket) and set(as_list(value, name).words()) != {"1"}:
            raise InputError(f"the field {quoted(name)} is not applied; write out every copy")
    is_gap = group.name == "rec"
    table = _listing(fields[key], key, script, "a GAP record" if is_gap else "JSON")
    table.v, table.b = _count(fields, "v"), _count(fields, "b")
    if key == "blocks" and (depth(fields[key]) > 1 or not table.rows):
        table.read_as, table.first_point = "blocks", 1 if is_gap else None
    for name in ("points", "ground_set"):
        if isinstance(points := fields.get(name), Bracket):
            table.points = as_list(points, name).words()
        elif table.v is None:
            table.v = _count(fields, name)
    return table


def _count(fields: dict[str, Node], name: str) -> int | None:
    value = fields.get(name)
    word = "a list" if isinstance(value, Bracket) else value and plain_number(value.strip('"'))
    return stated_count(name, word)


def _magma(group: Bracket, script: Script, named: Names) -> Listing:
    items = group.values()
    items = items[: items.index(":")] if ":" in items else items
    bar = items.index("|") if "|" in items else 0
    if bar != (2 if group.name == "Design" else 1):
        raise InputError(f"line {group.line} is not of the form Design< t, v | blocks >")
    blocks = [_value(item, named) for item in items[bar + 1 :]]
    nested = len(blocks) == 1 and depth(blocks[0]) > 1
    body = blocks[0] if nested else Bracket("", "[", group.line, blocks)
    if depth(body) < 2:
        raise InputError(f"the blocks in line {group.line} are not written out")
    table = _listing(body, "the blocks", script, f"Magma's {group.name}")
    return _on_points(replace(table, first_point=1), _value(items[bar - 1], named))


def _call(group: Bracket, script: Script, named: Names) -> Listing:
    items = [_value(item, named) for item in group.arguments()]
    if not 1 <= len(items) <= 2:
        cause = f"the group or expression in {group.name}, line {group.line}, is not worked out"
        raise InputError(f"{cause}; print the design, and read that")
    table = _listing(items[-1], "the blocks", script, f"a call of {group.name}")
    table.first_point = 0 if group.name == "IncidenceStructure" and len(items) == 2 else None
    return _on_points(table, items[0]) if len(items) == 2 else table


def _value(node: Node, named: Names) -> Node:
    return named.get(node, node) if isinstance(node, str) else node


def _on_points(table: Listing, points: Node) -> Listing:
    if isinstance(points, Bracket):
        return replace(table, read_as="blocks", points=as_list(points, "the points").words())
    if not is_number(points):
        raise InputError(f"the points are given as {quoted(points)}, not as a number or a list")
    return replace(table, read_as="blocks", v=int(points))
