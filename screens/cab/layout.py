"""Shares out the screen. Rows are granted in order of need, so the least needed goes first."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple

from textual.geometry import Region

from screens.cab.instrument import Instrument, Moment

WindowSize = Literal["usual", "large", "off"]
Page = Literal["map", "curve", "bus"]
Claim = tuple[str, int]  # a part, and the rows that it would have in all

SIDE_BY_SIDE_WIDTH = 130
_LEAST_MAIN_WIDTH, _MOST_SIDE_WIDTH = 80, 72
_LEAST_WINDOW_ROWS = 5
_DIAL_ROWS, _LEAST_EVENT_ROWS = 9, 3
_PTC = "call", "speed", "banner", "map", "curve", "page", "bus", "radio", "prompt", "keys"
_STAND = "feel", "air", "handles", "lamps", "events"


class Choice(NamedTuple):
    """What the engineer has asked to see."""

    window: WindowSize = "usual"
    page: Page = "map"


class _Budget:
    def __init__(self, spare: int) -> None:
        self.spare = spare
        self.rows = dict.fromkeys(("title", "window", "footer", *_PTC, *_STAND), 0)

    def grant(self, claims: Iterable[Claim]) -> None:
        for part, rows in claims:
            if part:
                more = min(max(rows - self.rows[part], 0), self.spare)
                self.rows[part] += more
                self.spare -= more

    def grant_whole(self, part: str, rows: int) -> None:
        if rows - self.rows[part] <= self.spare:
            self.grant([(part, rows)])


def lay_out(
    width: int, height: int, parts: Mapping[str, Instrument], moment: Moment, choice: Choice
) -> dict[str, Region]:
    """The place of the window and of each part that is shown."""
    if choice.page == "bus":  # it needs the room
        choice = choice._replace(window="off")
    wide = width >= SIDE_BY_SIDE_WIDTH
    side = min(width - _LEAST_MAIN_WIDTH, max(width * 3 // 8, 50), _MOST_SIDE_WIDTH) * wide
    middle = _middle(moment, choice)
    # With no map the main column is the shorter, and takes the feel.
    beside = [each for each in _STAND if wide and (middle or each != "feel")]
    wanted = {
        name: part.rows_wanted(
            moment, width if name == "title" else side if name in beside else width - side
        )
        for name, part in parts.items()
        if name == middle or name not in ("page", "bus")
    }
    least_beside = [("air", 3), ("handles", 6), ("lamps", wanted["lamps"])] * wide
    least_beside += [("feel", min(wanted["feel"], 3))] * ("feel" in beside)

    main = _Budget(height)
    main.grant(each for each in _needs(wanted, middle, choice) if each[0] not in beside)
    # Rows that the stand needs beside the main column are no use to the window.
    console = sum(main.rows[each] for each in (*_PTC, *_STAND))
    kept = min(max(sum(rows for _, rows in least_beside) - console, 0), main.spare)
    most_window = main.rows["window"] + main.spare - kept
    if choice.window != "large":
        for part, most in _comforts(wanted, middle, height, choice):
            if part == "window":
                main.grant([(part, min(most, most_window))])
            elif part == "air" and not wide:
                main.grant_whole(part, most)
            elif part not in beside:
                main.grant([(part, most)])
    if choice.window == "off":
        main.grant([("curve" if middle == "map" and main.spare > 6 else middle, height)])
    else:
        main.grant([("window", most_window)])
    main.grant([(middle, height), ("feel" * ("feel" not in beside), wanted["feel"])])
    main.grant([("prompt", height)])

    rows = main.rows
    top = rows["title"] + rows["window"]
    stand = _Budget(height - top - rows["footer"])
    if wide:
        stand.grant([*least_beside, ("feel" * ("feel" in beside), wanted["feel"])])
        if choice.window == "off":
            stand.grant_whole("air", 2 * _DIAL_ROWS)
        if stand.spare >= _LEAST_EVENT_ROWS:
            stand.grant([("events", height)])
    return {
        **_stacked(rows, ("title", "window"), 0, 0, width),
        **_stacked(rows, (*_PTC, *_STAND), 0, top, width - side),
        **_stacked(stand.rows, _STAND, width - side, top, side),
        **_stacked(rows, ("footer",), 0, height - 1, width),
    }


def _middle(moment: Moment, choice: Choice) -> str:
    """What stands between the banner and the prompt; nothing, if PTC has no map."""
    if choice.page == "bus":
        return "bus"
    if moment.view.page.lines:
        return "page"
    return choice.page if moment.view.ahead or choice.window == "off" else ""


def _needs(wanted: Mapping[str, int], middle: str, choice: Choice) -> list[Claim]:
    def up_to(part: str, rows: int) -> Claim:
        return part, min(wanted.get(part, 0), rows)

    asked_for = {"map": 4, "curve": 7}.get(middle, wanted.get(middle, 0))
    return [
        ("title", 1),
        up_to("call", 1),
        ("speed", 3),
        up_to("banner", 2),
        up_to("prompt", 2),
        up_to("keys", 3),
        ("handles", 2),
        ("air", 1),
        ("lamps", 1),
        ("window", _LEAST_WINDOW_ROWS * (choice.window != "off")),
        up_to("radio", 1),
        (middle, min(asked_for, 2)),
        up_to("prompt", 6),
        up_to("radio", 2),
        (middle, min(asked_for, 3)),
        up_to("feel", 1),
        up_to("radio", 6),
        (middle, asked_for),
        up_to("lamps", 3),
        up_to("prompt", 10),
        ("footer", 1),
        up_to("title", 2),
        ("banner", 1),  # kept while they are empty, so that the window holds still
        ("prompt", 1),
    ]


def _comforts(wanted: Mapping[str, int], middle: str, height: int, choice: Choice) -> list[Claim]:
    def window(share: float) -> Claim:
        return "window", round(share * height) * (choice.window != "off")

    def plot(rows: int) -> Claim:
        return middle, {"map": rows, "curve": rows + 3}.get(middle, 0)

    return [
        window(0.3),
        plot(5),
        window(0.36),
        plot(6),
        ("feel", min(wanted["feel"], 3)),
        window(0.45),
        plot(7),
        ("keys", 2),
        ("prompt", 2),
        window(0.5),
        plot(9),
        ("air", 3),
        ("feel", wanted["feel"]),
        window(0.6),
        plot(12),
        ("air", _DIAL_ROWS * (choice.window == "off")),
    ]


def _stacked(
    rows: Mapping[str, int], names: Iterable[str], x: int, y: int, width: int
) -> dict[str, Region]:
    places = {}
    for name in names:
        if rows[name]:
            places[name] = Region(x, y, width, rows[name])
            y += rows[name]
    return places
