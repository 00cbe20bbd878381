"""A small document model. Views describe a result once; each writer spells it in one format.

Every ``str`` is plain text, which writers escape. Only `Math` and `Formula` hold LaTeX, and
users' names never go into it.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from decimal import Context, Decimal
from fractions import Fraction
from itertools import count
from typing import TYPE_CHECKING, Union

from loopan.errors import InputError, LimitError, unknown

if TYPE_CHECKING:
    from loopan.render.picture import Picture

_LONGEST_INTEGER = 10**15


@dataclass(frozen=True)
class Math:
    """A formula within a line, as plain text and as LaTeX."""

    text: str
    latex: str


@dataclass(frozen=True)
class Bold:
    """Emphasised content."""

    content: "Inline"


@dataclass(frozen=True)
class Stack:
    """Short lines, one above the other, in a cell of a table."""

    lines: Sequence["Inline"]


@dataclass(frozen=True)
class Reference:
    """The number of an `Equation`, in a paragraph. A part of a manuscript cites its `label`."""

    label: str
    number: int


Inline = Union[  # noqa: UP007
    str, bool, int, float, Fraction, None, Math, Bold, Stack, Reference, tuple["Inline", ...]
]
"""The content of a line or a cell. A tuple runs its parts together; None is an empty cell."""


@dataclass(frozen=True)
class Heading:
    """The title of a section."""

    content: Inline


@dataclass(frozen=True)
class Paragraph:
    """Running text."""

    content: Inline


@dataclass(frozen=True)
class Items:
    """A bulleted list."""

    items: Sequence[Inline]


@dataclass(frozen=True)
class Formula:
    r"""A displayed formula that may break across lines.

    It breaks after relations and at ``\allowbreak``, so its LaTeX must not hold long groups,
    fractions or ``\left … \right``.
    """

    text: str
    latex: str


@dataclass(frozen=True)
class Equation(Formula):
    """A formula of a few lines at most, numbered so that a manuscript can cite it.

    `label` is a word or two, unique in the document, which gives the `number`.
    """

    label: str
    number: int | None = None


@dataclass(frozen=True)
class Figure:
    """A digraph with a caption. It is drawn only for LaTeX and HTML; other formats leave it out."""

    draw: Callable[[], "Picture"]
    caption: Inline
    label: str = "digraph"

    def picture(self) -> "Picture | Paragraph":
        """The drawing, or a word in its place if it is past a limit."""
        try:
            return self.draw()
        except LimitError:
            return Paragraph("The digraph is too large to draw here.")


@dataclass(frozen=True)
class Table:
    """Rows under column headings. The first `index` columns label the rows.

    `name` selects the table for CSV or pandas. One that is not `shown` exists only for those.
    """

    name: str
    columns: Sequence[Inline]
    rows: Sequence[Sequence[Inline]]
    _: KW_ONLY
    caption: Inline = ""
    index: int = 1
    shown: bool = True

    def numeric(self, column: int) -> bool:
        """Whether a column holds numbers, and so is aligned to the right."""
        return any(is_number(row[column]) for row in self.rows)

    def panels(self, widths: Sequence[float], room: float, gap: float) -> list[list[int]]:
        """The columns in groups that each fit into `room`, every group led by the labels."""
        labels = list(range(self.index))
        panels = [labels.copy()]
        for column in range(self.index, len(self.columns)):
            width = sum(widths[i] + gap for i in panels[-1]) + widths[column]
            if width > room and panels[-1] != labels:
                panels.append(labels.copy())
            panels[-1].append(column)
        return panels


Block = Heading | Paragraph | Items | Formula | Figure | Table


@dataclass(frozen=True)
class Document:
    """A titled sequence of blocks."""

    title: str
    blocks: Sequence[Block]
    screen: Sequence[Block] | None = None
    """What plain text shows in place of `blocks`, where those would not fit a screen."""

    @property
    def shown(self) -> list[Block]:
        """The blocks that a reader sees, with the equations numbered."""
        numbers = count(1)
        return [
            replace(block, number=next(numbers)) if isinstance(block, Equation) else block
            for block in self.blocks
            if not isinstance(block, Table) or block.shown
        ]

    def with_notes(self, notes: Iterable[str]) -> "Document":
        """The document, closed by those of `notes` that it does not already state."""
        stated = {plain(x.content) for x in self.blocks if isinstance(x, Paragraph)}
        stated |= {plain(item) for x in self.blocks if isinstance(x, Items) for item in x.items}
        missing = [note for note in dict.fromkeys(notes) if note not in stated]
        if not missing:
            return self
        end: list[Block] = [Heading("Notes"), Items(missing)]
        screen = None if self.screen is None else [*self.screen, *end]
        return replace(self, blocks=[*self.blocks, *end], screen=screen)

    def table(self, name: str | None = None) -> Table:
        """The table called `name`, or the first."""
        tables = {block.name: block for block in self.blocks if isinstance(block, Table)}
        if not tables:
            raise InputError("this result holds no table; choose another format")
        if name is not None and name not in tables:
            raise unknown("table", name, tables)
        return tables[name or next(iter(tables))]


def is_number(content: object) -> bool:
    """Whether `content` is a number rather than text or a truth value."""
    return isinstance(content, int | float | Fraction) and not isinstance(content, bool)


def plain(content: Inline) -> str:
    """`content` as unformatted text. A count too long to read is rounded and marked with ≈."""
    match content:
        case str():
            return content
        case None:
            return ""
        case bool():
            return "yes" if content else "no"
        case int():
            return str(content) if abs(content) < _LONGEST_INTEGER else f"≈{_rounded(content)}"
        case Fraction():
            return _rounded(content)
        case float():
            return f"{content:.6g}" if math.isfinite(content) else str(content)
        case Math():
            return content.text
        case Reference():
            return f"({content.number})"
        case Bold():
            return plain(content.content)
        case Stack():
            return " ".join(map(plain, content.lines))
        case tuple():
            return "".join(map(plain, content))
    return plain(content.item())  # a numpy scalar


def _rounded(value: int | Fraction) -> str:
    """Four significant digits, at any magnitude."""
    context = Context(prec=4)
    return f"{context.divide(Decimal(value.numerator), value.denominator).normalize(context):g}"
