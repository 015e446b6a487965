from itertools import combinations
from xml.etree.ElementTree import fromstring

import networkx as nx
import numpy as np
import pytest

from designs.design import Design
from designs.support.errors import InputError
from hppda_search.arrays.pda import PDA
from hppda_search.arrays.placement import Placement

FANO = Design(7, ([(i + d) % 7 + 1 for d in (0, 1, 3)] for i in range(7)))


def tables(html):
    root = fromstring(f"<div>{html.replace('<br>', '<br/>')}</div>")
    rows = [[[c.text or "" for c in row.iter("td")] for row in t] for t in root.iter("tbody")]
    return rows, "".join(root.itertext())


def test_the_incidence_graph_of_the_fano_plane_is_the_heawood_graph():
    assert nx.is_isomorphic(FANO.to_networkx(), nx.heawood_graph())


def test_a_graph_made_by_networkx_becomes_a_design():
    graph = nx.complete_bipartite_graph(3, 2)
    graph.remove_edge(0, 4)
    assert Design.from_networkx(graph) == Design(3, [(1, 2, 3), (2, 3)])


def test_matrices_hold_what_the_arrays_hold(example1):
    placement, delivery = example1.to_numpy()
    assert placement[1].tolist() == [1, 0, 1, 0, 0, 0]
    assert delivery[1].tolist() == [0, 1, 0, 3]
    assert Placement.from_numpy(np.eye(70, dtype=bool)).rows[-1] == 1 << 69


@pytest.mark.parametrize(
    ("convert", "value", "message"),
    [
        (Design.from_numpy, [[1, 2]], "not 0 or 1"),
        (Design.from_numpy, [1, 0], "rows and columns"),
        (Placement.from_numpy, [[1, 0], [1]], "differ in length"),
        (Placement.from_numpy, [["*", "."]], "not numbers"),
        (PDA.from_numpy, [[0, np.nan]], "not a whole number"),
        (PDA.from_numpy, [[-1, 1]], "negative"),
        (Design.from_networkx, nx.path_graph(3), "bipartite"),
        (PDA.from_networkx, nx.complete_bipartite_graph(1, 1), "needs a symbol"),
    ],
)
def test_conversions_refuse_what_they_would_have_to_guess(convert, value, message):
    with pytest.raises(InputError, match=message):
        convert(value)


def test_an_hppda_displays_both_arrays(example2):
    (placement, delivery), text = tables(example2._repr_html_())
    assert placement[0] == ["∗", "∗", "", "", "∗", "∗", "", ""] and len(placement) == 14
    assert delivery[-1] == ["4", "5", "∗"]
    assert "(8,3,14,9,7,5,5)" in text
    assert tables(example2.placement._repr_html_())[0] == [placement]
    assert tables(example2.delivery._repr_html_())[0] == [delivery]


def test_text_stays_text(example2):
    markup = "<script>alert(1)</script> & co"
    for html in (Design(2, [(1,)], markup)._repr_html_(), example2._repr_html_(markup)):
        assert "<script" not in html and markup in tables(html)[1]


def test_big_arrays_are_cut_short():
    design = Design(60, combinations(range(1, 61), 2))
    for shown in (design, Placement.from_design(design)):
        [rows], text = tables(shown._repr_html_())
        assert (len(rows), len(rows[0])) == (40, 40)
        assert "1770" in text and "first 40 × 40" in text
