"""Refuse a rate that is given in pieces, however it is written, and say why."""

import re

from epiproof.notation.source import Text

CASES = r"=[\s&]{0,9}[^=\n]{0,60}?(?:\\left ?\\\{\s*)?"
CASES += r"\\begin\{(?:d?cases\*?|array)\}(?s:(.{0,999}?))\\end"
WORDED = r"=[^=\n]{0,200}\\(?:text\w{0,6}|mbox) ?\{ ?(?:if|when) ?\}([^\n]*)"
KEYWORDS = (
    r"\b(?:if|if_?else|else|otherwise|Piecewise|heav|[Hh]eaviside\w*|UnitStep)\b(?! ?[=*+/-])"
)
# With no condition after it, If is a name: infected females, say.
KEYWORDS += r"|\bIf(?: ?\[| +[\w(])[^=<>,;]{0,99}(?:[<>]|==)"
COMPARISON = r"\bt ?[<>]|[<>]=? ?t\b|\([^()<>=,;]{0,99}[<>]|[<>][^?<>]{0,99}\?[^:]{0,99}:"


def refuse_cases(text: Text) -> None:
    """In LaTeX, before its layout is dropped."""
    for found in (x for pattern in (CASES, WORDED) for x in re.finditer(pattern, text.chars)):
        is_system = re.search(r"\\dot|'|d ?t\b", found[1])
        has_pieces = "cases" in found[0] and "&" in found[1] and "=" not in found[1]
        if not is_system and (has_pieces or re.search(r"[<>]|\\[lg]e|\\in", found[1])):
            raise _error(text, found[1], found.start())


def refuse_switch(line: Text, declared: set[str]) -> None:
    """In one line of statements. A word that the model defines is a name."""
    signs = re.finditer(rf"{KEYWORDS}|{COMPARISON}", line.chars)
    if found := next((sign for sign in signs if sign[0] not in declared), None):
        condition = line.chars.partition("=")[2] or line.chars
        if "=" in line.chars:
            raise _error(line, condition, found.start())


def _error(text: Text, condition: str, index: int) -> Exception:
    if re.search(r"(?<![\w(])t\b|\(t ?[-<>]", condition):
        cause = "this makes a rate depend on the time t. R0 and the theorems here need constant"
        return text.error(f"{cause} parameters. Write the value of one phase, as k = 0.2.", index)
    cause = "this switches between formulas. R0 and the theorems here need smooth rates."
    return text.error(f"{cause} Write the one formula that holds when cases are few.", index)
