"""Sort every combination of responses into possible, impossible and undecided."""

import time
from collections.abc import Iterable, Iterator, Sequence
from itertools import islice

from loopan import counting, criteria
from loopan.errors import LimitError, listing, whole_number
from loopan.loading import ModelLike, load_directed
from loopan.model import Model, boundary
from loopan.parameters import option
from loopan.possibilities.balance import Balance
from loopan.possibilities.examples import Examples
from loopan.possibilities.formula import LONG
from loopan.possibilities.question import Outcome, Question
from loopan.possibilities.results import Outcomes, Rule
from loopan.possibilities.rules import Combination, essential, minimal_rules
from loopan.progress import progress
from loopan.response.system import system_of
from loopan.sampling.options import Settings
from loopan.sampling.pattern import plain_lapack
from loopan.sampling.witness import Witness

MOST_OUTCOMES = 5000
MOST_RULES = 20_000
_LARGEST_FORMULA = 100_000  # variables times links, summed over the blocks
_SECONDS = 45.0
_ROUNDS = ((1, 0), (3, 1), (4, 2), (4, 8))
"""For each pass over the open outcomes: the sketches to try, and the runs of search for each."""


def outcomes(
    model: ModelLike,
    press: Settings,
    *,
    observe: Settings = (),
    monitor: Iterable[str] | str = (),
    uncertain: str = "sample",
    io: bool = False,
    seconds: float | None = None,
    seed: int = 0,
) -> Outcomes:
    """Which combinations of responses to a press can occur, at any strengths that are stable.

    Each possible outcome comes with a stable matrix that gives it, verified exactly. Each
    impossible one breaks a rule that is proved. The rest are undecided. A response counts as zero
    only where the links make it so, not where effects happen to cancel exactly.

    Parameters
    ----------
    model
        Anything that `load` takes. A link of unknown sign may have either.
    press
        The variable to press upward, or several at once, as in ``{"fox": -1, "hare": 1}``.
    observe
        Responses to that press which are known, as in ``{"grass": -1}``.
    monitor
        The variables whose responses make up an outcome. Default: all.
    uncertain
        ``sample`` lets uncertain links be present or absent; ``present`` and ``absent`` fix them.
    io
        Take variables that no loop reaches, or that reach none, as inputs and outputs.
    seconds
        The processor time for the search. Default: 45. Outcomes still open then are undecided.
    seed
        The seed of the search for stable matrices.

    Returns
    -------
    Outcomes

    Raises
    ------
    LimitError
        If there are too many outcomes or rules to list. The message says what to ask instead.

    References
    ----------
    Kristensen et al. (2019), Methods in Ecology and Evolution, ask this
    question, and answer it by sampling.

    Examples
    --------
    >>> from loopan import load
    >>> web = load("grass *-> hare; hare *-> fox; grass *-> vole; vole *-> fox", self_limit=True)
    >>> found = outcomes(web, "fox", monitor=["grass", "hare", "vole"])
    >>> found.possible
    ((1, 1, -1), (1, -1, 1), (1, -1, -1))
    >>> [rule.signs for rule in found.rules]
    [{'grass': -1}, {'hare': 1, 'vole': 1}]
    """
    clock = _Clock(counting.Budget(seconds).limit(_SECONDS).seconds)
    seed = whole_number(seed, option("seed"), 0)
    model = load_directed(model)
    system = system_of(model, io)
    question = Question(system.settled, press, observe, monitor, uncertain)
    _check_size(question)
    balance = Balance(question)
    never = _never_stable(question)
    candidates = [] if never else _candidates(question, balance, clock)
    combinations = _minimal_rules(question, candidates)  # first, so that a refusal comes early
    with plain_lapack(len(question.entries)):
        witnesses = _witnesses(question, balance, candidates, seed, clock)
    undecided = tuple(
        x
        for x in candidates
        if x not in witnesses and (clock.is_up() or not balance.refutes(question.signs(x), LONG))
    )
    remaining = [*witnesses, *undecided]
    if len(remaining) < len(candidates):
        combinations = _minimal_rules(question, remaining)
    assuming = tuple(question.notes())
    reason = "" if remaining else never or _why_none(question, balance)
    notes = [*model.notes, *assuming, *filter(None, [reason])]
    if any(link.strength or link.range for link in model.links):
        notes.append("Given strengths and ranges are not used: outcomes hold for any strengths.")
    if io and not (system.inputs or system.outputs):
        notes.append(boundary.NONE_FOUND)
    if undecided and clock.is_up():
        notes.append(
            f"The search stopped at its budget of {clock.seconds:g} s. To decide more outcomes, "
            f"raise {option('seconds')}, or name fewer variables with {option('monitor')}."
        )
    nodes = model.nodes
    return Outcomes(
        system.settled,
        {nodes[i]: amount for i, amount in question.press.items()},
        {nodes[i]: sign for i, sign in question.observed},
        tuple(nodes[i] for i in question.monitored),
        {x: witnesses[x] for x in candidates if x in witnesses},
        undecided,
        tuple(_rules(question, balance, combinations, remaining, clock)),
        assuming,
        reason,
        tuple(notes),
    )


class _Clock:
    """Processor time, so that other work on the machine changes no result."""

    def __init__(self, seconds: float) -> None:
        self.seconds, self._start = seconds, time.thread_time()

    def is_up(self) -> bool:
        return time.thread_time() - self._start > self.seconds


def _check_size(question: Question) -> None:
    parts = [counting.submatrix(question.pattern, block) for block in question.blocks]
    if sum(len(part) * sum(map(sum, part)) for part in parts) > _LARGEST_FORMULA:
        largest = max(parts, key=len)
        raise LimitError(
            f"a block of {len(largest)} variables and {sum(map(sum, largest)):,} links is too "
            "large for proofs of outcomes. Merge variables, or ask loopan press for the signs "
            "that are certain and loopan simulate for those that are likely"
        )


def _never_stable(question: Question) -> str:
    """The reason, if the model has no doubtful links and is proved never stable."""
    if any(x.sign is None or x.switch is not None for x in question.entries):
        return ""
    matrix = question.matrix(entry.sign or 0 for entry in question.entries)
    known = criteria.certainty(Model.from_matrix(matrix, question.model.nodes))
    if known.status != criteria.Status.NEVER_STABLE:
        return ""
    return f"The model is never stable. {known.reason} {known.advice}".strip()


def _why_none(question: Question, balance: Balance) -> str:
    """The fewest observations that cannot all hold."""
    if balance.refutes(()) or not question.observed:
        return "The model is never stable."
    clashing = list(question.observed)
    for seen in question.observed:
        if balance.refutes(others := tuple(x for x in clashing if x != seen)):
            clashing = list(others)
    names = listing(question.model.nodes[i] for i, _ in clashing)
    unless = ", unless effects cancel exactly" * any(sign == 0 for _, sign in clashing)
    return f"No stable strengths give what was observed of {names}{unless}."


def _candidates(question: Question, balance: Balance, clock: _Clock) -> list[Outcome]:
    """The outcomes that are not refuted, grown by one monitored variable at a time."""
    found: list[Outcome] = [()]
    for count in range(len(question.monitored)):
        longer: list[Outcome] = []
        for start in found:
            trials = ((*start, sign) for sign in (1, -1, 0))
            longer += (x for x in trials if not balance.refutes(question.signs(x)))
            if len(longer) > MOST_OUTCOMES:
                raise _too_many(question, count, f"over {MOST_OUTCOMES:,} outcomes to examine")
            if clock.is_up():
                raise _too_many(
                    question, count, f"too many outcomes to list in {clock.seconds:g} s"
                )
        found = longer
    return found


def _too_many(question: Question, manageable: int, what: str) -> LimitError:
    hint = f" (the first {manageable} stay within that)" if manageable else ""
    remedies = [
        f"name fewer variables with {option('monitor')}{hint}",
        f"add what is known with {option('observe')}",
    ]
    if any(entry.switch is not None for entry in question.entries):
        remedies.append(f"fix the uncertain links with {option('uncertain', 'present')}")
    return LimitError(
        f"{len(question.monitored)} monitored variables give {what}. Instead, "
        f"{', or '.join(remedies)}. For each variable alone, loopan press gives the signs that "
        "are certain and loopan simulate those that are likely"
    )


def _witnesses(
    question: Question, balance: Balance, candidates: Sequence[Outcome], seed: int, clock: _Clock
) -> dict[Outcome, Witness]:
    """Matrices for as many candidates as time allows, the easy ones first."""
    examples = Examples(question, balance, seed)
    found: dict[Outcome, Witness] = {}
    with progress("Finding a stable matrix for each outcome", len(candidates)) as meter:
        for sketches, runs in _ROUNDS:
            balance.start_afresh()
            for outcome in [x for x in candidates if x not in found]:
                signs = question.signs(outcome)
                for _ in range(sketches):
                    if clock.is_up():
                        return found
                    if not (sketch := examples.sketch(signs)):
                        break
                    if matrix := examples.attempt(sketch, signs, runs):
                        found[outcome] = matrix
                        meter.advance()
                        break
    return found


def _minimal_rules(question: Question, remaining: Sequence[Outcome]) -> list[Combination]:
    """Short rules first, and among them those whose variables are directly linked."""
    monitored, linked = question.monitored, question.pattern
    found = list(islice(minimal_rules(remaining), MOST_RULES + 1)) if remaining else []
    if len(found) > MOST_RULES:
        raise _too_many(question, 0, f"over {MOST_RULES:,} rules")

    def order(rule: Combination) -> tuple[int, int, Combination]:
        variables = [monitored[k] for k, _ in rule]
        links = sum(linked[i][j] or linked[j][i] for i in variables for j in variables if i < j)
        return len(rule), -links, rule

    return sorted(found, key=order)


def _rules(
    question: Question,
    balance: Balance,
    found: Sequence[Combination],
    remaining: Sequence[Outcome],
    clock: _Clock,
) -> Iterator[Rule]:
    """The rules in names, and what proves the essential ones. An observation is no rule."""
    monitored, nodes = question.monitored, question.model.nodes
    needed, observed = essential(found, remaining), dict(question.observed)
    for rule in found:
        signs = tuple((monitored[k], sign) for k, sign in rule)
        named = {nodes[i]: sign for i, sign in signs}
        if signs[0][0] in observed:
            continue
        if rule not in needed:
            yield Rule(named)
            continue
        claim = (*question.observed, *signs)
        balances, blocks, generic = balance.premises_against(claim, hurried=clock.is_up())
        names = tuple(tuple(nodes[i] for i in part) for part in (balances, *blocks))
        yield Rule(named, True, names[0], names[1:], generic)
