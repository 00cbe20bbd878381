"""From ecological assumptions to a signed digraph."""

from loopan.model.digraph import Model
from loopan.model.effects import links_of
from loopan.model.web import FoodWeb


def compile_web(web: FoodWeb, *, keep: Model | None = None) -> Model:
    """The signed digraph of a food web.

    Parameters
    ----------
    web : FoodWeb
        The assumptions.
    keep : Model, optional
        A model whose positions, groups and scenarios pass to the variables that remain.

    Returns
    -------
    Model
        Its notes say where precedence decided a sign.

    References
    ----------
    Garay-Narváez and Ramos-Jiliberto (2009), Ecological Complexity 6: 383–391.

    Examples
    --------
    >>> compile_web(FoodWeb({"hare": "grass"})).matrix
    ((-1, -1), (1, 0))
    """
    cues = [cue.name for cue in web.cues] if web.timing == "delayed" else []
    links, notes = links_of(web)
    build = Model if keep is None else keep.replace
    return build(nodes=web.variables, links=links, title=web.title, notes=notes, cues=cues, web=web)
