"""What people put around a link: signs are understood, and other syntax is refused."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan.errors import InputError
from loopan.formats import parse_links
from loopan.loading import load

POLARITIES = [
    *("{a} -> {b} : {s}", "{a} -> {b}: {s}", "{a}->{b}:{s}", "{a} -> {b} {s}", "{a} -> {b}, {s}"),
    *("{a} -> {b} ({s})", "{a} -> {b} [{s}]", "{a} -> {b}\t{s}1", "{a} -> {b} ({s}1)"),
    *("{a} -> {b} [sign={s}1]", '{a} -> {b} [label="{s}"];', "{a} -> {b} polarity={s}"),
    *("{a} -> {b} : {word}", "{a} -> {b} ({word})", "{a} -> {b} = {s}1", "{a} → {b} ({s})"),
    *("{a} -({s})-> {b}", "{a} --[{s}]--> {b}", "{a} -->|{s}| {b}", "{a} -- {s} --> {b}"),
    *("{a} ->{s} {b}", "{a} -> ({s}) {b}", '"{a}" -> "{b}" {s}'),
]
WRAPPINGS = [
    *("'{x}',", '"{x}"', "{x},", "{x};", "{x},,", "- {x}", "* `{x}`", "{n}. {x}", "{n}) {x}"),
    *('[{n}] "{x}"', "{x} // note", "{x} # note", "“{x}”", "  {x}\t"),
]
LEFTOVERS = [
    *("{x} : eats", "{x} [color=red]", "{x} {{weak}}", "{x} | weak", "{x} /* note */", "{x})"),
    *("({x})", "'{x}", '{x}"', "x = {x}", "{x} \\", "{x} 0.5 weak)", "{x} % note", "+ {x}"),
    *("{x} (+, delayed)", "{x} ++", "{x}:", "[{x}]", "{x}, other"),
]

names = st.sampled_from(["kelp", "sea urchin", "NO3-", "Ca2+", "age 1", "Cod (adult)", "é", "N"])


@st.composite
def link_lists(draw):
    ends = draw(st.lists(st.tuples(names, names), min_size=1, max_size=5, unique=True))
    return [(a, b, draw(st.sampled_from("+-"))) for a, b in ends]


def plain(links):
    return [f"{a} {'->' if sign == '+' else '-*'} {b}" for a, b, sign in links]


def labelled(form, links):
    words = {"+": "positive", "-": "negative"}
    return [form.format(a=a, b=b, s=sign, word=words[sign]) for a, b, sign in links]


def wrapped(form, lines):
    return [form.format(x=line, n=n) for n, line in enumerate(lines, 1)]


REEF = [("kelp", "sea urchin", "+"), ("sea urchin", "kelp", "-"), ("sea urchin", "otter", "+")]


@pytest.mark.parametrize("form", POLARITIES)
def test_ways_of_marking_a_sign(read, form):
    assert read("\n".join(labelled(form, REEF))) == read("\n".join(plain(REEF)))


@pytest.mark.parametrize("form", WRAPPINGS)
def test_ways_of_wrapping_a_link(read, form):
    assert read("\n".join(wrapped(form, plain(REEF)))) == read("\n".join(plain(REEF)))


@settings(max_examples=200)
@given(link_lists(), st.data())
def test_decoration_gives_the_same_model_or_a_refusal(read, links, data):
    lines = plain(links)
    form = data.draw(st.sampled_from([None, *POLARITIES]))
    marked = labelled(form, links) if form else lines
    decorated = wrapped(data.draw(st.sampled_from(["{x}", *WRAPPINGS, *LEFTOVERS])), marked)
    if data.draw(st.booleans()):
        decorated = [data.draw(st.sampled_from(x)) for x in zip(lines, decorated, strict=True)]
    try:
        model = read("\n".join(decorated))
    except InputError:
        return
    assert model == parse_links("\n".join(lines)), decorated


@pytest.mark.parametrize(
    "text",
    [
        "edges <- parse.digraph(c('kelp *-> urchin', 'kelp -* kelp'))",
        'library(QPress)\nm <- parse.digraph(c(\n  "kelp*->urchin", # grazing\n  "kelp-*kelp"\n))',
        'x = c("kelp *-> urchin", "kelp -* kelp")\nm <- parse.digraph(x)',
        'parse.digraph(c("kelp *-> urchin", "kelp -* kelp"), labels = c("kelp", "urchin"))',
        'c("kelp *-> urchin",\n  "kelp -* kelp")',
        '[1] "kelp *-> urchin" "kelp -* kelp"',
        "kelp -> urchin, urchin -* kelp, kelp -* kelp",
        "kelp → urchin\nurchin -| kelp\nkelp -o kelp",
        "Links:\n```\nkelp *-> urchin\nkelp -* kelp\n```\nThat is all.",
    ],
)
def test_pasted_links(read, text):
    assert read(text) == parse_links("kelp *-> urchin; kelp -* kelp")


def test_numbers_after_the_names_are_strengths():
    for text in ("a -> b 0.5; b -> a -2", "a -> b : 0.5; b -* a : 2", "a -> b (0.5); b -> a (-2)"):
        assert [(x.sign, x.strength) for x in parse_links(text).links] == [(1, 0.5), (-1, 2)]


@pytest.mark.parametrize(
    "name",
    [
        *("Nitrogen (N)", "Sulphur (S)", "Habitat: Pelagic", "C:N", "age 2", "fish (2)", "Cod 3+"),
        *("Gram negative", "Daphnia sp.", "cod >=30cm", "% cover", "Revenue ($)", "[Ca]", "x'"),
        *("Fish (unknown)", "2,4-D", "Cod & haddock", "ratio 1:2", "Steller's eider"),
    ],
)
def test_names_that_only_resemble_syntax(read, name):
    assert read(f"x -> {name}").nodes == ("x", name)
    assert read(f"{name} -> x").nodes == (name, "x")


@pytest.mark.parametrize("name", ["PM 2.5", "Gram (-)", "birds, small", "T [C]"])
def test_a_doubtful_name_is_one_if_quoted_or_used_on_both_sides(name):
    assert parse_links(f'x -> "{name}"').nodes == ("x", name)
    assert parse_links(f"x *-> {name}; {name} -* {name}").nodes == ("x", name)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a -* b : +", "different signs"),
        ("a *-> b : -", "different signs"),
        ("a <-> b : -", "a link for each direction"),
        ("a -> b\nb -> c, d", "line 2: 'c, d' looks like more than a name"),
        ("a -> b (grazing); b -* a", "more than a name"),
        ("a -> b+; b -> a-", "more than a name"),
        ("a -> b 0.5", "double quotes"),
        ("kelp --eats--> urchin", "more than a name"),
        ("kelp -.-> urchin", "more than a name"),
        ("(-) kelp -> urchin", "more than a name"),
        ("a -> !b", "more than a name"),
        ("a -> b & c; b -* a; c -* a", "more than a name"),
        ("A[kelp] --> B", "more than a name"),
        ("+ a -> b\n- b -> a", "more than a name"),
    ],
)
def test_leftovers_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        parse_links(text)


def test_both_signs_may_be_made_unknown():
    assert load("a -> b; a -* b; a -> b", mixed_as_unknown=True) == parse_links("a -<> b")
