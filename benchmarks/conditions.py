"""The conditions of research models, from the Dia file to LaTeX or JSON, as whole processes."""

from collections.abc import Iterator

from benchmarks.measure import MODELS, Row, loopan, report

SECONDS = {
    "fivevariable2": 10,
    "qpress_lake_a": 10,
    "qpress_antarctic_a": 10,
    "wap_extended": 10,
    "macquarie": 10,
    "wa_seafloor": 10,
    "bear_island": 10,
    "georges_bank": 10,
    "puget_statusquo": 10,
    "summer_flounder": 60,
    "more/scotian_shelf_dense": 60,
}


def rows() -> Iterator[Row]:
    for name, seconds in SECONDS.items():
        for format in ("latex", "json"):
            file = MODELS / f"{name}.dia"
            run = loopan("conditions", file, "--self-limit", "--format", format, repeats=1)
            met = run.seconds < seconds and run.megabytes < 1000
            yield f"Conditions of {file.stem}, as {format}", f"{seconds} s, 1 GB", run, met


if __name__ == "__main__":
    report(rows())
