"""The Sphinx extension that runs the chapters and builds the pages made from their claims."""

from sphinx.application import Sphinx

from tools.extension import buttons, findings, notebooks, printing


def setup(app: Sphinx) -> dict[str, bool]:
    for part in (notebooks, buttons, findings, printing):
        part.setup(app)
    # Sphinx would leave MathJax off a page whose only maths is in the outputs.
    app.set_html_assets_policy("always")
    return {"parallel_read_safe": False, "parallel_write_safe": True}
