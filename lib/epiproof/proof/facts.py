"""What is known about the point in question, and the signs that can be read off from it."""

from dataclasses import dataclass, field, replace

from epiproof.proof.algebra import Fraction, Polynomial, Ring, variables_of

Sign = frozenset[int]
"""The signs, among -1, 0 and 1, that a quantity may have. None is left if the facts conflict."""

POSITIVE, ZERO, NEGATIVE = Sign({1}), Sign({0}), Sign({-1})
NONNEGATIVE, NONPOSITIVE, NONZERO = POSITIVE | ZERO, NEGATIVE | ZERO, POSITIVE | NEGATIVE
ANY, IMPOSSIBLE = NONZERO | ZERO, Sign()
SIGN_OF_RELATION = {
    ">": POSITIVE,
    ">=": NONNEGATIVE,
    "<": NEGATIVE,
    "<=": NONPOSITIVE,
    "==": ZERO,
    "!=": NONZERO,
}


def product_sign(a: Sign, b: Sign, power: int = 1) -> Sign:
    """The sign of a·b^power."""
    return Sign(x * y**power for x in a for y in b)


def sum_sign(a: Sign, b: Sign) -> Sign:
    if any(x * y < 0 for x in a for y in b):
        return ANY
    return Sign(x or y for x in a for y in b)


def leading_sign(p: Polynomial) -> Sign:
    return POSITIVE if p.leading_coefficient() > 0 else NEGATIVE


@dataclass(frozen=True, eq=False)
class Facts:
    """Statements that are all true of the point in question."""

    ring: Ring
    signs: dict[int, Sign] = field(default_factory=dict)
    """The sign of each variable of which one is known."""
    known: tuple[tuple[Polynomial, Sign], ...] = ()
    """The signs of other polynomials, each with leading coefficient 1."""
    solved: dict[int, Fraction] = field(default_factory=dict)
    """The value of each variable that was eliminated, in terms of those that are left."""
    named: int = 0
    """How many of ``#0``, ``#1``, ... have been given a meaning."""
    hidden: frozenset[str] = frozenset()
    """Names that a rule will give a meaning to. Until it does, no formula may hold them."""
    absurd: bool = False

    def evident(self, p: Polynomial) -> Sign:
        """The sign of ``p`` by its terms, or as a multiple of something known."""
        if self.absurd or p.is_zero():
            return IMPOSSIBLE if self.absurd else ZERO
        self.ring.spend(5 * len(p) + 10 * len(self.known) + 50)
        if p.is_one():
            return POSITIVE
        sign, monic = self._sign_of_terms(p), p / p.leading_coefficient()
        for fact, known in self.known:
            if fact == monic:
                sign &= product_sign(known, leading_sign(p))
        return sign

    def _sign_of_terms(self, p: Polynomial) -> Sign:
        signs = {index: self.signs.get(index, ANY) for index in variables_of(p)}
        if all(sign in (POSITIVE, NONNEGATIVE) for sign in signs.values()):
            if len({number > 0 for number in p.coeffs()}) > 1:
                return ANY
            surely_positive = p.subs({i: 0 for i, sign in signs.items() if sign != POSITIVE})
            return leading_sign(p) | (ZERO if surely_positive.is_zero() else IMPOSSIBLE)
        total = ZERO
        for exponents, number in p.terms():
            self.ring.spend(10 * len(signs))
            term = POSITIVE if number > 0 else NEGATIVE
            for index, sign in signs.items():
                term = product_sign(term, sign, int(exponents[index]))
            if (total := sum_sign(total, term)) == ANY:
                break
        return total

    def knowing(self, p: Polynomial, sign: Sign) -> "Facts":
        """These facts, and that ``p`` has this sign."""
        evident = self.evident(p)
        if not evident & sign:
            return replace(self, absurd=True)
        if evident <= sign:
            return self
        monic, sign = p / p.leading_coefficient(), product_sign(evident & sign, leading_sign(p))
        if len(monic) == 1 and monic.total_degree() == 1:
            return replace(self, signs={**self.signs, variables_of(monic).pop(): sign})
        others = tuple(fact for fact in self.known if fact[0] != monic)
        return replace(self, known=(*others, (monic, sign)))

    def eliminating(self, index: int, top: Polynomial, bottom: Polynomial, sign: Sign) -> "Facts":
        """These facts with a variable replaced by top/bottom, where bottom has a non-zero sign."""
        if self.absurd:
            return self
        new = {index: self.ring.fraction(top, bottom)}
        facts = replace(
            self,
            signs={i: known for i, known in self.signs.items() if i != index},
            known=(),
            solved={i: value.at(new) for i, value in self.solved.items()} | new,
        ).knowing(bottom, sign)
        for p, known in ((self.ring.variables[index], self.signs.get(index, ANY)), *self.known):
            p, degree = self.ring.substituted(p, index, top, bottom)
            facts = facts.knowing(p, product_sign(known, sign, degree))
        return facts

    def reduced(self, f: Fraction) -> Fraction:
        """``f`` without the variables that were eliminated."""
        return self.ring.fraction(0) if self.absurd else f.at(self.solved)
