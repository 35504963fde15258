"""Compiles everything once, in _build/coq, where it stays for reading in an editor."""

import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from tests.coq import building
from tests.coq.theorems import THEOREMS


@pytest.fixture(scope="session")
def proofs(site):
    return site / "proofs"


@pytest.fixture(scope="session")
def library(site, missing_tool):
    """The folder of the compiled library."""
    if not building.is_installed():
        missing_tool("Coq or Coquelicot was not found, so no theorem got its second opinion.")
    folder = site.parent / "coq"
    shutil.rmtree(folder, ignore_errors=True)
    building.compile_library(folder)
    return folder


@pytest.fixture(scope="session")
def compiled(library, proofs):
    """For each paper, a future: what the proof of each of its statements assumes."""

    def compile_paper(paper):
        building.compile_statements(paper, proofs, library)
        building.compile_proofs(paper, library)
        return building.assumptions(paper, building.obligations(paper, library), library)

    with ThreadPoolExecutor(2) as pool:
        return {paper: pool.submit(compile_paper, paper) for paper in THEOREMS}
