"""Structural sensitivity: the part that each link plays in the feedback."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from flint import fmpz_mat

from loopan import counting
from loopan.counting import Matrix
from loopan.errors import InputError, LimitError, whole_number
from loopan.loading import ModelLike, load_directed
from loopan.model import Link, Model
from loopan.parameters import option
from loopan.progress import progress
from loopan.response.checks import two_names
from loopan.response.counts import Counter, overall_feedback
from loopan.response.system import System, system_of
from loopan.response.terms import Terms, total
from loopan.result import Result

if TYPE_CHECKING:
    import sympy

Place = tuple[int, int]


@dataclass(frozen=True, repr=False)
class Sensitivity(Result):
    """The terms of the feedback at one level that hold each link. Negative ones stabilise.

    ``sensitivity[source, target]`` gives those of one link.
    """

    model: Model
    level: int
    feedback: Terms
    links: dict[Link, Terms]
    symbolic: "dict[Link, sympy.Expr] | None"
    notes: tuple[str, ...]

    def __getitem__(self, ends: tuple[str, str]) -> Terms:
        link = self.model.link(*two_names(ends))
        if link is None or link not in self.links:
            raise InputError(f"the model has no signed link from {ends[0]!r} to {ends[1]!r}")
        return self.links[link]

    def __repr__(self) -> str:
        return f"<Sensitivity: {len(self.links)} links at level {self.level}>"


def sensitivity(
    model: ModelLike,
    *,
    level: int | None = None,
    symbolic: bool = False,
    seconds: float | None = None,
    memory: float | None = None,
) -> Sensitivity:
    """Find each link's part in the feedback: the feedback less what remains without that link.

    Parameters
    ----------
    model : ModelLike
        Anything that `load` reads.
    level : int, optional
        How many variables the feedback spans. By default all of them.
    symbolic, seconds, memory
        As in `press`.

    Returns
    -------
    Sensitivity
        For each link, the terms of the feedback that hold it.

    References
    ----------
    Hosack, Li and Rossignol (2009), Ecological Modelling 220: 1054–1062.

    Examples
    --------
    >>> result = sensitivity("grass *-> hare; hare *-> lynx; grass -* grass")
    >>> result["hare", "lynx"], result["grass", "hare"]
    (Terms(net=-1, absolute=1), Terms(net=0, absolute=0))
    """
    model = load_directed(model)
    level = len(model) if level is None else whole_number(level, option("level"), 1, len(model))
    counter, system = Counter(seconds, memory), system_of(model, io=False)
    links = [link for link in model.links if link.sign]
    places = [(model.index(link.target), model.index(link.source)) for link in links]
    if level == len(model):
        feedback, parts = _highest(model.matrix, places, counter)
    else:
        feedback, parts = _lower(model.matrix, places, level, counter)
    formulas = _formulas(system, level, parts) if symbolic else None
    notes = (*model.exact_notes, *counter.notes)
    return Sensitivity(
        model, level, feedback, dict(zip(links, parts, strict=True)), formulas, notes
    )


def _highest(matrix: Matrix, places: list[Place], counter: Counter) -> tuple[Terms, list[Terms]]:
    """A link's terms in F_n are the link times its cofactor, so one adjoint gives them all."""
    adjoint = counter.adjoint(matrix)
    parts = [total([(matrix[i][j], adjoint[j][i])]) for i, j in places]
    return overall_feedback(matrix, adjoint), parts


def _lower(
    matrix: Matrix, places: list[Place], level: int, counter: Counter
) -> tuple[Terms, list[Terms]]:
    """Count again without each link, save those between blocks, which lie on no loop."""

    def without(place: Place | None) -> Matrix:
        rows = list(map(list, matrix))
        if place:
            rows[place[0]][place[1]] = 0
        return rows

    block_of = {k: n for n, block in enumerate(counting.blocks(matrix)) for k in block}
    cases = [None, *((i, j) for i, j in places if block_of[i] == block_of[j])]
    counts = counter.each(lambda x, budget: counting.term_counts(without(x), budget)[level], cases)
    whole, *lesser = counts
    held = {
        case: None if whole is None or count is None else whole - count
        for case, count in zip(cases[1:], lesser, strict=True)
    }
    coefficients = counting.characteristic(matrix)
    slopes = _slopes(matrix, coefficients[:level])
    parts = [Terms(matrix[i][j] * int(slopes[j, i]), held.get((i, j), 0)) for i, j in places]
    return Terms(-coefficients[level], whole), parts


def _slopes(matrix: Matrix, coefficients: list[int]) -> fmpz_mat:
    """c_0 A^(k−1) + … + c_(k−1) I, whose entry [j, i] is the derivative of F_k by A[i][j]."""
    exact, slopes = fmpz_mat(matrix), fmpz_mat(len(matrix), len(matrix))
    with progress("Summing feedback", len(coefficients)) as meter:
        for coefficient in coefficients:
            slopes = exact * slopes
            for i in range(len(matrix)):
                slopes[i, i] += coefficient
            meter.advance()
    return slopes


def _formulas(system: System, level: int, parts: list[Terms]) -> dict[Link, "sympy.Expr"]:
    from loopan.response.expansion import Minors, check_size
    from loopan.symbolic.feedback import Expansion
    from loopan.symbolic.polynomials import to_flint

    check_size(system, parts, "")
    minors = Minors(system)
    ring = minors.ring
    if level == len(system.model):
        feedback = minors.feedback()
    else:
        try:
            feedback = to_flint(Expansion(system.model, level).in_links(level), ring.context)
        except LimitError:
            raise LimitError(
                f"the feedback up to level {level} has too many terms to expand. "
                f"Leave out {option('symbolic')} for the counts, or choose a lower "
                + option("level")
            ) from None
    return {
        link: ring.to_sympy(ring.context.gen(k) * feedback.derivative(k))
        for k, link in enumerate(ring.links)
    }
