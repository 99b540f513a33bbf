from dataclasses import replace

import pytest

from hil.files.scenario.loading import load_scenario
from hil.recording.debrief import debrief_of
from hil.run.run import virtual_run
from screens.cli.records import Records, opened


@pytest.mark.parametrize(
    ("name", "seconds", "finished"),
    [("04-service-stop", 3, False), ("14-tying-down", 9999, True), ("stop-signal", 3, True)],
)
def test_only_a_lesson_that_is_left_early_is_unfinished(name, seconds, finished, tmp_path):
    scenario, path = load_scenario(name), tmp_path / "run.mcap"
    scenario = replace(scenario, file=scenario.file.model_copy(update={"duration_s": 6}))
    with opened(Records(path)) as observers:
        run = virtual_run(scenario, *observers)
        run.advance(seconds)
        run.close()
    assert debrief_of(path).finished == finished
    path.write_bytes(path.read_bytes()[: path.read_bytes().index(b"sha256") - 3000])
    assert not debrief_of(path).finished
