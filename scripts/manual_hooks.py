"""Makes the MkDocs site from pages that are written to be read in the repository.

The README becomes the front page, files that pages link to outside docs/ are copied in, the
notebooks become pages, and the API reference lists whatever the two `__init__.pyi` files export.
"""

import ast
import base64
import re
from pathlib import Path
from typing import Any

import griffe
import nbformat
from mkdocs.config.defaults import MkDocsConfig
from mkdocs.structure.files import File, Files

ROOT = Path(__file__).resolve().parents[1]
PACKAGES = ("hppda_search", "designs")
TOP_PAGES = {"README.md": "index.md", "CONTRIBUTING.md": "CONTRIBUTING.md"}
OUTSIDE_LINK = re.compile(r"\]\(\.\./([^)#]+)")
BARE_DOCTEST = re.compile(r"^>>> .*(?:\n.+)*", re.M)


class FenceDoctests(griffe.Extension):
    """Shows a doctest outside `Examples:` as code. Markdown would take it for a quotation."""

    def on_instance(self, *, obj: griffe.Object, **_: Any) -> None:
        if obj.docstring:
            obj.docstring.value = BARE_DOCTEST.sub(r"```pycon\n\g<0>\n```", obj.docstring.value)


def reference_page(package: str) -> str:
    """A mkdocstrings block for each public name, in alphabetical order."""
    stub = ast.parse((ROOT / package / "__init__.pyi").read_text(encoding="utf-8"))
    imports = (node for node in stub.body if isinstance(node, ast.ImportFrom))
    names = sorted(
        (alias.asname or alias.name for n in imports for alias in n.names), key=str.lower
    )
    head = f"# {package}\n\nImport these from `{package}`. [By topic](../python.md#{package})."
    return "\n\n".join([head, *(f"::: {package}.{name}" for name in names)])


def notebook_page(path: Path) -> str:
    """A notebook as Markdown, with the outputs that it was saved with."""
    parts = []
    for cell in nbformat.read(path, as_version=4).cells:
        parts.append(
            cell.source if cell.cell_type == "markdown" else _fenced(cell.source, "python")
        )
        for output in cell.get("outputs", ()):
            shown = output.get("data", {"text/plain": output.get("text")})
            if "image/svg+xml" in shown:
                image = base64.b64encode(shown["image/svg+xml"].encode()).decode()
                parts.append(f'<img alt="The figure" src="data:image/svg+xml;base64,{image}">')
            elif "text/html" in shown:
                parts.append(f'<div class="output">{shown["text/html"]}</div>')
            else:
                parts.append(_fenced(shown["text/plain"].rstrip(), "text"))
    return "\n\n".join([*parts, f"[Download this notebook]({path.name})"])


def _fenced(text: str, language: str) -> str:
    return f"```{language}\n{text}\n```"


def _inside_the_site(path: str) -> str:
    return TOP_PAGES.get(path, path.replace(".ipynb", ".md"))


def on_files(files: Files, config: MkDocsConfig) -> Files:
    pages = files.documentation_pages()
    linked = {path for page in pages for path in OUTSIDE_LINK.findall(page.content_string)}
    for path in sorted(linked - TOP_PAGES.keys()):
        files.append(File.generated(config, path, abs_src_path=str(ROOT / path)))
    for page in pages:
        page.content_string = OUTSIDE_LINK.sub(
            lambda link: f"]({_inside_the_site(link[1])}", page.content_string
        )
    for source, name in TOP_PAGES.items():
        text = (ROOT / source).read_text(encoding="utf-8")
        files.append(File.generated(config, name, content=text.replace("](docs/", "](")))
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        files.append(
            File.generated(config, f"notebooks/{path.stem}.md", content=notebook_page(path))
        )
    for package in PACKAGES:
        page_text = reference_page(package)
        files.append(File.generated(config, f"reference/{package}.md", content=page_text))
    return files
