"""Going back from a checkpoint gives the run that there would have been."""

import can
import pytest

from hil.files.scenario.loading import load_scenario
from hil.recording.recording import Recording
from hil.recording.verification import verify
from hil.run.checkpoints import EVERY_CYCLES, Checkpoints
from hil.run.run import virtual_run
from hil.training.trainee_run import Rewind, TraineeRun
from screens.cli.records import Records, opened, set_aside


def never_again():
    raise AssertionError("it started again from zero")


def ride(trainee_run, to_s):
    while trainee_run.run.world.now_s < to_s and not trainee_run.run.over:
        trainee_run.cycle()


@pytest.mark.parametrize(
    ("name", "back_to_s"),
    [
        ("ptc-06-initialise", [31, 0]),  # in the dialog
        ("ptc-11-failure", [40]),  # with a link fault in force
        ("09-class-one", [95.35, 61]),  # with the ground crew at work
        ("across-tulsa", [149.95, 120, 150]),  # with the automatic engineer driving
        pytest.param("13-break-in-two", [100], marks=pytest.mark.long),
    ],
)
async def test_a_run_taken_back_goes_on_byte_for_byte_in_its_recording_and_its_can_log(
    name, back_to_s, tmp_path
):
    records = Records(tmp_path / "run.mcap", tmp_path / "run.log")
    with opened(records) as observers:
        rewind = Rewind(lambda: set_aside(records), never_again)
        trainee_run = TraineeRun(virtual_run(load_scenario(name), *observers), "", rewind)
        ride(trainee_run, 160)
        findings = trainee_run.examiner.findings
        for moment_s in back_to_s:
            trainee_run.go_back(moment_s)
            await trainee_run.catch_up()
            assert trainee_run.run.world.now_s == moment_s
            ride(trainee_run, 160)
        trainee_run.run.close()
    for path in records.paths:
        assert path.read_bytes() == path.with_suffix(f".attempt-1{path.suffix}").read_bytes()
    assert trainee_run.examiner.findings == findings
    assert verify(Recording(records.recording)).difference is None


@pytest.mark.parametrize("suffix", [".asc", ".blf", ".csv", ".trc"])
async def test_every_kind_of_can_log_holds_the_same_frames_after_going_back(suffix, tmp_path):
    records = Records(can_log=tmp_path / f"bus{suffix}")
    with opened(records) as observers:
        rewind = Rewind(lambda: set_aside(records), never_again)
        trainee_run = TraineeRun(virtual_run(load_scenario("stop-signal"), *observers), "", rewind)
        ride(trainee_run, 35)
        trainee_run.go_back(32)
        await trainee_run.catch_up()
        ride(trainee_run, 35)
        trainee_run.run.close()
    logs = records.can_log, tmp_path / f"bus.attempt-1{suffix}"
    now, before = ([(m.arbitration_id, m.data) for m in can.LogReader(each)] for each in logs)
    assert now == before and len(now) > 2000


def test_checkpoints_keep_within_their_memory_and_stay_evenly_spread():
    checkpoints = Checkpoints(most_bytes=1000)
    for number in range(1000):
        checkpoints.offer(number * EVERY_CYCLES, number)
        assert checkpoints.size_bytes <= 1000
    for number in range(0, 1000, 7):
        at, snapshot = checkpoints.before(number * EVERY_CYCLES)
        assert 0 <= number * EVERY_CYCLES - at < checkpoints.every_cycles <= 64 * EVERY_CYCLES
        assert snapshot.thaw() == at // EVERY_CYCLES
