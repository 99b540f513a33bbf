"""Draws a check ride: a train, its weather, its course, and the surprises that fit in its time."""

from dataclasses import dataclass
from random import Random
from typing import Any, NamedTuple

import numpy as np

from hal.files.bad_input import BadInput
from hil.files.consists.consist import Consist
from hil.files.consists.report import consist_report
from hil.files.scenario.file import Start
from hil.files.scenario.jobs import TESTS, TestName
from hil.rulebook.makeup import Makeup
from hil.train.stopping import Stopping
from hil.training.ride.course import Course, drawn_course
from hil.training.ride.surprises import Surprise, in_some_order
from onboard.arrays import Floats
from onboard.ptc.speeds import SpeedTable
from onboard.ptc.train_data import TrainData
from onboard.track.database import TrackDatabase
from onboard.track.features import DIRECTIONS, Restriction
from onboard.track.territory import Territory

SHORTEST_S, LONGEST_S = 1800, 3600
PLANNED_MINUTES = 34.0, 46.0  # the rest of the hour is for a slower engineer
_LEAVING_MINUTES = 7.0  # the brake test, and getting under way
_FIRST_MILES, _BETWEEN_MILES, _SPARE_MILES = 1.0, 0.5, 0.8
_MOST_SURPRISES, _FEWEST_SURPRISES = 4, 2
_CLEAR_SIGHT_FT = 2000.0  # what curves commonly leave
_DRAWS = 60


class Weather(NamedTuple):
    words: str
    start: dict[str, object]
    sight_ft: float


@dataclass
class Plan:
    course: Course
    surprises: list[Surprise]
    ends: float


def draw_ride(seed: int, territory: Territory, consists: dict[str, Consist]) -> dict[str, Any]:
    """The keys of a lesson file, but for its territory. It takes one of the `consists`, by name."""
    random, database = Random(f"ride {seed}"), TrackDatabase(territory)
    name, weather = random.choice(sorted(consists)), _weather(random)
    train, has_ptc = Makeup(consists[name]), random.random() < 0.6
    restricted_mph = 0.7 * Stopping(train.consist).speed_mph(weather.sight_ft / 2)
    for _ in range(_DRAWS):
        course = drawn_course(random, database, train, restricted_mph)
        if course and (plan := _plan(course, random)):
            return {"consist": name} | _lesson(seed, plan, weather, has_ptc)
    raise BadInput(
        f"no check ride of {SHORTEST_S // 60} minutes fits {territory.name} with this train",
        "Give a line with more main track, and a place under 0.4% that is as long as the train.",
    )


def _weather(random: Random) -> Weather:
    kind = random.choice(("day", "day", "night", "fog"))
    hour = random.choice((22, 23, 0, 1, 2, 3)) if kind == "night" else random.randint(8, 15)
    start: dict[str, object] = {"time": f"{hour:02d}{random.randrange(0, 60, 5):02d}"}
    if kind == "fog":
        feet = start["visibility_ft"] = random.randrange(600, 1600, 100)
        return Weather(f"Fog, with {feet:,} ft of visibility.", start, feet)
    sight_ft = _CLEAR_SIGHT_FT / (2.5 if kind == "night" else 1)
    return Weather(f"A clear {kind}.", start, sight_ft)


def _plan(course: Course, random: Random) -> Plan | None:
    most_minutes, last = random.uniform(*PLANNED_MINUTES), course.miles - _SPARE_MILES
    surprises, after = list[Surprise](), _FIRST_MILES
    if last < 2 * _FIRST_MILES:
        return None
    for draw in in_some_order(random):
        surprise = draw(course, after, random) if len(surprises) < _MOST_SURPRISES else None
        if surprise and surprise.ends < last:
            minutes = _minutes(course, [*surprises, surprise])
            if np.interp(surprise.ends, course.places, minutes) <= most_minutes:
                surprises.append(surprise)
                after = max(surprise.ends, _restricted_until(course, surprise)) + _BETWEEN_MILES
    minutes = _minutes(course, surprises)
    ends = min(float(np.interp(most_minutes, minutes, course.places)), last)
    planned = float(np.interp(ends, course.places, minutes))
    if len(surprises) < _FEWEST_SURPRISES or planned < PLANNED_MINUTES[0]:
        return None
    return Plan(course, surprises, ends)


def _restricted_until(course: Course, surprise: Surprise) -> float:
    return surprise.slow[1] if surprise.slow and surprise.slow[2] == course.restricted_mph else 0.0


def _minutes(course: Course, surprises: list[Surprise]) -> Floats:
    """To each of the course's places, with all the standing counted from the start."""
    limits_mph, places = course.limits_mph.copy(), course.places
    for begins, ends, mph in (each.slow for each in surprises if each.slow):
        within = (places >= begins) & (places <= ends)
        limits_mph[within] = np.minimum(limits_mph[within], mph)
    return course.minutes(limits_mph) + _LEAVING_MINUTES + sum(e.minutes for e in surprises)


def _restrictions(course: Course) -> list[Restriction]:
    """The speed boards do not show them, and the examiner holds the train to them."""
    train = TrainData.of(consist_report(course.train.consist))
    temperature_f = Start.model_fields["temperature_f"].default
    table = SpeedTable(course.database, train, course.restricted_mph, temperature_f)
    return [each for each in table.restrictions if each.mph or each.reduce]


def _in_words(restriction: Restriction) -> str:
    speeds = [f"{restriction.mph:g} mph at most"] if restriction.mph else []
    speeds += [
        f"{each.mph:g} mph where {each.from_mph:g} to {each.to_mph:g} is posted"
        for each in restriction.reduce
    ]
    where = " off the main track" * restriction.other_than_main
    where += f" on {', '.join(restriction.tracks)}" if restriction.tracks else ""
    return f"This train is restricted{where} to {', and '.join(speeds)}."


def _lesson(seed: int, plan: Plan, weather: Weather, has_ptc: bool) -> dict[str, Any]:
    course, end_mp = plan.course, plan.course.mp(plan.ends)
    direction = DIRECTIONS[course.route.sign]
    test: TestName = "class_3" if course.train.cars else "locomotive_standing"
    ptc = "PTC is active." if has_ptc else "PTC is cut out, with the dispatcher's permission."
    heading = getattr(course.database.territory.timetable, direction)
    briefing = [
        f"Take this train {heading} from MP {course.start_mp:g} to MP {end_mp:g}, within an hour.",
        f"The ride lasts at least half an hour, so go on if you are early. {weather.words} {ptc}",
        f"A {TESTS[test].title} is due before you leave.",
        *map(_in_words, _restrictions(course)),
        *(each.paperwork for each in plan.surprises if each.paperwork),
        "You call the signals and work the radio. Nobody will prompt you.",
    ]
    start = {
        "milepost": course.start_mp,
        "direction": direction,
        "track": course.track_at(0),
        "ptc": "active" if has_ptc else "cut_out",
        "tests_due": [test],
        **weather.start,
    }
    lined = [
        {"at_s": 0, "switch": {"id": switch.id, "position": position}}
        for switch, position in course.route.passages
        if position == "reverse" and switch.facing == direction
    ]
    conditions = [weather.words, ptc, *(each.words for each in plan.surprises)]
    return {
        "title": f"Check ride {seed}",
        "briefing": " ".join(briefing),
        "seed": seed,
        "duration_s": LONGEST_S,
        "until": f"{course.past(plan.ends)} and t_s >= {SHORTEST_S}",
        "engineer": "auto",
        "lesson": {"pass_mark": 80, "ride": {"conditions": conditions}},
        "start": start,
        "step": [*lined, *(step for each in plan.surprises for step in each.steps)],
        "expect": [{"eventually": course.past(plan.ends), "goal": f"Reach MP {end_mp:g}"}],
    }
