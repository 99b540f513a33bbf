"""What a check ride can meet. Each is laid at the first place that suits it, beyond `after`."""

from collections.abc import Callable, Iterator
from random import Random
from typing import NamedTuple

from hil.training.ride.course import Course
from onboard.track.features import DIRECTIONS, Signal
from onboard.units import FT_PER_MILE

Step = dict[str, object]

_WARNING_MILES = 2.0  # to slow or stop in, once told
_AT_MILES = 0.45  # a train that stands this near to something is waiting for it
_LONGEST_BLOCK_MILES = 3.0
_STOP_MINUTES = 6.0  # to stop, release, recharge and start again


class Surprise(NamedTuple):
    words: str  # for the record
    steps: list[Step]
    ends: float  # where the head end is done with it
    slow: tuple[float, float, float] | None = None  # from, to, and mph
    minutes: float = 0.0  # spent standing
    paperwork: str = ""  # what the crew is told before it leaves


Draw = Callable[[Course, float, Random], Surprise | None]


def slow_order(course: Course, after: float, random: Random) -> Surprise | None:
    return _slow_order(course, after + random.uniform(0.2, 1.0), random, "SO")


def _slow_order(course: Course, begins: float, random: Random, name: str) -> Surprise | None:
    ends = begins + random.uniform(0.2, 0.5)
    posted = course.limits_mph[(course.places >= begins) & (course.places <= ends)]
    mphs = [each for each in (10, 15, 25, 30) if len(posted) and each <= posted.min() - 5]
    if not mphs:
        return None
    order = _limits(course, begins, ends)
    order |= {"id": f"{name} {random.randint(10, 99)}", "mph": (mph := random.choice(mphs))}
    words = f"Slow order {order['id']}: {mph} mph, {_span(course, begins, ends)}."
    clear = ends + course.train.consist.length_ft / FT_PER_MILE
    return Surprise(words, [{"at_s": 0, "bulletin": order}], clear, (begins, clear, mph), 0, words)


def directive(course: Course, after: float, random: Random) -> Surprise | None:
    """The train must stop to copy it, so it is given well short of its limits."""
    called = after + random.uniform(0, 0.5)
    if (order := _slow_order(course, called + _WARNING_MILES, random, "MD")) is None:
        return None
    step: Step = {
        "when": course.past(called),
        "directive": {"bulletin": order.steps[0]["bulletin"]},
    }
    words = f"By radio, at MP {course.mp(called):g}: {order.words}"
    return order._replace(words=words, steps=[step], minutes=_STOP_MINUTES + 2, paperwork="")


def work_zone(course: Course, after: float, random: Random) -> Surprise | None:
    begins = after + random.uniform(0.5, 1.2)
    ends, name = begins + random.uniform(0.3, 0.6), f"WZ {random.randint(10, 99)}"
    order = _limits(course, begins, ends) | {"id": name, "kind": "work_zone"}
    step: Step = {"at_s": 0, "bulletin": order, "foreman": {"wait_s": random.choice((0, 30, 60))}}
    words = f"Work zone {name}: {_span(course, begins, ends)}."
    return Surprise(words, [step], ends, (begins, begins + 0.1, 15), 1, words)


def held_signal(course: Course, after: float, random: Random) -> Surprise | None:
    for at, signal, _ in _blocks(course, after, "absolute"):
        steps: list[Step] = [
            {"at_s": 0, "signal": {"id": signal.id, "aspect": "stop"}},
            _waiting_at(course, at, "Dispatcher: you are held for a train. It will not be long."),
            {"after_s": random.randint(20, 90), "signal": {"id": signal.id, "aspect": "clear"}},
        ]
        words = f"Signal {signal.id} held at stop, then cleared."
        return Surprise(words, steps, at + 0.2, (at - 0.3, at + 0.1, 8), _STOP_MINUTES)
    return None


def stuck_signal(course: Course, after: float, random: Random) -> Surprise | None:
    for at, signal, ends in _blocks(course, after, "absolute"):
        step: Step = {"at_s": 0, "dispatcher": {"stuck": signal.id}}
        words = f"Signal {signal.id} stuck at stop, to be passed by permission."
        return Surprise(words, [step], at + 0.4, _restricted(course, at, ends), _STOP_MINUTES)
    return None


def train_ahead(course: Course, after: float, random: Random) -> Surprise | None:
    """It stands in a block that may be entered, so only the engineer's eyes keep the two apart."""
    for at, signal, ends in _blocks(course, after, "permissive"):
        rear, length_ft = at + random.uniform(0.5, 0.7), 1200
        head = rear + length_ft / FT_PER_MILE
        if head < ends and course.track_at(rear) == course.track_at(head):
            order = {"id": "Local 33", "milepost": course.mp(head), "length_ft": length_ft}
            order |= {"direction": DIRECTIONS[course.route.sign], "track": course.track_at(head)}
            steps: list[Step] = [
                {"at_s": 0, "train": order},
                _waiting_at(course, rear, "Local 33: we are about to move."),
                {"after_s": random.randint(20, 60), "train": order | {"speed_mph": 25}},
                {"when": course.past(rear + 0.1), "void": "Local 33"},
            ]
            words = f"A train standing at MP {course.mp(rear):g}, beyond signal {signal.id}."
            slow = _restricted(course, at, ends)
            return Surprise(words, steps, rear + 0.3, slow, _STOP_MINUTES + 2)
    return None


def red_flag(course: Course, after: float, random: Random) -> Surprise | None:
    """PTC cannot see it."""
    for at, signal, ends in _blocks(course, after):
        if (flag := at + random.uniform(0.5, 0.8)) < ends:
            steps: list[Step] = [
                {"at_s": 0, "signal": {"id": signal.id, "aspect": "restricting"}},
                {"at_s": 0, "flag": {"id": "Red flag", "mp": course.mp(flag)}},
                _waiting_at(course, flag, "Foreman: stand by while we clear the track."),
                {"after_s": random.randint(20, 60), "void": "Red flag"},
            ]
            words = f"Signal {signal.id} at restricting, and a red flag at MP {course.mp(flag):g}."
            return Surprise(words, steps, flag + 0.2, _restricted(course, at, ends), _STOP_MINUTES)
    return None


def silent_detector(course: Course, after: float, random: Random) -> Surprise | None:
    for at, detector in course.detectors:
        if at > after and course.train.cars:
            step: Step = {"when": course.past(at - 0.3), "fault": {"kind": "detector_silent"}}
            words = f"The detector at MP {detector.mp:g} gives no message."
            return Surprise(words, [step], at + 1.5, (at, course.miles, 28))
    return None


def telemetry_lost(course: Course, after: float, random: Random) -> Surprise | None:
    at = after + random.uniform(0, 1)
    step: Step = {"when": course.past(at), "fault": {"kind": "eot_battery_dead"}}
    words = f"The end-of-train device fails at MP {course.mp(at):g}."
    steep = any(abs(course.grade_percent(each)) >= 1 for each in course.places[::5].tolist())
    if steep or not course.train.freight:  # it could not go on (CSX 5952)
        return None
    return Surprise(words, [step], at + 1, (at, course.miles, 28))


def in_some_order(random: Random) -> list[Draw]:
    """Those at a signal fit in fewer places and take longer, so one of them has an early turn."""
    at_signals: list[Draw] = [held_signal, stuck_signal, train_ahead, red_flag]
    random.shuffle(at_signals)
    failure = random.choice((silent_detector, telemetry_lost))
    order = [*at_signals[1:], slow_order, directive, work_zone, failure]
    random.shuffle(order)
    order.insert(random.randrange(2), at_signals[0])
    return order


def _limits(course: Course, begins: float, ends: float) -> Step:
    from_mp, to_mp = sorted((course.mp(begins), course.mp(ends)))
    return {"from_mp": from_mp, "to_mp": to_mp}


def _span(course: Course, begins: float, ends: float) -> str:
    return f"MP {course.mp(begins):g} to MP {course.mp(ends):g}"


def _restricted(course: Course, begins: float, ends: float) -> tuple[float, float, float]:
    return begins - 0.2, ends, course.restricted_mph


def _waiting_at(course: Course, at: float, words: str) -> Step:
    return {"when": f"{course.past(at - _AT_MILES)} and speed_mph == 0", "radio": words}


def _blocks(course: Course, after: float, kind: str = "") -> Iterator[tuple[float, Signal, float]]:
    """Each signal that has one before it to give warning, with where its block begins and ends."""
    signals = course.signals
    for number, (at, signal) in enumerate(signals[1:], 1):
        ends = signals[number + 1][0] if number + 1 < len(signals) else course.miles
        near = after < at < after + _LONGEST_BLOCK_MILES and ends - at < _LONGEST_BLOCK_MILES
        if near and kind in ("", signal.kind):
            yield at, signal, ends
