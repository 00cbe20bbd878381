"""What the page offers to download. The browser writes these files, not the server."""

import base64
import warnings

from loopan.editor.documents import Json, drawn_model
from loopan.errors import unknown
from loopan.formats.fields import required
from loopan.model import Model

_ENDINGS = {
    "svg": ".svg",
    "png": ".png",
    "pdf": ".pdf",
    "tikz": "-digraph.tex",
    "stability": "-stability.tex",
    "conditions": "-conditions.tex",
    "report": ".html",
}


def exported(request: Json) -> Json:
    """The ``content`` in base64, the ``ending`` of its name, and what is to be ``said`` of it."""
    if (kind := required(request, "kind", "text")) not in _ENDINGS:
        raise unknown("export", kind, _ENDINGS)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        content = _content(drawn_model(request), kind)
    data = content.encode() if isinstance(content, str) else content
    return {
        "content": base64.b64encode(data).decode(),
        "ending": _ENDINGS[kind],
        "said": " ".join(str(x.message) for x in caught if x.category is UserWarning),
    }


def _content(model: Model, kind: str) -> str | bytes:
    from loopan.criteria import stability
    from loopan.render.digraph import draw
    from loopan.render.report import report
    from loopan.symbolic import conditions

    match kind:
        case "report":
            return report(model).html
        case "stability":
            return stability(model).render("latex", standalone=True)
        case "conditions":
            return conditions(model).render("latex", standalone=True)
    return draw(model).render(kind)
