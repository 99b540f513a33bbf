"""Lamps and boards: what must be read, however far off it is.

Each claims a place of its own, so none is drawn over another. What governs us chooses first.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from hal.scene import Lamp, Scene, Thing
from screens.cab.window.lens import Lens, nearness
from screens.cab.window.light import Light, Surface, blend, ink
from screens.cab.window.picture import Picture, plain
from screens.cab.window.sprites import CROSSBUCK_FROM

_BLACK, _WHITE, _UNLIT = ink(0x08090A), ink(0xF4F4EE), ink(0x5A6068)
_RED, _YELLOW, _GREEN = ink(0xFF4136), ink(0xFFD21F), ink(0x2BF07A)
_LUNAR = ink(0xDCE8FF)
LAMPS = {
    "red": ("R", _RED),
    "yellow": ("Y", _YELLOW),
    "green": ("G", _GREEN),
    "lunar": ("L", _LUNAR),
}
UNLIT, PLATE = "·", "#"
_MAST_ASIDE_FT, _MAST_FT, _LAMP_FT = 9.0, 15.5, 1.0
_MOST_LETTERS = 16
_SEEN_PAST_CARS = "signal", "train", "flag", "derail"
_FIRST = ("signal", "train", "flag", "derail", "end_of_track", "switch", "speed_board")


class Board(NamedTuple):
    words: str
    ink: int
    paper: int
    aside_ft: float
    up_ft: float


def board_of(thing: Thing) -> Board | None:
    words = plain(thing.shows)[:_MOST_LETTERS]
    match thing.kind:
        case "milepost":
            return Board(words or f"{thing.mp:.0f}", _BLACK, _WHITE, -9, 4.5)
        case "speed_board":
            return Board(words or "?", _BLACK, ink(0xF2B632), 10, 6.5)
        case "whistle_post":
            return Board("W", _BLACK, _WHITE, 9, 5)
        case "yard_limit":
            return Board("END YARD" if words == "out" else "YARD", _BLACK, ink(0xF2B632), 12, 7)
        case "station":
            return Board(
                words or plain(thing.id)[:_MOST_LETTERS] or "?", _WHITE, ink(0x1D3F73), 18, 6
            )
        case "road_crossing":
            return Board("X", _BLACK, _WHITE, 10, 8.5)
        case "railroad_crossing":
            return Board("RRX", _BLACK, _WHITE, 10, 7)
        case "flag":
            letter, colour = LAMPS.get(words, ("?", _WHITE))
            return Board(f"{letter}►", _BLACK, colour, 0 if words == "red" else 7, 4)
        case "switch" if words == "normal":
            return Board("║", _WHITE, ink(0x15803D), -7, 2.5)
        case "switch":
            return Board("<>", _WHITE, ink(0xC2261D), -7, 2.5)
        case "derail" if words == "off":
            return Board("d", _BLACK, _WHITE, 7, 2.5)
        case "derail":
            return Board("DERAIL", _WHITE, ink(0x1D4ED8), 0, 2.5)
        case "end_of_track":
            return Board("END", _WHITE, ink(0xC2261D), 0, 3.5)
    return None


class Signs:
    def __init__(self, picture: Picture, scene: Scene, lens: Lens, light: Light, lit: bool) -> None:
        """`lit` is whether a flashing lamp is on just now."""
        self._picture, self._scene, self._lens, self._light = picture, scene, lens, light
        self._lit = lit
        self._halos: list[Callable[[], None]] = []
        self._posts: list[Callable[[], None]] = []
        self._faces: list[Callable[[], None]] = []

    def paint(self) -> None:
        for thing in sorted(self._scene.things, key=_precedence):
            if not thing.ours and self._is_behind_a_train(thing):
                continue
            if thing.kind not in _SEEN_PAST_CARS and self._would_be_on_a_car(thing):
                continue
            if thing.kind == "signal":
                self._signal(thing)
            elif thing.kind == "train":
                self._train_lamp(thing)
            elif board := board_of(thing):
                self._board(thing, board)
        for stroke in (*self._halos, *self._posts, *reversed(self._faces)):
            stroke()

    def _is_behind_a_train(self, thing: Thing) -> bool:
        aside_ft = self._lens.aside_ft
        return any(
            each.kind == "train"
            and not each.ours
            and 0 < thing.at.ahead_ft - each.at.ahead_ft < each.length_ft
            and aside_ft(each.at) * aside_ft(thing.at) > 0
            for each in self._scene.things
        )

    def _would_be_on_a_car(self, thing: Thing) -> bool:
        """Drawn there, a board would read as the car's own number."""
        return any(
            each.shows in ("cars", "own")
            and each.ours
            and nearness(thing.at.ahead_ft) < nearness(each.at.ahead_ft) / 2
            for each in self._scene.things
        )

    def _place(self, thing: Thing, aside_ft: float) -> tuple[float, float, float, int]:
        """Its x and its foot, the pixels to a foot of height there, and which side it is on."""
        lens, ahead_ft = self._lens, max(thing.at.ahead_ft, 0.0)
        track_ft = lens.aside_ft(thing.at)
        if abs(track_ft) > _MAST_ASIDE_FT / 2 and not thing.ours:
            aside_ft = abs(aside_ft) if track_ft > 0 else -abs(aside_ft)  # clear of our track
        x, up = lens.x(ahead_ft, track_ft + aside_ft), lens.y_per_ft * nearness(ahead_ft)
        return float(x), float(lens.y(ahead_ft)), float(up), -1 if track_ft + aside_ft < 0 else 1

    def _post(self, thing: Thing, x: float, top: float, foot: float, width: float) -> None:
        steel = self._light.on_thing(thing.at.ahead_ft)[Surface.STEEL]
        if foot > top:
            self._posts.append(partial(self._picture.box, x, top, width, foot - top, steel))

    def _board(self, thing: Thing, board: Board) -> None:
        picture, letters = self._picture, len(board.words)
        x, foot, up, side = self._place(thing, board.aside_ft)
        if thing.kind == "road_crossing" and up > CROSSBUCK_FROM:
            return  # near enough for the crossbucks themselves
        margin = int(up > 0.9)
        width = letters + 2 * margin
        column = round(x / 2 - width / 2 + side * bool(board.aside_ft) * width / 2)
        row = int(min(foot - board.up_ft * up, foot - 2) // 2)
        if place := picture.claim(column, row, width, 1, side):
            column, row = place
            self._post(thing, 2 * column + width, 2 * row + 2, foot, 0.7 * up)
            picture.write(column, row, board.words.center(width), board.ink, board.paper)
            if up > 1.6:
                face = 2 * column + width, 2 * row - 1, 2 * width, 4, board.paper
                self._faces.append(partial(picture.box, *face))

    def _signal(self, thing: Thing) -> None:
        picture, lamps = self._picture, thing.lamps or (Lamp("dark"),)
        x, foot, up, side = self._place(thing, _MAST_ASIDE_FT)
        large = up * _LAMP_FT > 1.1 and 3 * len(lamps) + thing.plate < picture.rows - 2
        width, pitch = (7, 3) if large else (3, 1)
        height = pitch * len(lamps) + thing.plate
        row = int(min(foot - _MAST_FT * up, foot - 2 * height - 1) // 2)
        column = round(x / 2 - width / 2 + side * 1.5)
        if not (place := picture.claim(column, row, width, min(height, picture.rows), side)):
            return
        column, row = place[0] + width // 2, place[1]
        # A letter just over or under the head would read as one more lamp.
        picture.taken[max(row - 1, 0) : row + height + 1, column] = True
        self._post(thing, 2 * column + 1, 2 * row + 1, foot, max(1.2 * up, 2 * large))
        for index, lamp in enumerate(lamps[: picture.rows]):
            self._lamp(lamp, column, row + pitch * index + pitch // 2, large, thing.ours)
        if thing.plate and height <= picture.rows:
            picture.write(column, row + height - 1, PLATE, _WHITE, _UNLIT)

    def _lamp(self, lamp: Lamp, column: int, row: int, large: bool, ours: bool) -> None:
        picture, x, y = self._picture, 2 * column + 1, 2 * row + 1
        letter, colour = LAMPS.get(lamp.colour, (UNLIT, _UNLIT))
        if lamp.flashing and not self._lit:
            letter, colour = UNLIT, _UNLIT
        lens_ink = ink(0x1C1F23) if letter == UNLIT else colour if ours else blend(colour, 0, 0.45)
        if letter != UNLIT and ours:
            self._glow(x, y, 4.4 if large else 2.6, colour)
        if large:
            self._faces.append(partial(picture.disc, x, y, 1.8, lens_ink))
            self._faces.append(partial(picture.disc, x, y, 3.1, _BLACK))
        else:
            hood = int(ours and picture.rows > 8)
            if ours:
                self._faces.append(partial(picture.box, x, y - 1, 4, 2, lens_ink))
            self._posts.append(
                partial(picture.box, x, y - 1 - hood, 4 + 2 * ours, 2 + 2 * hood, _BLACK)
            )
        if letter == UNLIT:
            picture.write(column, row, letter, colour, lens_ink)
        elif ours or large:
            picture.write(column, row, letter if ours else letter.lower(), _BLACK, lens_ink)
        else:
            picture.write(column, row, letter.lower(), colour, _BLACK)

    def _glow(self, x: float, y: float, radius: float, colour: int) -> None:
        if self._light.dark or self._scene.fog:
            for wider, share in ((1.45, 0.12), (1.0, 0.32)):
                halo = blend(self._light.lost_in, colour, share)
                self._halos.append(partial(self._picture.disc, x, y, radius * wider, halo))

    def _train_lamp(self, thing: Thing) -> None:
        """The headlight, or the marker on the rear."""
        if not (thing.lamps or thing.ours) or thing.shows == "own":
            return
        head = thing.shows == "head"
        glyph, colour = ("☼", ink(0xFFF8D8)) if head else ("▼", _RED)
        if not thing.lamps:
            glyph, colour = "■", _WHITE
        lit = thing.lamps and (self._lit or not thing.lamps[0].flashing)
        x, foot, up, side = self._place(thing, 0)
        row = int((foot - max((8 if head else 4.5) * up, 1)) // 2)
        if place := self._picture.claim(int(x // 2), row, 1, 1, side):
            x, y = 2 * place[0] + 1, 2 * place[1] + 1
            if not lit:
                self._picture.write(*place, glyph, colour, _BLACK)
                return
            self._glow(x, y, max(up * (1.4 if head else 0.8), 1.3), colour)
            if up > 1.2:
                self._faces.append(partial(self._picture.disc, x, y, 0.6 * up, colour))
            self._picture.write(*place, glyph, _BLACK, colour)


def _precedence(thing: Thing) -> tuple[bool, int, float]:
    rank = _FIRST.index(thing.kind) if thing.kind in _FIRST else len(_FIRST)
    return not thing.ours, rank, thing.at.ahead_ft
