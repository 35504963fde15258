"""The book's source pages, and what an executed one displays."""

from collections.abc import Iterator
from pathlib import Path

import nbformat
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook
from nbformat import NotebookNode

ROOT = Path(__file__).resolve().parents[1]


def is_notebook(page: Path) -> bool:
    return page.suffix == ".md" and is_myst_markdown_notebook(page.read_text(encoding="utf-8"))


def pages(root: Path = ROOT) -> list[Path]:
    """Every page in the table of contents, in reading order."""
    from sphinx_external_toc.parsing import parse_toc_yaml

    contents = parse_toc_yaml(root / "_toc.yml")
    names = [contents.root.docname, *contents.root.child_files()]
    for name in list(names[1:]):
        after = names.index(name) + 1
        names[after:after] = contents[name].child_files()
    return [root / f"{name}.md" for name in names]


def chapters(root: Path = ROOT) -> list[Path]:
    """The pages that are notebooks."""
    return [page for page in pages(root) if is_notebook(page)]


def read_chapter(page: Path) -> NotebookNode:
    """The page as a notebook with no outputs; ``metadata.source_map`` has each cell's line."""
    if page.suffix == ".ipynb":
        return nbformat.read(page, as_version=4)
    text = page.read_text(encoding="utf-8")
    notebook = read_myst_markdown_notebook(text, add_source_map=True, path=page)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"  # nbformat's own are random
    return nbformat.from_dict(notebook)


def code_cells(notebook: NotebookNode) -> list[NotebookNode]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def has_tag(cell: NotebookNode, tag: str) -> bool:
    return tag in cell.metadata.get("tags", ())


def displays(notebook: NotebookNode) -> Iterator[NotebookNode]:
    """Every output that is a bundle of MIME types."""
    for cell in code_cells(notebook):
        yield from (output for output in cell.outputs if "data" in output)


def text_of(output: NotebookNode) -> str:
    """An output in its most readable textual form."""
    if "data" not in output:
        return output.get("text") or output.get("evalue", "")
    kinds = ("text/markdown", "text/latex", "text/plain")
    return next((output.data[kind] for kind in kinds if kind in output.data), "")
