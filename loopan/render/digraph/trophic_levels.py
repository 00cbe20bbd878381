"""Trophic levels, as far as a digraph shows them."""

from loopan.model import Model


def feeding(model: Model) -> list[tuple[int, int]]:
    """(prey, predator) pairs: those of the model's web, or else species linked by + and −."""
    if web := model.assumptions:
        return [(model.index(prey), model.index(predator)) for predator, prey in web.eats]
    return [
        (model.index(link.source), model.index(link.target))
        for link in model.links
        if link.sign == 1
        and (back := model.link(link.target, link.source))
        and back.sign == -1
        and not {link.source, link.target} & set(model.cues)
    ]


def trophic_levels(model: Model) -> dict[int, int]:
    """The level of each variable that eats or is eaten: 0, or one above its highest prey.

    Where feeding runs in a circle, the member with the fewest prey left to place goes lowest.
    """
    diets: dict[int, set[int]] = {}
    for prey, predator in feeding(model):
        diets.setdefault(prey, set())
        diets.setdefault(predator, set()).add(prey)
    levels: dict[int, int] = {}
    while diets:
        _, lowest = min((len(diet - levels.keys()), node) for node, diet in diets.items())
        placed = diets.pop(lowest) & levels.keys()
        levels[lowest] = 1 + max((levels[prey] for prey in placed), default=-1)
    return levels
