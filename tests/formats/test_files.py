"""Recognition, encodings, limits and damage, for every format."""

import gzip
import io
import random
import zipfile
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from loopan import formats
from loopan.errors import InputError, LimitError, LoopanError
from loopan.formats import limits, native
from loopan.model import Model

SAMPLES = {
    path.name: path.read_bytes() for path in sorted(Path(__file__).with_name("samples").iterdir())
}
PONDS = sorted(SAMPLES.keys() - {"bare.csv", "version1_web.toml"})
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]


@pytest.mark.parametrize("name", PONDS)
def test_every_format_is_recognised_in_every_encoding(read, pond, name):
    text = SAMPLES[name].decode().replace("\r\n", "\n")
    saved = [text.encode(encoding) for encoding in ENCODINGS]
    saved += [text.replace("\n", "\r\n"), text.replace("\n", "\r"), gzip.compress(text.encode())]
    for content in saved:
        model = read(content, rows="source" if name == "mental_modeler.csv" else None)
        assert (model.nodes, model.matrix) == (pond.nodes, pond.matrix)


def test_a_guessed_code_page_is_named(read):
    assert "read as cp1252, a guess. If 'héron'" in read("héron -* héron".encode("cp1252")).notes[0]
    russian = "водоросли *-> дафния\nдафния *-> молодой окунь\nокунь -* окунь"
    assert read(russian.encode("cp1251")) == read(russian)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("é -> è\n".encode() + b"\xe9 -* a", "line 2 is not UTF-8"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "not text"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "save it as xlsx"),
        (gzip.compress(b"a -> b", mtime=0)[:-6], "gzipped file is damaged"),
        ("<!DOCTYPE html><html></html>", "web page"),
        ("<svg></svg>", "root <svg>"),
        ('{"a": 1}', "not from Digraph Builder"),
        ("{UTF-8}\nkelp = INTEG(growth, 1)\n\t~\t|", "Vensim.*list its causal links"),
        ('<xmile version="1.0"><isee:prefs/></xmile>', "XMILE"),
        ("targets, factors\na, b & c\nb, a", "BoolNet"),
        ("a, b & !c\nb, a", "BoolNet"),
        ("with(linalg):\nA := matrix(2, 2, [-1, -1, 1, 0]);", "Maple"),
        ("A <- matrix(c(-1, 1,\n -1, 0), 2)", "R script.*write.csv"),
        ("library(QPress)\nedges <- model.dia('a.dia')", "R script"),
        ("x <- parse.digraph(c('a -> b'))\ny <- system.simulate(10, x)", "R script"),
        ("library(LoopAnalyst)\ndata(cm.levins)", "R script"),
        ("import numpy as np\nA = np.eye(2)", "Python script"),
        ("*Vertices 2\n1 a\n2 b", "Pajek"),
        ("graph [\n directed 1\n]", "GML"),
        ("https://example.org/model.csv", "fetches nothing"),
        ('<!DOCTYPE a [<!ENTITY x "y">]><diagram>&x;</diagram>', "entities"),
    ],
)
def test_other_files_are_named(read, content, message):
    with pytest.raises(InputError, match=message):
        read(content)


def test_errors_name_the_file(tmp_path):
    for path in (tmp_path, tmp_path / "absent.csv"):
        with pytest.raises(InputError, match="cannot be read") as refused:
            formats.read(path)
        assert str(refused.value).startswith(str(path))


def zipped(size):
    with zipfile.ZipFile(out := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(size))
    return out.getvalue()


def test_limits_on_size(read, monkeypatch):
    monkeypatch.setattr(limits, "FILE_BYTES", 1000)
    monkeypatch.setattr(limits, "UNPACKED_BYTES", 2000)
    assert len(read("a -> b".ljust(1000))) == len(read(gzip.compress(b"a -> b".ljust(2000)))) == 2
    with pytest.raises(LimitError, match="1,000 bytes"):
        read("a -> b".ljust(1001))
    for packed in (gzip.compress(bytes(2001)), zipped(2001)):
        with pytest.raises(LimitError, match="2,000 unpacked bytes"):
            read(packed)


@pytest.mark.parametrize("depth", [150, 20_000])
def test_limit_on_nesting(read, depth):
    lists = "[" * depth + "]" * depth
    dotted = "version = 1\n" + "a." * depth + "a = 1"
    for text in (lists, f"links = {lists}", dotted, "<a>" * depth + "</a>" * depth):
        with pytest.raises(LimitError, match="100 levels of nesting"):
            read(text)


def test_limit_on_variables(read):
    links = [f"v{i} -> v{i + 1}" for i in range(limits.VARIABLES)]
    assert len(read("\n".join(links[1:]))) == limits.VARIABLES
    listed = "from,to,sign\n" + "".join(link.replace(" -> ", ",") + ",+\n" for link in links)
    web = "[eats]\n" + "".join(link.replace("-> ", "= '") + "'\n" for link in links)
    for text in ("\n".join(links), listed, web):
        with pytest.raises(LimitError, match="5,000 variables"):
            read(text)


@pytest.mark.parametrize(
    ("start", "part", "limit"),
    [
        ("", "a -> b\n", "LINES"),
        ("from,to,sign\n", "a,b,+\n", "LINES"),
        ("from,to,sign\n", "a,b,+\n", "LINKS"),
        ("", "a -> b{}\n", "LINKS"),
        ("digraph {\n", "a -> b{}\n", "LINKS"),
        ("graph LR\n", "a --> b{}\n", "LINKS"),
        ("predator,prey\n", "a,b{}\n", "LINKS"),
        ("<graphml>", '<node id="{}"/>', "VARIABLES"),
        ("", "0,", "COLUMNS"),
        ("<diagram>", "<layer/>", "TAGS"),
    ],
)
def test_limits_on_counts(read, monkeypatch, start, part, limit):
    monkeypatch.setattr(limits, limit, 10)
    with pytest.raises(LimitError, match="limit of 10 "):
        read(start + "".join(map(part.format, range(11))))


def test_a_named_encoding_is_used(read):
    data = "from,to,sign\n藻类,水蚤,1".encode("gbk")
    assert "encoding='gbk'" in read(data).notes[0]
    model = read(data, encoding="gbk")
    assert (model.nodes, model.notes) == (("藻类", "水蚤"), ())
    with pytest.raises(InputError, match="cannot be decoded"):
        read(data, encoding="utf-8")


@pytest.mark.parametrize(
    "bad",
    [
        ("--rows", "bogus"),
        ("--rows", "prey"),
        ("--encoding", "bogus"),
        ("--encoding", "base64"),
        ("--type", "shade=dark"),
    ],
)
@pytest.mark.parametrize("model", ["1I-2-D", "a -> b"])
def test_a_bad_option_is_refused_whatever_the_model(cli, model, bad):
    refused = cli("info", model, *bad)
    assert refused.status == 2
    assert bad[0] in refused.err


def test_bytes_are_read_as_their_file_is(pond):
    assert formats.read_bytes(gzip.compress(SAMPLES["pond.dia"]), "x.dia").matrix == pond.matrix
    with pytest.raises(InputError, match=r"^x\.mdl: this seems to be a Vensim"):
        formats.read_bytes(b"a,b,c\n1,2", "x.mdl")


SCRAPS = st.binary(max_size=3) | st.sampled_from(
    [x.encode() for x in (*',;"\n\t#[]{}<>-*=.0?', "NaN", "null", "1e999", "true", "[]", r"\ud800")]
)


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(data)))
        lost = draw(st.sampled_from([0, 1, 2, 5, 20, len(data)]))
        data = data[:start] + draw(SCRAPS) + data[start + lost :]
    return data


def test_nothing_but_a_refusal_comes_out_of_any_parser():
    rng = random.Random(0)
    scraps = [*",;\"'\n\t#[]{}()<>-*=.0?|:&%\\ ", "NA", "->", "```", "[,1]", "1e999", "²", ""]
    folders = (Path(__file__).with_name(name) for name in ("cases", "samples", "workbooks"))
    files = [path for folder in folders for path in sorted(folder.iterdir())]
    outcomes = set()
    for path in files * 15:
        data = path.read_bytes()
        for _ in range(rng.randint(1, 3)):
            start = rng.randint(0, len(data))
            data = data[:start] + rng.choice(scraps).encode() + data[start + rng.randint(0, 5) :]
        try:
            outcomes.add(type(formats.read_bytes(data, path.name, feeding=rng.random() < 0.2)))
        except (InputError, LimitError) as error:
            outcomes.add(type(error))
    assert {Model, InputError} <= outcomes


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=40)
@given(data=st.data())
def test_a_damaged_file_gives_a_model_or_one_clear_line(read, name, data):
    try:
        model = read(data.draw(damaged(SAMPLES[name])))
    except LoopanError as error:
        place, _, cause = str(error).partition(": ")
        assert place.endswith("model")
        assert cause
        assert "\n" not in cause
    else:
        assert read(native.write(model)) == model
