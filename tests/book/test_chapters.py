"""Every chapter keeps the book's conventions."""

import jupytext
import pytest

from tools.chapters import ROOT, chapters, code_cells, pages, read_chapter
from tools.conventions import faults
from tools.execution import executed

each_chapter = pytest.mark.parametrize("page", chapters(), ids=lambda page: page.stem)


def test_every_page_is_markdown_in_the_table_of_contents():
    found = [file for file in (ROOT / "book").rglob("*") if file.suffix in (".md", ".ipynb")]
    assert sorted(file for file in found if ".ipynb_checkpoints" not in file.parts) == sorted(
        pages()
    )


def test_the_primer_and_the_papers_are_notebooks():
    taught = [page for page in pages() if page.parent.name in ("methods", "papers")]
    assert len(taught) >= 10
    assert set(taught) <= set(chapters())


@each_chapter
def test_jupyterlab_sees_the_cells_that_the_build_runs_and_no_outputs(page):
    opened = code_cells(jupytext.read(page))
    assert [(cell.source, cell.outputs) for cell in opened] == [
        (cell.source, []) for cell in code_cells(read_chapter(page))
    ]


@each_chapter
def test_conventions(page, site):
    assert faults(page, executed([page])[page]) == []
