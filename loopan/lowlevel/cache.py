"""Machine code on disk. Whatever goes wrong here costs only the time to compile again.

A file holds a checksum of its key and its code, and then the code. It is written whole or not at
all, and is read only if no other user could have written it.
"""

import os
from contextlib import suppress
from hashlib import sha256
from pathlib import Path

from loopan.errors import InputError
from loopan.files import write_whole

_MOST_FILES = 500
_CHECKSUM = sha256().digest_size


def read(key: str) -> bytes | None:
    """The code that is kept under `key`, if it is there and sound."""
    with suppress(OSError):
        if (path := _path(key)) and path.is_file():
            with path.open("rb") as file:
                checksum, code = file.read(_CHECKSUM), file.read()
                if _is_own(os.fstat(file.fileno())) and checksum == _checksum(key, code):
                    return code
    return None


def write(key: str, code: bytes) -> None:
    """Keep `code` under `key` if that is possible, and drop the oldest files of a full folder."""
    with suppress(OSError, InputError):
        if path := _path(key):
            path.unlink(missing_ok=True)
            write_whole(path, _checksum(key, code) + code)
            path.chmod(0o600)
            for old in sorted(path.parent.glob("*.code"), key=os.path.getmtime)[:-_MOST_FILES]:
                old.unlink()


def folder() -> Path | None:
    """The folder of machine code, unless it cannot be made or others could write to it."""
    try:
        if chosen := os.environ.get("LOOPAN_CACHE"):
            base = Path(chosen)
        else:
            caches = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
            base = Path(caches or Path.home() / ".cache") / "loopan"
        place = (base / "kernels").resolve()
        place.mkdir(mode=0o700, parents=True, exist_ok=True)
        # Windows does not show who may write, but keeps each user's own folder private.
        private = hasattr(os, "getuid") or place.is_relative_to(Path.home().resolve())
        return place if private and _is_own(place.stat()) else None
    except (OSError, RuntimeError, ValueError):
        return None


def _path(key: str) -> Path | None:
    place = folder()
    return place and place / f"{sha256(key.encode()).hexdigest()[:32]}.code"


def _checksum(key: str, code: bytes) -> bytes:
    return sha256(key.encode() + code).digest()


def _is_own(status: os.stat_result) -> bool:
    return not hasattr(os, "getuid") or (
        status.st_uid == os.getuid() and not status.st_mode & 0o022
    )
