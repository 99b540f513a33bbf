"""Which aspect a signal shows."""

from collections import Counter
from itertools import pairwise
from random import Random

import pytest
from pydantic import ValidationError

from hil.railroad.signalling import Signalling
from onboard.track.aspects import ASPECTS, indication_of
from onboard.track.database import TrackDatabase
from onboard.track.route import Leg
from onboard.track.territory import Territory


def line_of(signals, way="increasing"):
    """Two tracks, a signal on each at every mile, and a crossover in every block."""
    sign, miles = (1 if way == "increasing" else -1), len(signals["one"])
    return Territory.model_validate({
        "format": 1, "name": "Invented", "from_mp": -20, "to_mp": 20,
        "track": [{"id": each, "from_mp": -20, "to_mp": 20} for each in signals],
        "switch": [
            {"id": f"X{n}", "mp": sign * (n + 0.5), "track": "one", "reverse": "two", "facing": way}
            for n in range(miles)
        ],
        "signal": [
            {"id": f"{track}{n}", "mp": sign * n, "direction": way, "track": track} | keys
            for track, each in signals.items() for n, keys in enumerate(each)
        ],
    })  # fmt: skip


def shown(line, reversed_=(), occupied=(), held=None, only=None):
    signalling = Signalling(
        TrackDatabase(line), lambda each, _: "reverse" if each.id in reversed_ else "normal"
    )
    signalling.held = held or {}
    return signalling.aspects(only or line.signal, occupied)


PLATE, FOUR = {"kind": "permissive", "plate": True}, {"four_aspect": True}
TRAIN = [Leg("one", 2.1, 2.2), Leg("two", 2.1, 2.2)]


@pytest.mark.parametrize(
    ("first", "third", "reversed_", "occupied", "aspects"),
    [
        (FOUR, {}, (), (), "clear clear clear"),
        ({}, {}, (), TRAIN, "clear approach stop"),
        (FOUR, {}, (), TRAIN, "approach_medium approach stop"),
        ({}, {"kind": "permissive"}, (), TRAIN, "clear approach restricting"),
        ({}, PLATE, (), TRAIN, "clear approach stop_and_proceed"),
        ({}, {}, ("X1",), (), "approach_diverging diverging_clear clear"),
        (FOUR, {}, ("X1",), TRAIN, "approach_diverging diverging_approach stop"),
    ],
)
def test_the_aspects_behind_a_train_and_a_turnout(first, third, reversed_, occupied, aspects):
    showing = shown(line_of({"one": [first, {}, third], "two": [{}] * 3}), reversed_, occupied)
    assert [showing[f"one{n}"] for n in range(3)] == aspects.split()


def test_no_aspect_promises_more_than_the_next_one_allows():
    seen = Counter()
    for seed in range(150):
        random = Random(seed)
        way, sign = random.choice((("increasing", 1), ("decreasing", -1)))
        kinds = [{}, {"kind": "permissive"}, PLATE]
        keys = {
            t: [random.choice(kinds) | random.choice((FOUR, {})) for _ in range(9)]
            for t in ("one", "two")
        }
        line, reversed_ = line_of(keys, way), {f"X{n}" for n in range(9) if random.random() < 0.25}
        trains = {(track, n) for track in keys for n in range(9) if random.random() < 0.12}
        occupied = [
            Leg(track, *sorted((sign * (n + 0.7), sign * (n + 0.8)))) for track, n in trains
        ]
        held = {each.id: random.choice(ASPECTS) for each in line.signal if random.random() < 0.2}
        showing = shown(line, reversed_, occupied, held)
        assert showing == {
            each.id: shown(line, reversed_, occupied, held, [each])[each.id] for each in line.signal
        }
        seen.update(aspect for name, aspect in showing.items() if name not in held)
        for n, after in pairwise(range(9)):
            name, diverges = f"one{n}", f"X{n}" in reversed_
            onward = "two" if diverges else "one"
            this, following = (
                indication_of(showing[name]),
                indication_of(showing[f"{onward}{after}"]),
            )
            why = seed, name, this.title, following.title
            assert ASPECTS.index(showing[name]) <= ASPECTS.index(held.get(name, "clear")), why
            if this.restricted:
                assert (onward, n) in trains or name in held, why
                continue
            assert (onward, n) not in trains, why
            assert this.diverges == diverges or (name in held and this.diverges), why
            assert this.stop_at_next or not following.restricted, why
            assert this.stop_at_next or this.diverges_at_next or not following.diverges, why
            if following.stop_at_next and "four_aspect" in keys["one"][n]:
                assert (
                    this.stop_at_next or this.mph_at_next or this.diverges or following.diverges
                ), why
    assert set(seen) == set(ASPECTS)


def test_an_absolute_signal_cannot_have_a_plate():
    with pytest.raises(ValidationError, match="no number plate"):
        line_of({"one": [{"plate": True}], "two": []})


def test_an_onboard_is_sent_no_key_that_a_released_one_would_refuse():
    plain = line_of({"one": [{"kind": "permissive"}], "two": []})
    marked = line_of({"one": [PLATE | FOUR], "two": []})
    assert marked.track_data() == plain.model_dump(exclude_defaults=True)
    assert marked.version == plain.version
