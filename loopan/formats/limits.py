"""How much a model file may hold. Each limit lies well above any real model."""

from loopan.errors import LimitError

FILE_BYTES = 32 * 10**6
UNPACKED_BYTES = 64 * 10**6
NESTING = 100
VARIABLES = 5_000
LINKS = 250_000
LINES = 300_000  # of a table or a list of links
COLUMNS = 16_384  # as many as a spreadsheet has
CELLS = 10**7  # of a sheet
SHEET_ROWS = 2**20  # blank ones included
TAGS = 2 * 10**6  # of XML


def check(amount: int, limit: int, unit: str) -> None:
    """Refuse an `amount` past its `limit`."""
    if amount > limit:
        raise exceeded(limit, unit)


def exceeded(limit: int, unit: str) -> LimitError:
    """The error for input with more than `limit` of `unit`."""
    return LimitError(
        f"more than the limit of {limit:,} {unit}; "
        "check that this is a model, and keep only the part that you want to analyse"
    )
