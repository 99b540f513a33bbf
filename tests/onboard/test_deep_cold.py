"""PTC at -30°F, where the cylinders leak and its model of them does not. The line is invented."""

import pytest

from hil.files.scenario.loading import scenario_from
from hil.run.run import virtual_run


@pytest.mark.long
@pytest.mark.parametrize(
    ("consist", "mph", "psi", "feet"),
    [("local", 0, 15, 80), ("grain", 0, 20, 150), ("coal", 15, 18, 9000), ("local", 20, 12, 14000)],
)
def test_a_train_whose_application_leaks_off_on_a_grade_is_stopped_short(
    tmp_path, consist, mph, psi, feet
):
    signal_mp = 3 + feet / 5280
    (tmp_path / "hill.toml").write_text(
        'format = 1\nname = "Hill"\nfrom_mp = 0.0\nto_mp = 9.0\n'
        "grade = [{ from_mp = 0.0, to_mp = 9.0, percent = -2.2 }]\n"
        f'signal = [{{ id = "E", mp = {signal_mp}, direction = "increasing" }}]\n'
    )
    handles = {"automatic": psi, "independent": 0}
    keys = {
        "format": 1, "territory": "hill.toml", "consist": consist, "engineer": "vigilant",
        "duration_s": 1800, "until": "penalty == 1 and speed_mph == 0",
        "start": {"milepost": 3, "speed_mph": mph, "temperature_f": -30, "set": handles},
        "step": [{"at_s": 0, "signal": {"id": "E", "aspect": "stop"}}],
    }  # fmt: skip
    run = virtual_run(scenario_from(keys, tmp_path))
    run.finish()
    assert run.row["penalty"] and run.row["speed_mph"] == 0 and run.row["head_mp"] < signal_mp
