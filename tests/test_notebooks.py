import nbformat
import pytest
from run_notebooks import NOTEBOOKS, executed

EXPECTED = {
    "1-the-paper": "from M = 168/41 to 280/51",
    "2-discover": "verified: True",
    "3-real-files": "R = 8/13: 80,000 bytes",
    "4-adaptive": "(16,12,30,15,13,36) with 2 deliveries: True",
    "5-your-pda": "<spinor for (12,6): M/N 1/2, R 1> 4 pieces",
}


def printed(notebook):
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return "".join(output.get("text", "") for output in outputs)


@pytest.mark.parametrize("path", sorted(NOTEBOOKS.glob("*.ipynb")), ids=lambda path: path.stem)
def test_a_notebook_runs_and_is_saved_with_its_outputs(path, tmp_path, monkeypatch):
    monkeypatch.delenv("HPPDA_CATALOG", raising=False)
    assert EXPECTED[path.stem] in printed(nbformat.read(path, as_version=4))
    assert EXPECTED[path.stem] in printed(executed(path, tmp_path))
    assert not list(tmp_path.iterdir())
