"""How long pictures take: ``python -m benchmarks.pictures``."""

from collections.abc import Iterator

from benchmarks.measure import MODELS, Row, loopan, report


def _rows() -> Iterator[Row]:
    flounder = MODELS / "summer_flounder.dia"
    for work, seconds, arguments in (
        ("Draw a motif", 1, ("draw", "1I-3-D")),
        ("Draw the gallery of the 94", 10, ("gallery",)),
        ("Draw the flounder model (57 variables)", 10, ("draw", flounder)),
        (
            "Draw it 17 cm wide, laid out anew",
            10,
            ("draw", flounder, "--width=17", "--fresh-layout"),
        ),
    ):
        run = loopan(*arguments)
        yield work, f"{seconds} s", run, run.seconds <= seconds


if __name__ == "__main__":
    report(_rows())
