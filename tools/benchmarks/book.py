"""Measures the chapters, the import and the build: python -m tools.benchmarks.book"""

import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import nbformat
from nbformat.v4 import new_code_cell, new_notebook

from tools.benchmarks.measuring import cost, machine
from tools.chapters import ROOT, chapters
from tools.execution import run

STACK = "import sympy, scipy.integrate, matplotlib.pyplot"
SAMPLE_EVERY = 0.1  # seconds
IMPORT_RUNS = 5


def chapter_cost(page: Path) -> tuple[float, float]:
    """Seconds from starting a kernel to stopping it, and the most megabytes seen in use."""
    _, taken, peak = cost(partial(run, page), SAMPLE_EVERY)
    return taken, peak


def python_seconds(*arguments: str, folder: Path = ROOT) -> float:
    start = time.perf_counter()
    subprocess.run([sys.executable, *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def measure_chapters(scratch: Path) -> float:
    """Print each chapter's cost, and return the time that they take one after another."""
    nbformat.write(new_notebook(cells=[new_code_cell(STACK)]), scratch / "baseline.ipynb")
    print("\n| Chapter | Seconds | Peak MB |\n|---|--:|--:|")
    row = "| {} | {:.1f} | {:.0f} |"
    print(
        row.format(
            f"Baseline: a kernel that runs `{STACK}`", *chapter_cost(scratch / "baseline.ipynb")
        )
    )
    total = 0.0
    for page in chapters():
        taken, peak = chapter_cost(page)
        print(row.format(page.stem, taken, peak), flush=True)
        total += taken
    return total


def measure_imports() -> None:
    print(f"\n| In a new interpreter | Seconds, median of {IMPORT_RUNS} |\n|---|--:|")
    for label, code in (
        ("", "import epiproof"),
        ("", "import epiproof; epiproof.load_model('sir')"),
        ("Baseline: ", "pass"),
        ("Baseline: ", STACK),
    ):
        median = statistics.median(python_seconds("-c", code) for _ in range(IMPORT_RUNS))
        print(f"| {label}`{code}` | {median:.2f} |", flush=True)


def measure_builds(scratch: Path, chapters_in_turn: float) -> None:
    """Build a copy of the book, so that the checkout's pages and cache are left alone."""
    for name in ("book", "tools"):
        shutil.copytree(ROOT / name, scratch / "copy" / name)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copy(ROOT / name, scratch / "copy")
    command = ("-c", "from jupyter_book.cli.main import main; main()", "build", ".", "-W")
    build = partial(python_seconds, *command, folder=scratch / "copy")
    print("\n| Build | Seconds |\n|---|--:|")
    print(f"| Clean | {build():.0f} |", flush=True)
    longest = max(chapters(scratch / "copy"), key=lambda page: page.stat().st_size)
    with longest.open("a", encoding="utf-8") as page:
        page.write("\nOne more sentence.\n")
    print(f"| After a prose edit to {longest.stem} | {build():.0f} |")
    print(f"| Baseline: only running the chapters, one after another | {chapters_in_turn:.0f} |")


def main() -> None:
    print(machine())
    with tempfile.TemporaryDirectory() as scratch:
        measure_imports()
        measure_builds(Path(scratch), measure_chapters(Path(scratch)))


if __name__ == "__main__":
    main()
