"""Mermaid's flowcharts: ``-->`` is positive unless labelled, ``--o`` and ``--x`` negative."""

import html
import re
from collections.abc import Iterator
from itertools import product

from loopan.errors import InputError
from loopan.formats import limits
from loopan.formats.diagrams import arrowheads
from loopan.formats.diagrams.arrowheads import Line
from loopan.formats.diagrams.sketch import Sketch
from loopan.formats.draft import Draft, at, tidy
from loopan.formats.options import Options
from loopan.formats.qpress import Arrow
from loopan.model import Model

HEADER = re.compile(
    r"\s*+(?:---\n(?P<front>(?:(?!---\n).*+\n)*+)---\n)?(?:\s*+%%\{(?:(?!\}%%)[\s\S])*+\}%%|\s*+%%.*+)*+\s*+"
    r"(?:graph|flowchart)(?: ++(?:TD|TB|BT|LR|RL)\b|(?=[ \t]*+[\n;](?!\s*+[\[{])))"
)
_STATEMENT = re.compile(r'(?:"[^"]*+"|[#&]\w++;|[^;"]|")++')
_STYLING = re.compile(
    r"(?:classDef|class|style|linkStyle|click|direction) +[\w,]|acc(?:Title|Descr)"
)
_PAINT = re.compile(r"linkStyle +([\d, ]+).*?\bstroke: ?(#?\w+)")
_SUBGRAPH = re.compile(r"subgraph +(?:(?P<id>[\w-]+) *\[(?P<title>.*)\]|(?P<name>.+))")
_NODE = re.compile(
    r"\s*+(?P<id>\w++(?:[-.]\w++)*+)"
    r'(?: ?(?:[\[({]{1,3}+[/\\]?|>)(?P<label>\s*+"[^"]*+"\s*+|[^\[\](){}]*+)[/\\]?[\])}]{1,3}+'
    r'|@\{(?:[^}]*?label: *+(?P<named>"[^"]*+"))?[^}]*+\})?'
    r"(?::::\w++(?:-\w++)*+)?\s*+"
)
_END = r"-{2,}+[>ox]|-{3,}+|={2,}+[>ox]|={3,}+"
_LINK = re.compile(
    rf"(?:\w++@)?(?P<tail>[<ox])?(?:(?P<line>{_END}|-\.++-[>ox]?|~{{3,}}+)"
    rf"|(?:--|==|-\.)(?P<text>.{{1,200}}?)(?P<rest>{_END}|\.++-[>ox]?))"
    r"\s*+(?:\|(?P<label>\"[^\"]*+\"|[^|]*+)\|)?"
)
_OPEN_LABEL = re.compile(r'[\[({|] ?"[^"]*+$')
_MARKS = {">": ">", "<": ">", "o": "*", "x": "*"}


class _Chart:
    """The nodes, lines and subgraphs of a flowchart, gathered statement by statement."""

    def __init__(self) -> None:
        self.labels: dict[str, str] = {}
        self.lines: list[Line | None] = []  # linkStyle counts the invisible ones too
        self.groups: dict[str, str] = {}
        self.subgraphs: set[str] = set()
        self.colours: dict[str, str] = {}
        self._open: list[str] = []

    def add(self, statement: str, place: str) -> None:
        if found := _SUBGRAPH.fullmatch(statement):
            self.subgraphs.add(found["id"] or found["name"])
            self._open.append(_shown(found["title"] or found["name"] or found["id"]))
        elif statement == "end":
            del self._open[-1:]
        elif found := _PAINT.match(statement):
            self.colours |= dict.fromkeys(re.findall(r"\d+", found[1]), found[2])
        elif statement and not _STYLING.match(statement):
            self._add_chain(statement, place)

    def _add_chain(self, text: str, place: str) -> None:
        sources, position = self._nodes(text, 0)
        while position < len(text):
            if not (link := _LINK.match(text, position)):
                raise _not_understood(text, position)
            targets, position = self._nodes(text, link.end())
            body = link["line"] or link["rest"]
            arrow = Arrow(_MARKS.get(link["tail"], ""), _MARKS.get(body[-1], ""), "." in body)
            label = arrowheads.label_of(_shown(link["label"] or link["text"] or ""))
            limits.check(len(self.lines) + len(sources) * len(targets), limits.LINKS, "links")
            drawn = [Line(place, *x, arrow, label) for x in product(sources, targets)]
            self.lines += [None] * len(drawn) if "~" in body else drawn
            sources = targets

    def _nodes(self, text: str, position: int) -> tuple[list[str], int]:
        """The nodes joined by ``&`` from `position` on, and where they end."""
        ids = []
        while node := _NODE.match(text, position):
            ids.append(key := node["id"])
            label = _shown(node["label"] or node["named"] or "")
            self.labels[key] = label or self.labels.get(key, "")
            limits.check(len(self.labels), limits.VARIABLES, "variables")
            if self._open:
                self.groups.setdefault(key, self._open[-1])
            if not text.startswith("&", node.end()):
                return ids, node.end()
            position = node.end() + 1
        raise _not_understood(text, position)


def _not_understood(text: str, position: int) -> InputError:
    return InputError(
        f"not valid Mermaid at {text[position:].strip()[:40] or text[-40:]!r}; "
        'write links as in a["sea kelp"] -->|+| b'
    )


def _shown(label: str) -> str:
    """A label as Mermaid shows it."""
    text = re.sub(r"(?i)<br ?/?>|\\n", " ", label.strip().strip("/\\").strip('"').strip("`"))
    text = re.sub(r"</?(?:b|i|em|strong|su[bp]|small|span|font)(?: [^<>]*)?>", "", text)
    text = re.sub(r"^fa[bs]?:fa-[\w-]+ |^\*\*(.+)\*\*$", r"\1", text)
    return tidy(html.unescape(re.sub(r"(?<!&)#([a-z]+;)|(?<!&)(#\d+;)", r"&\1\2", text)))


def _joined_lines(text: str, first: int) -> Iterator[tuple[int, str]]:
    """The numbered lines without comments. A label in quotes may run over several."""
    waiting: list[str] = []
    quotes = 0
    for number, line in enumerate(text.split("\n"), first):
        waiting.append(line := line.partition("%%")[0])
        quotes += line.count('"')
        if quotes % 2 == 0 or not _OPEN_LABEL.search(waiting[0][-300:]):
            yield number - len(waiting) + 1, " ".join(waiting)
            waiting, quotes = [], 0
    if waiting:
        raise InputError(f"line {number - len(waiting) + 1}: a quotation mark is never closed")


def parse(text: str, options: Options) -> Model:
    """The model of a flowchart. Dotted lines are uncertain, and subgraphs are groups."""
    header = HEADER.match(text)
    assert header
    limits.check(text.count("\n"), limits.LINES, "lines")
    arrowheads.check_size(text, ("->", "--o", "--x", "=>"))
    chart = _Chart()
    first = text.count("\n", 0, header.end()) + 1
    for number, line in _joined_lines(text[header.end() :], first):
        with at(place := f"line {number}"):
            for statement in _STATEMENT.findall(line):
                chart.add(statement.strip(), place)
    lines = [
        x._replace(colour=chart.colours.get(str(i), "")) for i, x in enumerate(chart.lines) if x
    ]
    for link in lines:
        if boxes := {link.source, link.target} & chart.subgraphs:
            raise InputError(
                f"{link.place}: a link ends at the subgraph {min(boxes)!r}; "
                "attach it to a variable inside"
            )
    draft, sketch = Draft(blend=options.mixed_as_unknown), Sketch()
    names = draft.declare_all(x for x in chart.labels.items() if x[0] not in chart.subgraphs)
    lines = [x._replace(source=names[x.source], target=names[x.target]) for x in lines]
    arrowheads.add_all(draft, lines, options)
    for key, name in names.items():
        sketch.group(name, chart.groups.get(key, ""))
    title = re.search("^title:(.*)", header["front"] or "", re.MULTILINE)
    return draft.model(title=_shown(title[1]) if title else "", **sketch.fields())
