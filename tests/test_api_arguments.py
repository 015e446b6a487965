"""A record goes wherever an HpPDA does, a SPEC wherever a design does; errors name arguments."""

import re

import pytest
from public_api import arguments, callables

import designs as ds
import hppda_search as hs
from hppda_search.cli import common

SPEC = "3-8-4-1"

WITH_HPPDA = {
    "Record": lambda x: hs.Record(x),
    "array_text": lambda x: hs.array_text(x),
    "automorphisms": lambda x: hs.automorphisms(x),
    "build_scheme": lambda x: hs.build_scheme("crr", entry=x),
    "canonical_form": lambda x: hs.canonical_form(x),
    "crr_points": lambda x: hs.crr_points(x),
    "find_equivalence": lambda x: hs.find_equivalence(x, x),
    "find_zeta": lambda x: hs.find_zeta(x, [2, 6, 8]),
    "mds_scheme": lambda x: hs.mds_scheme(x),
    "score": lambda x: hs.score(8, 3, [x]),
    "verify": lambda x: hs.verify(x),
}
WITH_DESIGN = {
    "Placement.from_design": lambda x: hs.Placement.from_design(x),
    "automorphism_group": lambda x: ds.automorphism_group(x),
    "build_from_design": lambda x: hs.build_from_design(x, [2, 2]),
    "canonical_design": lambda x: ds.canonical_design(x),
    "check_design": lambda x: ds.check_design(x, 3),
    "classify_designs": lambda x: ds.classify_designs([x]),
    "compare": lambda x: hs.compare(x, 3),
    "complementary_design": lambda x: ds.complementary_design(x),
    "derived_design": lambda x: ds.derived_design(x),
    "design_text": lambda x: ds.design_text(x),
    "evaluate": lambda x: hs.evaluate(8, 3, 8, design=x).curves,
    "find_isomorphism": lambda x: ds.find_isomorphism(x, x),
    "greatest_strength": lambda x: ds.greatest_strength(x),
    "residual_design": lambda x: ds.residual_design(x),
    "supplementary_design": lambda x: ds.supplementary_design(x),
}


def taking(kind):
    return {
        name
        for name, item in callables().items()
        for argument in arguments(item)
        if re.search(rf"\b({kind})\b", str(argument.annotation))
        and "Callable" not in str(argument.annotation)
    }


def test_the_tables_cover_the_whole_api():
    # The catalog stores only records, and the others take a file's name too.
    apart = {"Catalog.add", "Catalog.keep", "compare", "describe", "evaluate", "show"}
    apart.add("build_pda")  # It takes only ordinary PDAs, and a string is its recipe.
    assert taking("HpPDA|Entry|Kind") - apart == WITH_HPPDA.keys()
    # Users do not make a `Reading`, and a search is tested apart, since it writes a catalog.
    assert taking("Design") - {"Reading", "search_design"} == WITH_DESIGN.keys()


@pytest.mark.parametrize("name", WITH_HPPDA)
def test_a_record_stands_for_its_hppda(name, example2):
    assert WITH_HPPDA[name](hs.Record(example2)) == WITH_HPPDA[name](example2)


@pytest.mark.parametrize("name", WITH_HPPDA)
def test_anything_else_is_refused(name):
    with pytest.raises(hs.InputError, match=r"a PDA or a Record, not 'entry\.json'"):
        WITH_HPPDA[name]("entry.json")


@pytest.mark.parametrize("name", WITH_DESIGN)
def test_a_spec_stands_for_its_design(name):
    assert WITH_DESIGN[name](SPEC) == WITH_DESIGN[name](ds.build_design(SPEC))
    with pytest.raises(hs.InputError, match="named like 3-8-4-1"):
        WITH_DESIGN[name]("fano.txt")


@pytest.mark.parametrize(
    ("call", "argument", "flag"),
    [
        (lambda: ds.parse_design("1 1 0\n0 1 1\n1 0 1"), "`read_as='point-rows'`", "--read-as p"),
        (lambda: ds.parse_design("[[5, 6], [6, 7], [5, 7]]"), "`first_point=5`", "--first-point 5"),
        (lambda: hs.mds_scheme(hs.build_man(6, 4, 2), "pruned"), "`dimension=D`", "--dimension D"),
        (lambda: hs.build_scheme("mt", t=1), "`system=`", "--system"),
    ],
)
def test_a_message_names_the_argument_and_is_printed_with_the_flag(call, argument, flag):
    with pytest.raises(hs.InputError) as caught:
        call()
    assert argument in str(caught.value)
    assert flag in common.as_flags(str(caught.value))
