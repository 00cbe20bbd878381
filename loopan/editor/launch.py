"""Starting and stopping the editor."""

import os
import socket
import sys
import threading
import webbrowser
from collections.abc import Mapping
from contextlib import suppress

from loopan.errors import InputError, whole_number
from loopan.loading import ModelLike, load
from loopan.model import Model
from loopan.parameters import option

HOST = "127.0.0.1"
USUAL_PORTS = range(8642, 8662)
"""A browser keeps unsaved work by port, so the editor comes back to the same one if it can."""

_QUICKLY_LAID_OUT = 50


def edit(
    model: "ModelLike | None" = None,
    *,
    port: int | None = None,
    browser: bool = True,
    rows: str | None = None,
    self_limit: bool = False,
    types: Mapping[str, str] | None = None,
    sheet: str | None = None,
    feeding: bool = False,
    mixed_as_unknown: bool = False,
    encoding: str | None = None,
) -> None:
    """Draw a model in the browser, and watch the answers change. Runs until it is interrupted.

    The page is served to this machine only. Its address is printed, and holds the key without
    which no model is given out or saved.

    Parameters
    ----------
    model : ModelLike, optional
        Anything that `load` takes, or the name of a ``.toml`` file that does not exist yet.
        Saving replaces a TOML file, and asks for a new name in any other case.
    port : int, optional
        By default 8642, or the next that is free. 0 takes any free port.
    browser : bool
        Open the page in the default browser.
    rows, self_limit, types, sheet, feeding, mixed_as_unknown, encoding
        As in `load`.

    Examples
    --------
    >>> edit("kelp.toml")  # doctest: +SKIP
    http://127.0.0.1:8642/?key=...
    """
    from loopan.editor.server import Server
    from loopan.editor.session import Session

    def read(source: ModelLike) -> Model:
        loaded = load(
            source,
            rows=rows,
            self_limit=self_limit,
            types=types,
            sheet=sheet,
            feeding=feeding,
            mixed_as_unknown=mixed_as_unknown,
            encoding=encoding,
        )
        if len(loaded) > _QUICKLY_LAID_OUT and not loaded.positions:
            print(f"Laying out {len(loaded):,} variables…", file=sys.stderr)
        return loaded

    with _listening(port) as listener:
        port = listener.getsockname()[1]
        with Server(Session(model, read), listener) as server, suppress(KeyboardInterrupt):
            print(server.address, flush=True)
            print("The editor is at this address. Ctrl-C stops it.", file=sys.stderr)
            if browser:  # a text browser would not return until it is closed
                threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
            server.wait()
    print(
        "\nStopped. Any unsaved work stays in the browser, and comes back when you edit the same "
        f"model with {option('port', port)}.",
        file=sys.stderr,
    )


def _listening(port: int | None) -> socket.socket:
    if port is None:
        for usual in USUAL_PORTS:
            with suppress(OSError):
                return socket.create_server((HOST, usual))
    port = whole_number(0 if port is None else port, option("port"), 0, 65535)
    try:
        return socket.create_server((HOST, port))
    except OSError as error:
        raise InputError(
            f"cannot listen on port {port}: {os.strerror(error.errno or 0)}; "
            f"{option('port', 0)} takes a free one"
        ) from error
