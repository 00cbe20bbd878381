"""From a model to its symbolic stability conditions."""

from collections.abc import Iterator

from loopan import counting, criteria
from loopan.errors import LimitError, listing
from loopan.loading import ModelLike, load_directed
from loopan.model import Model
from loopan.parameters import option
from loopan.symbolic.blocks import analyse_block, part_of
from loopan.symbolic.feedback import MOST_TERMS, Expansion, check_size, running_totals
from loopan.symbolic.feedback_loops import MOST_LOOPS, highest_level, loops_by_block
from loopan.symbolic.groups import LONGEST_IN_A_GROUP, find_pairs, name_groups
from loopan.symbolic.levels import by_level
from loopan.symbolic.results import Conditions, Levels

_MOST_VARIABLES = 200
_MOST_LOOPS_UNASKED = 5_000
_TERMS_OF_THE_LOWER_LEVELS = 3_000


def conditions(
    model: ModelLike, *, expand: bool = False, up_to: int | None = None, block: str | None = None
) -> Conditions:
    """Which loops must outweigh which for a model to be stable.

    A model is stable exactly when each of its strongly connected blocks is. Each block gets its
    overall feedback in loop gains and the few inequalities that decide, each marked as necessary,
    sufficient or both. The whole model gets its feedback F_k and Hurwitz determinant Δ_k at each
    level k, or at the lower levels if they have over 300,000 terms together.

    Parameters
    ----------
    model
        Anything that `load` takes. Uncertain links count as present, and links of unknown sign
        are left out.
    expand : bool
        Write out long formulas too, and show every level and loop.
    up_to : int, optional
        The highest level of the whole model to derive and show.
    block : str, optional
        Keep only the variables that share feedback with this one.

    Returns
    -------
    Conditions

    Raises
    ------
    LimitError
        For over 200 variables, or an `up_to` whose levels have over 300,000 terms.

    References
    ----------
    Levins (1974), Annals of the New York Academy of Sciences 231: 123–138.
    Mason (1956), Proceedings of the IRE 44: 920–926.

    Examples
    --------
    >>> (block,) = conditions("kelp <-> snail; kelp -* kelp; snail -* snail").blocks
    >>> block.overall, block.gains
    (1 - g_{1,2}, {g_{1,2}: a_{1,2}*a_{2,1}/(a_{1,1}*a_{2,2})})
    >>> [(x.inequality.relation, x.necessary, x.sufficient) for x in block.requirements]
    [(g_{1,2} < 1, True, True)]
    >>> found = conditions("1I-2-D")
    >>> found.groups[0].expression
    a_{k,2}*(-a_{1,1}*a_{2,k} + a_{1,k}*a_{2,1})
    >>> found.conditions[0].exact.relation
    L_{6} < L_{1}*L_{5} + L_{2}*(L_{3} + L_{4})
    """
    model = load_directed(model)
    if block is not None:
        model = _block_of(model, block)
    if len(model) > _MOST_VARIABLES:
        raise LimitError(
            f"conditions are derived for at most {_MOST_VARIABLES} variables, not {len(model)}; "
            f"ask for a smaller block with {option('block')}, or for what is certain with "
            "`loopan stability`"
        )
    highest, certainty = _highest(model, up_to), criteria.certainty(model)
    parts = sorted(map(sorted, counting.blocks(model.matrix)), key=lambda x: (-len(x), x))
    most = MOST_LOOPS if expand else _MOST_LOOPS_UNASKED
    loops, lengths = loops_by_block(model, parts, most, highest)
    expansion = Expansion(model, highest, loops)
    sign_stable = certainty.status == criteria.Status.SIGN_STABLE
    whole = by_level(expansion, expand=expand, sign_stable=sign_stable)
    if up_to is None and highest < min(len(model), LONGEST_IN_A_GROUP):
        listed = (x for x, part in zip(lengths, parts, strict=True) if x < len(part))
        short = Expansion(model, min([LONGEST_IN_A_GROUP, *listed]), loops)
        whole = whole._replace(groups=name_groups(short, find_pairs(short)))
    blocks = tuple(
        analyse_block(model, [model.nodes[i] for i in part], loops, longest, whole, expand)
        for part, longest in zip(parts, lengths, strict=True)
        if len(part) > 1
    )
    return Conditions(
        model,
        certainty,
        whole.conditions,
        whole.feedback,
        whole.determinants,
        whole.groups,
        loops if up_to is None else expansion.loops,
        whole.opponents,
        expand,
        block,
        (*model.exact_notes, *_left_out(expansion, whole, expand)),
        blocks,
        None if up_to is None else highest,
    )


def _highest(model: Model, up_to: int | None) -> int:
    """The level to which the whole model is expanded."""
    highest = highest_level(model, up_to)
    if up_to is not None:
        check_size(model, highest)
        return highest
    totals, _ = running_totals(model, highest)
    if totals[-1] <= MOST_TERMS:
        return highest
    return sum(total <= _TERMS_OF_THE_LOWER_LEVELS for total in totals)


def _left_out(expansion: Expansion, whole: Levels, expand: bool) -> Iterator[str]:
    positive = (loop for loop in expansion.loops if loop.sign > 0)
    if unsought := {len(x.nodes) for x in positive if x.name not in whole.opponents}:
        lengths = listing(sorted(unsought))
        yield f"Positive loops of {lengths} variables are too many to seek their opponents."
    below_the_last = whole.determinants[: expansion.size - 1]
    too_large = [x.level for x in below_the_last if x.terms is None or x.terms > MOST_TERMS]
    if expand and too_large:
        yield (
            f"From level {too_large[0]} on, the Hurwitz determinants are too large to expand "
            "and stay in terms of the feedback."
        )


def _block_of(model: Model, name: str) -> Model:
    place = model.index(name)
    block = next(block for block in counting.blocks(model.matrix) if place in block)
    nodes = [model.nodes[i] for i in sorted(block)]
    return part_of(model, nodes).replace(
        title=f"{model.title or 'the model'}, the block of {name}",
        notes=(*model.notes, f"Only this block is analysed: {listing(nodes)}."),
    )
