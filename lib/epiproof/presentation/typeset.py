"""LaTeX in the order that a modeller writes it: rates first, then compartments, then brackets."""

import numbers
import re
from decimal import Decimal
from typing import Any

import sympy as sp
from sympy.printing.latex import LatexPrinter

_CAPITALS = "NSVEIAQHRCW"


class Marked(sp.Function):
    """A part of a formula that is typeset in a box, to draw the eye."""

    def _latex(self, printer: LatexPrinter, exp: str | None = None) -> str:
        boxed = rf"{{\color[RGB]{{213,94,0}}\boxed{{{printer._print(self.args[0])}}}}}"
        return boxed if exp is None else f"{boxed}^{{{exp}}}"


class _Printer(LatexPrinter):
    def _print_Symbol(self, expr: sp.Symbol, style: str = "plain") -> str:
        return str(super()._print_Symbol(expr, style)).replace(r"\epsilon", r"\varepsilon")

    def _print_Float(self, expr: sp.Float) -> str:
        return _scientific(f"{float(expr):.5g}")

    def _print_log(self, expr: sp.log, exp: str | None = None) -> str:
        text = rf"\ln\left({self._print(expr.args[0])}\right)"
        return text if exp is None else rf"\left({text}\right)^{{{exp}}}"

    def _print_Add(self, expr: sp.Expr, order: str | None = None) -> str:
        return " ".join(self.signed_terms(expr))

    def _print_Poly(self, poly: sp.Poly) -> str:
        return " ".join(self.signed_terms(poly))

    def signed_terms(self, expr: Any) -> list[str]:
        if isinstance(expr, sp.Poly):
            texts = [self._power_term(poly_term, expr.gen) for poly_term in expr.terms()]
        elif getattr(expr, "is_Add", False):
            ordered = sorted(expr.as_ordered_terms(), key=lambda term: str(term) == r"\cdots")
            texts = [self._print(term) for term in ordered]
            lead = next((i for i, text in enumerate(texts) if not text.startswith("-")), 0)
            texts.insert(0, texts.pop(lead))
        else:
            return [self._print(expr)]
        return [texts[0], *(text if text.startswith("-") else f"+ {text}" for text in texts[1:])]

    def _power_term(self, term: tuple[tuple[int], sp.Expr], x: sp.Symbol) -> str:
        (degree,), coefficient = term[0], sp.factor(term[1])
        if degree == 0 or abs(coefficient) == 1:
            return self._print(coefficient * x**degree)
        text = self._print(coefficient)
        return (
            rf"\left({text}\right)" if coefficient.is_Add else text
        ) + rf"\, {self._print(x**degree)}"

    def _print_Mul(self, expr: sp.Expr) -> str:
        negative, top, bottom = False, [], []
        pending = list(expr.args)
        while pending:
            factor = pending.pop()
            if factor.is_Mul:
                pending.extend(factor.args)
            elif (factor.is_Number and factor < 0) or (
                factor.is_Add and all(term.could_extract_minus_sign() for term in factor.args)
            ):
                negative = not negative
                pending.append(-factor)
            elif factor.is_Rational:
                top += [sp.Integer(factor.p)] * (factor.p != 1)
                bottom += [sp.Integer(factor.q)] * (factor.q != 1)
            elif factor.is_Pow and factor.exp.is_Rational and factor.exp < 0:
                bottom.append(factor.base if factor.exp == -1 else sp.Pow(factor.base, -factor.exp))
            else:
                top.append(factor)
        if bottom:
            text = rf"\frac{{{self._product(top, True)}}}{{{self._product(bottom, True)}}}"
        else:
            text = self._product(top, not negative)
        return f"- {text}" if negative else text

    def _product(self, factors: list[sp.Expr], alone: bool) -> str:
        if len(factors) == 1 and alone:
            return self._print(factors[0])
        text = ""
        for factor in sorted(factors, key=_factor_order):
            part = self._print(factor)
            part = rf"\left({part}\right)" if factor.is_Add else part
            text += (r" \cdot " if text and part[0].isdigit() else " ") + part
        return text.strip() or "1"


def _factor_order(factor: sp.Expr) -> tuple[int, int, str]:
    base = factor.base if factor.is_Pow and factor.exp.is_Integer else factor
    if base.is_Number:
        return 0, 0, ""
    if base.is_Symbol:
        capital = re.match(r"[A-Z](?![a-z]{2})|Phi", base.name)
        if capital is None:
            return 1, 0, base.name
        return 3, (_CAPITALS + base.name[0]).index(base.name[0]), base.name
    of_rates_alone = base.is_Add and all(_factor_order(x)[0] == 1 for x in base.free_symbols)
    return 2 if of_rates_alone else 4, 0, str(base)


def tex(value: Any) -> str:
    """LaTeX for a SymPy object or a number. A string is taken to be LaTeX already.

    >>> S, I, beta = sp.symbols("S I beta")
    >>> print(tex(-I * S * beta))
    - \\beta S I
    """
    return " ".join(tex_terms(value))


def tex_terms(value: Any) -> list[str]:
    """The same LaTeX, cut before each term of a sum, where a line may break."""
    if isinstance(value, str):
        return [value]
    if isinstance(value, numbers.Number) and not isinstance(value, sp.Basic):
        value = sp.sympify(value, strict=True)
    return _Printer({"mat_delim": "(", "imaginary_unit": "ri"}).signed_terms(value)


def tex_value(number: sp.Expr) -> str:
    """An exact number as a decimal if it has a short one, and as a fraction otherwise."""
    if number.is_Rational and 10**12 % number.q == 0:
        return format(Decimal(number.p) / Decimal(number.q), "f")
    return tex(number)


def _scientific(text: str) -> str:
    mantissa, _, exponent = text.partition("e")
    if not exponent:
        return mantissa
    power = f"10^{{{int(exponent)}}}"
    return power if mantissa == "1" else rf"{mantissa} \times {power}"


def escape(text: str) -> str:
    """Someone's own words, made inert for Markdown: no maths, markup, links or new blocks."""
    inert = re.sub(r"([\\`*_{}\[\]<>#|$&~!:@])", r"\\\1", " ".join(text.split()))
    return re.sub(r"^(\d*)([-+=%.)(])", r"\1\\\2", inert)
