"""Files that loopan does not read, each recognised so that the refusal can give the way out."""

import re

from loopan.errors import InputError
from loopan.formats.links.statements import is_pasted_from_r

_AS_LINKS = "list its causal links as in 'births -> population; deaths -* population'"
_VENSIM = f"a Vensim model, which loopan does not read; {_AS_LINKS}"
_XMILE = f"an XMILE model (Stella, iThink), which loopan does not read; {_AS_LINKS}"
_BOOLNET = (
    "a BoolNet file of logical rules, which loopan does not read; "
    "list each regulator as a link, 'a -> b' if it activates and 'a -* b' if it is negated"
)
_MAPLE = (
    "Maple input, as PowerPlay writes it, which loopan does not read; "
    "save the rows of its matrix as CSV, under a header of the names"
)
_R = (
    "an R script, which loopan does not run; save the matrix or edge list with write.csv, "
    "or keep only the quoted links that it gives to parse.digraph"
)
_SCRIPT = "a {} script, which loopan does not run; save the matrix as CSV"
_GRAPH = "a {} file, which loopan does not read; export it as GraphML or as an edge list in CSV"

_TEXTS = {
    r"\A\s*\{UTF-8\}|= ?A FUNCTION OF ?\(|= ?INTEG ?\(|^\\\\\\---///|^\t~.*\|$": _VENSIM,
    r"(?i:^ *+targets\s*+,\s*+(?:factors|functions)(?:, *+probabilities)? *+$)": _BOOLNET,
    r":=\s*+(?:array|[Mm]atrix)\s*+\(": _MAPLE,
    r"^[ \t>]*+(?:with\((?:linalg|LinearAlgebra)\)|n ?:= ?\d)": _MAPLE,
    r"\A\s*+restart *+[;:]|^\w++ ?:= ?(?:<<|linalg)": _MAPLE,
    r"^\w++ ?\*? ?= ?[\w( ]*?\b(?:and|or|not|AND|OR|NOT) [\w() ]++$": _BOOLNET,
    r"\A\s*+(?:(?:state|sequence|class|er)Diagram(?:-v2)?|mindmap) *+$": (
        "a Mermaid diagram, but no flowchart; begin with 'flowchart LR', and link as in a -->|+| b"
    ),
    r"^\w++, *+[\w( &|]*+![\w(][\w &|!()]*+$": _BOOLNET,
    r"^(?:import \w+(?:\.\w+)*(?: as \w+)?|from [\w.]+ import [\w*, ]+|def \w+\(.*\):)$": (
        _SCRIPT.format("Python")
    ),
    r"(?i:^\*vertices +\d)": _GRAPH.format("Pajek"),
    r"^graph\s*+\[\s*+(?:directed|node|comment|id|label|name|multigraph)\s": _GRAPH.format("GML"),
}
_R_CODE = re.compile(
    r"^[ \t>]*+(?:(?:library|require|source|setwd|install\.packages)\([^\n,]*\) *+(?:$|[;#])"
    r"|for ?\(\w+ in |rm\(list ?=|(?:matrix|structure|rbind|cbind)\(c\("
    r"|[\w.$]++ *+(?:<-|=)\s*+(?:\w++::)?"
    r"(?:function|c|diag|matrix|rbind|cbind|list|structure|array|t|[a-z]++[._][\w.]++) ?\()",
    re.MULTILINE,
)
_SUFFIXES = {
    ".mdl": _VENSIM,
    ".bnet": _BOOLNET,
    ".mpl": _MAPLE,
    ".m": _SCRIPT.format("MATLAB"),
    ".py": _SCRIPT.format("Python"),
}
_XML_ROOTS = {
    "xmile": _XMILE,
    "worksheet": _MAPLE,
    "gexf": _GRAPH.format("GEXF"),
    "mxfile": _GRAPH.format("draw.io"),
    "sbml": f"an SBML model, which loopan does not read; {_AS_LINKS}",
    "html": "a web page; download the raw model file instead",
    "svg": "a picture (XML with the root <svg>); give the file that it was drawn from",
}
_HEAD = 20_000


def check_text(text: str, suffix: str) -> None:
    """Refuse `text` if it is plainly in another program's language."""
    head = text[:_HEAD]
    for pattern, what in _TEXTS.items():
        if re.search(pattern, head, re.MULTILINE):
            raise InputError(f"this is {what}")
    if suffix in (".r", ".rmd") and not re.search("[\"']", text):
        raise InputError(f"this seems to be {_R}")
    if _R_CODE.search(head) or suffix in (".r", ".rmd"):
        lines = (" ".join(line.partition("#")[0].split()) for line in text.splitlines())
        if not is_pasted_from_r(lines):
            raise InputError(f"this is {_R}")


def check_suffix(suffix: str) -> None:
    """Refuse a file that could not be read, if its name tells its program."""
    if suffix in _SUFFIXES:
        raise InputError(f"this seems to be {_SUFFIXES[suffix]}")


def xml(tag: str) -> InputError:
    """The error for XML whose root is `tag`."""
    if tag.lower() in _XML_ROOTS:
        return InputError(f"this is {_XML_ROOTS[tag.lower()]}")
    return InputError(f"XML with the root <{tag}> is not Dia, Mental Modeler or GraphML")
