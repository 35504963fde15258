"""nbval runs the notebooks in expected/. These tests show that its passing means something."""

import shutil

import pytest

from tools.chapters import ROOT, chapters, code_cells, displays, has_tag, read_chapter
from tools.expected import EXPECTED, IGNORED, file_for, same_but_for_noise


def test_every_chapter_has_expected_outputs_and_nothing_else_does():
    assert sorted(EXPECTED.glob("*.ipynb")) == sorted(map(file_for, chapters())), "make expected"


@pytest.mark.parametrize("page", chapters(), ids=lambda page: page.stem)
def test_expected_outputs_are_for_the_chapters_own_cells(page):
    stored = read_chapter(file_for(page))
    assert [(cell.source, has_tag(cell, IGNORED)) for cell in stored.cells] == [
        (cell.source, has_tag(cell, IGNORED)) for cell in code_cells(read_chapter(page))
    ], f"make expected CHAPTERS={page.stem}"
    assert all(cell.execution_count for cell in stored.cells), "nbval would compare nothing"
    assert {kind for output in displays(stored) for kind in output.data} == {"text/plain"}


def test_nbval_passes_then_fails_on_the_one_output_that_the_library_changes(tiny_book):
    (tiny_book.root / "tests" / "book").mkdir(parents=True)
    shutil.copy(ROOT / "tests" / "book" / "conftest.py", tiny_book.root / "tests" / "book")
    assert tiny_book.run("python", "-m", "tools.expected", "edet").returncode == 0
    tiny_book.edit("tests/book/expected/edet.ipynb", "0.3333333333333333", "0.3333333333333334")
    result = tiny_book.run("pytest", "tests")
    assert "6 passed" in result.stdout
    tiny_book.edit("lib/epiproof/models/edet.txt", "0.37", "0.39")
    result = tiny_book.run("pytest", "tests")
    assert "1 failed, 5 passed" in result.stdout
    assert "Cell outputs differ" in result.stdout


@pytest.mark.parametrize(
    ("new", "old", "same"),
    [
        ("R = 3.10830001", "R = 3.1083", True),
        (r"error $2.2 \times 10^{-16}$", r"error $8.9 \times 10^{-15}$", True),
        ("error 1e-13", "error 0", True),
        ("R = 0.38", "R = 0.37", False),
        ("R = -0.37", "R = 0.37", False),
        ("100001 terms", "100000 terms", False),
        (r"$2.5 \times 10^{-747}$", r"$2.5 \times 10^{-746}$", False),
        ("3.8e-5", "3.8e-6", False),
        ("holds", "false", False),
    ],
)
def test_only_floating_point_noise_is_forgiven(new, old, same):
    assert same_but_for_noise(new, old) is same
