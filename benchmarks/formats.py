"""Reading model files: growth with size, refusal past the limits, and the research diagrams."""

import gzip
import io
import json
import random
import sys
import tempfile
import zipfile
from collections.abc import Callable, Iterator
from pathlib import Path

from benchmarks import measure
from benchmarks.measure import Row
from loopan import formats
from loopan.formats import limits


def edge_list(variables: int) -> str:
    """A random edge list with five links from each variable."""
    rng = random.Random(0)
    links = ((i, j) for i in range(variables) for j in rng.sample(range(variables), 5))
    return "from,to,sign\n" + "".join(f"v{i},v{j},{rng.choice('+-')}\n" for i, j in links)


def growth(path: Path) -> Row:
    seconds = []
    for variables in (200, 2000):
        path.write_text(edge_list(variables))
        seconds.append(measure.warm(lambda: formats.read(path)))
    small, large = seconds
    measured = f"{large / small:.1f} times ({small * 1000:.0f} ms, {large * 1000:.0f} ms)"
    return (
        "Read an edge list of 2,000 variables against 200",
        "about 10 times",
        measured,
        large < 15 * small,
    )


Pairs = list[tuple[str, str]]
"""The source and target of each link."""


def each(form: str, start: str = "", end: str = "") -> Callable[[Pairs], str]:
    """A writer that spells each link by `form`."""
    return lambda pairs: start + "".join(form.format(*pair) for pair in pairs) + end


def names(pairs: Pairs) -> list[str]:
    return list(dict.fromkeys(name for pair in pairs for name in pair))


def targets(pairs: Pairs) -> dict[str, list[str]]:
    found: dict[str, list[str]] = {name: [] for name in names(pairs)}
    for source, target in pairs:
        found[source].append(target)
    return found


def matrix(pairs: Pairs) -> str:
    found = targets(pairs)
    columns = {name: i for i, name in enumerate(found)}
    lines = [",".join(["", *found])]
    for name, linked in found.items():
        cells = [""] * len(found)
        for target in linked:
            cells[columns[target]] = "-1"
        lines.append(",".join([name, *cells]))
    return "\n".join(lines)


def food_web(pairs: Pairs) -> str:
    diets = targets(pairs if len(pairs) < limits.LINKS else pairs[: limits.LINKS // 2 + 1])
    return "[eats]\n" + "".join(f"{name} = {json.dumps(diets[name])}\n" for name in diets)


def graphml(pairs: Pairs) -> str:
    nodes = "".join(f'<node id="{name}"/>' for name in names(pairs))
    edge = '<edge source="{}" target="{}"><data key="sign">1</data></edge>'
    return each(edge, f'<graphml><graph edgedefault="directed">{nodes}', "</graph></graphml>")(
        pairs
    )


def builder(pairs: Pairs) -> str:
    edges = [{"from": source, "to": target, "sign": 1} for source, target in pairs]
    return json.dumps({"nodes": [{"id": name} for name in names(pairs)], "edges": edges})


def loopy(pairs: Pairs) -> str:
    nodes = [[name[1:], 0, 0, 1, name, 0] for name in names(pairs)]
    return json.dumps([nodes, [[a[1:], b[1:], 0, 1, 0] for a, b in pairs], [], 0])


def mental_modeler(pairs: Pairs) -> str:
    link = "<relationship><id>{}</id><influence>1</influence></relationship>"
    concepts = (
        f"<concept><id>{name}</id><relationships>{''.join(map(link.format, linked))}"
        "</relationships></concept>"
        for name, linked in targets(pairs).items()
    )
    return f"<mentalmodeler><concepts>{''.join(concepts)}</concepts></mentalmodeler>"


def xlsx(pairs: Pairs) -> bytes:
    """A workbook from openpyxl, with its rows put in as text, which is far quicker."""
    import openpyxl

    book = openpyxl.Workbook()
    book.active.append(["from", "to", "sign"])
    book.save(empty := io.BytesIO())
    text = '<c t="inlineStr"><is><t>{}</t></is></c>'
    rows = each(f"<row>{text}{text}<c><v>1</v></c></row>", end="</sheetData>")(pairs).encode()
    out = io.BytesIO()
    with zipfile.ZipFile(empty) as old, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, old.read(name).replace(b"</sheetData>", rows))
    return out.getvalue()


WRITERS: dict[str, Callable[[Pairs], str | bytes]] = {
    "typed links": each("{} -> {}\n"),
    "an edge list": each("{},{},1\n", "from,to,sign\n"),
    "a matrix": matrix,
    "TOML links": each('"{} -> {}",\n', "links = [\n", "]"),
    "TOML link tables": each('[[link]]\nfrom = "{}"\nto = "{}"\nsign = 1\n'),
    "a TOML food web": food_web,
    "GraphML": graphml,
    "Digraph Builder JSON": builder,
    "Loopy": loopy,
    "Mental Modeler": mental_modeler,
    "DOT": each("{} -> {}\n", "digraph {\n", "}"),
    "Mermaid": each("{} --> {}\n", "graph LR\n"),
    "SIF": each("{}\t1\t{}\n"),
    "a Markdown table": each("|{}|{}|+|\n", "|from|to|sign|\n|---|---|---|\n"),
    "xlsx": xlsx,
}

_REFUSE = """
import sys
from loopan import LimitError, load
try:
    load(sys.argv[1])
except LimitError:
    sys.exit(0)
sys.exit("the file was not refused")
"""


def oversized() -> Iterator[tuple[str, str | bytes]]:
    """Files just past the limits on links and variables, and far past the others."""
    many_links = [(f"v{i % 500}", f"v{500 + i // 500}") for i in range(limits.LINKS + 1)]
    many_variables = [(f"v{i}", f"v{i + 1}") for i in range(limits.VARIABLES)]
    for what, write in WRITERS.items():
        yield f"250,001 links in {what}", write(many_links)
        yield f"5,001 variables in {what}", write(many_variables)
    meals = many_links[: limits.LINKS // 2 + 1]
    yield "125,001 rows of predator and prey", each("{},{}\n", "predator,prey\n")(meals)
    yield "125,001 typed predator–prey pairs", each("{},{},predation\n", "from,to,type\n")(meals)
    zeros = ("0," * limits.VARIABLES + "0\n").encode() * (limits.VARIABLES + 1)
    yield "a gzipped matrix of 5,001 variables, zeros written", gzip.compress(zeros, 1)
    yield "a file past the size limit", b" " * (limits.FILE_BYTES + 1)
    yield "a file that unpacks past the limit", gzip.compress(bytes(2 * limits.UNPACKED_BYTES), 1)
    yield "JSON nested a million deep", b"[" * 10**6


def refusals(path: Path) -> Iterator[Row]:
    """Each refusal in a process of its own, start-up included."""
    for what, content in oversized():
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        run = measure.process(sys.executable, "-c", _REFUSE, path)
        yield f"Refuse {what}", "2 s, 300 MB", run, run.seconds < 2 and run.megabytes < 300


def diagrams() -> Iterator[Row]:
    for path in sorted(measure.MODELS.glob("*.dia")):
        run = measure.loopan("stability", path, "--self-limit")
        work = f"`stability --self-limit`, {path.name} ({len(formats.read(path))} variables)"
        yield work, "under 5 s", run, run.seconds < 5


def rows() -> Iterator[Row]:
    yield from diagrams()
    with tempfile.TemporaryDirectory() as folder:
        yield growth(Path(folder, "model"))
        yield from refusals(Path(folder, "model"))


if __name__ == "__main__":
    measure.report(rows())
