import re
from pathlib import Path

import pytest
import readme_examples
import t_design_scores

import designs
import hppda_search

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))


@pytest.fixture(autouse=True)
def elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("HPPDA_CATALOG", raising=False)


@pytest.fixture
def run(hppda, monkeypatch):
    monkeypatch.delenv("HPPDA_CATALOG")

    def output_of(words):
        outcome = hppda(*words)
        assert outcome.code == 0, (words, outcome.err)
        return outcome.out

    return output_of


def sections():
    """Each page with examples. A recipe of "How do I…" has to work from its section alone."""
    for page in PAGES:
        text = page.read_text("utf-8")
        for part in text.split("\n## ") if page.name == "how-to.md" else [text]:
            if "```console" in part or ">>> " in part:
                yield pytest.param(part, id=part.partition("\n")[0].strip("# "))


def test_the_readmes_examples_print_what_it_shows(run):
    readme = readme_examples.README.read_text("utf-8")
    arguments, shown = readme_examples.main_job(readme)
    readme_examples.require_shown(shown, run(arguments), arguments)
    readme_examples.run_examples(readme, run)


@pytest.mark.parametrize("text", list(sections()))
def test_the_manuals_examples_print_what_it_shows(text, run):
    readme_examples.run_examples(text, run)


def test_an_example_with_other_output_fails(run):
    with pytest.raises(AssertionError, match="printed"):
        readme_examples.run_examples("```console\n$ hppda --version\nsomething else\n```", run)


def test_the_manual_stays_short_and_shows_no_raw_formula():
    texts = {page.name: page.read_text("utf-8") for page in [readme_examples.README, *PAGES]}
    appendix = (ROOT / "mkdocs.yml").read_text("utf-8").partition("- Appendix:")[2]
    words = {name: len(text.split()) for name, text in texts.items()}
    assert sum(words.values()) <= 20_000
    assert sum(count for name, count in words.items() if name not in appendix) <= 14_000
    for name, text in texts.items():
        assert not re.search(r"\w[_^]\{", re.sub(r"```.*?```", "", text, flags=re.S)), name


def test_every_link_leads_to_a_file():
    for page in [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *PAGES]:
        for target in re.findall(r"\]\(([\w./-]+\.\w+|[\w./-]+/)[#)]", page.read_text("utf-8")):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"


@pytest.mark.parametrize("package", [designs, hppda_search])
def test_every_public_name_loads_and_is_documented(package):
    reference = (ROOT / "docs" / "python.md").read_text("utf-8")
    for name in package.__all__:
        assert getattr(package, name).__doc__, name
        assert re.search(rf"`{name}\b", reference), name


def test_the_t_design_column_is_what_the_script_computes(tmp_path):
    assert t_design_scores.disagreements() == []
    edited = tmp_path / "edited.tsv"
    edited.write_text("K\tK_prime\tmax_rows\tt_designs\n7\t3\t64\t0.9999\n")
    assert t_design_scores.disagreements(edited) == [
        "(7, 3, 64): the table has 0.9999, computed 1.0000"
    ]
