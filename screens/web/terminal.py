"""Joins a browser's socket to a display in a process of its own.

The packets are those of Textual's web driver. The library's own server is not used, since it stops
reading a display whose socket has failed, and then waits for it without limit.
"""

import asyncio
import json
import os
import sys
from asyncio.subprocess import PIPE, Process
from contextlib import suppress

from aiohttp import WSMsgType, web

from screens.web import lifeline

# Why a socket was closed. After any other code the page tries again.
ENDED, TAKEN_OVER, FAILED = 1000, 4000, 4001
_TRY_AGAIN = 1012

_BEAT_S = 0.5
_SILENT_BEATS, _LOST_BEATS = 4, 40  # counted, not timed, so that our own stall is not blamed
_MOST_CELLS = 1000  # either way
_LONGEST_REASON = 120  # bytes, of the 123 that a socket's closing can carry


class Terminal:
    def __init__(self, request: web.Request) -> None:
        self._request = request
        self.socket = web.WebSocketResponse(autoping=False, timeout=1.0, max_msg_size=65_536)
        self._output = asyncio.Queue[bytes]()
        self._stop, self._code = asyncio.Event(), _TRY_AGAIN
        self._unanswered, self._shown = 0, False

    @property
    def silent(self) -> bool:
        return self._unanswered >= _SILENT_BEATS

    def stop(self, code: int = _TRY_AGAIN) -> None:
        if not self._stop.is_set():
            self._code = code
            self._stop.set()

    async def run(self, *arguments: str, turn: asyncio.Lock | None = None) -> None:
        """Runs a module of ours, in its `turn`, until either end goes. It leaves no process."""
        await self.socket.prepare(self._request)
        reason = b""
        async with turn or asyncio.Lock():
            if not self._stop.is_set():
                reason = await self._show(arguments)
        with suppress(OSError, TimeoutError):
            async with asyncio.timeout(2.0):
                await self.socket.close(code=self._code, message=reason)

    async def _show(self, arguments: tuple[str, ...]) -> bytes:
        """Returns the display's last words, if it failed."""
        theirs, ours = os.pipe()
        with open(ours, "wb", buffering=0) as line:  # noqa: ASYNC230, PTH123
            try:
                process = await asyncio.create_subprocess_exec(
                    sys.executable, "-P", "-m", *arguments,
                    stdin=PIPE, stdout=PIPE, stderr=PIPE, pass_fds=[theirs],
                    env=self._environment(theirs), start_new_session=True,
                )  # fmt: skip
            finally:
                os.close(theirs)
            assert process.stderr is not None
            complaint = asyncio.create_task(process.stderr.read())
            reading = asyncio.create_task(self._read_the_display(process))
            talk = self._read_the_browser(process), self._write(), self._beat(ours)
            tasks = [asyncio.create_task(each) for each in (*talk, self._stopped())]
            try:
                await asyncio.wait([reading, *tasks], return_when=asyncio.FIRST_COMPLETED)
                left_by_itself = reading.done()
            finally:
                for task in tasks:
                    task.cancel()
                line.close()
                await self._see_out(process, reading.done())
                await asyncio.gather(reading, *tasks, return_exceptions=True)
        words = (await complaint).decode(errors="replace").strip()
        if words:
            print(words, file=sys.stderr, flush=True)
        if left_by_itself:
            self.stop(FAILED if (code := process.returncode or 0) > 0 else _after(code))
        last = words.rpartition("\n")[2].removeprefix("headend: ") if self._code == FAILED else ""
        return last.encode()[:_LONGEST_REASON].decode(errors="ignore").encode()

    async def _see_out(self, process: Process, leaving: bool) -> None:
        """One that has shown nothing yet has nothing to put away."""
        try:
            if self._shown or leaving:
                _send(process, b"M", json.dumps({"type": "quit"}))
                with suppress(TimeoutError):
                    await asyncio.wait_for(process.wait(), lifeline.LEAVES_WITHIN_S)
        finally:
            if process.returncode is None:
                with suppress(ProcessLookupError):
                    process.kill()
        await process.wait()

    def _environment(self, pipe: int) -> dict[str, str]:
        query = self._request.query
        return {
            **os.environ,
            "TEXTUAL_DRIVER": "textual.drivers.web_driver:WebDriver",
            "TEXTUAL_COLOR_SYSTEM": "truecolor",
            "COLUMNS": str(_cells(query.get("width"), 80)),
            "ROWS": str(_cells(query.get("height"), 24)),
            lifeline.VARIABLE: str(pipe),
        }

    async def _stopped(self) -> None:
        await self._stop.wait()

    async def _read_the_display(self, process: Process) -> None:
        """To its end, whatever has become of the browser, so that it never waits to write."""
        assert process.stdout is not None
        while await process.stdout.readline() not in (b"__GANGLION__\n", b""):
            pass
        with suppress(asyncio.IncompleteReadError):
            while True:
                head = await process.stdout.readexactly(5)
                payload = await process.stdout.readexactly(int.from_bytes(head[1:], "big"))
                if head.startswith(b"D"):
                    self._shown = True
                    self._output.put_nowait(payload)

    async def _write(self) -> None:
        while True:
            data = await self._output.get()
            if not data:
                await self.socket.ping()
            await self.socket.send_bytes(data)

    async def _beat(self, line: int) -> None:
        """The browser answers the ping. Its page sees only the empty message that follows."""
        while self._unanswered < _LOST_BEATS:
            self._output.put_nowait(b"")
            await asyncio.sleep(_BEAT_S)
            self._unanswered += 1
            if self._unanswered == _SILENT_BEATS:
                os.write(line, b".")

    async def _read_the_browser(self, process: Process) -> None:
        async for message in self.socket:
            self._unanswered = 0
            if message.type == WSMsgType.PING:
                await self.socket.pong(message.data)
            elif message.type == WSMsgType.TEXT:
                with suppress(ValueError, RecursionError):
                    _pass_on(process, json.loads(message.data))


def _after(exit_code: int) -> int:
    """A display that was killed can be opened again."""
    return ENDED if exit_code == 0 else _TRY_AGAIN


def _pass_on(process: Process, message: object) -> None:
    match message:
        case ["stdin", str(keys)]:
            _send(process, b"D", keys)
        case ["resize", {"width": width, "height": height}]:
            size = {"width": _cells(width, 80), "height": _cells(height, 24)}
            _send(process, b"M", json.dumps({"type": "resize", **size}))
        case ["focus" | "blur" as change]:
            _send(process, b"M", json.dumps({"type": change}))


def _send(process: Process, kind: bytes, text: str) -> None:
    if process.stdin and not process.stdin.is_closing():
        payload = text.encode()
        process.stdin.write(kind + len(payload).to_bytes(4, "big") + payload)


def _cells(given: object, otherwise: int) -> int:
    text = str(given)
    return min(max(int(text), 1), _MOST_CELLS) if text.isdecimal() and len(text) < 9 else otherwise
