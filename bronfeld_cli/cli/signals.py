"""Ctrl-C and `kill` as exceptions, so that unfinished files are removed on the way out."""

import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

_RETRY_SECONDS = 0.02


@contextmanager
def handling(number: int, handler: Any) -> Iterator[None]:
    earlier = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, earlier)


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    with handling(signal.SIGTERM, lambda number, _: sys.exit(128 + number)):
        yield


@contextmanager
def insisting_on_ctrl_c() -> Iterator[None]:
    """Let Ctrl-C out as `KeyboardInterrupt`, wherever it lands.

    An extension module that is being imported turns it into another error. A finaliser or a
    callback from the compiler prints it and goes on, so there it is raised again a moment later.
    """
    earlier_handler, earlier_hook = signal.getsignal(signal.SIGINT), sys.unraisablehook
    pressed = False

    def interrupt(*_: object) -> None:
        nonlocal pressed
        pressed = True
        raise KeyboardInterrupt

    def retry(lost: "sys.UnraisableHookArgs") -> None:
        if lost.exc_type is KeyboardInterrupt:
            threading.Timer(_RETRY_SECONDS, signal.raise_signal, [signal.SIGINT]).start()
        elif not pressed:  # afterwards, half-made objects fail as they are thrown away
            earlier_hook(lost)

    sys.unraisablehook = retry
    try:
        with handling(signal.SIGINT, interrupt if callable(earlier_handler) else earlier_handler):
            yield
    except Exception:
        if pressed:
            raise KeyboardInterrupt from None
        raise
    finally:
        if not pressed:
            sys.unraisablehook = earlier_hook
