"""``python -m epiproof``."""

from epiproof.presentation.cli import main

if __name__ == "__main__":
    raise SystemExit(main())
