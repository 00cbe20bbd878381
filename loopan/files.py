"""Writing a file whole or not at all."""

import os
import shutil
from collections.abc import Iterable
from pathlib import Path

from loopan.errors import InputError

PathLike = str | os.PathLike[str]


def write_whole(path: PathLike, content: str | bytes | Iterable[str]) -> None:
    """Replace `path` with `content` (text as UTF-8); a failure leaves the old file untouched.

    Text that comes in pieces is written as it comes, so it need not fit in memory.
    """
    pieces = [content] if isinstance(content, str | bytes) else content
    data = (piece.encode() if isinstance(piece, str) else piece for piece in pieces)
    target = Path(path)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device cannot be replaced
            with target.open("wb") as file:
                file.writelines(data)
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror}") from error


def _replace(target: Path, data: Iterable[bytes]) -> None:
    draft = target.with_name(f".loopan-{os.urandom(6).hex()}.part")
    try:
        with draft.open("xb") as file:
            file.writelines(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
