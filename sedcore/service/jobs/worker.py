"""A worker process. It ends when its pipes close, so it never outlives the server.

Each task has a thread, so that it can wait at a report of its progress while another has its turn.
"""

import logging
import os
import signal
import sys
import threading
import time
from contextlib import suppress
from queue import SimpleQueue
from typing import IO

from ...catalogues import catalogue
from ...language import ENGLISH, N_, speaking
from ...model.errors import InputError
from ...text.places import refusal_text
from ..tasks.catalogue import TASKS, warm_up
from . import channel

_SECONDS_BETWEEN_REPORTS = 0.15


class _Cancelled(Exception):
    pass


def _do(task: str, payload: bytes, orders: SimpleQueue[int], outbox: IO[bytes]) -> tuple[int, bytes]:
    reported = time.monotonic()

    def progress(share: float) -> None:
        nonlocal reported
        if time.monotonic() - reported >= _SECONDS_BETWEEN_REPORTS:
            channel.send(outbox, channel.PROGRESS, repr(float(share)).encode())
            if orders.get() == channel.STOP:
                raise _Cancelled
            reported = time.monotonic()

    try:
        name, _, language = task.partition(" ")
        with speaking(catalogue(language or ENGLISH)):
            return channel.RESULT, TASKS[name](payload, progress)
    except (_Cancelled, BrokenPipeError):
        return channel.CANCELLED
    except InputError as error:
        return channel.ERROR, refusal_text(error).encode()
    except MemoryError:
        return channel.ERROR, N_("The job needs more memory than the server has.").encode()
    except Exception:
        logging.exception("The task %s failed", task)
        return channel.FAULT


def _serve(inbox: IO[bytes], outbox: IO[bytes]) -> None:
    orders: dict[bytes, SimpleQueue[int]] = {}

    def answer(number: bytes, task: str, payload: bytes) -> None:
        reply = _do(task, payload, orders[number], outbox)
        del orders[number]
        with suppress(BrokenPipeError):
            channel.send(outbox, *reply)

    channel.send(outbox, channel.READY)
    while True:
        kind, content = channel.receive(inbox)
        number, _, task = content.partition(b" ")
        if kind == channel.TASK:
            orders[number] = SimpleQueue()
            threading.Thread(
                target=answer, args=(number, task.decode(), channel.receive(inbox)[1]), daemon=True
            ).start()
        else:
            orders[number].put(kind)


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is the server's to handle
    outbox = sys.stdout.buffer
    sys.stdout = sys.stderr  # a stray print must not enter the channel
    warm_up()
    with suppress(EOFError, BrokenPipeError):
        _serve(sys.stdin.buffer, outbox)
    os._exit(0)  # a task may be in a kernel or hold the pipe, and nobody waits for it


if __name__ == "__main__":
    main()
