"""Press predictions: the adjoint of −A, and the number of terms in each of its entries."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from loopan.errors import InputError, unknown
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.model.lists import items, name_and_value, not_a_variable
from loopan.parameters import option
from loopan.response.checks import two_names
from loopan.response.counts import Counter, Grid, overall_feedback
from loopan.response.life import READ_FROM, life_expectancy
from loopan.response.reliability import Conditional, Reliability
from loopan.response.system import cautions, system_of
from loopan.response.terms import MARKS, RULES, TRUSTED_WEIGHT, Terms, total
from loopan.result import Result

if TYPE_CHECKING:
    import sympy

Entry = TypeVar("Entry")
Judged = int | Conditional | None
Presses = str | Iterable[str] | Mapping[str, int | str]

_DIRECTIONS = {
    **dict.fromkeys(("+", "up", "+1", "1", "1.0"), 1),
    **dict.fromkeys(("-", "−", "down", "-1", "-1.0"), -1),
}


@dataclass(frozen=True, repr=False)
class Prediction(Result):
    """How each variable (row) responds to a sustained push upward on each variable (column).

    ``prediction[affected, pressed]`` gives one entry by name.
    """

    model: Model
    terms: Grid
    _reliability: Reliability = field(compare=False)
    overall: Terms
    """The overall feedback F_n. A response is its entry of the adjoint over −F_n."""
    meaningful: bool
    """False if the model is proved never to be stable; `notes` then says why."""
    press: Mapping[str, int]
    """The presses that were asked for, each +1 or −1."""
    life: str | None
    """``births`` or ``deaths`` if the responses are in life expectancy, not abundance."""
    rule: str
    inputs: tuple[str, ...]
    outputs: tuple[str, ...]
    symbolic: "sympy.ImmutableMatrix | None"
    """If asked for, `adjoint` in the links' strengths; with `press`, the `combined` column."""
    symbolic_overall: "sympy.Expr | None"
    notes: tuple[str, ...]

    @property
    def nodes(self) -> tuple[str, ...]:
        """The names of the rows and of the columns."""
        return self.model.nodes

    @cached_property
    def adjoint(self) -> tuple[tuple[int, ...], ...]:
        """Positive less negative terms: adj(−A), or with `life` its product with −D or −B."""
        return self._each(lambda terms: terms.net)

    @cached_property
    def absolute(self) -> tuple[tuple[int | None, ...], ...]:
        """The numbers of terms; None where counting was past the budget."""
        return self._each(lambda terms: terms.absolute)

    @cached_property
    def weighted(self) -> tuple[tuple[Fraction | None, ...], ...]:
        """`adjoint` over `absolute`; None where there are no terms or they were not counted."""
        return self._each(lambda terms: terms.weighted)

    @cached_property
    def determinacy(self) -> tuple[tuple[float | None, ...], ...]:
        """Estimates of the chance that each sign is right: see `Terms.determinacy`."""
        return self._each(lambda terms: terms.determinacy(self.rule))

    @cached_property
    def _judged(self) -> tuple[tuple[Judged, ...], ...]:
        return tuple(
            tuple(
                self._reliability.judge(affected, {pressed: +1}, terms)
                for pressed, terms in zip(self.nodes, row, strict=True)
            )
            for affected, row in zip(self.nodes, self.terms, strict=True)
        )

    @cached_property
    def certain(self) -> tuple[tuple[int | None, ...], ...]:
        """+1, −1 or 0 where that sign holds at all stable strengths; otherwise None.

        It holds whichever way the uncertain links and those of unknown sign turn out.
        """
        return tuple(tuple(x if isinstance(x, int) else None for x in row) for row in self._judged)

    @cached_property
    def conditional(self) -> dict[tuple[str, str], Conditional]:
        """The signs that only doubtful links keep from being certain, by (affected, pressed)."""
        return {
            (affected, pressed): judged
            for j, pressed in enumerate(self.nodes)
            for affected, row in zip(self.nodes, self._judged, strict=True)
            if isinstance(judged := row[j], Conditional)
        }

    @cached_property
    def signs(self) -> tuple[tuple[str, ...], ...]:
        """The table of signs: those that are `certain`, and the rest by `Terms.sign`."""
        rows = zip(self.terms, self._judged, strict=True)
        return tuple(tuple(map(self._mark, *row)) for row in rows)

    @cached_property
    def combined(self) -> dict[str, Terms]:
        """Each variable's response to all the presses of `press` at once; empty without any."""
        columns = [(sign, self.model.index(name)) for name, sign in self.press.items()]
        rows = zip(self.nodes, self.terms, strict=True) if columns else ()
        return {name: total((sign, row[j]) for sign, j in columns) for name, row in rows}

    @cached_property
    def _combined_judged(self) -> dict[str, Judged]:
        return {x: self._reliability.judge(x, self.press, y) for x, y in self.combined.items()}

    @cached_property
    def combined_signs(self) -> dict[str, str]:
        """`signs`, for the `combined` responses."""
        return {x: self._mark(self.combined[x], y) for x, y in self._combined_judged.items()}

    @cached_property
    def combined_conditional(self) -> dict[str, Conditional]:
        """`conditional`, for the `combined` responses."""
        return {x: y for x, y in self._combined_judged.items() if isinstance(y, Conditional)}

    def _mark(self, terms: Terms, judged: Judged) -> str:
        if isinstance(judged, Conditional):
            return judged.mark
        return terms.sign(self.rule) if judged is None else MARKS[judged]

    def _each(self, value: Callable[[Terms], Entry]) -> tuple[tuple[Entry, ...], ...]:
        return tuple(tuple(map(value, row)) for row in self.terms)

    def __getitem__(self, names: tuple[str, str]) -> Terms:
        affected, pressed = map(self.model.index, two_names(names))
        return self.terms[affected][pressed]

    def __repr__(self) -> str:
        return f"<Prediction: {len(self.nodes)} variables>"


def press(
    model: ModelLike,
    *,
    press: Presses = (),
    life: str | None = None,
    io: bool = False,
    rule: str = "weight",
    symbolic: bool = False,
    seconds: float | None = None,
    memory: float | None = None,
) -> Prediction:
    """Predict how the equilibrium shifts under a sustained push on each variable's growth.

    The shift is adj(−A) / det(−A), and a stable model has det(−A) > 0, so the adjoint gives its
    sign. Each entry is a sum of terms, and its weight is their net over their absolute number.

    Parameters
    ----------
    model : ModelLike
        Anything that `load` reads.
    press : str, iterable of str, or mapping, optional
        Presses to apply at once: ``"hare and lynx=-"``, a list of such, or ``{"hare": +1}``.
    life : {"births", "deaths"}, optional
        Predict life expectancy, for a press that raises births or lowers deaths.
    io : bool
        Take the variables that no loop reaches as inputs, and those that reach none as outputs.
    rule : {"weight", "mean", "bound"}
        Judge a sign that is not certain by its weight, or by an estimate of sign determinacy.
    symbolic : bool
        Add the expansion in the strengths of the links.
    seconds, memory : float, optional
        The budget for counting, in seconds and GB. Past it, the numbers of terms are None.

    Returns
    -------
    Prediction
        The sign of every response, and the counts behind it.

    References
    ----------
    Dambacher, Li and Rossignol (2002), Ecology 83: 1372–1385.

    Examples
    --------
    >>> chain = "grass *-> hare; hare *-> lynx; grass -* grass"
    >>> press(chain).adjoint
    ((1, 0, 1), (0, 0, -1), (1, 1, 1))
    >>> press(chain, press={"grass": +1, "hare": -1}).combined["lynx"]
    Terms(net=0, absolute=2)
    """
    model = load_directed(model)
    counter, presses = Counter(seconds, memory), _presses(() if press is None else press, model)
    _check_options(life, io, rule)
    system = system_of(model, io)
    matrix = system.settled.matrix
    adjoint = counter.adjoint(matrix)
    overall = overall_feedback(matrix, adjoint)
    terms = life_expectancy(matrix, adjoint, life, counter) if life else adjoint
    formulas = denominator = None
    if symbolic:
        from loopan.response.expansion import expand_prediction

        formulas, denominator = expand_prediction(system, adjoint, overall, presses, life)
    meaningful, warnings = cautions(system, overall, io)
    return Prediction(
        model,
        terms,
        Reliability(system, adjoint, counter, meaningful, bool(life)),
        overall,
        meaningful=meaningful,
        press=presses,
        life=life,
        rule=rule,
        inputs=system.inputs,
        outputs=system.outputs,
        symbolic=formulas,
        symbolic_overall=denominator,
        notes=(*model.exact_notes, *counter.notes, *warnings, *_overconfidence(terms, rule)),
    )


def _overconfidence(terms: Grid, rule: str) -> Iterator[str]:
    weak = (x for row in terms for x in row if x.weighted and abs(x.weighted) < TRUSTED_WEIGHT)
    if rule != "weight" and (count := sum(x.sign(rule) in MARKS.values() for x in weak)):
        yield (
            f"{count:,} of the signs that determinacy calls likely have a weight below 0.5. The "
            "estimate was fitted to small models and is too confident of such signs; check them "
            "with `loopan simulate`."
        )


def _check_options(life: str | None, io: bool, rule: str) -> None:
    if rule not in RULES:
        raise unknown("rule", rule, RULES, option("rule"))
    if life is not None and str(life) not in READ_FROM:
        raise unknown("rate", life, READ_FROM, option("life"))
    if life and io:
        raise InputError(
            f"{option('life')} does not go with {option('io')}, for inputs and outputs have no "
            f"births or deaths; give them self-effects instead, as {option('self_limit')} does"
        )


def _presses(press: Presses, model: Model) -> dict[str, int]:
    if isinstance(press, Mapping):
        given = list(press.items())
    else:
        texts = press if isinstance(press, Iterable) and not isinstance(press, str) else [press]
        listed = (item for text in texts for item in items(str(text), model.nodes))
        given = [name_and_value(item, model.nodes) for item in listed]
    presses: dict[str, int] = {}
    for name, direction in given:
        if name not in model.nodes:
            raise not_a_variable(name, model.nodes, option("press"))
        if (sign := _DIRECTIONS.get(str(direction))) is None:
            raise InputError(
                f"{option('press')} {name}: a press is + or -, not {direction!r}; "
                "for amounts, use `loopan simulate`"
            )
        if presses.setdefault(name, sign) != sign:
            raise InputError(f"{option('press')}: {name!r} is pressed both up and down")
    return presses
