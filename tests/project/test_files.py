"""Files are written whole or not at all."""

import pytest

from loopan.files import write_whole


def test_pieces_are_joined(tmp_path):
    write_whole(tmp_path / "out.txt", iter(["Ω", "\n", "η"]))
    assert (tmp_path / "out.txt").read_bytes() == "Ω\nη".encode()


def test_a_failure_between_pieces_leaves_the_old_file(tmp_path):
    def pieces():
        yield "new"
        raise KeyboardInterrupt

    file = tmp_path / "out.txt"
    write_whole(file, "old")
    with pytest.raises(KeyboardInterrupt):
        write_whole(file, pieces())
    assert [(path, path.read_text()) for path in tmp_path.iterdir()] == [(file, "old")]
