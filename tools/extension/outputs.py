"""Arranges an executed chapter for the site or for print."""

import re
from collections.abc import Mapping, Sequence

from nbformat import NotebookNode
from nbformat.v4 import new_markdown_cell, new_output

from epiproof.proof.sentences import joined
from tools.chapters import code_cells, displays, has_tag
from tools.claims import SECOND_OPINION, claim_in
from tools.execution import QUESTION
from tools.runtime.forms import exercise_form
from tools.runtime.questions import BLANK

FOLD_END = "</details>"
SITE_TYPES = ("text/html", "image/svg+xml", "image/png", "text/markdown", "text/latex")
PRINT_TYPES = ("image/png", "text/markdown", "text/latex")


def link_proofs(notebook: NotebookNode, confirmed: Mapping[str, Sequence[str | None]]) -> None:
    """End each card of a paper's chapter with links to its proof files, which only the site has."""
    for output in displays(notebook):
        if (claim := claim_in(output)) and (paths := claim["proofs"]):
            links = ", ".join(
                f'<a href="../../{path}" download>{path.removeprefix("proofs/")}</a>'
                for path in paths
            )
            if claim["id"] in confirmed:
                links += f". {_second_opinion(confirmed[claim['id']])}"
            line = f'<p class="ep-proofs">Proof file{"s" * (len(paths) > 1)}: {links}</p>'
            card, fold_end, rest = output.data["text/html"].rpartition(FOLD_END)
            output.data["text/html"] = card + fold_end + line + rest


def _second_opinion(theorems: Sequence[str | None]) -> str:
    numbers = [str(number) for number, theorem in enumerate(theorems, 1) if theorem]
    if len(numbers) < len(theorems):
        which = f"number{'s' * (len(numbers) > 1)} {joined(numbers)}"
    else:
        which = "each" if len(numbers) > 1 else "it"
    return f'<a href="../../{SECOND_OPINION}.html#the-claims">Coq confirms {which}</a>.'


def add_answer_boxes(notebook: NotebookNode) -> None:
    for cell in code_cells(notebook):
        if question := cell.metadata.get(QUESTION):
            form = exercise_form(question, cell.source)
            cell.outputs = [new_output("display_data", {"text/html": form})]


def for_site(notebook: NotebookNode) -> NotebookNode:
    _arrange(notebook, SITE_TYPES)
    for output in displays(notebook):
        if "text/html" in output.data:
            output.data["text/html"] = re.sub(
                r'(href="[^":#]+)\.md(?=["#])', r"\1.html", output.data["text/html"]
            )
    return notebook


def for_print(notebook: NotebookNode) -> NotebookNode:
    for output in displays(notebook):
        if claim := claim_in(output):
            output.data["text/markdown"] = f"({claim['id']})=\n{output.data['text/markdown']}"
    _arrange(notebook, PRINT_TYPES)
    for cell in code_cells(notebook):
        if has_tag(cell, "hide-input"):
            cell.metadata.tags.append("remove-input")
    return notebook


def _arrange(notebook: NotebookNode, preferred: tuple[str, ...]) -> None:
    for output in displays(notebook):
        kind = next((kind for kind in (*preferred, "text/plain") if kind in output.data), None)
        if kind:
            output.data = {kind: output.data[kind]}
    for cell in code_cells(notebook):
        # An exercise's starter cell says "run the cell again", which a reader here cannot do.
        if "check_answer(" in cell.source and BLANK.search(cell.source):
            cell.outputs = []
        # JupyterLab shows a hidden cell's first line, so there it gives nothing away.
        cell.source = cell.source.removeprefix("# Solution\n")
    _fold_solutions(notebook)


def _fold_solutions(notebook: NotebookNode) -> None:
    """Move the end of each Solution fold to after the solution cells that follow it."""
    cells: list[NotebookNode] = []
    lines: list[int] = []
    for cell, line in zip(notebook.cells, notebook.metadata.source_map, strict=True):
        fold = cells[-1] if cells else None
        if has_tag(cell, "solution") and fold and fold.source.rstrip().endswith(FOLD_END):
            fold.source = fold.source.rstrip().removesuffix(FOLD_END)
            cells += [cell, new_markdown_cell(FOLD_END)]
            lines += [line, line]
        else:
            cells.append(cell)
            lines.append(line)
    notebook.cells, notebook.metadata.source_map = cells, lines
