"""Finds the GitHub repository that the launch buttons and the issue links point to."""

import re
import subprocess
from pathlib import Path

# Only the owner and the name are kept, so a user name or token in the remote goes no further.
_GITHUB = re.compile(
    r"(?:(?:https?|ssh|git)://)?(?:[^/]*@)?(?:www\.|ssh\.)?github\.com(?::\d+/|[:/]/?)"
    r"(?P<owner>[\w-]+)/(?P<name>[\w.-]+?)(?:\.git)?/?",
    re.IGNORECASE | re.ASCII,
)


def github_url(address: str) -> str | None:
    """The web address of a GitHub repository given in any of git's forms, else None."""
    match = _GITHUB.fullmatch(address.strip())
    return f"https://github.com/{match['owner']}/{match['name']}" if match else None


def remote_url(clone: Path) -> str | None:
    """The clone's GitHub remote: origin if that is one, else the first that is."""
    if not (clone / ".git").exists():
        return None  # git would look in the folders above, which may be another project
    command = ["git", "-C", str(clone), "config", "--get-regexp", r"^remote\..*\.url$"]
    try:
        listing = subprocess.run(command, capture_output=True, text=True, check=False).stdout
    except FileNotFoundError:
        return None
    remotes = sorted(listing.splitlines(), key=lambda line: not line.startswith("remote.origin."))
    return next(filter(None, (github_url(line.partition(" ")[2]) for line in remotes)), None)
