"""Refreshes the outputs that nbval expects: python -m tools.expected [CHAPTER...]"""

import argparse
import math
import sys
from decimal import Decimal
from pathlib import Path

import nbformat
from nbformat import NotebookNode
from nbformat.v4 import new_code_cell, new_notebook, new_output
from nbval.plugin import coalesce_streams

from tools.chapters import ROOT, chapters, code_cells, has_tag, text_of
from tools.execution import ChapterError, executed
from tools.prose_numbers import NUMBER, value_of

EXPECTED = ROOT / "tests" / "book" / "expected"
IGNORED = "nbval-ignore-output"
RELATIVE_NOISE = 1e-4
ROUND_OFF = (Decimal("1e-18"), Decimal("1e-9"))


def essence(outputs: list[NotebookNode]) -> list[NotebookNode]:
    """Each output as one text: no images, and no HTML that says the same thing again."""
    return [
        new_output("stream", name=output.name, text=output.text)
        if output.output_type == "stream"
        else new_output("display_data", {"text/plain": text_of(output)})
        for output in coalesce_streams(outputs)
    ]


def expectation(notebook: NotebookNode) -> NotebookNode:
    """An executed chapter, cut down to what nbval compares."""
    cells = []
    for cell in code_cells(notebook):
        # nbval compares nothing in a cell with no count. One count for all keeps diffs short.
        kept = new_code_cell(cell.source, execution_count=1)
        del kept["id"]
        if has_tag(cell, IGNORED):
            kept.metadata.tags = [IGNORED]
        else:
            kept.outputs = essence(cell.outputs)
        cells.append(kept)
    stored = new_notebook(nbformat_minor=4, metadata={"kernelspec": notebook.metadata.kernelspec})
    stored.cells = cells
    return stored


def same_but_for_noise(text: str, expected: str) -> bool:
    """Whether two outputs differ only as floating point does from one machine to another."""
    if NUMBER.sub("0", text) != NUMBER.sub("0", expected):
        return False
    for new, old in zip(NUMBER.finditer(text), NUMBER.finditer(expected), strict=True):
        a, b = value_of(new), value_of(old)
        if a == b:
            continue
        if new[0].isdigit() and old[0].isdigit():
            return False
        both_round_off = all(ROUND_OFF[0] < x < ROUND_OFF[1] or x == 0 for x in (a, b))
        if not (both_round_off or (b and math.isclose(a / b, 1, rel_tol=RELATIVE_NOISE))):
            return False
    return True


def comparable(outputs: list[NotebookNode], expected: list[NotebookNode]) -> list[NotebookNode]:
    """New outputs in the stored form, with noise taken out, for nbval to compare."""
    new = essence(outputs)
    for index, (output, old) in enumerate(zip(new, expected, strict=False)):
        same_kind = (output.output_type, output.get("name")) == (old.output_type, old.get("name"))
        if same_kind and same_but_for_noise(text_of(output), text_of(old)):
            new[index] = old
    return new


def file_for(page: Path) -> Path:
    return EXPECTED / f"{page.stem}.ipynb"


def main() -> int:
    known = {page.stem: page for page in chapters()}
    parser = argparse.ArgumentParser(prog="python -m tools.expected", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="CHAPTER", help=f"any of {', '.join(known)}")
    names = [Path(name).stem for name in parser.parse_args().names]
    if unknown := [name for name in names if name not in known]:
        parser.error(f"no chapter is called {unknown[0]}. The chapters are: {', '.join(known)}")
    try:
        notebooks = executed(known[name] for name in names or known)
    except ChapterError as error:
        sys.exit(str(error))
    EXPECTED.mkdir(exist_ok=True)
    for page, notebook in notebooks.items():
        nbformat.write(expectation(notebook), file_for(page))
    for file in EXPECTED.glob("*.ipynb"):
        if file.stem not in known:
            file.unlink()
    print(
        f"Wrote {len(notebooks)} to {EXPECTED.relative_to(ROOT)}. Read the diff before committing."
    )
    return 0


if __name__ == "__main__":
    sys.exit(main())
