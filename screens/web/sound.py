"""Sound in the trainee's browser: the loops, fetched once, and then only their levels."""

import base64
import json
from collections.abc import Callable
from functools import cache
from importlib.resources import files

from aiohttp import web

from screens.sound.mixer import pcm
from screens.sound.voices import RATE_HZ, Sounding, voices


class BrowserSpeaker:
    """Writes among the display's output, in an escape sequence that the page picks out."""

    works = True

    def __init__(self, write: Callable[[str], None]) -> None:
        self._write = write

    def play(self, sounding: Sounding) -> None:
        self._write(f"\x1b]7770;{json.dumps(sounding)}\x07")

    def close(self) -> None:
        """The page falls silent when its socket closes."""


@cache
def _script() -> str:
    loops = {
        name: {"pcm": base64.b64encode(pcm(loop)).decode(), "fadeS": fade_s}
        for name, (loop, fade_s) in voices().items()
    }
    player = files("screens.web").joinpath("sound.js").read_text(encoding="utf-8")
    return f"const RATE_HZ = {RATE_HZ}, VOICES = {json.dumps(loops)};\n{player}"


async def sound_script(request: web.Request) -> web.Response:
    return web.Response(text=_script(), content_type="text/javascript")
