"""Typesets the book as _build/pdf/epiproof.pdf: python -m tools.pdf"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import matplotlib

from tools.build import build
from tools.chapters import ROOT

TOLERATED_OVERHANG = 12  # points into the margin


def has_tex() -> bool:
    if not all(map(shutil.which, ("latexmk", "xelatex", "kpsewhich"))):
        return False
    font = subprocess.run(["kpsewhich", "texgyrepagella-regular.otf"], capture_output=True)
    return font.returncode == 0


def typeset(folder: Path) -> list[str]:
    """Run LaTeX on the sources in ``folder``, and return what went wrong."""
    # Matplotlib carries the DejaVu fonts, so they need not be installed.
    fonts = os.pathsep.join([str(Path(matplotlib.get_data_path(), "fonts", "ttf")), ""])
    finished = subprocess.run(
        ["latexmk", "-norc", "-xelatex", "-interaction=nonstopmode", "-gg", "epiproof.tex"],
        cwd=folder,
        env={**os.environ, "TTFONTS": fonts, "max_print_line": "1000"},
        capture_output=True,
        check=False,
    )
    log = (folder / "epiproof.log").read_text(encoding="utf-8", errors="replace")
    problems = log_problems(log)
    return problems or (["latexmk failed"] if finished.returncode else [])


def log_problems(log: str) -> list[str]:
    """Errors, missing glyphs, dead references, and whatever runs off the page."""
    if errors := re.findall(r"^! .*(?:\n.*){0,8}?\nl\.\d+.*|^! .*", log, re.MULTILINE):
        return errors[:3]  # the rest usually follow from the first
    overhangs = re.finditer(r"^Overfull \\[hv]box \(([\d.]+)pt too .*", log, re.MULTILINE)
    found = re.findall(r"^Missing character.*|^.*eference .* undefined.*", log, re.MULTILINE)
    found += [line[0] for line in overhangs if float(line[1]) > TOLERATED_OVERHANG]
    return list(dict.fromkeys(found))


def main() -> int:
    if not has_tex():
        sys.exit("The PDF needs xelatex, latexmk and the TeX Gyre fonts: see docs/building.md.")
    out = ROOT / "_build" / "pdf"
    if not build(out, "latex"):
        return 1
    if problems := typeset(out / "latex"):
        sys.exit("\n".join([*problems, f"See {out / 'latex' / 'epiproof.log'}"]))
    print(shutil.copy(out / "latex" / "epiproof.pdf", out))
    return 0


if __name__ == "__main__":
    sys.exit(main())
