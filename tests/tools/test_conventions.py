import pytest
from nbformat.v4 import new_output

from tools.chapters import code_cells, read_chapter
from tools.conventions import faults

FRONT = "---\njupytext: {text_representation: {format_name: myst}}\n---\n# Title\n\n"
EXERCISE = """
### Exercise {}: title

<details><summary>Hint</summary>

Think.

</details>

<details><summary>Solution</summary>

So.

</details>

```{{code-cell}}
---
tags: [solution]
jupyter: {{source_hidden: true, outputs_hidden: true}}
---
x = 0.125
```
"""
SOUND = FRONT + "It is 0.125.\n" + "".join(EXERCISE.format(n) for n in (1, 2, 3, 4))


def faults_of(folder, text, *outputs):
    page = folder / "papers" / "page.md"
    page.parent.mkdir()
    page.write_text(text)
    notebook = read_chapter(page)
    code_cells(notebook)[0].outputs = list(outputs)
    return "\n".join(faults(page, notebook))


def test_a_sound_chapter_has_none(tmp_path):
    assert faults_of(tmp_path, SOUND) == ""


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("It is 0.125", "It is 0.126", "0.126 is in the prose"),
        ("It is", "See {ref}`x`. It is", "shown raw"),
        ("It is", "```{note}\nA note.\n```\nIt is", "shown raw"),
        (EXERCISE.format(4), "", "3 exercises"),
        ("Exercise 2", "Exercise 3", "exercise 2 is not headed"),
        ("Hint", "Clue", "no Hint fold"),
        ("tags: [solution]", "tags: []", "then a cell tagged"),
        ("</details>\n\n```", "</details>\n\nAn aside.\n\n```", "does not follow a Solution fold"),
        ("source_hidden: true, ", "", "a solution needs"),
        ("[solution]", "[solution, skip-execution]", "must run"),
        ("[solution]", "[solution, nbval-ignore-output]", "only the scorecard"),
    ],
)
def test_faults_in_the_source(tmp_path, old, new, fault):
    assert fault in faults_of(tmp_path, SOUND.replace(old, new, 1))


@pytest.mark.parametrize(
    ("data", "metadata", "fault"),
    [
        ({"text/plain": "<Axes: >"}, {}, "raw output"),
        ({"text/latex": r"$\displaystyle \text{True}$", "text/plain": "True"}, {}, "raw output"),
        ({"image/png": ""}, {}, "no alt text"),
        ({"image/png": ""}, {"alt": "A curve."}, "no caption"),
    ],
)
def test_faults_in_the_outputs(tmp_path, data, metadata, fault):
    assert fault in faults_of(tmp_path, SOUND, new_output("display_data", data, metadata=metadata))
