"""The library installs from a wheel and from a git URL, and works away from the checkout."""

import json
import os
import subprocess
import sys

import pytest

PIP = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check"]


def from_wheel(project):
    assert project.run("python", "-m", "build").returncode == 0  # by way of the sdist
    (wheel,) = (project.root / "dist").glob("*.whl")
    return wheel


def from_git(project):
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for command in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        subprocess.run(["git", *command], cwd=project.root, check=True, capture_output=True)
    return f"git+{project.root.as_uri()}"


def files_in(package):
    files = (file for file in package.rglob("*") if file.is_file() and file.suffix != ".pyc")
    return sorted(file.relative_to(package).as_posix() for file in files)


@pytest.mark.parametrize("source", [from_wheel, from_git])
def test_the_installed_package_is_whole_and_works(project, tmp_path, source):
    target = tmp_path / "installed"
    subprocess.run([*PIP, "install", "--no-deps", "--target", target, source(project)], check=True)
    assert {path.name for path in target.iterdir() if not path.suffix} == {"bin", "epiproof"}
    assert files_in(target / "epiproof") == files_in(project.root / "lib" / "epiproof")
    assert (target / "epiproof" / "py.typed").exists()

    def output(*arguments):
        environment = {**os.environ, "PYTHONPATH": str(target)}
        command = [sys.executable, *arguments]
        return subprocess.check_output(command, cwd=tmp_path, env=environment, text=True)

    assert output("-c", "import epiproof; print(epiproof.__file__)").startswith(str(target))
    report = json.loads(output(target / "bin" / "epiproof", "audit", "sir", "--json"))
    assert report["model"]["infected"] == ["I"]
    assert {check["status"] for check in report["checks"]} == {"proved"}
