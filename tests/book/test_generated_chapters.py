"""A chapter written by ``epiproof audit --out`` builds in this book unedited."""

MARKUP = r'<script>x</script> """ \N ``` {raw}`y` $a$ | [link](nowhere.md)'
MODELS = {
    "with-values": "S' = 2 - β S I - μ S; I' = β S I - 3 μ I; β = 0.1; μ = 0.1; S(0) = 9; I(0) = 1",
    "no_values_[$": f"S' = -β S I  # {MARKUP}\nI' = β S I - γ I\nR' = γ I\nγ < 1  # {MARKUP}",
    "no-infection": "x' = x^2\nx(0) = 1",
}


def test_generated_chapters_build(tiny_book):
    for number, (name, text) in enumerate(MODELS.items()):
        (tiny_book.root / f"{name}.txt").write_text(text, encoding="utf-8")
        page = f"book/own-{number}"
        (tiny_book.root / f"{page}.md").write_text("an earlier draft")
        written = tiny_book.run("epiproof", "audit", f"{name}.txt", f"--out={page}.md", "--force")
        assert written.returncode == 0, written.stdout
        tiny_book.edit("_toc.yml", "chapters:\n", f"chapters:\n  - file: {page}\n")
    result = tiny_book.build()
    assert result.returncode == 0, result.stdout
    valued, unvalued, no_r0 = (tiny_book.built(f"book/own-{number}.html") for number in range(3))
    assert [page.count('class="ep-caption"') for page in (valued, unvalued, no_r0)] == [4, 3, 1]
    assert "replace them" in unvalued and "replace them" not in valued
    assert "&lt;script&gt;x" in unvalued and "<script>x" not in unvalued
    assert "Undecided" in no_r0 and "None could be run" in no_r0
