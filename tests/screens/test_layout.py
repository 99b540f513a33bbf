"""At every size nothing is overdrawn or cut off, and what an engineer must have is shown."""

from collections import defaultdict
from dataclasses import replace
from functools import cache, partial
from itertools import combinations, product

import pytest
from textual.geometry import Region

from hil.files.library import built_ins
from hil.files.scenario.loading import load_scenario, scenario_from
from hil.railroad.switching_calls import Call
from hil.recording.directions import Direction
from hil.run.run import virtual_run
from hil.training.trainee_run import TraineeRun
from screens import theme
from screens.cab.app import CabApp
from screens.cab.canvas import Canvas
from screens.cab.keys import DRIVING_KEYS
from screens.cab.layout import Choice, lay_out
from screens.cab.panel import instruments
from screens.cli.call_words import ground_call
from screens.cli.run_session import RunSession

PROMPT = (
    "The signal ahead is at stop, and the grade falls toward it. Make a minimum reduction now, "
    "bail off, and wait for the exhaust to stop. Then add to it by steps, so that you stop "
    "with room to spare, and reset the alerter as you go."
)
RADIO = "Dispatcher to Q101: there is a train ahead of you at W4164. Stop, and call me. Over."
FINDING = "CSX 5553: Made a first reduction of 14 psi, with the slack not yet adjusted, at 36 mph"


class CheckedCanvas(Canvas):
    """It records any text that is clipped, or that anything is drawn over."""

    def __init__(self, width, height):
        super().__init__(width, height)
        self.faults, self._texts = [], defaultdict(dict)

    def put(self, x, y, text, style=theme.PLAIN, click=""):
        if written := self._texts[y]:
            for column, char in enumerate(text, x):
                if column in written:
                    self._cover(column, y, char)
        if any(map(str.isalnum, text)):
            first, last = len(text) - len(text.lstrip()), len(text.rstrip())
            if x + first < 0 or x + last > self.width or not 0 <= y < self.height or "…" in text:
                self.faults.append(f"cut off: {text!r}")
            written.update((x + at, (text[at], text)) for at in range(first, last))
        return super().put(x, y, text, style, click)

    def dot(self, x, y, style):
        self._cover(round(x) // 2, round(y) // 4, "a dot")
        super().dot(x, y, style)

    def _cover(self, x, y, char):
        under, text = self._texts[y].get(x, (char, ""))
        if under != char:
            self.faults.append(f"overdrawn: {text!r} by {char!r}")

    @property
    def text(self):
        return " ".join(" ".join("".join(char for char, _ in row) for row in self.rows).split())


def written(start, *steps, **keys):
    usual = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 60}
    return scenario_from(usual | {"title": "A case", "start": start, "step": [*steps]} | keys)


def crowded():
    orders = [
        {"id": f"SO {n}", "from_mp": 11.4 + n / 20, "to_mp": 11.43 + n / 20, "mph": mph}
        for n, mph in enumerate((35, 30, 10, 25, 15, 40, 5))
    ]
    steps = [{"at_s": 0, "bulletin": each} for each in orders]
    stop = {"at_s": 0, "signal": {"id": "E14", "aspect": "stop"}}
    title = "Seven slow orders within half a mile, and then a signal at stop, on a wet rail"
    return written({"milepost": 11.2, "speed_mph": 20}, *steps, stop, title=title)


def switching():
    cut = {"id": "C1", "consist": "five-cars", "milepost": 4.5, "hand_brakes": 2}
    start = {"milepost": 5.0, "speed_mph": 3, "shoving": True}
    return written(start, {"at_s": 0, "press": ["CONSIST"]}, territory="industry", cut=[cut])


# Each with its scenario, its time, and what must be on the screen.
CASES = {
    "warning": (
        lambda: load_scenario("stop-signal"), 110,
        ["MAX SPEED", "NEXT TARGET STOP SIGNAL", "WARNING: BRAKING IN", PROMPT, RADIO, FINDING],
    ),
    "penalty": (lambda: load_scenario("stop-signal"), 185, ["MAX SPEED", "NEXT TARGET"]),
    "page": (
        lambda: written({"milepost": 2}, {"at_s": 1, "press": ["CONSIST"]}), 3,
        ["MAX SPEED", "NEXT TARGET", "LOADS 17"],
    ),
    "question": (lambda: load_scenario("ptc-08-departure-test"), 9, ["NEXT TARGET"]),
    "crowded": (crowded, 2, ["MAX SPEED", "NEXT TARGET 35 MPH LIMIT"]),
    "cut out": (
        lambda: written({"milepost": 414.2, "speed_mph": 30, "ptc": "cut_out"}, territory="tulsa"),
        2, ["TIMETABLE 40", "NEXT TARGET NONE", PROMPT],
    ),
    "switching": (switching, 2, ["BACK UP, 120 CARS TO A JOINT. 12.0 cars run since"] ),
}  # fmt: skip


def cab_at(case):
    scenario, seconds, shown = CASES[case]
    trainee_run = TraineeRun(virtual_run(scenario()))
    for _ in range(20 * seconds):
        trainee_run.cycle()
    trainee_run.pacer.paused = True
    session = RunSession(trainee_run)
    said = {"advice": PROMPT, "radio": RADIO, "finding": FINDING}
    words = session.words()._replace(**{key: e for key, e in said.items() if e in shown})
    if case == "switching":  # with everything else that wants the room
        words = words._replace(
            **said, call=ground_call(Direction(Call("back", 120, True), 0, False), -600)
        )
    session.words = lambda: words
    return CabApp(session)


def faults_of(case, sizes, choice):
    needed = [each for each in CASES[case][2] if choice.page != "bus" or each != "LOADS 17"]
    return faults_at(cab_at(case).moment(), needed, sizes, choice)


def faults_at(moment, needed, sizes, choice):
    moment, parts = replace(moment, counted_ft=12_345.0), instruments(DRIVING_KEYS)
    needed = ["MPH", "GRADE", "NEXT TARGET", moment.view.page.prompt, "PIPE", "IDLE", *needed]
    for part in parts.values():  # the moment stands still, so each width is asked about once
        rows = cache(partial(part.rows_wanted, moment))
        part.rows_wanted = lambda _, width, rows=rows: rows(width)

    @cache
    def drawn(name, width, height):
        parts[name].draw(canvas := CheckedCanvas(width, height), moment)
        return canvas.faults, canvas.text

    for width, height in sizes:
        places = lay_out(width, height, parts, moment, choice)
        faults = [
            f"{a} overlaps {b}" for a, b in combinations(places, 2) if places[a].overlaps(places[b])
        ]
        screen = Region(0, 0, width, height)
        faults += [f"{n} is off screen" for n, e in places.items() if not screen.contains_region(e)]
        window = places.pop("window", Region())
        if (
            choice.window != "off"
            and choice.page != "bus"
            and (window.height < 5 or window.width < width)
        ):
            faults.append("no window")
        drawings = {name: drawn(name, *place.size) for name, place in places.items()}
        faults += [f"{name}: {each}" for name, (found, _) in drawings.items() for each in found]
        text = " ".join(text for _, text in drawings.values())
        # In the fewest rows a call and a finding take turns, under a long prompt.
        by_turns = (RADIO, FINDING) if height < 26 and "/2)" in text else ()
        faults += [f"missing: {e}" for e in needed if e not in by_turns and e not in text]
        if moment.view.ahead and not places.keys() & {"map", "curve", "page", "bus"}:
            faults.append("no map")
        yield from (f"{width}x{height}: {each}" for each in faults)


@pytest.mark.long
@pytest.mark.parametrize("window", ["usual", "large", "off"])
@pytest.mark.parametrize("case", CASES)
def test_every_size_fits(case, window):
    sizes = product(range(80, 201), range(24, 61))
    assert list(faults_of(case, sizes, Choice(window)))[:5] == []


@pytest.mark.long
@pytest.mark.parametrize("page", ["curve", "bus"])
@pytest.mark.parametrize("case", ["warning", "crowded"])
def test_the_other_pages_fit(case, page):
    sizes = product(range(80, 201, 5), range(24, 61))
    assert list(faults_of(case, sizes, Choice(page=page)))[:5] == []


@pytest.mark.long
@pytest.mark.parametrize("name", [*built_ins("lessons"), *built_ins("scenarios")])
def test_the_opening_of_every_built_in_run_fits_where_room_is_shortest(name):
    session = RunSession(trainee_run := TraineeRun(virtual_run(load_scenario(name))))
    app, sizes = CabApp(session), [(80, 24), (130, 24), (130, 42)]
    for cycle in range(900):
        if cycle % 200 == 50:
            moment = app.moment()
            assert (
                list(faults_at(moment, [" ".join(moment.words.advice.split())], sizes, Choice()))
                == []
            )
        trainee_run.cycle()


def test_the_sweep_finds_text_that_is_cut_off_overdrawn_or_missing():
    canvas = CheckedCanvas(10, 2)
    canvas.put(0, 0, "MP 416")
    canvas.put(5, 0, "──")
    canvas.dot(0, 0, theme.DIM)
    canvas.put(6, 1, "LIMIT")
    canvas.put(0, 2, "GRADE")
    assert [each.split(":")[0] for each in canvas.faults] == ["overdrawn"] * 2 + ["cut off"] * 2
    faults = " ".join(faults_of("cut out", [(50, 10)], Choice()))
    assert "cut off" in faults and "missing" in faults and "no window" in faults


async def test_the_cab_puts_each_part_where_the_layout_says_as_it_is_resized():
    app = cab_at("cut out")
    async with app.run_test() as pilot:
        for size in (80, 24), (151, 43):
            await pilot.resize_terminal(*size)
            app.redraw()
            await pilot.pause()
            places = lay_out(*size, instruments(DRIVING_KEYS), app.moment(), Choice())
            assert {each.region for each in app.query(".placed") if each.display} == {
                *places.values()
            }
            text = " ".join(
                " ".join(e.text for e in app.screen._compositor.render_strips()).split()
            )
            assert all(each in text for each in ("TIMETABLE 40", "GRADE", PROMPT[:70]))
        assert places["window"].height > 43 * 0.6  # it has the map's room


async def test_the_window_is_large_then_off_then_usual_and_every_key_is_on_the_help_page():
    app, rows = cab_at("crowded"), []
    async with app.run_test(size=(100, 30)) as pilot:
        for _ in range(3):
            await pilot.press("W")
            rows.append(app.query_one("Window").region.height)
        assert rows[0] > rows[2] > rows[1] == 0
        await pilot.resize_terminal(80, 24)
        await pilot.press("question_mark")
        text = "\n".join(each.text for each in app.screen._compositor.render_strips())
        assert [each.tooltip for each in DRIVING_KEYS if each.tooltip not in text] == []
        assert app.screen.query_one(".sheet").max_scroll_y == 0
