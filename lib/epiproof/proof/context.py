"""The state of an argument: what is assumed so far, and where its certificates come from."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Protocol

from epiproof.errors import EvidenceError
from epiproof.proof.algebra import Fraction, Ring
from epiproof.proof.facts import (
    NEGATIVE,
    NONNEGATIVE,
    NONZERO,
    POSITIVE,
    SIGN_OF_RELATION,
    ZERO,
    Facts,
    Sign,
    product_sign,
)
from epiproof.proof.signs import after_step, fraction_sign, letter, malformed, polynomial
from epiproof.proof.trees import Tree, read_formula, text_of

Meet = Callable[[Fraction, Sign, str], Any]
"""What to do about a condition: ``Context.require`` it, or ``Context.assume`` it."""


class Advice(Protocol):
    """The source of certificates. Nothing that it says is trusted."""

    def ask(self, topic: str, context: "Context", **details: Any) -> Any: ...


class Unmet(EvidenceError):
    """A hypothesis of a rule was not shown to hold."""


@dataclass(frozen=True)
class Note:
    """A hypothesis that was met, and how. ``{}`` stands for the list of subjects."""

    hypothesis: str
    how: str
    subjects: tuple[Tree, ...]


@dataclass
class Context:
    """Every fraction that a context hands out is defined wherever its facts hold."""

    facts: Facts
    advice: Advice
    abbreviations: Mapping[str, Tree]
    notes: list[Note] = field(default_factory=list)
    rough: dict[int, Fraction] | None = None
    """If powers such as sqrt(I) are allowed although they are not smooth: each, with its base."""
    edges: list[Fraction] | None = None
    """If a rule sees to smoothness itself, point by point: the bases of powers that may be 0."""

    @property
    def ring(self) -> Ring:
        return self.facts.ring

    def ask(self, topic: str, **details: Any) -> Any:
        return self.advice.ask(topic, self, **details)

    def note(self, hypothesis: str, how: str, *subjects: Tree) -> None:
        self.notes.append(Note(hypothesis, how, subjects))

    def require(self, f: Fraction, wanted: Sign, hypothesis: str) -> Sign:
        """The sign of ``f``, which must be shown to be among those wanted."""
        f = self.facts.reduced(f)
        sign = fraction_sign(self.facts, f, None, None)
        if not sign <= wanted:
            match self.ask("sign", f=f, wanted=wanted, hypothesis=hypothesis):
                case [above, below]:
                    sign = fraction_sign(self.facts, f, above, below)
        if not sign <= wanted:
            raise Unmet(f"The certificate does not show that {hypothesis}.")
        return sign

    def assume(self, f: Fraction, sign: Sign, hypothesis: str = "") -> None:
        f = self.facts.reduced(f)
        bottom = self.require(self.ring.fraction(f.bottom), NONZERO, "a denominator is not zero")
        self.facts = self.facts.knowing(f.top, product_sign(sign, bottom))
        if bottom == NONZERO and product_sign(sign, bottom) != sign:
            self.facts = self.facts.knowing(self.ring.times(f.top, f.bottom), sign)

    def supposing(self, *conditions: tuple[Fraction, Sign]) -> "Context":
        """A branch of the argument in which more is assumed."""
        branch = replace(self)
        for f, sign in conditions:
            branch.assume(f, sign)
        if conditions:
            branch.simplify()
        return branch

    def introducing(self, only: str | None = None) -> "Context":
        """A branch in which the hidden names stand for constants of which nothing is known yet."""
        hidden = self.facts.hidden - {only} if only else frozenset()
        return replace(self, facts=replace(self.facts, hidden=hidden))

    def simplify(self, naming: bool = False, topic: str = "steps") -> None:
        """Draw the consequences that the certificate lists. Only constants may be named."""
        for step in listed(self.ask(topic, naming=naming)):
            self.take(step, naming)

    def take(self, step: Any, naming: bool = False) -> None:
        match step:
            case ["same", "sqrt" | "exp" | "log" as function, first, second]:
                self.require(self.value(first) - self.value(second), ZERO, "the operands are equal")
                self.assume(self.value((function, first)) - self.value((function, second)), ZERO)
                return
            case ["name", top, bottom, *_]:
                parts = [polynomial(self.facts, part) for part in (top, bottom)]
                if not naming or any(self.ring.fraction(part).moves for part in parts):
                    raise malformed("a quantity that may be named here", step)
        self.facts = after_step(self.facts, step)

    def margin(self, relation: Tree, meet: Meet | None = None) -> tuple[Fraction, Sign]:
        """Left minus right, and the sign that the relation gives it."""
        symbol, left, right = relation
        return self.value(left, meet) - self.value(right, meet), SIGN_OF_RELATION[symbol]

    def constant(self, data: Any, sign: Sign, what: str) -> Fraction:
        """A formula that does not depend on the state, and has this sign."""
        f = self.value(data)
        if f.moves:
            raise Unmet(f"This depends on the compartments, and must not: {what}.")
        self.require(f, sign, f"{what} has the right sign")
        return f

    def value(self, data: Any, meet: Meet | None = None) -> Fraction:
        """A formula's value. What it needs in order to be defined is required, or else met."""
        return self._strictly(read_formula(data), meet or self.require, smooth=False)

    def rate(self, tree: Tree, meet: Meet) -> Fraction:
        """The same for a statement's rates. Only here do ``rough`` and ``edges`` excuse a power."""
        return self._value(tree, meet, smooth=False)

    def at(self, f: Fraction, point: Mapping[str, Fraction]) -> Fraction:
        """``f`` with values put for compartments. The caller sees to it that it is defined."""
        ring = self.ring
        values = {ring.names.index(x): value for x, value in point.items()}
        for index in sorted(f.variables & ring.atoms.keys()):
            function, operand = ring.atoms[index]
            a = self.at(operand, point)
            # Unless it is a number, it must stay the variable that it is in other formulas.
            if (number := self.facts.reduced(a)).variables <= ring.atoms.keys():
                a = number
            if function == "exp" and a.is_zero:
                values[index] = ring.fraction(1)
            elif function != "exp" and (a - 1).is_zero:
                values[index] = ring.fraction(int(function == "sqrt"))
            elif function == "log" and operand in (self.edges or ()):
                values[index] = ring.atom("log", a)
            else:
                values[index] = self._function((function, a.tree), a, self.require, operand.moves)
        return f.at(values)

    def _strictly(self, tree: Tree, meet: Meet, smooth: bool) -> Fraction:
        allowances = self.rough, self.edges
        self.rough = self.edges = None
        try:
            return self._value(tree, meet, smooth)
        finally:
            self.rough, self.edges = allowances

    def _value(self, tree: Tree, meet: Meet, smooth: bool) -> Fraction:
        self.ring.spend(100)
        match tree:
            case int():
                return self.ring.fraction(tree)
            case str() if tree in self.abbreviations:
                return self._value(self.abbreviations[tree], meet, smooth)
            case str():
                return self.ring.fraction(letter(self.facts, tree))
            case ("diff", body, name):
                if name not in self.ring.names[: self.ring.first_named]:
                    raise malformed("a parameter or a compartment", name)
                return self._strictly(body, meet, smooth=True).derivative(name)
            case ("^", base, power):
                if power < 0 and isinstance(base, tuple) and base[0] == "sqrt":
                    meet(
                        self._value(base[1], meet, smooth), POSITIVE, f"{text_of(tree)} is defined"
                    )
                f = self._value(base, meet, smooth)
                if power < 0:
                    meet(f, NONZERO, f"the denominator {text_of(base)} is not zero")
                return f**power
            case ("sqrt", base) if (
                self.rough is not None and base in self.ring.names[: self.ring.states]
            ):
                return self._power(base, ("^", 2, -1), meet)
            case ("power", base, exponent):
                return self._power(base, exponent, meet)
        operands = [self._value(operand, meet, smooth) for operand in tree[1:]]
        result = operands[0]
        for operand in operands[1:]:
            if tree[0] in ("min", "max"):
                result = self._extreme(tree, result, operand, smooth)
            else:
                result = result + operand if tree[0] == "+" else result * operand
        if tree[0] == "sqrt" and (root := self._up_to_zero(result, self.ring.fraction(1, 2))):
            return root
        if tree[0] in ("sqrt", "exp", "log"):
            return self._function(tree, result, meet, smooth or result.moves)
        return result

    def _power(self, base: Tree, exponent: Tree, meet: Meet) -> Fraction:
        """exp(k log b). If b may be zero, and is a compartment, only its sign is kept."""
        b, k = self._value(base, meet, smooth=True), self._value(exponent, meet, smooth=True)
        if self.rough is not None and base in self.ring.names[: self.ring.states] and not k.moves:
            self.require(k, POSITIVE, f"the power of {base} is positive")
            y = self.ring.atom("exp", k * self.ring.atom("log", b))
            self.rough[min(y.variables)] = b
            self.assume(y, NONNEGATIVE)
            return y
        if power := self._up_to_zero(b, k):
            return power
        # Only a pole may be assumed away: 0^(1/3) and (-1)^(-2) are both defined.
        if fraction_sign(self.facts, self.facts.reduced(k), None, None) == NEGATIVE:
            meet(b, NONZERO, f"the denominator {text_of(base)} is not zero")
        logarithm = self._function(("log", base), b, self.require, smooth=True)
        return self._function(("exp", exponent), k * logarithm, meet, smooth=True)

    def _up_to_zero(self, b: Fraction, k: Fraction) -> Fraction | None:
        """b^k = b exp((k - 1) log b) for b >= 0 and k > 0, whatever number log 0 stands for."""
        if self.edges is None or not b.moves or k.moves:
            return None
        if isinstance(whole := self.facts.reduced(k).tree, int) and whole > 0:
            return b**whole  # At a witness the exponent may be whole, and the power smooth.
        signs = [fraction_sign(self.facts, self.facts.reduced(f), None, None) for f in (b, k)]
        if signs != [NONNEGATIVE, POSITIVE]:
            return None
        self.edges.append(b)
        factor = self.ring.atom("exp", (k - 1) * self.ring.atom("log", b))
        self.assume(factor, POSITIVE)
        return b * factor

    def _function(self, tree: Tree, a: Fraction, meet: Meet, smooth: bool) -> Fraction:
        """All that the checker knows of roots, exp and log: the last two by their tangents."""
        y = self.ring.atom(tree[0], a)
        if tree[0] == "exp":
            self.assume(y, POSITIVE)
            self.assume(y - a - 1, NONNEGATIVE)
            self.assume(y * (a - 1) + 1, NONNEGATIVE)
            return y
        meet(a, POSITIVE if tree[0] == "log" else NONNEGATIVE, f"{text_of(tree)} is defined")
        if tree[0] == "log":
            self.assume(a - 1 - y, NONNEGATIVE)
            self.assume(a * y - a + 1, NONNEGATIVE)
            return y
        if smooth:
            # A root is defined at zero, so that point may never be assumed away.
            self.require(a, POSITIVE, f"{text_of(tree)} is smooth")
        self.assume(y, POSITIVE if smooth else NONNEGATIVE)
        self.assume(y * y - a, ZERO)
        return y

    def _extreme(self, tree: Tree, a: Fraction, b: Fraction, smooth: bool) -> Fraction:
        """The cases must have been split so that it is evident which of the two is larger."""
        order = fraction_sign(self.facts, self.facts.reduced(a - b), None, None)
        if smooth or a.moves or b.moves or {-1, 1} <= order:
            raise Unmet(f"The checker cannot tell which argument {text_of(tree)} takes.")
        return a if (order <= NONNEGATIVE) == (tree[0] == "max") else b


def listed(answer: Any, length: int | None = None) -> list[Any]:
    if not isinstance(answer, list | tuple) or length not in (None, len(answer)):
        raise malformed("a list" if length is None else f"a list of {length}", answer)
    return list(answer)


def names_among(answer: Any, allowed: Collection[str]) -> list[str]:
    """A list of names, each allowed and none twice."""
    names = listed(answer)
    if any(not isinstance(x, str) or x not in allowed or names.count(x) > 1 for x in names):
        raise malformed(f"a list of some of {', '.join(allowed)}", answer)
    return names
