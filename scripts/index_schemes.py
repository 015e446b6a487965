"""Write the table from which `lookup` learns of better schemes: `python scripts/index_schemes.py`.

A line has K-K', and then Z,D,S for each point that is a corner under some limit on the pieces.
"""

from hppda_search.catalog.cells.lookup import ANY_USERS, TABLE
from hppda_search.catalog.store.index import sealed, shipped_folder
from hppda_search.schemes.family import Setting
from hppda_search.schemes.points import inner_corners
from hppda_search.schemes.registry import FAMILIES

MOST_ACTIVE = 128
PIECE_LIMITS = [2**power for power in range(1, 11)]


def table_line(users: int, active: int) -> str:
    """The line of one system, from the schemes that run and need no entry."""
    setting = Setting(users, active, users, max_pieces=PIECE_LIMITS[-1])
    families = [each for each in FAMILIES.values() if each.build and "entry" not in each.tags]
    points = [point for family in families for point in family.points(setting) if not point.formula]
    corners = {
        (point.stars, point.pieces, point.symbols)
        for limit in PIECE_LIMITS
        for point in inner_corners((point for point in points if point.pieces <= limit), active)
    }
    return f"{users}-{active}\t" + " ".join("{},{},{}".format(*each) for each in sorted(corners))


def main() -> None:
    systems = [(k, active) for active in range(2, MOST_ACTIVE + 1) for k in (active, ANY_USERS)]
    path = shipped_folder() / "index" / TABLE
    path.write_bytes("".join(sealed(table_line(*system)) + "\n" for system in systems).encode())
    print(f"{path}: {len(systems)} systems")


if __name__ == "__main__":
    main()
