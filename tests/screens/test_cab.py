from dataclasses import replace

import pytest

from hil.files.scenario.loading import load_scenario, scenario_from
from hil.run.run import virtual_run
from hil.training.trainee_run import Rewind, TraineeRun
from screens.cab.app import CabApp
from screens.cab.chooser import Chooser
from screens.cli.catalogue import scenario_shelves
from screens.cli.run_session import RunSession

SIZES = pytest.mark.parametrize("size", [(80, 24), (160, 50)], ids=["80x24", "160x50"])


class Cab:
    """A paused cab, whose time the test moves."""

    def __init__(self, scenario):
        self.run = virtual_run(load_scenario(scenario) if isinstance(scenario, str) else scenario)
        self.trainee_run = TraineeRun(self.run, rewind=Rewind(lambda: None, lambda: self.run))
        self.app = CabApp(RunSession(self.trainee_run))
        self.app.session.pacer.paused = True

    async def wait(self, pilot, seconds, until=lambda row: False):
        for _ in range(round(seconds * 20)):
            self.trainee_run.cycle()
            if until(self.run.row):
                break
        self.app.redraw()
        await pilot.pause()

    @property
    def lines(self):
        return [strip.text for strip in self.app.screen._compositor.render_strips()]

    @property
    def text(self):
        return "\n".join(self.lines)

    async def click(self, pilot, words):
        y, line = next((y, line) for y, line in enumerate(self.lines) if words in line)
        await pilot.click(offset=(line.index(words) + 1, y))
        await self.wait(pilot, 0.5)


@pytest.mark.parametrize(
    "size", [(80, 24), pytest.param((160, 50), marks=pytest.mark.long)], ids=["80x24", "160x50"]
)
async def test_a_newcomer_runs_at_a_stop_signal_is_stopped_recovers_and_goes_on(size):
    cab = Cab("first-run")
    async with cab.app.run_test(size=size) as pilot:
        await cab.wait(pilot, 1)
        assert "Press k" in cab.text and "NEVER FOR A REAL TRAIN" in cab.text
        await pilot.press("k", "w", "w", "w", "w", "w")
        for seconds in 40, 20:
            await cab.wait(
                pilot, 200, lambda row, seconds=seconds: f"IN {seconds} SEC" in row["ptc_banner"]
            )
            assert f"WARNING: BRAKING IN {seconds} SEC" in cab.text
            await pilot.press("space")
        await cab.wait(pilot, 120, lambda row: "IDLE" in row["recovery"])
        assert (
            cab.run.row["head_mp"] < 416.4
            and "● PCS OPEN" in cab.text
            and "THROTTLE TO IDLE" in cab.text
        )
        await pilot.press("s", "s", "s", "s", "s", "u")
        await cab.wait(pilot, 60, lambda row: not row["penalty"])
        await pilot.press("a", "w", "w", "w")
        await cab.wait(pilot, 120, lambda row: row["head_mp"] > 416.45)
        assert cab.run.row["head_mp"] > 416.45 and not cab.run.row["penalty"]


@SIZES
async def test_the_mouse_works_handles_and_soft_keys(size):
    cab = Cab("first-run")
    async with cab.app.run_test(size=size) as pilot:
        await cab.wait(pilot, 1)
        await cab.click(pilot, " SUP ")
        assert cab.run.world.view().stand.automatic == "suppression"
        await cab.click(pilot, "CONSIST")
        assert "LOADS 17" in cab.text


async def test_time_switches_and_the_bus_page():
    cab = Cab("first-run")
    async with cab.app.run_test() as pilot:
        await pilot.press("plus", "plus", "minus", "m", "right", "tab", "ctrl+u", "7", "enter", "v")
        await cab.wait(pilot, 1)
        assert cab.app.session.pacer.compression == 2 and "PAUSED" in cab.text
        assert "regulating_psi=95" in cab.text and "eot_id=7" in cab.text


async def test_the_remotes_handles_have_stops_and_their_lamp_shows_braking():
    lesson = load_scenario("24-distributed-power")
    cab = Cab(replace(lesson, file=lesson.file.model_copy(update={"step": []})))
    async with cab.app.run_test(size=(160, 50)) as pilot:
        await pilot.press("enter")  # past the briefing
        await pilot.press("m", *["down"] * 6, "right", "down", "left", "down", "right", "escape")
        await cab.wait(pilot, 2)
        assert cab.run.row["remote_throttle"] == 0 and "FENCE B1" in cab.text


@pytest.mark.parametrize("size", [(1, 1), (20, 8), (100, 45), (300, 30)])
async def test_no_size_breaks_it(size):
    cab = Cab("stop-signal")
    async with cab.app.run_test(size=size) as pilot:
        for key in "c", "2", "question_mark":
            await pilot.press(key)
            await cab.wait(pilot, 1)
        assert len(cab.lines) == size[1]


async def test_a_users_text_is_shown_as_it_is():
    keys = {
        "format": 1,
        "territory": "test-track",
        "consist": "local",
        "duration_s": 1,
        "start": {"milepost": 2},
    }
    cab = Cab(scenario_from(keys | {"title": "[red]<b>", "briefing": "[/]=1+1\x1b[2J"}))
    async with cab.app.run_test() as pilot:
        await cab.wait(pilot, 1)
        assert "[red]<b>" in cab.text and "[/]=1+1 [2J" in cab.text


async def test_the_chooser_offers_lessons_first_and_keeps_names_apart_from_titles():
    lessons, to_drive, tests = (shelves := scenario_shelves()).values()
    assert next(iter(to_drive)) == "first-run" and "ptc-12-warning" in tests
    app = Chooser(shelves)
    async with app.run_test(size=(80, 200)) as pilot:
        lines = [strip.text for strip in app.screen._compositor.render_strips()]
        await pilot.press("enter")
    assert "LESSONS" in lines[2] and app.return_value == ("01-first-start", True)
    titles = lessons | to_drive | tests
    rows = {name: next(e for e in lines if f" {name}  " in e) for name in titles}
    assert len({row.index(f"  {titles[name][0][:12]}") for name, row in rows.items()}) == 1


@pytest.mark.parametrize(
    ("scenario", "seconds", "keys", "size"),
    [
        ("stop-signal", 110, [], (80, 24)), ("stop-signal", 110, [], (160, 50)),
        ("stop-signal", 185, ["c"], (80, 24)), ("ptc-23-track-colours", 2, [], (160, 50)),
        ("ptc-08-departure-test", 9, [], (80, 24)), ("first-run", 1, ["question_mark"], (80, 24)),
    ],
    ids=["warning-small", "warning-large", "curve-small", "colours-large", "depart-small", "keys-small"],
)  # fmt: skip
def test_it_looks_as_it_did(snap_compare, scenario, seconds, keys, size):
    cab = Cab(scenario)

    async def run_before(pilot):
        await pilot.press(*keys)
        await cab.wait(pilot, seconds)

    assert snap_compare(cab.app, terminal_size=size, run_before=run_before)
