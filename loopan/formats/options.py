"""What the user says about a file that the file does not."""

from collections.abc import Mapping
from dataclasses import dataclass

from loopan.errors import InputError, unknown
from loopan.parameters import option

_ROWS = ("affected", "source")
_FEEDING_ROWS = ("prey", "predators")


@dataclass(frozen=True)
class Options:
    """The reading options of `loopan.load`, checked before any file is opened."""

    rows: str | None = None
    types: Mapping[str, str] | None = None
    sheet: str | None = None
    feeding: bool = False
    mixed_as_unknown: bool = False
    encoding: str | None = None

    def __post_init__(self) -> None:
        for name in ("feeding", "mixed_as_unknown"):
            check_switch(getattr(self, name), name)
        if not isinstance(self.sheet, str | None):
            raise InputError(f"{option('sheet')} must be the name of a sheet, not {self.sheet!r}")
        self._check_rows()
        self._check_encoding()
        if self.types is not None:
            from loopan.formats import link_types

            link_types.own(self.types)

    @property
    def predators_first(self) -> bool:
        """Whether the rows of a feeding matrix, or the first names of a list, are the eaters."""
        return self.rows in ("predators", "source")

    def _check_rows(self) -> None:
        if self.rows in _FEEDING_ROWS and not self.feeding:
            raise InputError(f"{option('rows', self.rows)} goes with {option('feeding', True)}")
        known = (*_FEEDING_ROWS, *_ROWS) if self.feeding else _ROWS
        if self.rows is not None and self.rows not in known:
            raise unknown("value", self.rows, known, option("rows"))

    def _check_encoding(self) -> None:
        try:
            "".encode("utf-8" if self.encoding is None else self.encoding)
        except (LookupError, TypeError, ValueError):
            raise InputError(
                f"{option('encoding')}: unknown encoding {self.encoding!r}; "
                "name one such as utf-8, cp1252, mac-roman, gbk or shift-jis"
            ) from None


def check_switch(value: object, name: str) -> None:
    """Refuse what is neither true nor false, such as the text "no"."""
    if value not in (True, False, None):
        raise InputError(f"{option(name)} must be True or False, not {value!r:.60}")
