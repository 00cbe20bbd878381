"""What the server refuses and what it writes, asked of a server that each test starts."""

import base64
import json
import socket
from contextlib import ExitStack
from http.client import HTTPConnection

import pytest

from loopan.editor import edit, worker
from loopan.editor.guard import REQUEST_BYTES
from loopan.editor.lanes import Lane
from loopan.editor.server import Server
from loopan.editor.session import Session
from loopan.errors import InputError
from loopan.formats import native
from loopan.loading import load
from tests.editor.driving import command

KELP = 'links = ["kelp *-> urchin", "kelp -* kelp"]\n'
OTHER = 'links = ["grass *-> hare"]\n'
TASKS = ["start", "change", "preview", "save", *worker.TASKS]


class Client:
    def __init__(self, port, key):
        self.port, self.key = port, key

    def send(self, method, path, body=None, headers=()):
        connection = HTTPConnection("127.0.0.1", self.port, timeout=120)
        try:
            connection.request(method, path, body, {"X-Loopan-Key": self.key} | dict(headers))
            response = connection.getresponse()
            return response.status, response.read(), response.headers
        finally:
            connection.close()

    def ask(self, task, headers=(), **request):
        status, body, _ = self.send("POST", f"/api/{task}", json.dumps(request), headers)
        return status, json.loads(body)

    def save(self, model, file=None):
        start = self.ask("start")[1]
        return self.ask("save", model=model, file=file or start["file"], stamp=start["stamp"])


@pytest.fixture
def serve(tmp_path, monkeypatch):
    async def no_warming(lane):
        pass

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Lane, "open", no_warming)
    with ExitStack() as stack:

        def start(source=None):
            listener = stack.enter_context(socket.create_server(("127.0.0.1", 0)))
            server = stack.enter_context(Server(Session(source, load), listener))
            return Client(listener.getsockname()[1], server.key)

        yield start


@pytest.fixture
def file(tmp_path):
    (tmp_path / "kelp.toml").write_text(KELP)
    return tmp_path / "kelp.toml"


def test_every_request_for_a_model_needs_the_key(serve, file):
    client = serve(file)
    for task in TASKS:
        for key in ("", client.key[:-1], "é"):
            status, answer = client.ask(task, {"X-Loopan-Key": key}, model=OTHER, file="new.toml")
            assert (status, list(answer)) == (403, ["error"])
    assert list(file.parent.iterdir()) == [file]
    assert "urchin" in client.ask("start")[1]["document"]["model"]
    status, page, headers = client.send("GET", "/", headers={"X-Loopan-Key": ""})
    assert status == 200
    assert b"urchin" not in page and client.key.encode() not in page
    assert "default-src 'none'" in headers["Content-Security-Policy"]


def test_only_its_own_host_and_origin_are_served(serve, file):
    client = serve(file)
    port = client.port
    for host in (f"example.test:{port}", f"127.0.0.1.example.test:{port}", "127.0.0.1", ""):
        assert client.ask("start", {"Host": host})[0] == 403
        assert client.send("GET", "/", headers={"Host": host})[0] == 403
    for origin in (
        "http://example.test",
        "null",
        "http://127.0.0.1:1",
        f"https://127.0.0.1:{port}",
    ):
        assert client.ask("start", {"Origin": origin})[0] == 403
    for host in (f"127.0.0.1:{port}", f"localhost:{port}"):
        assert client.ask("start", {"Host": host, "Origin": f"http://{host}"})[0] == 200


def test_requests_are_limited_in_size_and_must_be_json(serve):
    client = serve()
    declared = {"Content-Length": str(REQUEST_BYTES + 1)}
    assert client.send("POST", "/api/start", headers=declared)[0] == 413
    assert client.send("POST", "/api/start", iter([b" " * REQUEST_BYTES, b"{}"]))[0] == 413
    assert client.send("POST", "/api/start", iter([b" " * (REQUEST_BYTES - 2), b"{}"]))[0] == 200
    for body in ("{", "[]", "[" * 100_000, b"\xff", '{"model": 3, "change": {"action": "keep"}}'):
        assert client.send("POST", "/api/change", body)[0] == 400


def test_no_request_reads_a_path(serve, file):
    client = serve()
    for path in ("/kelp.toml", "/../server.py", "/%2e%2e/server.py", f"/{file}"):
        assert client.send("GET", path)[0] == 404
    assert client.ask("change", model=str(file), change={"action": "keep"})[0] == 400
    for request in ({"motif": str(file)}, {"name": str(file), "content": ""}):
        assert client.ask("open", **request)[0] == 400
    content = base64.b64encode(b"grass *-> hare").decode()
    opened = client.ask("open", name=str(file), content=content)[1]
    assert native.parse(opened["model"]).nodes == ("grass", "hare")


def test_a_new_name_stays_in_the_folder_and_replaces_nothing(serve, file, tmp_path):
    (folder := tmp_path / "work").mkdir()
    (folder / "taken.toml").write_text(KELP)
    (folder / "link.toml").symlink_to(tmp_path / "absent.toml")
    client = serve(folder / "new.toml")
    for name in ("../kelp.toml", str(file), "a\\b.toml", ".toml", "a.py", "a\0.toml", "nul.toml"):
        assert client.save(OTHER, name)[0] == 400
    for name in ("taken.toml", "link.toml"):
        assert client.save(OTHER, name)[0] == 409
    assert file.read_text() == (folder / "taken.toml").read_text() == KELP
    assert client.save(OTHER)[0] == client.save(KELP)[0] == 200
    assert load(folder / "new.toml") == load(file)
    names = {x.name for x in tmp_path.rglob("*")}
    assert names == {"work", "kelp.toml", "taken.toml", "link.toml", "new.toml"}


def test_a_file_changed_meanwhile_is_left_alone(serve, file):
    client = serve(file)
    file.write_text(KELP + "# a colleague's remark\n")
    status, answer = client.save(OTHER)
    assert (status, file.read_text()) == (409, KELP + "# a colleague's remark\n")
    assert "has changed" in answer["error"]
    assert client.save(OTHER, "mine.toml")[0] == 200


def test_one_tab_does_not_save_over_another(serve, file):
    client = serve(file)
    stamp = client.ask("start")[1]["stamp"]
    assert client.ask("save", model=OTHER, file=file.name, stamp=stamp)[0] == 200
    assert client.ask("save", model=KELP, file=file.name, stamp=stamp)[0] == 409
    assert load(file).nodes == ("grass", "hare")


@pytest.mark.parametrize("name", ["kelp.txt", "kelp.toml"])
def test_a_file_of_another_format_is_never_replaced(serve, tmp_path, name):
    (tmp_path / name).write_text("kelp *-> urchin\n")
    client = serve(name)
    assert client.ask("start")[1]["file"] is None
    assert client.save(OTHER, name)[0] in (400, 409)
    assert (tmp_path / name).read_text() == "kelp *-> urchin\n"


def test_a_failed_save_leaves_the_file_whole(serve, file, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    client = serve(file)
    assert client.save("links = [")[0] == client.save("")[0] == 400
    monkeypatch.setattr("os.fsync", full)
    assert "No space left" in client.save(OTHER)[1]["error"]
    assert [(x, x.read_text()) for x in file.parent.iterdir()] == [(file, KELP)]


def test_saving_keeps_comments(serve, file):
    file.write_text(f'# After Estes\r\ntitle = "Bay #2"  # or #3\r\n{KELP}')
    client = serve(file)
    assert "comments" in client.save(OTHER)[1]["said"]
    once = file.read_text()
    assert once.startswith('# After Estes\n# title = "Bay #2"  # or #3\n\nversion')
    assert "comments" not in client.save(OTHER)[1]["said"].rpartition("toml")[2]
    assert file.read_text() == once


def test_a_busy_port_is_refused():
    with socket.create_server(("127.0.0.1", 0)) as taken, pytest.raises(InputError, match="port=0"):
        edit(port=taken.getsockname()[1], browser=False)


def test_the_command_prints_a_loopback_address_with_its_key(file):
    with command(file) as address:
        root, _, key = address.partition("/?key=")
        host, _, port = root.rpartition(":")
        assert host == "http://127.0.0.1" and len(key) >= 32
        assert Client(int(port), key).ask("verdict", model=KELP)[1]["verdict"] == "S"
