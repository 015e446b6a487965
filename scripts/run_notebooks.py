"""Runs the notebooks, and saves each with its outputs. The manual shows those."""

import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient

NOTEBOOKS = Path(__file__).resolve().parents[1] / "notebooks"


def executed(path: Path, folder: Path | str) -> nbformat.NotebookNode:
    """The notebook after a run in `folder`."""
    notebook = nbformat.read(path, as_version=4)
    where = {"metadata": {"path": folder}}
    return NotebookClient(notebook, timeout=300, resources=where, record_timing=False).execute()


if __name__ == "__main__":
    for path in sorted(NOTEBOOKS.glob("*.ipynb")):
        with tempfile.TemporaryDirectory() as empty:
            nbformat.write(executed(path, empty), path)
