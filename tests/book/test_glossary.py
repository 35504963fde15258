"""The glossary's notation table lists exactly the names that the bundled models use."""

import re
from pathlib import Path

import pytest

import epiproof as ep

GLOSSARY = Path(__file__).parents[2] / "book" / "glossary.md"
MODELS = {
    "Primer": "seir",
    "Edet": "edet",
    "Sayari": "sayari",
    "Zaghdani": "zaghdani",
    "Zaghrout": "zaghrout",
    "Labzai": "labzai",
}
SPELLINGS = {r"\bar\gamma": "gammabar", r"\varepsilon": "epsilon"}


def entries(*headings):
    """Each (source, name, is in italics) in the tables under these headings."""
    text = GLOSSARY.read_text(encoding="utf-8")
    for heading in headings:
        section = text.split(f"### {heading}\n")[1].split("\n#")[0]
        names = []
        for row in section.strip().splitlines()[2:]:
            symbols, sources, meaning = (cell.strip() for cell in row.strip("|").split("|"))
            written = re.findall(r"\$(.+?)\$", symbols)
            names = [SPELLINGS.get(x, x.removeprefix("\\")) for x in written] or names
            for source in MODELS if sources == "All" else sources.split(", "):
                yield from ((source, name, meaning.startswith("*")) for name in names)


def listed(source, *headings, italic=False):
    return sorted(name for s, name, i in entries(*headings) if (s, i) == (source, italic))


@pytest.mark.parametrize("source", MODELS)
def test_each_parameter_is_listed_once(source):
    parameters = ep.load_model(MODELS[source]).parameters
    assert listed(source, "Greek letters", "Roman letters") == sorted(map(str, parameters))


@pytest.mark.parametrize("source", MODELS)
def test_each_compartment_is_listed_once(source):
    compartments = ep.load_model(MODELS[source]).compartments
    assert listed(source, "Compartments") == sorted(map(str, compartments))


@pytest.mark.parametrize("source", MODELS)
def test_names_in_italics_are_not_in_the_model(source):
    model = ep.load_model(MODELS[source])
    in_italics = listed(source, "Greek letters", "Roman letters", italic=True)
    assert in_italics
    assert not set(in_italics) & {x.name for x in (*model.parameters, *model.compartments)}
