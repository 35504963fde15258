import subprocess

import pytest

from tools.repository import github_url, remote_url


@pytest.mark.parametrize(
    "address",
    [
        "https://github.com/some-one/a.book",
        "https://github.com/some-one/a.book.git",
        "https://www.github.com/some-one/a.book/",
        "https://name:p@ssword@github.com/some-one/a.book.git",
        "git@github.com:some-one/a.book.git",
        "ssh://git@github.com/some-one/a.book",
        "ssh://git@ssh.github.com:443/some-one/a.book.git",
    ],
)
def test_every_form_of_a_github_remote_gives_the_bare_web_address(address):
    assert github_url(address) == "https://github.com/some-one/a.book"


@pytest.mark.parametrize(
    "address",
    [
        "",
        "/home/me/github.com/a/b",
        "https://gitlab.com/a/b",
        "https://github.com.example.invalid/a/b",
        "https://github.com/a",
        "https://github.com/a/b?token=secret",
    ],
)
def test_anything_else_gives_none(address):
    assert github_url(address) is None


def test_origin_is_preferred_and_a_surrounding_repository_is_ignored(tmp_path):
    def git(*arguments):
        subprocess.run(["git", *arguments], cwd=tmp_path, check=True, capture_output=True)

    git("init")
    assert remote_url(tmp_path) is None
    git("remote", "add", "upstream", "git@github.com:first/book.git")
    git("remote", "add", "origin", "/a/local/mirror")
    assert remote_url(tmp_path) == "https://github.com/first/book"
    git("remote", "set-url", "origin", "https://github.com/fork/book")
    assert remote_url(tmp_path) == "https://github.com/fork/book"
    (tmp_path / "unpacked").mkdir()
    assert remote_url(tmp_path / "unpacked") is None
