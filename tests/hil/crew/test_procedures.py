import io
import pickle
import random

import cloudpickle
import pytest

from hil.crew.procedure import SECOND, Finally, Procedure, until, wait
from hil.files.scenario.loading import checked_step, scenario_from
from hil.run.run import virtual_run

SHORT = "kind,count,tons,length_ft,role\nsd40,1,190,69,\nboxcar,4,100,40,\n"


def seconds_taken(procedure):
    return next(second for second in range(1000) if not procedure.advance())


def test_the_steps_that_a_step_returns_are_done_before_the_rest():
    done = []
    procedure = Procedure(
        lambda: (lambda: done.append("first"), SECOND, None), lambda: done.append("second")
    )
    assert not done
    assert procedure.advance() and done == ["first"]
    assert not procedure.advance() and done == ["first", "second"]


@pytest.mark.parametrize(
    ("step", "seconds"),
    [
        (wait(2.6), 3),
        (until(lambda: True, otherwise=wait(2)), 0),
        (until(lambda: False, most_s=5, otherwise=wait(2)), 7),
    ],
)
def test_a_wait_lasts_until_it_is_met_or_runs_out(step, seconds):
    assert seconds_taken(Procedure(step)) == seconds


@pytest.mark.parametrize(("seconds", "times"), [(1, 0), (2, 1), (3, 1)])
def test_a_finally_is_done_once_if_its_steps_were_begun(seconds, times):
    done = []
    procedure = Procedure(SECOND, (SECOND, Finally(lambda: done.append("tidied"))))
    for _ in range(seconds):
        procedure.advance()
    procedure.drop()
    assert not procedure.advance() and done == ["tidied"] * times


def unpickled(crew):
    """A copy of the crew, which still works on the same train."""
    shared, file = [], io.BytesIO()

    class Pickler(cloudpickle.Pickler):
        def persistent_id(self, thing):
            home = type(thing).__module__
            if home.startswith(("hil.", "onboard.")) and not home.startswith("hil.crew"):
                shared.append(thing)
                return len(shared) - 1
            return None

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, index):
            return shared[index]

    Pickler(file).dump(crew)
    return Unpickler(io.BytesIO(file.getvalue())).load()


def begin(folder, *steps, **keys):
    (folder / "train.csv").write_text(SHORT)
    keys |= {"format": 1, "territory": "test-track", "consist": "train.csv", "duration_s": 900}
    run = virtual_run(scenario_from(keys | {"start": {"milepost": 2.0}}, folder))
    for step in steps:
        do(run, step)
    return run


def do(run, step):
    run.script.do(checked_step(step, run.world.scenario))


@pytest.mark.parametrize(
    ("keys", "steps", "heard"),
    [
        ({}, {0: {"fault": {"kind": "flat_wheel", "car": 1}, "ask": "inspect"}}, "flat spot on car 1"),
        ({}, {0: {"ask": "class_3"}, 5: {"set": {"automatic": 20}}, 40: {"set": {"automatic": "release"}}}, "test passed"),
        ({"engineer": "auto"}, {40: {"set": {"automatic": "emergency"}}}, "mergency"),
    ],
    ids=["chore", "brake test", "engineer"],
)  # fmt: skip
def test_a_crew_pickled_in_mid_job_goes_on_the_same(tmp_path, keys, steps, heard):
    plain, pickled = begin(tmp_path, **keys), begin(tmp_path, **keys)
    chance = random.Random(1)
    for second in range(70):
        for run in plain, pickled:
            if second in steps:
                do(run, steps[second])
            run.advance(1)
        assert pickled.row == plain.row
        if chance.random() < 0.5:
            pickled.world.ground_crew = unpickled(pickled.world.ground_crew)
            pickled._crew = unpickled(pickled._crew)
    assert pickled.events == plain.events
    assert any(heard in each.text for each in pickled.events)


@pytest.mark.parametrize(
    "step", [{"ask": "cancel"}, {"set": {"independent": 0, "throttle": 3}}], ids=["cancel", "move"]
)
def test_the_rear_cock_is_opened_again_when_its_test_is_cut_short(tmp_path, step):
    run = begin(tmp_path, {"ask": "end_of_train"})
    run.advance(5)
    assert run.world.train.pipework.closed_cocks
    run.world.ground_crew = unpickled(run.world.ground_crew)
    do(run, step)
    run.advance(20)
    assert run.world.ground_crew.job is None and not run.world.train.pipework.closed_cocks
