"""The window, on invented scenes."""

from random import Random
from typing import get_args

import numpy as np
import pytest
from msgspec.structs import replace
from textual.app import App

from hal.scene import Colour, Headlight, Kind, Lamp, Point, Rails, Scene, Thing
from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run
from hil.training.trainee_run import TraineeRun
from screens.cab.app import CabApp
from screens.cab.window import Window, widget
from screens.cab.window.frame import frame
from screens.cab.window.light import Light, Surface
from screens.cab.window.picture import QUADRANTS, strip
from screens.cli.run_session import RunSession

SIZES = [(30, 5), (80, 6), (100, 12), (160, 22)]


def line(*things, bend=0.0, far_ft=5000, **more):
    points = tuple(Point(ft, bend * ft * ft / 2, 0) for ft in range(0, far_ft + 1, 100))
    return Scene(412.3, 1, far_ft, far_ft, rails=(Rails(points, True),), things=things, **more)


def at(ahead_ft, kind, shows="", **more):
    return Thing(kind, Point(ahead_ft, 0, 0), 413, shows=shows, **more)


def text(scene, size, lit=True):
    return [strip(row).text for row in frame(scene, *size, lit)]


def words(scene, size, lit=True):
    """What is written in the picture, above the sill."""
    return (
        " ".join(text(scene, size, lit)[:-1])
        .translate(dict.fromkeys(map(ord, QUADRANTS), " "))
        .split()
    )


def any_scene(random):
    def point(ahead_ft):
        wild = random.choice((0, 0, 15, 3000))
        return Point(ahead_ft, random.uniform(-wild, wild), random.uniform(-wild, wild) / 10)

    def thing():
        lamps = tuple(
            Lamp(random.choice(get_args(Colour)), random.random() < 0.3)
            for _ in range(random.randrange(5))
        )
        shows = random.choice(
            ("", "in", "out", "head", "rear", "red", "normal", "40", "[b]駅\x1b\n" * 9)
        )
        ahead_ft = random.choice((-300, 0, 5, 200, 900, 30000)) * random.random()
        return Thing(random.choice(get_args(Kind)), point(ahead_ft), 1, random.random() < 0.7, "id", shows, lamps, random.random() < 0.5, random.choice((0, 9000)))  # fmt: skip

    rails = [Rails(tuple(map(point, sorted(random.uniform(-50, 6000) for _ in range(random.randrange(9))))), random.random() < 0.5) for _ in range(random.randrange(4))]  # fmt: skip
    far_ft = random.choice((0, 30, 600, 5280, 50000))
    weather = [random.random() < 0.4 for _ in range(3)]
    things = tuple(thing() for _ in range(random.randrange(12)))
    return Scene(random.uniform(-5, 900), random.choice((-1, 1)), far_ft, far_ft, *weather, random.choice(get_args(Headlight)), tuple(rails), things)  # fmt: skip


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "seeds", [range(80), pytest.param(range(80, 3000), marks=pytest.mark.long)]
)
def test_any_scene_fills_any_size_exactly(seeds):
    for seed in seeds:
        random = Random(seed)
        columns, rows = random.choice((1, 3, 30, 80, 200)), random.choice((1, 2, 3, 5, 6, 22, 50))
        strips = [strip(row) for row in frame(any_scene(random), columns, rows, seed % 2 == 0)]
        assert [sum(part.cell_length for part in each) for each in strips] == [columns] * rows, seed
        assert all(each.text.isprintable() for each in strips), seed


@pytest.mark.parametrize("size", SIZES[1:])
def test_the_words_in_the_picture_are_those_of_the_scene_each_whole_and_no_others(size):
    choices = {
        "413": ("milepost", "413", ()), "45": ("speed_board", "45", ()), "W": ("whistle_post", "W", ()),
        "YARD": ("yard_limit", "in", ()), "Y►": ("flag", "yellow", ()), "<>": ("switch", "reverse", ()),
        "▼": ("train", "rear", (Lamp("red", True),)), "END": ("end_of_track", "", ()), "Tulsa": ("station", "Tulsa", ()),
        "G": ("signal", "clear", (Lamp("green"),)), "R L": ("signal", "", (Lamp("red"), Lamp("lunar"))),
    }  # fmt: skip
    for seed in range(40):
        random = Random(seed)
        chosen = random.sample(sorted(choices), random.randrange(len(choices) + 1))
        crowd_ft = random.choice((30, 300, 5000))
        things = [at(random.uniform(0, crowd_ft), *choices[each][:2], lamps=choices[each][2]) for each in chosen]  # fmt: skip
        scene = line(
            *things, bend=random.uniform(-1, 1) / 3000, night=seed % 2 == 0, fog=seed % 3 == 0
        )
        assert sorted(words(scene, size)) == sorted(" ".join(chosen).split()), seed


@pytest.mark.parametrize("size", SIZES)
@pytest.mark.parametrize("ahead_ft", [0, 150, 1000, 5000])
def test_lamps_differ_without_colour_and_read_from_the_top(size, ahead_ft):
    def seen(*lamps, lit=True, **more):
        return words(line(at(ahead_ft, "signal", lamps=lamps, **more)), size, lit)

    assert [seen(Lamp(each)) for each in get_args(Colour)] == [["R"], ["Y"], ["G"], ["L"], ["·"]]
    assert seen(Lamp("red"), Lamp("yellow"), Lamp("green"), plate=True) == ["R", "Y", "G", "#"]
    assert seen(Lamp("red"), Lamp("yellow", flashing=True), lit=False) == ["R", "·"]
    assert seen(Lamp("green"), ours=False) == ["g"]


def test_a_signals_aspect_is_never_named():
    signal = at(900, "signal", lamps=(Lamp("yellow"),))
    named = frame(line(replace(signal, shows="approach")), 160, 22)
    assert (named == frame(line(signal), 160, 22)).all()
    assert "signal 900 ft" in strip(named[-1]).text


def test_a_short_sill_keeps_what_could_be_struck():
    scene = line(at(100, "milepost", "413"), at(200, "whistle_post"), at(640, "train", "rear"))
    assert "train 600 ft" in text(scene, (30, 5))[-1]


def test_fog_hides_everything_from_the_sight_distance_on():
    scene = line(far_ft=300, fog=True)
    middle = frame(scene, 160, 22)[:-1, :, 72:88]
    lost = ((middle[:, 0] == ord(" ")) & (middle[:, 2] == Light(scene).lost_in)).all(axis=1)
    assert lost[:13].all() and not lost[14:].any()


def test_rails_bend_with_the_line_and_end_where_it_does():
    def rail_cells(scene):
        return np.nonzero(np.isin(frame(scene, 160, 22)[:-1, 1], Light(scene).inks[:, Surface.RAIL]) & (frame(scene, 160, 22)[:-1, 0] != ord(" ")))  # fmt: skip

    left, straight, right = (rail_cells(line(bend=each / 3000))[1].mean() for each in (-1, 0, 1))
    assert left + 10 < straight < right - 10
    assert rail_cells(line(far_ft=200))[0].min() > rail_cells(line())[0].min() + 3
    assert not rail_cells(replace(line(), rails=()))[0].size


def test_the_headlight_lights_the_ground_by_its_setting():
    scenes = (line(night=True, headlight=each) for each in ("bright", "dim", "off"))
    bright, dim, off = ((frame(each, 160, 22)[10:-1, 2] >> 24).sum() for each in scenes)
    assert bright > dim > off


def test_a_train_alongside_hides_its_own_tracks_signal_and_never_ours():
    train = Thing("train", Point(100, -15, 0), 413, ours=False, length_ft=2000)
    theirs = Thing("signal", Point(600, -15, 0), 413, ours=False, lamps=(Lamp("red"),))
    ours = at(600, "signal", lamps=(Lamp("green"),))
    assert words(line(theirs, ours), (160, 22)) == ["r", "G"]
    assert words(line(train, theirs, ours), (160, 22)) == ["G"]


def test_a_stations_name_stays_text():
    assert words(line(at(900, "station", "[red]A\x1b")), (80, 6)) == ["[red]A?"]


async def test_at_a_stand_only_a_flashing_lamp_is_drawn_again(monkeypatch):
    drawn, window, app = [], Window(), App()
    monkeypatch.setattr(widget, "frame", lambda *given: drawn.append(given) or frame(*given))
    async with app.run_test(size=(80, 6)) as pilot:
        await app.mount(window)
        await pilot.pause()
        assert "No view of the line" in window.render_line(3).text
        for flashing, frames in ((False, 1), (True, 4)):
            drawn.clear()
            for tenth in range(20):
                window.show_scene(
                    line(at(900, "signal", lamps=(Lamp("red", flashing),))), tenth / 10
                )
            assert len(drawn) == frames


async def test_the_cab_opens_without_colour(monkeypatch):
    monkeypatch.setenv("NO_COLOR", "1")
    trainee_run = TraineeRun(virtual_run(load_scenario("stop-signal")))
    trainee_run.pacer.paused = True
    app = CabApp(RunSession(trainee_run))
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.pause()
        window = app.query_one(Window)
        rows = window.render_lines(window.size.region)
        assert "G" in "".join(each.text for each in rows[:-1])
        colours = [part.style.bgcolor.triplet for each in rows for part in each]
        assert all(red == green == blue for red, green, blue in colours)
        assert all(part.style for part in window.render_line(99))  # or Textual's filter fails
