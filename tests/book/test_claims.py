"""claims.json keeps its contract, covers every numbered result, and has second opinions."""

import ast
import csv
import re
from collections import Counter

import pytest
from bs4 import BeautifulSoup

from epiproof.claims.proof_files import read_proof_file
from tools.chapters import ROOT

VERDICTS = {"holds", "misprint", "repaired", "amended", "false", "unreadable", "open"}
KINDS = {"identity", "sign", "counterexample", "numerical", "theorem"}
RESULT = r"(Theorem|Lemma|Proposition|Abstract)[ \d.()]*"
NUMBERED_RESULTS = {
    "edet": "Lemma 2.1, Theorem 2.2, Theorem 2.3, Theorem 2.4, Theorem 2.5",
    "sayari": "Proposition 2.1, Theorem 3.1, Theorem 3.2, Lemma 4.1, Theorem 4.1, Theorem 4.2",
    "zaghdani": "Proposition 2.1, Theorem 3.1, Theorem 3.2, Theorem 4.1, Theorem 4.2, "
    "Lemma 5.1, Theorem 5.1, Theorem 5.2",
    "zaghrout": "Theorem 1, Theorem 2, Lemma, Theorem 3, Theorem 4, Theorem 5, Theorem 6",
    "labzai": "Lemma 1, Theorem 2, Theorem 3, Theorem 4, Theorem 5, Theorem 6",
}


def soup(file):
    return BeautifulSoup(file.read_text(encoding="utf-8"), "html.parser")


def test_every_record_keeps_the_contract(claims):
    assert {claim["paper"] for claim in claims} == set(NUMBERED_RESULTS)
    assert max(Counter(claim["id"] for claim in claims).values()) == 1
    for claim in claims:
        assert re.fullmatch(rf"{claim['paper']}(-[a-z0-9]+)+", claim["id"])
        assert claim["url"] == f"book/papers/{claim['paper']}.html#{claim['id']}"
        assert claim["locator"].strip() and claim["statement"].strip()
        assert claim["verdict"] in VERDICTS
        assert claim["checked"] in ("whole", "in part", "numerically")
        assert (claim["checked"] == "numerically") != claim["for_all"]
        assert claim["evidence"] or claim["verdict"] == "open", claim["id"]
        assert all(item["kind"] in KINDS and item["summary"] for item in claim["evidence"])
        assert claim["correction"] or claim["verdict"] == "holds", claim["id"]


def test_every_theorem_is_checked_whole_but_for_one_of_our_own(claims):
    theorems = [
        claim
        for claim in claims
        if claim["extension"] or re.fullmatch(RESULT, claim["locator"])
    ]
    assert [c["id"] for c in theorems if c["checked"] != "whole"] == ["labzai-thm-6-varying"]
    assert {c["paper"] for c in theorems if c["locator"] == "Abstract"} == set(NUMBERED_RESULTS)


def test_only_that_one_has_an_argued_step(site):
    pages = (soup(site / "book" / "papers" / f"{paper}.html") for paper in NUMBERED_RESULTS)
    cards = (card for page in pages for card in page.select(".ep-claim"))
    assert [c["id"] for c in cards if "Argued in the text" in c.text] == ["labzai-thm-6-varying"]


def test_every_proof_file_is_cited_and_checks(site, claims):
    cited = sorted(path for claim in claims for path in claim["proofs"])
    assert cited == sorted(f"proofs/{file.name}" for file in (site / "proofs").iterdir())
    for claim in claims:
        files = [read_proof_file(site / path) for path in claim["proofs"]]
        for file in files:
            file.verify()
        if claim["checked"] == "whole":
            refuted = claim["verdict"] in ("amended", "false")
            assert {file.holds for file in files} >= {True, not refuted}, claim["id"]


@pytest.mark.parametrize("paper", NUMBERED_RESULTS)
def test_every_numbered_result_has_a_verdict(claims, paper):
    locators = [c["locator"] for c in claims if c["paper"] == paper and not c["extension"]]
    assert [
        result
        for result in NUMBERED_RESULTS[paper].split(", ")
        if not any(re.match(rf"{re.escape(result)}(?!\.?\d)", locator) for locator in locators)
    ] == []


@pytest.mark.parametrize("paper", NUMBERED_RESULTS)
def test_every_claim_has_a_card_and_a_line_in_the_scorecard(site, claims, paper):
    page = soup(site / "book" / "papers" / f"{paper}.html")
    own = [claim for claim in claims if claim["paper"] == paper]
    assert [
        (card["id"], card.select_one(".ep-verdict").text.split()[1])
        for card in page.select(".ep-claim")
    ] == [(claim["id"], claim["verdict"]) for claim in own]
    for card, claim in zip(page.select(".ep-claim"), own, strict=True):
        mark = "not settled" if claim["verdict"] == "open" else f"checked {claim['checked']}"
        assert card.select_one(".ep-checked").text == mark
        links = [link["href"] for link in card.select(".ep-proofs a[download]")]
        assert links == [f"../../{path}" for path in claim["proofs"]]
    assert [link["href"] for link in page.select(".ep-scorecard a")] == [f"#{c['id']}" for c in own]


@pytest.mark.parametrize("paper", NUMBERED_RESULTS)
def test_every_claim_checked_in_part_has_a_second_opinion(claims, paper):
    source = (ROOT / "tests" / "second_opinion" / f"test_{paper}.py").read_text(encoding="utf-8")
    functions = (node for node in ast.parse(source).body if isinstance(node, ast.FunctionDef))
    tested = {function.name.partition("__")[0] for function in functions}
    needed = {
        "test_" + claim["id"].removeprefix(f"{paper}-").replace("-", "_")
        for claim in claims
        if claim["paper"] == paper and claim["checked"] == "in part"
    }
    assert needed
    assert sorted(needed - tested) == []


@pytest.mark.parametrize("paper", NUMBERED_RESULTS)
def test_the_errata_sheet_has_each_of_the_authors_claims_once(site, claims, paper):
    links = soup(site / "book" / "errata" / f"{paper}.html").select(".ep-findings strong > a")
    assert sorted(link["href"] for link in links) == sorted(
        f"../../{c['url']}" for c in claims if c["paper"] == paper and not c["extension"]
    )


def test_the_csv_has_every_claim(site, claims):
    with (site / "claims.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    for column in ("paper", "id", "locator", "statement", "verdict", "url"):
        assert [row[column] for row in rows] == [claim[column] for claim in claims]


def test_the_front_page_shows_the_totals(site, claims):
    items = [
        item.text.split() for item in soup(site / "book" / "intro.html").select(".ep-totals li")
    ]
    counted = Counter(claim["verdict"] for claim in claims if not claim["extension"])
    assert {verdict: int(count) for count, _, verdict in items} == counted
