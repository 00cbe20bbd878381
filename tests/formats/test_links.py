"""QPress's notation."""

import re

import pytest

from loopan.errors import InputError
from loopan.formats import parse_links
from loopan.model import Link


@pytest.mark.parametrize(
    ("arrow", "on_b", "on_a"),
    [
        ("->", 1, 0),
        ("-*", -1, 0),
        ("<-", 0, 1),
        ("*-", 0, -1),
        ("*->", 1, -1),
        ("<-*", -1, 1),
        ("*-*", -1, -1),
        ("<->", 1, 1),
        ("*−>", 1, -1),
    ],
)
@pytest.mark.parametrize("space", ["", " ", "\t"])
def test_each_mark_is_the_effect_on_the_name_beside_it(read, arrow, space, on_b, on_a):
    text = f"a{space}{arrow}{space}b"
    assert parse_links(text).matrix == read(text).matrix == ((0, on_a), (on_b, 0))


def test_dashes_make_a_link_uncertain_and_pair_its_directions():
    assert parse_links("a *--> b; b ---<> c").links == (
        Link("a", "b", 1, uncertain=True, pair=1),
        Link("b", "a", -1, uncertain=True, pair=1),
        Link("b", "c", None, uncertain=True),
    )


def test_hyphens_stay_in_names_and_comments_are_ignored(read):
    model = read(
        "# a -* b, or so\nmacro-algae *-> sea urchin  # grazing; heavy\nNO3- -> macro-algae"
    )
    assert model.nodes == ("macro-algae", "sea urchin", "NO3-")
    assert len(model.links) == 3


def test_a_line_without_marks_declares_variables():
    model = parse_links("a -* c; b - b")
    assert model.nodes == ("a", "c", "b")
    assert model.exact_notes == ("Not linked to any other variable: b.",)


def test_case_merges_names_but_not_symbols():
    model = parse_links("Hare -> P; hare -* p")
    assert model.nodes == ("Hare", "P", "p")
    assert "Hare = hare" in model.notes[0]
    assert "P ≠ p" in model.notes[1]


def test_a_repeated_link_counts_once_and_is_certain_if_it_ever_is():
    model = parse_links("a --> b; a -> b")
    assert model.links == (Link("a", "b", 1),)
    assert "more than once" in model.notes[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a -> b\n\na -* b", "line 3: conflicting links: a -> b and a -\\* b"),
        ("a *-> a", "conflicting links"),
        ("a -< b", "unknown arrow '-<'"),
        ("a ->> b", "unknown arrow '->>'"),
        ("a *-o b", "unknown arrow '\\*-o'"),
        ("a -> b; c d", "no arrow in 'c d'"),
        ("a -> b c -> d", "more than one arrow"),
        ("a ->", "a name on each side"),
        (" # nothing", "no links"),
    ],
)
def test_bad_links(text, message):
    with pytest.raises(InputError, match=message):
        parse_links(text)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        ("x -> fish#1; y -* fish#2", "A # starts a comment"),
        ("x -> fish #1", "A # starts a comment"),
        ("birds, small -* flies; birds, small -* moths", "Taken as one name.*'birds, small'"),
        ("hare -> grass (-1)", "Labels were read as signs"),
    ],
)
def test_text_that_may_be_meant_otherwise_is_noted(text, note):
    assert re.match(note, parse_links(text).notes[0])


def test_plain_comments_and_numbered_names_need_no_note():
    assert not parse_links("#1\nage 0 -> age 1 # growth\nage 1 -> age 0 #birth").notes


def test_a_file_in_another_notation_is_told_the_arrows(read):
    with pytest.raises(InputError, match=r"line 1: no arrow in .* write ->"):
        read("grass => hare\nhare => lynx")


def test_a_table_may_hold_another_notation_in_a_name(read):
    assert read(";N→P\nN→P;-1").nodes == ("N→P",)
