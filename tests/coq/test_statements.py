"""The generated statements say what the proof files say. None of this needs Coq."""

import re
import shutil
from dataclasses import replace

import pytest
import sympy as sp
from bs4 import BeautifulSoup

from epiproof.claims.proof_files import read_proof_file
from epiproof.proof.trees import tree_of
from tests.coq.building import HERE
from tests.coq.theorems import THEOREMS, Theorem
from tests.coq.translation import Untranslatable, formula, identifier, statements_file
from tools.chapters import ROOT
from tools.claims import SECOND_OPINION, confirmed_by_coq

PAGE = ROOT / f"{SECOND_OPINION}.md"
a, b, c, S = sp.symbols("a b c S")


def stored(paper):
    return (HERE / "statements" / f"{paper}Statements.v").read_text(encoding="utf-8")


@pytest.mark.parametrize("paper", THEOREMS)
def test_no_statement_has_changed_unread(paper, proofs):
    """A proof survives a needless new hypothesis, so Coq alone would not notice one."""
    advice = f"If the change is meant, copy _build/coq/{paper}Statements.v to tests/coq/statements."
    assert statements_file(THEOREMS[paper], proofs) == stored(paper), advice


def test_a_change_shows_even_in_a_hypothesis_that_coq_does_not_need(proofs, tmp_path):
    changed = shutil.copytree(proofs, tmp_path / "proofs") / "labzai-thm-5.1.json"
    text = changed.read_text(encoding="utf-8")
    changed.write_text(text.replace('"starts": [', '"starts": [["==", "E", 0], '), encoding="utf-8")
    assert statements_file(THEOREMS["Labzai"], changed.parent) != stored("Labzai")


@pytest.mark.parametrize("file", sorted(HERE.rglob("*.v")), ids=lambda file: file.name)
def test_nothing_is_admitted_even_where_no_theorem_uses_it(file):
    words = r"\b(?:Admitted|admit|Axioms?|Conjectures?|Parameter|Unset)\b"
    assert re.findall(words, file.read_text(encoding="utf-8")) == []


@pytest.mark.parametrize(
    ("expression", "expected"),
    [
        (a - b * S / (1 + c * S), "a - S y * b / (S y * c + 1)"),
        (a / (b * c), "a / b / c"),
        (sp.Mul(-1, a - b, evaluate=False), "- (a - b)"),
        (c - sp.Rational(2, 3) * a, "c + a * ((- 2) / 3)"),
        (a**2 - 1, "a ^ 2 - 1"),
        (c - a**2, "c - (a ^ 2)"),
        (c / (a + b) ** 2, "c * (1 / (a + b) ^ 2)"),
        (sp.sqrt(S) >= sp.Min(a, b - c), "sqrt (S y) >= Rmin a (b - c)"),
    ],
)
def test_a_formula_keeps_its_brackets(expression, expected):
    assert formula(tree_of(expression), moving={"S"}) == expected


def test_what_has_no_translation_is_refused(proofs, tmp_path):
    with pytest.raises(Untranslatable, match="no translation"):
        formula(tree_of(sp.exp(a)))
    for name in ("y", "model", "a'", r"\bar{S}"):
        with pytest.raises(Untranslatable, match="cannot be a name"):
            identifier(name)
    with pytest.raises(Untranslatable, match="kind"):
        statements_file([Theorem("radius", "edet-lemma-2-1.1")], proofs)
    changed = shutil.copytree(proofs, tmp_path / "proofs") / "edet-thm-2-5.2.json"
    changed.write_text(changed.read_text().replace(" - mu*R", " - 2*mu*R"))
    with pytest.raises(Untranslatable, match="another model"):
        statements_file(THEOREMS["Edet"], changed.parent)


def test_a_theorem_confirms_only_what_it_implies(proofs):
    theorem = Theorem("persists", "edet-thm-2-5.2")
    file = read_proof_file(proofs / "edet-thm-2-5.2.json")
    other_model = read_proof_file(proofs / "zaghrout-thm-3.1.json").statement.model

    def confirms(**changes):
        return theorem.confirms(replace(file, statement=replace(file.statement, **changes)), proofs)

    assert confirms(starts=(*file.statement.starts, (">", "S", 0)))
    assert not confirms(starts=())
    assert not confirms(given=())
    assert not theorem.confirms(replace(file, holds=False), proofs)
    eta_zero = Theorem("persists", "zaghrout-thm-6.3", kind="bounded")
    statement = replace(eta_zero.read(proofs)[0], model=other_model)
    assert not eta_zero.confirms(replace(file, statement=statement), proofs)


def test_the_page_quotes_the_files():
    files = stored("Edet") + (HERE / "library" / "Meanings.v").read_text(encoding="utf-8")
    blocks = re.findall(r"```coq\n(.*?)```", PAGE.read_text(encoding="utf-8"), re.DOTALL)
    quotations = [part.strip() for block in blocks for part in block.split("\n\n")]
    assert quotations
    assert [quotation for quotation in quotations if quotation not in files] == []


def test_the_page_explains_every_theorem():
    explained = PAGE.read_text(encoding="utf-8").partition("## The claims")[0]
    names = {theorem.name for theorems in THEOREMS.values() for theorem in theorems}
    assert {name for name in names if f"`{name}`" not in explained} == set()


def test_just_the_listed_cards_link_to_the_page(site):
    linked = set()
    for chapter in (site / "book" / "papers").glob("*.html"):
        soup = BeautifulSoup(chapter.read_text(encoding="utf-8"), "html.parser")
        links = soup.select('.ep-claim a[href*="how-we-know.html"]')
        linked |= {link.find_parent(class_="ep-claim")["id"] for link in links}
    assert linked == confirmed_by_coq(PAGE).keys() != set()


def test_the_page_names_the_disproofs_that_coq_lacks(claims):
    listed = confirmed_by_coq(PAGE)
    # A card's first proof file is its disproof.
    lacking = {
        claim["id"]
        for claim in claims
        if claim["verdict"] in ("false", "amended") and not listed.get(claim["id"], [None])[0]
    }
    sentence = PAGE.read_text(encoding="utf-8").partition("two lack Coq's disproof")[2]
    assert set(re.findall(r"#([\w-]+)\)", sentence.partition("\n- ")[0])) == lacking
    assert len(lacking) == 2
