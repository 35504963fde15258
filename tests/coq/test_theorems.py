"""The theorems compile and assume nothing, false ones do not, and the book's page lists them."""

import shutil

import pytest

from epiproof.claims.proof_files import read_proof_file
from tests.coq import building
from tests.coq.theorems import THEOREMS
from tools.chapters import ROOT
from tools.claims import SECOND_OPINION, confirmed_by_coq

MAIN_THEOREMS = {"never_negative", "is_bounded", "dies_out", "persists"}


@pytest.mark.parametrize("paper", THEOREMS)
def test_each_theorem_is_proved_from_the_classical_axioms_alone(paper, compiled):
    assumed = compiled[paper].result()
    assert MAIN_THEOREMS <= {theorem.name for theorem in THEOREMS[paper]} <= assumed.keys()
    assert {name: axioms - building.CLASSICAL for name, axioms in assumed.items()} == {
        name: set() for name in assumed
    }


@pytest.mark.parametrize("paper", THEOREMS)
def test_each_theorem_with_hypotheses_has_a_case(paper, compiled, proofs):
    needed = {f"{t.name}_has_a_case" for t in THEOREMS[paper] if t.read(proofs)[1]}
    assert needed <= compiled[paper].result().keys()


def test_the_page_lists_just_the_claims_that_are_confirmed(compiled, claims, site, proofs):
    confirmed = {}
    for claim in claims:
        paper = claim["id"].partition("-")[0].title()
        proved = [t for t in THEOREMS.get(paper, ()) if t.name in compiled[paper].result()]
        files = [read_proof_file(site / path) for path in claim["proofs"]]
        names = [next((t.name for t in proved if t.confirms(f, proofs)), None) for f in files]
        if any(names):
            confirmed[claim["id"]] = names
    assert confirmed_by_coq(ROOT / f"{SECOND_OPINION}.md") == confirmed


@pytest.fixture
def folder(library, tmp_path):
    """The compiled library, in a folder of the test's own."""
    (tmp_path / "coq").mkdir()
    for source in (building.HERE / "library").glob("*.v"):
        shutil.copy(library / f"{source.stem}.vo", tmp_path / "coq")
    return tmp_path / "coq"


# The paper, its proof files to change, the change, and the result at which Coq must stop.
FALSE_VARIANTS = {
    "a threshold of 2": ("Edet", "edet-thm-2-4.2", '{R}", 1]', '{R}", 2]', "dies_out_holds"),
    "a start with no infection": (
        "Edet",
        "edet-thm-2-5.2",
        '[">", ["+", "E", "I"], 0]',
        '[">=", ["+", "E", "I"], 0]',
        "persists_holds",
    ),
    "recovered who multiply": ("Labzai", "labzai-*", " - mu*R", " + mu*R", "stages"),
    "a contact rate that is doubled": (
        "Zaghdani",
        "zaghdani-*",
        "beta*S*I",
        "2*beta*S*I",
        "shape",
    ),
    "the printed bound for every c": (
        "Sayari",
        "sayari-prop-2-1-2.2",
        '[">", "c", "epsilon"]',
        '[">", "c", 0]',
        "printed_bound_is_kept_holds",
    ),
    "more shedding than our bound allows": (
        "Sayari",
        "sayari-*",
        "theta <= 1",
        "theta <= 2",
        "shedding",
    ),
}


@pytest.mark.parametrize("variant", FALSE_VARIANTS)
def test_a_false_variant_is_refused(variant, proofs, folder):
    paper, pattern, old, new, result = FALSE_VARIANTS[variant]
    changed = shutil.copytree(proofs, folder.parent / "proofs")
    texts = {file: file.read_text(encoding="utf-8") for file in changed.glob(f"{pattern}.json")}
    assert any(old in text for text in texts.values())
    for file, text in texts.items():
        file.write_text(text.replace(old, new), encoding="utf-8")
    building.compile_statements(paper, changed, folder)
    with pytest.raises(building.Refused) as refusal:
        building.compile_proofs(paper, folder)
    assert refusal.value.result == result


def test_a_proof_that_cheats_is_found_out(folder):
    (folder / "CheatStatements.v").write_text("Definition absurd := 0 = 1.\n")
    (folder / "Cheat.v").write_text(
        "Theorem admitted : 0 = 1. Admitted.\n"
        "Module Classical_Prop. Axiom classic : 0 = 1. End Classical_Prop.\n"
        "Definition disguised := Classical_Prop.classic.\n"
        "Unset Guard Checking. Fixpoint loop (n : nat) : 0 = 1 := loop n. Set Guard Checking.\n"
        "Definition circular := loop 0.\n"
        "Definition absurd := True. Theorem easier : absurd. exact I. Qed.\n"
    )
    for name in ("CheatStatements.v", "Cheat.v"):
        building.compile_file(folder / name)
    for proof in ("admitted", "disguised", "circular"):
        assert (
            building.assumptions("Cheat", {"absurd": proof}, folder)["absurd"] - building.CLASSICAL
        )
    with pytest.raises(building.Refused, match="has type"):
        building.assumptions("Cheat", {"absurd": "easier"}, folder)
