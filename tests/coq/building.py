"""Runs Coq on the library, on a paper's generated statements, and on its proofs."""

import re
import shutil
import subprocess
from pathlib import Path

from tests.coq.theorems import THEOREMS
from tests.coq.translation import statements_file

HERE = Path(__file__).parent
SECONDS = 120

# The axioms of the standard library's classical real numbers.
CLASSICAL = {
    "ClassicalDedekindReals.sig_forall_dec",
    "ClassicalDedekindReals.sig_not_dec",
    "Classical_Prop.classic",
    "FunctionalExtensionality.functional_extensionality_dep",
}


class Refused(Exception):
    """Coq refused a file. ``result`` names the lemma or definition at which it stopped."""

    def __init__(self, file, output):
        line = int(re.findall(r"line (\d+)", f"line 0 {output}")[-1])
        before = "\n".join(file.read_text(encoding="utf-8").splitlines()[:line])
        results = re.findall(r"^(?:Lemma|Theorem|Example|Definition) (\w+)", before, re.MULTILINE)
        self.result = results[-1] if results else "its head"
        super().__init__(f"Coq refused {file.name}, at {self.result}:\n{output}")


def is_installed():
    if not shutil.which("coqc"):
        return False
    where = subprocess.run(["coqc", "-where"], capture_output=True, text=True).stdout.strip()
    return Path(where, "user-contrib", "Coquelicot").is_dir()


def compile_file(file):
    # Coquelicot raises this warning in every file that imports it.
    command = ["coqc", "-w", "-ambiguous-paths", "-Q", ".", "", file.name]
    done = subprocess.run(command, cwd=file.parent, capture_output=True, text=True, timeout=SECONDS)
    if done.returncode:
        raise Refused(file, done.stderr)


def compile_library(folder):
    shutil.copytree(HERE / "library", folder)
    names = sorted(file.name for file in folder.glob("*.v"))
    in_order = subprocess.check_output(["coqdep", "-Q", ".", "", "-sort", *names], cwd=folder)
    for name in in_order.decode().split():
        compile_file(folder / name)


def compile_statements(paper, proofs, folder):
    file = folder / f"{paper}Statements.v"
    file.write_text(statements_file(THEOREMS[paper], proofs), encoding="utf-8")
    compile_file(file)


def compile_proofs(paper, folder):
    compile_file(Path(shutil.copy(HERE / "papers" / f"{paper}.v", folder)))


def obligations(paper, folder):
    """Each generated statement, with the name that its proof must have."""
    text = (folder / f"{paper}Statements.v").read_text(encoding="utf-8")
    return {
        name: name.replace("_has_a_case", "_case") if "_has_a_case" in name else f"{name}_holds"
        for name in re.findall(r"^Definition (\w+) :=", text, re.MULTILINE)
    }


def assumptions(paper, proof_of, folder):
    """What Coq says that each statement's proof assumes, once it has compared the two."""
    lines = [f"Require {paper}Statements {paper}."]
    for statement, proof in proof_of.items():
        lines.append(f"Check {paper}.{proof} : {paper}Statements.{statement}.")
        lines.append(f'Redirect "{paper}-{statement}" Print Assumptions {paper}.{proof}.')
    file = folder / f"{paper}Assumptions.v"
    file.write_text("\n".join(lines) + "\n", encoding="utf-8")
    compile_file(file)
    return {statement: _listed(folder / f"{paper}-{statement}.out") for statement in proof_of}


def _listed(report):
    headings = ("Axioms:", "Closed under the global context")
    lines = report.read_text(encoding="utf-8").splitlines()
    assert lines, f"{report} is empty"
    return {line.split()[0] for line in lines if line[:1].strip() and line not in headings}
