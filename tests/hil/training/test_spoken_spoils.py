"""A lesson whose only moves are words is followed and spoilt like any other."""

import pytest

from hil.files.scenario.loading import scenario_from
from hil.training.trial import trial_of

pytestmark = pytest.mark.long


def tried(rule, *steps, **keys):
    file = {"format": 1, "territory": "prairie", "consist": "light-engine", "step": list(steps)}
    scenario = scenario_from(file | {"lesson": {"teaches": [rule]}} | keys)
    return {each.name: each for each in trial_of(scenario, drawn=0)}


def test_a_lesson_s_only_signal_call_is_not_made_for_a_trainee_who_omits_or_mistakes_it():
    call = {"at_s": 3, "say": "Call.", "call_signal": True, "done": "event contains 'Called'"}
    runs = tried("Frisco 34", call, start={"milepost": 1.2, "speed_mph": 20}, duration_s=25)
    assert runs["follows the prompts 5 s late"].passed
    assert "without calling it" in runs["step 1 dropped"].why
    assert "without calling it" in runs["does nothing"].why
    assert "when E13 showed clear" in runs["step 1 calling diverging approach"].why


def test_a_directive_that_is_repeated_wrongly_does_not_come_into_force():
    def say(call, heard, done):
        when, done = f"radio contains '{heard}'", f"radio contains '{done}'"
        return {"when": when, "say": call, "transmit": call, "done": done}

    runs = tried(
        "Frisco 1121",
        {"at_s": 0, "directive": {"bulletin": {"id": "B", "from_mp": 0.5, "to_mp": 2, "mph": 10}}},
        say("ready_to_copy", "I have a directive", "Repeat."),
        say("repeat", "Repeat.", "That is correct"),
        say("acknowledge", "That is correct", "dispatcher: Complete"),
        start={"milepost": 1.0},
        duration_s=70,
        expect=[{"finally": "slow_order_mph == 10"}],
    )
    assert runs["follows the prompts 5 s late"].passed
    assert not runs["step 3 with repeat_wrongly for repeat"].passed
