"""Runs Jupyter Book's builder with the book's configuration, and with warnings as errors."""

from pathlib import Path
from typing import Any

from jupyter_book.sphinx import build_sphinx

from tools.chapters import ROOT


def build(
    output: Path, builder: str = "html", toc: Path = ROOT / "_toc.yml", **config: Any
) -> bool:
    """Build into ``output``/``builder``, reusing the outputs that the site's build has cached."""
    defaults = {
        "external_toc_path": toc.as_posix(),
        "latex_individualpages": False,
        "ep_cache": str(ROOT / "_build" / "executed"),
    }
    status = build_sphinx(
        ROOT,
        output / builder,
        noconfig=True,
        path_config=ROOT / "_config.yml",
        confoverrides={**defaults, **config},
        builder=builder,
        freshenv=True,
        quiet=True,
        warningiserror=True,
        keep_going=True,
    )
    return status == 0
