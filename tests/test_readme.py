import re
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
README = (ROOT / "README.md").read_text(encoding="utf-8")


def test_the_audit_shown_is_what_the_command_prints(tmp_path):
    model = re.search(r"```text\n(.*?)```", README, re.DOTALL)[1]
    command, shown = re.search(r"```console\n\$ (.*?)\n(.*?)```", README, re.DOTALL).groups()
    (tmp_path / "model.txt").write_text(model, encoding="utf-8")
    run = subprocess.run(
        [sys.executable, "-m", *command.split()], cwd=tmp_path, capture_output=True, text=True
    )
    excerpts = (re.escape(" ".join(part.split())) for part in shown.split("...\n"))
    assert re.search(".*".join(excerpts), " ".join(run.stdout.split())), run.stdout


def test_its_links_lead_to_files():
    targets = re.findall(r'\]\((.*?)\)|src="(.*?)"', README)
    assert targets
    assert [path for pair in targets for path in pair if not (ROOT / path).exists()] == []
