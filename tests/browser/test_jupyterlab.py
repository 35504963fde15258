"""A chapter in JupyterLab, set up by Binder's postBuild in an empty home folder."""

import json
import os
import shutil
import subprocess
import time

import pytest
from playwright.sync_api import expect

from tools.browser import PATIENCE
from tools.chapters import ROOT
from tools.execution import kernel_environment

expect.set_options(timeout=PATIENCE)
# JupyterLab would draw only the cells in view, and ask the internet for news.
SETTINGS = {
    "notebook-extension/tracker": {"windowingMode": "none"},
    "apputils-extension/notification": {"fetchNews": "false", "checkForUpdates": False},
}


@pytest.fixture
def lab(tmp_path):
    """The URL that Binder's button would give, with {} for the page."""
    shutil.copytree(ROOT / "book", tmp_path / "book")
    inherited = {k: v for k, v in os.environ.items() if not k.startswith(("JUPYTER", "XDG"))}
    environment = inherited | kernel_environment() | {"HOME": str(tmp_path)}
    environment["JUPYTER_RUNTIME_DIR"] = str(tmp_path / "runtime")
    subprocess.run([ROOT / "postBuild"], env=environment, check=True)
    for name, values in SETTINGS.items():
        file = tmp_path / f".jupyter/lab/user-settings/@jupyterlab/{name}.jupyterlab-settings"
        file.parent.mkdir(parents=True)
        file.write_text(json.dumps(values))
    command = ["jupyter-lab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0"]
    command += ["--LabApp.extension_manager=readonly"]
    with subprocess.Popen(command, cwd=tmp_path, env=environment) as server:
        try:
            record = tmp_path / "runtime" / f"jpserver-{server.pid}.json"
            deadline = time.monotonic() + PATIENCE / 1000
            while not record.with_name(f"{record.stem}-open.html").exists():
                assert server.poll() is None and time.monotonic() < deadline
                time.sleep(0.2)
            details = json.loads(record.read_text())
            yield f"{details['url']}lab/tree/{{}}?token={details['token']}"
        finally:
            server.terminate()


def test_a_chapter_opens_as_a_notebook_runs_and_links_to_another(browser, lab, claims):
    verdicts = [claim["verdict"] for claim in claims if claim["paper"] == "edet"]
    with browser.new_context(viewport={"width": 1280, "height": 1000}) as tab:
        page = tab.new_page()
        page.set_default_timeout(PATIENCE)
        page.goto(lab.format("book/papers/edet.md"))
        notebook = page.locator(".jp-Notebook:visible")
        expect(notebook.locator("h1")).to_contain_text("Edet")
        expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator(".lm-Menu [data-command='runmenu:run-all']").click()

        expect(notebook.locator(".ep-claim")).to_have_count(len(verdicts))
        rows = notebook.locator(".ep-scorecard [role=listitem] .ep-verdict")
        expect(rows).to_contain_text(verdicts)
        expect(notebook.locator(".ep-claim mjx-container").first).to_be_attached()
        expect(page.get_by_text("(ipykernel) | Idle")).to_be_visible()
        assert notebook.locator("mjx-merror, [data-mime-type$='stderr']").count() == 0
        assert "{code-cell}" not in notebook.inner_text()

        fold = notebook.locator("details", has=page.locator("summary:text-is('Hint')")).first
        expect(fold.locator("p").first).to_be_hidden()
        fold.locator("summary").click()
        expect(fold.locator("p").first).to_be_visible()

        notebook.locator(".jp-MarkdownCell a[href*='methods/models.md']").first.click()
        expect(page.locator(".lm-DockPanel-tabBar .lm-mod-current")).to_contain_text("models.md")
        expect(notebook.locator(".jp-CodeCell").first).to_be_attached()
