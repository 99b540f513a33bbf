import io
from pathlib import Path

import pytest

from hal.files.bad_input import BadInput
from hil.files.library import built_ins
from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run
from hil.run.trace import TraceWriter

SAMPLES = Path(__file__).parents[2] / "samples"
SHORT = 'format = 1\nterritory = "test-track"\nconsist = "local"\nduration_s = 20\n[start]\nmilepost = 2\nspeed_mph = 30\n'


def trace_of(path):
    text = io.StringIO()
    run = virtual_run(load_scenario(path), TraceWriter(text, 0.1))
    run.finish()
    return run, text.getvalue()


LONG_SCENARIOS = {
    "across-tulsa",
    "across-tulsa-by-sight",
    "hazard-cycle-braking",
    "hazard-cycle-braking-by-rule",
    "hazard-false-gradient",
    "hazard-false-gradient-by-rule",
    "mountain-descent",
}


@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=pytest.mark.long) if name in LONG_SCENARIOS else name
        for name in built_ins("scenarios")
        if name != "local-work"  # test_engineer_switching.py runs it, with the examiner aboard
    ],
)
def test_a_built_in_scenario_does_what_it_expects(name):
    run = virtual_run(load_scenario(name))
    run.finish()
    assert run.expectations.claims
    assert [claim.text for claim in run.expectations.claims if not claim.met] == []
    assert not {"collision", "derailment", "switch_run_through"} & {
        event.kind for event in run.events
    }


def test_a_seed_gives_one_trace_and_another_seed_another(write):
    braking = SHORT + "[[step]]\nat_s = 1\nset = { automatic = 20 }\n"
    first, again = (trace_of(write("a.toml", braking))[1] for _ in range(2))
    assert first == again != trace_of(write("b.toml", "seed = 2\n" + braking))[1]
    assert first.count("\n") == 202


def test_the_first_release_s_scenario_still_runs():
    run, _ = trace_of(SAMPLES / "scenario.toml")
    assert run.passed and 7.5 < run.row["head_mp"] < 8 and run.row["speed_mph"] == 0


@pytest.mark.parametrize(
    ("claim", "met"),
    [
        ('never = "t_s == 5"', False), ('never = "t_s > 20"', True),
        ('always = "t_s != 5"', False), ('always = "speed_mph > 20"', True),
        ('eventually = "t_s == 5"', True), ('eventually = "t_s > 20"', False),
        ('finally = "t_s == 5"', False), ('finally = "t_s == 20"', True),
    ],
)  # fmt: skip
def test_each_kind_of_expectation_can_pass_and_fail(write, claim, met):
    assert trace_of(write("s.toml", f"{SHORT}[[expect]]\n{claim}"))[0].passed is met


def test_a_when_step_fires_once(write):
    steps = '[[step]]\nwhen = "t_s > 1"\nset = { horn = true }\n[[step]]\nafter_s = 2\nset = { horn = false }\n'
    expects = '[[expect]]\nnever = "horn == 1 and t_s > 3.3"\neventually = "horn == 1"'
    assert trace_of(write("s.toml", SHORT + steps + expects))[0].passed


@pytest.mark.parametrize(
    ("more", "message"),
    [
        (
            "[[step]]\nat_s = 0\nsignal = { id = 'E1O', aspect = 'stop' }",
            "line 10: there is no signal 'E1O'",
        ),
        (
            "[[step]]\nat_s = 0\nset = { throtle = 1 }",
            "line 10: unknown key 'throtle'. Did you mean 'throttle'?",
        ),
        ("[[step]]\nat_s = 0\nset = { throttle = 9 }", "line 10: throttle cannot be 9"),
        ("[[step]]\nat_s = 0\nset = { automatic = 'lap' }", "has no position 'lap'"),
        ("[[step]]\nat_s = 0\nfault = { kind = 'hose_parted', car = 23 }", "there is no car 23"),
        ("[[step]]\nset = { horn = true }", "line 8: this step never fires"),
        ("[[expect]]\nnever = 'sped_mph > 1'", "line 9: unknown trace column"),
        ("[office]\nconsist = 'lost.csv'", "line 9: there is no consist file"),
    ],
    ids=range(8),
)
def test_a_mistake_is_named_with_its_line(write, more, message):
    with pytest.raises(BadInput) as error:
        load_scenario(write("s.toml", SHORT + more))
    assert message in str(error.value)
