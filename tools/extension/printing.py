"""What the PDF needs: folds opened out, verdicts in colour, and wide things made to fit."""

import re
from pathlib import Path
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.transforms.post_transforms import SphinxPostTransform
from sphinx.writers.latex import LaTeXTranslator

from epiproof.presentation.paper import VERDICT_LOOKS, badge
from tools.extension.notebooks import claims_of

STYLE = Path(__file__).with_name("epiproof.sty")
VERDICTS = {badge(verdict).markdown: verdict for verdict in VERDICT_LOOKS}
_VERDICT = re.compile("|".join(map(re.escape, VERDICTS)))
_FOLD = re.compile(r"<summary[^>]*>(?P<title>[^<]*)</summary>|</details>")
LINE_LENGTH = 90  # characters of table text that fit across the page
LONG_TABLE = 8  # rows; a longer table may run over a page


def _latex(code: str) -> nodes.raw:
    return nodes.raw("", code, format="latex")


class PrepareForPrint(SphinxPostTransform):
    default_priority = 700
    formats = ("latex",)

    def run(self, **kwargs: Any) -> None:
        for raw in list(self.document.findall(nodes.raw)):
            if raw["format"] == "html" and _FOLD.search(raw.astext()):
                raw.replace_self(_open_fold(raw.astext()))
        for table in self.document.findall(nodes.table):
            _share_out_width(table)


def _open_fold(html: str) -> list[nodes.Node]:
    parts: list[nodes.Node] = []
    for tag in _FOLD.finditer(html):
        if tag["title"] is None:
            parts.append(_latex(r"\epfoldend"))
        else:
            parts += [_latex(r"\epfold{%"), nodes.Text(tag["title"]), _latex("}")]
    return parts


def _printed_lengths(entry: nodes.Element) -> tuple[int, int]:
    """Roughly how many characters wide a cell is on one line, and how narrow it can be."""
    words: list[int] = []
    for text in entry.findall(nodes.Text):
        if isinstance(text.parent, nodes.math):
            words.append(
                len(re.sub(r"\\(displaystyle|left|right)|[{}^_ ]|(?<=\\)[a-zA-Z]+", "", text))
            )
        else:
            words += map(len, [text] if text in VERDICTS else text.split())
    return sum(words) + len(words), max(words, default=0)


def _share_out_width(table: nodes.table) -> None:
    """Short columns get what they need and long ones share the rest, so nothing leaves the page."""
    rows = [[_printed_lengths(entry) for entry in row] for row in table.findall(nodes.row)]
    columns = list(zip(*rows, strict=True))
    wanted = [max(whole for whole, _ in column) + 3 for column in columns]
    least = [min(20, max(word for _, word in column)) + 5 for column in columns]
    for cap in range(LINE_LENGTH, 0, -1):
        widths = [max(low, min(high, cap)) for low, high in zip(least, wanted, strict=True)]
        if sum(widths) <= LINE_LENGTH:
            break
    for spec, width in zip(table.findall(nodes.colspec), widths, strict=True):
        spec["colwidth"] = width
    table["classes"] = ["colwidths-given", *(["longtable"] if len(rows) > LONG_TABLE else [])]


class PrintTranslator(LaTeXTranslator):
    def visit_math_block(self, node: nodes.Element) -> None:
        if node.get("nowrap") or node.get("label"):
            super().visit_math_block(node)
        formula = node.astext().strip()
        tags = "".join(re.findall(r"\\tag\*?\{[^}]*\}", formula))
        lines = rf"\begin{{aligned}}{{}}{formula.replace(tags, '')}\end{{aligned}}"
        self.body.append(f"\n\\begin{{equation*}}\\epfit{{{lines}}}{tags}\\end{{equation*}}\n")
        raise nodes.SkipNode

    def visit_math(self, node: nodes.Element) -> None:
        if self.table is None:
            super().visit_math(node)
        self.body.append(rf"\epfitinline{{{node.astext()}}}")
        raise nodes.SkipNode

    def visit_Text(self, node: nodes.Text) -> None:
        super().visit_Text(node)
        self.body[-1] = _VERDICT.sub(_coloured, self.body[-1])

    def visit_block_quote(self, node: nodes.Element) -> None:
        verdicts = (c["verdict"] for c in claims_of(self.builder.app) if c["id"] in node["ids"])
        verdict = next(verdicts, None)
        colour = VERDICT_LOOKS[verdict][1] if verdict else "#0B5D7A"
        self.body.append(f"\n\\begin{{epbox}}{{{colour[1:]}}}\n")

    def depart_block_quote(self, node: nodes.Element) -> None:
        self.body.append("\n\\end{epbox}\n")

    def encode(self, text: str) -> str:
        """Sphinx would turn the tick into a symbol that the other icons do not match."""
        return "✓".join(map(super().encode, text.split("✓")))


def _coloured(match: re.Match[str]) -> str:
    return rf"\epverdict{{{VERDICT_LOOKS[VERDICTS[match[0]]][1][1:]}}}{{{match[0]}}}"


def configure(app: Sphinx, config: Config) -> None:
    config.latex_additional_files = [str(STYLE)]


def setup(app: Sphinx) -> None:
    app.add_post_transform(PrepareForPrint)
    app.set_translator("latex", PrintTranslator)
    app.connect("config-inited", configure)
