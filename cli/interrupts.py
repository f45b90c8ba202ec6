"""Ending a batch command at once, with the words and the exit code of a campaign."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

_STOPS = (signal.SIGINT, signal.SIGTERM)


@contextmanager
def stopping_at_once(last_words: str = "No file was changed.") -> Iterator[None]:
    """Ctrl-C and SIGTERM end the process, and its workers follow. What the block writes must bear that.

    Python runs a signal's handler only once HiGHS has returned. But it writes the signal's number to a socket at once,
    where a thread waits for it.
    """
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    reader, writer = socket.socketpair()
    writer.setblocking(False)
    threading.Thread(target=_watch, args=(reader, last_words), daemon=True).start()
    wakeup = signal.set_wakeup_fd(writer.fileno())
    heeded = [number for number in _STOPS if signal.getsignal(number) != signal.SIG_IGN]
    handlers = {number: signal.signal(number, _wait_for_the_end) for number in heeded}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        signal.set_wakeup_fd(wakeup)
        writer.close()


def _watch(reader: socket.socket, last_words: str) -> None:
    with reader:
        while received := reader.recv(1):
            if received[0] in _STOPS:
                print(f"Stopped. {last_words}", file=sys.stderr, flush=True)
                os._exit(128 + received[0])


def _wait_for_the_end(*_: object) -> None:
    threading.Event().wait()
