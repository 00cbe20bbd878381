"""Files as they vary in practice: each gives the model that its author meant, or the true cause."""

import io

import openpyxl
import pytest

from loopan import formats
from loopan.errors import InputError
from loopan.formats import parse_links

GRAZING = "kelp -> urchin; urchin -* kelp"
CHAIN = "kelp *-> urchin; urchin *-> otter"
SHARED = (
    "https://ncase.me/loopy/v1.1/?data=[[[1,5,4,1,%22kelp%22,0],[2,9,4,1,%22urchin%22,1]],"
    "[[1,2,9,1,0],[2,1,9,-1,0]],[],2%5D"
)


def effects(model):
    model = parse_links(model) if isinstance(model, str) else model
    return set(model.nodes), set(map(str, model.links))


@pytest.mark.parametrize(
    ("others", "name"),
    [
        *(("a -* a", x) for x in ("PM 2.5", "Fish [adult]", "pH = 7", "x[2]", "Fish, adult")),
        ("a -> Phyto", "Phyto (small)"),
        ("Phyto -* Phyto; Phyto (large) -> a", "Phyto (small)"),
        ("Size 1.5 -* a", "Size 0.5"),
    ],
)
def test_the_other_links_settle_a_name(others, name):
    assert parse_links(f"{others}; a -> {name}").link("a", name).strength is None


@pytest.mark.parametrize(
    "text",
    [
        *("PM -* a; a -> PM 2.5", "a -> b 2.5; a -> c 1.5", "a -> b [weak]", "a -> b = 0.5"),
        *("a -> b; b -> a inhibits", "a -> b; b -> decreases a", "a -> b; b -> a ↓"),
        *("a -> b / -", "a !-> b", "a -> b (negative) [x]", "a -+-> b; b ---> a"),
    ],
)
def test_what_may_be_a_sign_or_a_weight_does_not_join_a_name(text):
    with pytest.raises(InputError):
        parse_links(text)


@pytest.mark.parametrize(
    "text",
    [
        "kelp --> urchin : +\nurchin --> kelp : -",
        "kelp -> urchin w=1\nurchin -> kelp w=-1",
        "kelp -> urchin\nurchin -> kelp (negative effect)",
        'graph LR\nkelp -->|"+, fast"| urchin\nurchin -->|"- ||"| kelp',
        "graph LR\nkelp --> urchin\nkelp ~~~ urchin\nurchin e1@-->|eats -| kelp",
        'graph LR\nk["fa:fa-leaf\n  kelp"] -->|➕| u("`**urchin**`")\nu -->|➖| k',
        '1. Reef\n\n    ```mermaid title="x"\n    graph TD\n    kelp --> urchin --x kelp\n    ```',
        "```r\nx <- 1\n```\n```mermaid\ngraph TD\nkelp --> urchin --x kelp\n```",
        "digraph { kelp -> urchin [type=positive]; urchin -> kelp [type=negative] }",
        "from,to,weight,Vorzeichen\nkelp,urchin,2,+\nurchin,kelp,3,-",
        "from,to,influence\nkelp,urchin,positive\nurchin,kelp,negative",
        "# A tibble: 2 × 3\n  from to sign\n  <chr> <chr> <dbl>\n1 kelp urchin 1\n2 urchin kelp -1",
        "      to\nfrom     kelp urchin\n  kelp      0      1\n  urchin   -1      0",
        ",,kelp,urchin\nEffect on,kelp,0,-1\n,urchin,1,0",
        f"See [the model]({SHARED}).",
        f'<iframe width="500" src="{SHARED.replace("?", "?embed=1&")}"></iframe>',
    ],
)
def test_ways_to_say_that_urchins_graze(read, text):
    assert effects(read(text)) == effects(GRAZING)


@pytest.mark.parametrize(
    "text",
    [
        "prey,urchin,otter\nkelp,100%,0%\nurchin,0%,90%",
        "prey,urchin,otter\nkelp,x,\nurchin,,x",
        "prey,urchin,otter\nkelp,1,-\nurchin,-,<0.01",
        "prey,urchin,otter,Total\nkelp,1,0,1\nurchin,0,1,1\nTotal,1,1,2",
        "predator,kelp,urchin\nurchin,1,0\notter,0,1",
        ",Prey \\ predator,1,2\n1,otter,0,0\n2,urchin,1,0\n3,kelp,0,1\n,Import,0,0\n,Sum,1,1",
        "Prey,Predator,Diet\nkelp,urchin,1\nurchin,otter,0.5\nkelp,otter,0",
        "pred,prey\nurchin,kelp\notter,urchin",
        "digraph { kelp -> urchin [label=0.9]; urchin -> otter [label=0.2] }",
    ],
)
def test_diets(read, text):
    assert effects(read(text, feeding=True)) == effects(CHAIN)


def yed(*edges):
    nodes = (
        f'<node id="{x}"><data><NodeLabel>&lt;html>&lt;b>{x}&lt;/b></NodeLabel></data></node>'
        for x in ("kelp", "urchin")
    )
    lines = (
        f'<edge source="{a}" target="{b}"><data><LineStyle color="{colour}"/>'
        '<Arrows target="standard"/></data></edge>'
        for a, b, colour in edges
    )
    return f'<graphml><graph edgedefault="directed">{"".join([*nodes, *lines])}</graph></graphml>'


@pytest.mark.parametrize(
    "text",
    [
        "digraph { kelp -> urchin [color=blue, label=2]; urchin -> kelp [color=red, label=3] }",
        "graph LR\nkelp --> urchin --> kelp\nlinkStyle 0 stroke:blue\nlinkStyle 1 stroke:red",
        yed(("kelp", "urchin", "blue"), ("urchin", "kelp", "red")),
    ],
)
def test_colours_that_may_be_signs_are_types(read, text):
    with pytest.raises(InputError, match="'red'"):
        read(text)
    assert effects(read(text, types={"blue": "+", "red": "-"})) == effects(GRAZING)


def test_a_sif_line_may_have_several_targets():
    model = formats.read_bytes(b"a -> b c\nb -| a\nc -| a\n", "net.sif")
    assert effects(model) == effects("a *-> b; a *-> c")


MATRIX = [[None, "kelp", "urchin"], ["kelp", 0, -1], ["urchin", 1, 0]]


@pytest.mark.parametrize(
    "sheets",
    [
        [[["Notes"], [2020]], [[1, 2], [3, 4]], MATRIX],
        [[*MATRIX, [], ["Legend"], [1, "positive"], [-1, "negative"]]],
    ],
)
def test_other_numbers_in_a_workbook_are_not_the_model(read, sheets):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for rows in sheets:
        sheet = book.create_sheet()
        for row in rows:
            sheet.append(row)
    book.save(file)
    assert effects(read(file.getvalue())) == effects(GRAZING)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("a -> b # -", "sign in a comment"),
        (",a,b\na,-,-0.5\nb,0.3,-", "A dash among the numbers"),
        (",a,Total\na,-1,-1\nTotal,-1,-1", "if they are sums"),
        ("From,To,Type\na,b|c,+", "its own row"),
        ("digraph { a -> b [label=1]; b -> a [label=2] }", "No line has a sign"),
    ],
)
def test_doubts_are_noted(read, text, note):
    assert note in " ".join(read(text).notes)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Births=\n\tPopulation*rate\n\t~\t\n\t~\t\t|", "Vensim"),
        (f"<!-- {'x' * 2000} -->\n<xmile><isee:prefs/></xmile>", "XMILE"),
        ("A* = B and not C\nB* = A", "logical rules"),
        ("cm <-\n matrix(c(-1,1,\n -1,0),2,2)", "R script"),
        ("structure(c(-1, 1, -1, 0), dim = c(2L, 2L))", "R script"),
        ("restart;\nA := <<-1|1>,<-1|0>>;", "Maple"),
        ("stateDiagram-v2\n a --> b : +", "no flowchart"),
        ('{"elements": [], "connections": []}', "Kumu"),
        ("prey,urchin,otter\nkelp,100%,0%\nurchin,0%,90%", "who eats whom"),
        ("From,To,Type,Direction\na,b,-,reversed", "direction"),
    ],
)
def test_the_refusal_names_the_cause(read, text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
