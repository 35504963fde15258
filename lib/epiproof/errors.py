"""The errors that epiproof raises on purpose."""


class EpiproofError(Exception):
    """Base class. The message names the cause and is fit to show to a user."""

    def _render_traceback_(self) -> list[str]:
        # IPython's hook: in a notebook, the message is the whole story.
        return [f"{type(self).__name__}: {self}"]


class ModelError(EpiproofError, ValueError):
    """A model, or a name or value given for one, cannot be read."""


class AnalysisError(EpiproofError):
    """A quantity does not exist for this model, or has no closed form that we can find."""


class EvidenceError(EpiproofError):
    """Evidence does not check, or does not fit the claim that cites it."""
