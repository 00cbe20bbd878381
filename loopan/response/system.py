"""The matrix that a press acts on, and whether it can settle at all."""

from dataclasses import dataclass
from functools import cached_property

from loopan import criteria
from loopan.counting import Matrix
from loopan.errors import LimitError, listing
from loopan.model import Model, boundary
from loopan.parameters import option
from loopan.response.doubts import Doubts
from loopan.response.terms import Terms

MOST_VARIABLES = 500


@dataclass(frozen=True)
class System:
    """A model whose `inputs` and `outputs`, if any, follow what acts on them at once.

    That is a self-effect of exactly −1, with which the adjoint holds the blocks M, MB, CM and
    CMB + det(−A)·D of the state-space form, where M = adj(−A), along chains of inputs too.
    """

    model: Model
    inputs: tuple[str, ...] = ()
    outputs: tuple[str, ...] = ()

    @cached_property
    def settled(self) -> Model:
        """The model with the self-effects of its inputs and outputs."""
        return boundary.settled(self.model, (*self.inputs, *self.outputs))


def system_of(model: Model, io: bool) -> System:
    """`model`, with its inputs and outputs set apart if `io` asks for that."""
    if len(model) > MOST_VARIABLES:
        raise LimitError(
            f"the model has {len(model):,} variables, and exact predictions are limited to "
            f"{MOST_VARIABLES}; merge variables, or keep only those between the press and the "
            "response, on which alone a prediction depends"
        )
    return System(model, *boundary.inputs_and_outputs(model)) if io else System(model)


def negated(matrix: Matrix) -> list[list[int]]:
    """−A."""
    return [[-entry for entry in row] for row in matrix]


def cautions(system: System, overall: Terms, io: bool) -> tuple[bool, list[str]]:
    """Whether predictions mean anything, and the notes that should go with them."""
    meaningless = _why_meaningless(system, overall)
    if meaningless and Doubts(system.model).links:
        meaningless += " That is with uncertain links present and those of unknown sign left out."
    notes = [meaningless or _why_doubtful(overall)]
    if io and not (system.inputs or system.outputs):
        notes.append(boundary.NONE_FOUND)
    return not meaningless, list(filter(None, notes))


def _why_meaningless(system: System, overall: Terms) -> str:
    """Why no press leads to a new stable equilibrium, if that is proved."""
    if overall.absolute == 0:
        return (
            "The overall feedback is zero at all strengths, so a press leads to no new "
            f"equilibrium and these predictions are meaningless. {_remedy(system)}"
        )
    if overall.net == overall.absolute:
        return (
            "The overall feedback is positive at all strengths, so the model is never stable "
            "and these predictions are meaningless."
        )
    proved = criteria.certainty(system.settled)
    if proved.status == criteria.Status.NEVER_STABLE:
        return (
            "The model is never stable, so it settles at no new equilibrium and these "
            f"predictions are meaningless. {proved.reason}"
        )
    return ""


def _why_doubtful(overall: Terms) -> str:
    """A warning if the overall feedback, which divides every response, may not be negative."""
    net, absolute = overall
    if not absolute:
        balance = f"is not negative on balance (net {net})" if net >= 0 else ""
    else:
        lean = "mostly positive" if net > 0 else "mostly negative" if net else "evenly split"
        ambiguous = f"has an ambiguous sign ({lean}, weight {net / absolute:.2g})"
        balance = ambiguous if net != -absolute else ""
    return balance and (
        f"The overall feedback {balance}. These predictions are meaningless at strengths that "
        "make it positive; `loopan simulate` keeps to the stable ones."
    )


def _remedy(system: System) -> str:
    remedy = f"{option('self_limit', True)} gives every variable a negative self-effect"
    apart = system_of(system.model, io=True)
    if apart != system:
        names = listing((*apart.inputs, *apart.outputs), 4)
        remedy += f"; {option('io', True)} takes {names} as inputs or outputs"
    return f"{remedy}."
