"""DOT, Mermaid and yEd, whose signs are arrowheads and labels; and the author's drawing."""

import json

import pytest

from loopan.errors import InputError
from loopan.formats import parse_links
from loopan.loading import load
from loopan.model import Group

QPRESS = """digraph web {
    graph [fontsize=10]
    Sea urchin [style=filled,shape=oval,color=DarkOrange]
    Kelp (adult) [style=filled,shape=oval,color=DarkOrange]

    edge [dir=both,color=DarkGrey]
    Kelp (adult)->Sea urchin [style=dashed,arrowtail=dot,arrowhead=normal]
    Sea urchin->Sea urchin [style=solid,arrowtail=none,arrowhead=diamond]
}"""
LOOPANALYST = """digraph G {
graph [bgcolor = "transparent", size = "18!,18!"];
edge [style="setlinewidth(3)", arrowsize=3];
\tsea kelp [color="#000000"];
\t\tsea kelp -> urchin [color="#000000"];
\turchin [color=""];
\t\turchin -> sea kelp [color="", arrowhead=odot];
}"""


@pytest.mark.parametrize(
    ("text", "links"),
    [
        (QPRESS, "Kelp (adult) *--> Sea urchin; Sea urchin -<> Sea urchin"),
        (LOOPANALYST, "sea kelp *-> urchin"),
        ("digraph { a -> {b c}; edge [arrowhead=tee]; b, c -> a }", "a *-> b; a *-> c"),
        ('strict digraph "x" { a:n -> b:s [dir=back]; a -> b [sign=-1] }', "a <-* b"),
        ("digraph { {edge [arrowhead=dot] a -> b} b -> a; a -> a [style=invis] }", "a <-* b"),
        ('digraph { a -> b [label="eats", arrowhead=dot, weight=3] }', "a -* b"),
        ("graph TD; a & b --> c --x a", "a *-> c; b -> c"),
        ("flowchart LR\n a -.->|-| b\n b ==> a\n a ~~~ b", "a --* b; b -> a"),
        ("---\ntitle: T\n---\ngraph\n a -- - --> b{x};b-. + .->a", "a -* x; x --> a"),
        ('graph LR\n a["cod #gt;30<br>cm"]:::big x--x b((eel))', "cod >30 cm *-* eel"),
        ('graph LR\n a -->|"+ feeds"| b -->|eats (-)| a', "a *-> b"),
        ("graph LR\n a -->|predation| b", "a <-* b"),
    ],
)
def test_heads_and_labels(read, text, links):
    model, expected = read(text), parse_links(links)
    assert set(model.nodes) == set(expected.nodes)
    assert set(model.links) == set(expected.links)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph { a -- b }", "undirected"),
        ("digraph {\n a -> b [arrowhead=crow]\n}", "line 2: unknown arrowhead 'crow'"),
        ("digraph {\n a -> \n}", "line 3: not valid DOT"),
        ('digraph { a -> b [label="+", arrowhead=dot] }', "contradicts"),
        ("digraph { a -> b [color=red]; b -> a }", "unknown link types 'red'"),
        ("graph LR\n a -->|shades| b", "unknown link type 'shades' .line 2"),
        ("graph LR\n sea kelp --> b", "line 2: not valid Mermaid at 'kelp --> b'"),
        ("graph LR\n a ---|-| b", "no arrowhead"),
        ("graph LR\n subgraph s\n a\n end\n b --> s", "ends at the subgraph"),
        ("```\ngraph LR\na --> b\n```\n```\ngraph LR\nb --> a\n```", "lines 1 and 5 each hold"),
    ],
)
def test_bad_drawings(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_bare_arrows_are_pointed_out_and_may_be_feeding(read):
    text = "graph BT\n kelp --> urchin --> otter"
    assert "feeding=True" in read(text).notes[0]
    assert read(text, feeding=True) == parse_links("kelp *-> urchin; urchin *-> otter")


def graphml(body, keys=""):
    return f'<graphml xmlns:y="y">{keys}<graph edgedefault="directed">{body}</graph></graphml>'


def yed(source="none", target="standard", label="", data=""):
    drawing = f'<y:Arrows source="{source}" target="{target}"/><y:EdgeLabel>{label}</y:EdgeLabel>'
    edge = (
        f'<edge source="a" target="b">{data}<data key="g"><y:Edge>{drawing}</y:Edge></data></edge>'
    )
    return graphml(f'<node id="a"/><node id="b"/>{edge}', '<key id="g" yfiles.type="edge"/>')


@pytest.mark.parametrize(
    ("drawn", "link"),
    [
        ({"source": "circle"}, "a *-> b"),
        ({"target": "t_shape"}, "a -* b"),
        ({"label": "(−)"}, "a -* b"),
        ({"source": "standard", "target": "none", "label": "-"}, "a *- b"),
        ({"source": "delta", "target": "none", "data": '<data key="sign">-1</data>'}, "a *- b"),
        ({"target": "circle", "data": '<data key="weight">1</data>'}, "a -* b"),
    ],
)
def test_edges_of_yed(read, drawn, link):
    assert read(yed(**drawn)) == parse_links(link)


def test_a_drawing_may_not_contradict_its_attributes(read):
    with pytest.raises(InputError, match="different signs"):
        read(yed(target="circle", data='<data key="sign">1</data>'))


def test_boxes_are_groups_and_shapes_stand_at_their_centres(read):
    shape = (
        '<data key="g"><y:Shape><y:Geometry x="10" y="20" width="30" height="8"/></y:Shape></data>'
    )
    inner = f'<graph><node id="a">{shape}</node></graph>'
    box = f'<node id="plants" yfiles.foldertype="group">{inner}</node>'
    model = read(graphml(box))
    assert (dict(model.positions), model.groups) == ({"a": (25, 24)}, (Group("plants", "a"),))
    with pytest.raises(InputError, match="ends at the group 'plants'"):
        read(graphml(box + '<edge source="a" target="plants"/>'))


def test_positions_and_colours_of_dia(read):
    def shape(name, corner, colour):
        return (
            f'<object type="Flowchart - Box" id="{name}">'
            f'<attribute name="text"><string>#{name}#</string></attribute>'
            f'<attribute name="elem_corner"><point val="{corner}"/></attribute>'
            '<attribute name="elem_width"><real val="4"/></attribute>'
            f'<attribute name="inner_color"><color val="{colour}"/></attribute></object>'
        )

    shapes = (
        shape("a", "1,2", "#90EE90"),
        shape("b", "1,9", "#90ee90ff"),
        shape("c", "?", "#ffffff"),
    )
    model = read(f"<diagram><layer>{''.join(shapes)}</layer></diagram>")
    assert dict(model.positions) == {"a": (3, 2), "b": (3, 9)}
    assert model.groups == (Group("group 1", ["a", "b"], "#90ee90"),)


def test_positions_and_groups_of_mental_modeler(read):
    concepts = [
        {"id": i, "name": name, "x": i, "y": "5", "group": i} for i, name in enumerate("abc")
    ]
    model = read(json.dumps({"concepts": concepts, "groupNames": {"0": "", "1": "fish"}}))
    assert model.positions["c"] == (2, 5)
    assert model.groups == (Group("fish", "b"), Group("group 2", "c"))


def test_a_share_link_is_decoded_twice_and_keeps_its_drawing():
    nodes = "[1,10,20,1,%22%2525bare%22,3],[2,30,40,1,%22b%22,3],[3,50,60,1,%22c%22,0]"
    model = load(f"https://ncase.me/loopy/v1.1/?embed=1&data=[[{nodes}],[[1,2,0,-1]],[],3%5D")
    assert model.positions["%bare"] == (10, 20)
    assert model.groups[0] == Group("group 1", ["%bare", "b"], "green")
