"""Which of the book's proof files Coq confirms, and under what names."""

from dataclasses import dataclass, replace

from epiproof.claims.proof_files import read_proof_file
from epiproof.proof.statements import Statement


@dataclass(frozen=True)
class Theorem:
    """By default, just what the proof file says: its statement, or that the statement is false."""

    name: str
    file: str
    kind: str = ""
    """Take only the model from the file, and say this of it, from every non-negative start."""
    any_start: bool = False
    """Drop the file's conditions on the start, which makes a stronger theorem."""
    opposite: bool = False
    """Reverse the file's condition on the parameters, and say that no solution then approaches."""
    attracts_as: str = ""
    """Say too that the file's one equilibrium attracts the starts of this other file."""
    variant: str = ""
    """A name for the file's model, if it is not the one that the chapter scores."""

    def read(self, proofs):
        """The statement, and whether it is said to hold."""
        file = filed(proofs, self.file)
        statement = file.statement
        if self.kind:
            statement = Statement(statement.model, self.kind)
        if self.any_start:
            statement = replace(statement, starts=())
        if self.opposite:
            ((relation, left, right),) = statement.given
            statement = replace(statement, given=((relation, right, left),))
        return statement, file.holds

    def confirms(self, file, proofs):
        """Whether a proof file says the same, or the same of fewer starts."""
        ours, holds = self.read(proofs)
        theirs = file.statement
        if self.opposite or holds != file.holds or _system(ours) != _system(theirs):
            return False
        if holds and set(ours.starts) <= set(theirs.starts):
            theirs = replace(theirs, starts=ours.starts)
        return _unordered(ours) == _unordered(theirs)


def filed(proofs, name):
    return read_proof_file(proofs / f"{name}.json")


def _system(statement):
    model = statement.model
    return dict(model.rates), set(model.parameters), set(model.constraints)


def _unordered(statement):
    return statement.record() | {"where": set(statement.where)}


THEOREMS = {
    "Edet": (
        Theorem("never_negative", "edet-thm-2-4.2", kind="nonnegative"),
        Theorem("is_bounded", "edet-thm-2-4.2", kind="bounded"),
        Theorem("dies_out", "edet-thm-2-4.2"),
        Theorem("endemic_state", "edet-thm-2-5.3", attracts_as="edet-thm-2-5.2"),
        Theorem("persists", "edet-thm-2-5.2"),
        Theorem("stable_below_one", "edet-thm-2-2.2"),
        Theorem("not_always_unstable", "edet-thm-2-2.1"),
        Theorem("endemic_stable", "edet-thm-2-3.2"),
        Theorem("endemic_not_unstable", "edet-thm-2-3.1"),
        Theorem("does_not_always_die_out", "edet-abstract.1"),
    ),
    "Sayari": (
        Theorem("never_negative", "sayari-prop-2-1-1.1", kind="nonnegative"),
        Theorem("is_bounded", "sayari-prop-2-1-1.1", any_start=True),
        Theorem("dies_out", "sayari-thm-4-1.2"),
        Theorem("persists", "sayari-thm-4-2.1"),
        Theorem("printed_bound_is_false", "sayari-prop-2-1-2.1"),
        Theorem("printed_bound_fails", "sayari-prop-2-1-2.3", opposite=True),
        Theorem("printed_bound_is_kept", "sayari-prop-2-1-2.2"),
        Theorem("printed_bound_attracts", "sayari-prop-2-1-2.3"),
        Theorem("our_bound_is_kept", "sayari-prop-2-1-2.4"),
        Theorem("our_bound_attracts", "sayari-prop-2-1-2.5"),
    ),
    "Zaghdani": (
        Theorem("never_negative", "zaghdani-prop-2-1-1.1", kind="nonnegative"),
        Theorem("is_bounded", "zaghdani-prop-2-1-1.1"),
        Theorem("dies_out", "zaghdani-thm-5-1.1"),
        Theorem("persists", "zaghdani-thm-5-2.1"),
        Theorem("not_unstable_at_one", "zaghdani-thm-4-1-2.1"),
    ),
    "Zaghrout": (
        Theorem("never_negative", "zaghrout-thm-3.1", kind="nonnegative"),
        Theorem("is_bounded", "zaghrout-thm-3.1", kind="bounded"),
        Theorem("dies_out", "zaghrout-thm-3.1", any_start=True),
        Theorem(
            "endemic_state",
            "zaghrout-every-eta.1",
            attracts_as="zaghrout-every-eta.2",
            variant="every_eta",
        ),
        Theorem("persists", "zaghrout-every-eta.2", variant="every_eta"),
        Theorem("endemic_state_eta_zero", "zaghrout-thm-6.2", variant="eta_zero"),
        Theorem("persists_eta_zero", "zaghrout-thm-6.3", variant="eta_zero"),
        Theorem("not_from_every_start", "zaghrout-thm-6.1", variant="eta_zero"),
    ),
    "Labzai": (
        Theorem("never_negative", "labzai-thm-2.1"),
        Theorem("is_bounded", "labzai-thm-2.1", kind="bounded"),
        Theorem("dies_out", "labzai-thm-5.1", any_start=True),
        Theorem("persists", "labzai-thm-6.1"),
    ),
}
