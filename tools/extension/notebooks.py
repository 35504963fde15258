"""Executes the chapters before Sphinx reads anything, and hands it them with their outputs."""

import base64
import copy
import hashlib
import json
import shutil
from collections import Counter
from pathlib import Path
from typing import Any

import nbformat
from docutils import nodes
from myst_nb.sphinx_ import Parser
from myst_parser.parsers.sphinx_ import MystParser
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.environment import BuildEnvironment
from sphinx.util import logging

from tools.chapters import displays, is_notebook
from tools.claims import SECOND_OPINION, Claim, confirmed_by_coq, gather, proof_files
from tools.execution import ChapterError, executed
from tools.extension.outputs import add_answer_boxes, for_print, for_site, link_proofs
from tools.site_parts import with_directives

logger = logging.getLogger(__name__)


class PageParser(Parser):
    """Reads a chapter as its executed notebook, and any other page as plain MyST."""

    def parse(self, inputstring: str, document: nodes.document) -> None:
        env = document.settings.env
        notebook = env.app.ep_notebooks.get(env.docname)
        if notebook is None:
            MystParser.parse(self, with_directives(inputstring), document)
            return
        notebook = copy.deepcopy(notebook)
        for cell in notebook.cells:
            if cell.cell_type == "markdown":
                cell.source = with_directives(cell.source)
        if env.docname.startswith("book/papers/"):
            in_book = SECOND_OPINION in env.config.external_site_map
            page = Path(env.srcdir, f"{SECOND_OPINION}.md")
            link_proofs(notebook, confirmed_by_coq(page) if in_book else {})
        prepare = for_print if env.app.builder.format == "latex" else for_site
        notebook = prepare(notebook)
        if env.app.ep_runtime:
            add_answer_boxes(notebook)
        super().parse(nbformat.writes(notebook), document)


def claims_of(app: Any) -> list[Claim]:
    return app.ep_claims


def cache_of(app: Sphinx) -> Path:
    """The folder of what is kept from one build to the next."""
    return Path(app.config.ep_cache or Path(app.outdir).parent / "executed")


def read_markdown_as_json(app: Sphinx, config: Config) -> None:
    config.nb_custom_formats = {".md": "myst_nb.core.read.standard_nb_read"}


def reread_everything(app: Sphinx, env: BuildEnvironment, *changes: set[str]) -> set[str]:
    """Reading is cheap, and this way no page is stale and no warning is given only once."""
    return env.found_docs


def execute_chapters(app: Any, env: BuildEnvironment, docnames: list[str]) -> None:
    in_order = [name for name in app.config.external_site_map if name in env.found_docs]
    paths = {name: Path(env.doc2path(name)) for name in in_order}
    chapters = {name: path for name, path in paths.items() if is_notebook(path)}
    try:
        notebooks = executed(
            chapters.values(),
            cache_of(app),
            report=lambda page: print(
                f"executing {page.relative_to(app.srcdir)}\n", end="", flush=True
            ),
            ignore_library=app.config.ep_ignore_library,
        )
    except ChapterError as error:
        # Jupyter Book would bury any other exception under two tracebacks of its own.
        raise SystemExit(str(error)) from None
    app.ep_notebooks = {name: notebooks[path] for name, path in chapters.items()}
    app.ep_claims = gather(app.ep_notebooks)
    for name, count in Counter(claim["id"] for claim in app.ep_claims).items():
        if count > 1:
            logger.warning("the claim %s is made %d times", name, count)


def register_anchors(app: Sphinx, doctree: nodes.document) -> None:
    """Let a link name a claim, and let a heading's GitHub-style anchor work in a URL."""
    name = app.env.docname
    slugs = app.env.metadata[name].setdefault("myst_slugs", {})
    for slug, (_, section, _) in slugs.items():
        if app.builder.format == "html" and slug not in doctree.ids:
            doctree.ids[section]["ids"].append(slug)
    for claim in claims_of(app):
        if claim["url"].startswith(f"{name}.html#"):
            slugs[claim["id"]] = (0, claim["id"], claim["locator"])
            app.env.domaindata["std"]["anonlabels"][claim["id"]] = (name, claim["id"])


def describe_figures(app: Any, doctree: nodes.document) -> None:
    """MyST-NB ignores an output's alt text, and names the image's file by its hash."""
    notebook = app.ep_notebooks.get(app.env.docname)
    texts = {
        hashlib.sha256(base64.b64decode(output.data["image/png"])).hexdigest(): output.metadata.alt
        for output in (displays(notebook) if notebook else ())
        if "image/png" in output.data and "alt" in output.metadata
    }
    for image in doctree.findall(nodes.image):
        if text := texts.get(Path(image["uri"]).stem):
            image["alt"] = text


def write_claims(app: Any, error: Exception | None) -> None:
    if error is None and app.builder.format == "html":
        text = json.dumps(claims_of(app), indent=1, ensure_ascii=False)
        Path(app.outdir, "claims.json").write_text(text + "\n", encoding="utf-8")
        shutil.rmtree(Path(app.outdir, "proofs"), ignore_errors=True)
        Path(app.outdir, "proofs").mkdir()
        for path, proof in proof_files(app.ep_notebooks).items():
            Path(app.outdir, path).write_text(proof, encoding="utf-8")


def setup(app: Sphinx) -> None:
    app.add_config_value("ep_cache", "", "")
    app.add_config_value("ep_ignore_library", False, "")
    app.add_source_parser(PageParser, override=True)
    app.connect("config-inited", read_markdown_as_json)
    app.connect("env-get-outdated", reread_everything)
    app.connect("env-before-read-docs", execute_chapters)
    app.connect("doctree-read", register_anchors)
    app.connect("doctree-read", describe_figures)
    app.connect("build-finished", write_claims)
