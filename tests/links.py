"""The far ends of real links, for tests: pseudo-terminals, processes and brokers."""

import asyncio
import os
import select
import shutil
import socket
import subprocess
import threading
import tty

import pytest


def need(*programs):
    for program in programs:
        if not shutil.which(program, path=os.environ["PATH"] + ":/usr/sbin"):
            pytest.skip(f"{program} is not installed")


def terminal(stack):
    """The file of a pseudo-terminal's far end, and the path of its near one."""
    far, near = os.openpty()
    tty.setraw(near)
    stack.callback(os.close, near)
    return stack.enter_context(os.fdopen(far, "r+b", buffering=0)), os.ttyname(near)


def started(stack, command, **options):
    process = stack.enter_context(subprocess.Popen(command, **options))
    stack.callback(process.kill)
    return process


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as finder:
        return finder.getsockname()[1]


def mosquitto(port):
    need("mosquitto")
    return [shutil.which("mosquitto") or "/usr/sbin/mosquitto", "-p", str(port)]


async def comes_true(condition):
    async with asyncio.timeout(60):
        while not condition():  # noqa: ASYNC110 (another thread makes it true)
            await asyncio.sleep(0.01)


def crossed_terminals(stack):
    """The paths of two pseudo-terminals, each of which hears the other."""
    (one, ours), (other, theirs) = terminal(stack), terminal(stack)
    done = threading.Event()

    def relay():
        while not done.is_set():
            for end in select.select([one, other], [], [], 0.05)[0]:
                (other if end is one else one).write(end.read(4096) or b"")

    for end in one, other:
        os.set_blocking(end.fileno(), False)
    (thread := threading.Thread(target=relay)).start()
    stack.callback(lambda: (done.set(), thread.join()))
    return ours, theirs
