"""What the editor was opened on, and the only files that it will write."""

import hashlib
import os
import re
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any

from loopan import library
from loopan.editor import documents
from loopan.editor.guard import REQUEST_BYTES
from loopan.errors import InputError, LoopanError
from loopan.files import write_whole
from loopan.formats import limits, native
from loopan.formats.fields import optional, required
from loopan.loading import ModelLike
from loopan.model import Model

_FILE_NAME = re.compile(r'[^\s.\\/:*?"<>|][^\\/:*?"<>|]{0,150}\.toml', re.IGNORECASE)
_DEVICE = re.compile(r"(?:con|prn|aux|nul|com\d|lpt\d)\.", re.IGNORECASE)  # on Windows
_STRING_OR_COMMENT = re.compile(
    r'''"""(?:[^\\]|\\.)*?"{3,5}|\'\'\'.*?'{3,5}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|(#[^\r\n]*)''',
    re.DOTALL,
)


class ConflictError(LoopanError):
    """Saving would replace something that the page has not seen."""


class Session:
    """The model to start from, and its folder.

    The session's own files are the TOML file that it opened and those that it made. One is
    replaced only for a page that shows the *stamp*, a digest, of what the file now holds.
    """

    def __init__(self, source: "ModelLike | None", read: Callable[[ModelLike], Model]) -> None:
        path = _path_of(source)
        self._folder = path.parent if path else Path.cwd()
        self._saving = threading.Lock()
        is_new = path is not None and not os.path.lexists(path) and _is_toml(path)
        if is_new and not self._folder.is_dir():
            raise InputError(f"cannot make {source}: there is no folder {self._folder}")
        # The stamp is taken first, so that a change while the file is read counts as a change.
        data = _contents(path) if path and _is_toml(path) else None
        model = None if source is None or is_new else read(source)
        on_disk = _native(data)
        file = path.name if path and (is_new or on_disk) else None
        self._own = {file} if file else set()
        document = documents.first(model)
        self._name = str(path or hashlib.sha256(document["model"].encode()).hexdigest())
        self._current = {
            "document": document,
            "file": file,
            "stamp": _stamp(data),
            "unsaved": bool(on_disk) and on_disk != model,
            "suggestion": path.stem if path else None,
        }

    def start(self) -> dict[str, Any]:
        """What a page needs to begin: the model as opened or last saved, and the motifs.

        `drafts` are the names under which the browser keeps unsaved work on it.
        """
        file = self._current["file"]
        drafts = [self._name, *([str(self._folder / str(file))] if file else [])]
        about = {"folder": str(self._folder), "motifs": library.ids(), "limit": REQUEST_BYTES}
        return self._current | about | {"drafts": drafts}

    def save(self, request: dict[str, Any]) -> dict[str, Any]:
        """Write the model to a new file in the folder, or to an unchanged one of the session's."""
        name, stamp = required(request, "file", "text"), optional(request, "stamp", "text")
        if (model := documents.model_in(request)) is None:
            raise InputError("there is nothing to save yet; add a variable")
        if name not in self._own:
            _check_name(name)
        with self._saving:
            old = self._replaceable(name, stamp)
            comments = _comments(old.decode("utf-8-sig")) if old else ""
            data = (comments + native.write(model)).encode()
            write_whole(self._folder / name, data)
            self._own.add(name)
            saved = {"file": name, "stamp": _stamp(data), "unsaved": False}
            self._current |= saved | {"document": documents.following(model, request)}
        moved = bool(old and comments) and not (old or b"").startswith(comments.encode())
        said = f"Saved {self._folder / name}." + " Its comments now stand at the top." * moved
        return saved | {"said": said, "drafts": self.start()["drafts"]}

    def _replaceable(self, name: str, stamp: str | None) -> bytes | None:
        """What the file holds, if it may be written."""
        path = self._folder / name
        if not os.path.lexists(path):
            return None
        if name not in self._own:
            raise ConflictError(f"{name} already exists and is left as it is; choose another name")
        old = _contents(path)
        if old is None or _stamp(old) != stamp or not _native(old):
            raise ConflictError(
                f"{name} has changed since this page read it, and is left as it is; "
                "save your drawing under another name"
            )
        if not os.access(path, os.W_OK):
            raise ConflictError(f"{name} is read-only; save your drawing under another name")
        return old


def _path_of(source: "ModelLike | None") -> Path | None:
    if not isinstance(source, str | os.PathLike):
        return None
    path = Path(source)
    return Path(os.path.abspath(path)) if os.path.isfile(path) or _is_toml(path) else None


def _is_toml(path: Path) -> bool:
    return path.suffix.lower() == ".toml"


def _check_name(name: str) -> None:
    if not (_FILE_NAME.fullmatch(name) and name.isprintable()) or _DEVICE.match(name):
        raise InputError(
            f"cannot save as {name!r:.80}: give a plain name that ends in .toml, without a folder"
        )


def _contents(path: Path) -> bytes | None:
    try:
        is_small = path.is_file() and path.stat().st_size <= limits.FILE_BYTES
        return path.read_bytes() if is_small else None
    except OSError:
        return None


def _stamp(data: bytes | None) -> str | None:
    return None if data is None else hashlib.sha256(data).hexdigest()


def _native(data: bytes | None) -> Model | None:
    """The model, if `data` is in loopan's own format: a name in .toml does not prove that."""
    try:
        return native.parse(data.decode("utf-8-sig")) if data else None
    except (LoopanError, UnicodeError):
        return None


def _comments(text: str) -> str:
    r"""The comments of a TOML document as a header. One that ends a line takes the line along.

    >>> _comments('# Kelp\ntitle = "#1"\nnodes = ["a"]  # so far\n')
    '# Kelp\n# nodes = ["a"]  # so far\n\n'
    """
    lines = []
    for found in _STRING_OR_COMMENT.finditer(text):
        if found[1]:
            line = text[text.rfind("\n", 0, found.start()) + 1 : found.end()].strip()
            lines.append(line if line == found[1].strip() else f"# {line}")
    return "".join(f"{line}\n" for line in lines) + "\n" * bool(lines)
