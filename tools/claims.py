"""Reads the claims out of executed chapters."""

import json
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup
from nbformat import NotebookNode

from epiproof.display.paper import PROOF_FILES
from tools.chapters import displays

Claim = dict[str, Any]

SECOND_OPINION = "book/how-we-know"
_LISTED_CLAIM = re.compile(r"^\| \[.+\]\(papers/\w+\.md#([\w-]+)\) \| (.+) \|$", re.MULTILINE)


def claim_in(output: NotebookNode) -> Claim | None:
    """The record on a claim card, or None if the output is something else."""
    html = output.data.get("text/html", "")
    card = "data-claim" in html and BeautifulSoup(html, "html.parser").select_one("[data-claim]")
    return json.loads(str(card["data-claim"])) if card else None


def proof_files(notebooks: Mapping[str, NotebookNode]) -> dict[str, str]:
    """The text of each proof that a paper's chapter cites, by its path on the site."""
    return {
        path: text
        for name, notebook in notebooks.items()
        if name.startswith("book/papers/")
        for output in displays(notebook)
        for path, text in json.loads(output.data.get(PROOF_FILES, "{}")).items()
    }


def gather(notebooks: Mapping[str, NotebookNode]) -> list[Claim]:
    """The paper chapters' claims in reading order, with URLs. A key is like book/papers/edet."""
    return [
        {**claim, "url": f"{name}.html#{claim['id']}"}
        for name, notebook in notebooks.items()
        if name.startswith("book/papers/")
        for output in displays(notebook)
        if (claim := claim_in(output))
    ]


def confirmed_by_coq(page: Path) -> dict[str, list[str | None]]:
    """The page's list: for each proof file of a claim, the theorem that confirms it, if any."""
    return {
        claim: [name.strip("`") if name.startswith("`") else None for name in names.split(", ")]
        for claim, names in _LISTED_CLAIM.findall(page.read_text(encoding="utf-8"))
    }
