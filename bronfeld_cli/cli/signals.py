"""Ctrl-C and `kill` as exceptions, so that unfinished files are removed on the way out."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

_RETRY_SECONDS = 0.02
_HANG_UPS = ("SIGHUP", "SIGBREAK")  # the second is Windows' own


@contextmanager
def handling(number: int, handler: Any) -> Iterator[None]:
    earlier = signal.signal(number, handler)
    try:
        yield
    finally:
        signal.signal(number, earlier)


@contextmanager
def unwinding_on_termination() -> Iterator[None]:
    """Leave by `SystemExit` on `kill`, or when the terminal is closed, unless under `nohup`."""
    numbers = [getattr(signal, name) for name in _HANG_UPS if hasattr(signal, name)]
    numbers = [signal.SIGTERM, *(n for n in numbers if signal.getsignal(n) != signal.SIG_IGN)]

    def leave(number: int, _: object) -> None:
        for each in numbers:  # a closed terminal sends two, and the second would cut the way out
            signal.signal(each, lambda *_: None)
        sys.exit(128 + number)

    with ExitStack() as stack:
        for number in numbers:
            stack.enter_context(handling(number, leave))
        yield


def terminate_main_thread() -> None:
    """From another thread, do what `kill` would. The signal also ends a wait, where it can."""
    if sys.platform == "win32":
        signal.raise_signal(signal.SIGTERM)
    else:
        signal.pthread_kill(threading.main_thread().ident or 0, signal.SIGTERM)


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


@contextmanager
def stopping_on_ctrl_c(offer: Callable[[bool], None]) -> Iterator[Callable[[], bool]]:
    """On a terminal, the first Ctrl-C only makes the function given here true. The next aborts.

    `offer` is told whether that first one is still to be had.
    """
    abort, pressed = signal.getsignal(signal.SIGINT), False

    def stop(*_: object) -> None:
        nonlocal pressed
        pressed = True
        signal.signal(signal.SIGINT, abort)
        offer(False)

    is_watched = any(stream and stream.isatty() for stream in (sys.stderr, sys.stdout))
    offered = is_watched and callable(abort)
    with handling(signal.SIGINT, stop if offered else abort):
        offer(offered)
        try:
            yield lambda: pressed
        finally:
            offer(False)
