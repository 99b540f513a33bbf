"""What a consist's row says of a vehicle reaches everything that works with the train."""

import pytest

from hil.crew.cab.train_estimate import TrainEstimate
from hil.examiner.live import LiveExaminer
from hil.files.consists.loading import load_consist
from hil.files.consists.report import consist_report
from hil.files.scenario.loading import load_scenario
from hil.lab.single_stop import single_stop
from hil.recording.debrief import debrief_of
from hil.recording.recorder import Recorder
from hil.recording.recording import Recording
from hil.recording.verification import verify
from hil.run.run import virtual_run
from hil.train.conditions import Conditions
from hil.train.train import Train
from onboard.ptc.braking.train_model import model_of
from onboard.track.profile import Profile
from screens.cli.summaries import summarise

HEAD = "kind,count,tons,length_ft,dynamic_brake,role\nSD40-2,3,195,69,cut_in,\n"
CARS = "hopper,110,143,53,,\n"
SIX = f"{HEAD}SD40-2,3,195,69,cut_in,\n{CARS}"
THREE_CUT_OUT = f"{HEAD}SD40-2,3,195,69,cut_out,\n{CARS}"
THREE_AND_THEIR_WEIGHT = f"{HEAD}SD40-2,3,195,69,,dead\n{CARS}"
OWN = "kind,count,tons,length_ft,hp,dynamic_axles,loaded_tons,braking_ratio\n"


@pytest.fixture
def read(write):
    return lambda text: load_consist(write("train.csv", text))


def effort_klb(consist, mph, **handles):
    train = Train(consist, Conditions(speed_mph=mph), Profile.constant(0))
    train.drive.reverser = 1
    for name, value in handles.items():
        setattr(train.drive, name, value)
    train.settle()
    train.run(0.05)
    return train.gauges.effort_klb


def run_of(write, consist, rest, *listeners):
    write("train.csv", consist)
    write(
        "line.toml",
        'format = 1\nname = "Hill"\nfrom_mp = 0.0\nto_mp = 20.0\n'
        "grade = [{ from_mp = 0.0, to_mp = 20.0, percent = -1.4 }]",
    )
    head = 'format = 1\ntitle = "Down"\nterritory = "line.toml"\nconsist = "train.csv"\n'
    scenario = load_scenario(str(write("down.toml", head + rest)))
    live = LiveExaminer(scenario)
    return virtual_run(scenario, *listeners, live), live.examiner


def test_check_gives_six_units_with_three_cut_out_the_axles_and_grade_speed_of_three(write):
    def checked(text):
        summary = summarise(write("train.csv", text), 1.4, "csx")
        descent = next(e["text"] for e in summary["restrictions"] if e["rule"] == "CSX 5559 A")
        return summary["dynamic_axles"], int(descent.split()[0]), summary["powered_axles"]

    six, cut_out, three = map(checked, (SIX, THREE_CUT_OUT, THREE_AND_THEIR_WEIGHT))
    assert cut_out == (18, three[1], 36)
    assert six[0] == 36
    assert six[1] > cut_out[1]


def test_six_units_with_three_cut_out_hold_back_like_three_and_pull_like_six(read):
    six, cut_out, three = map(read, (SIX, THREE_CUT_OUT, THREE_AND_THEIR_WEIGHT))
    held = [effort_klb(each, 22, dynamic=8) for each in (six, cut_out, three)]
    assert held == pytest.approx([-360, -180, -180], rel=0.02)
    assert effort_klb(cut_out, 30, throttle=8) == pytest.approx(effort_klb(six, 30, throttle=8))
    assert TrainEstimate(cut_out, "dry").dynamic_fps2(22) == pytest.approx(
        TrainEstimate(three, "dry").dynamic_fps2(22)
    )


def test_the_examiner_holds_them_to_the_grade_speed_of_three(write):
    def too_fast(consist):
        rest = 'duration_s = 30\nengineer = "none"\n[start]\nmilepost = 5.0\nspeed_mph = 24'
        run, examiner = run_of(write, consist, rest)
        run.advance(30)
        run.conclude()
        return any(each.check == "descent_too_fast" for each in examiner.findings)

    assert (too_fast(SIX), too_fast(THREE_CUT_OUT)) == (False, True)


@pytest.mark.long
def test_the_automatic_engineer_takes_them_down_at_the_speed_of_three(write):
    def mph(consist):
        rest = 'duration_s = 600\nengineer = "auto"\n[start]\nmilepost = 5.0\nspeed_mph = 10'
        run, examiner = run_of(write, consist, rest)
        run.advance(600)
        assert not any(each.check == "descent_too_fast" for each in examiner.findings)
        return examiner.trip.now.speed_mph

    six, cut_out, three = map(mph, (SIX, THREE_CUT_OUT, THREE_AND_THEIR_WEIGHT))
    assert cut_out == pytest.approx(three, abs=1)
    assert six > cut_out + 3


@pytest.mark.parametrize("kind", ["RX500", "GP40-2"])
def test_a_row_s_power_and_dynamic_brake_are_the_unit_s(read, kind):
    consist = read(f"{OWN}{kind},1,140,62,1500,3,,\nLO,10,100,58,,,,")
    usual = read(f"{OWN}GP40-2,1,140,62,,,,\nLO,10,100,58,,,,")
    assert consist.vehicles[0].axles == 4
    assert effort_klb(consist, 40, throttle=8) == pytest.approx(
        effort_klb(usual, 40, throttle=8) / 2, rel=0.01
    )
    assert effort_klb(consist, 24, dynamic=8) == pytest.approx(-30, rel=0.02)


@pytest.mark.parametrize("kind", ["Ingot buggy", "hopper"])
def test_cars_brake_by_their_own_ratio_and_loaded_weight_and_are_expected_to(read, kind):
    def figures(loaded_tons, ratio):
        consist = read(f"{OWN}sd40,1,190,69,,,,\n{kind},30,100,50,,,{loaded_tons},{ratio}")
        sections = model_of(consist_report(consist).blocks, "freight")[1]
        return (
            single_stop(consist, Conditions(speed_mph=30), 0, False).distance_ft,
            TrainEstimate(consist, "dry").air_fps2(26),
            sections["shoe_fps2_per_psi"].sum(),
        )

    weak, strong, built_heavy = figures(100, "5%"), figures(100, 0.075), figures(150, 5)
    assert weak[0] > 1.15 * strong[0]
    assert strong[1:] == pytest.approx([1.5 * each for each in weak[1:]])
    assert built_heavy == pytest.approx(strong)


def test_ptc_expects_a_locomotive_s_and_a_coach_s_own_ratio(read):
    def shoes(ratio):
        consist = read(f"{OWN}p42,1,134,69,,,,{ratio}\ncoach,5,60,85,,,,{ratio}")
        models, sections, _ = model_of(consist_report(consist).blocks, "passenger")
        return models[0].lead_shoe_fps2_per_psi, sections["shoe_fps2_per_psi"].sum()

    usual = shoes("")
    assert shoes(0.1) == pytest.approx((usual[0] * 0.1 / 0.22, usual[1] * 0.1 / 0.2))


def test_a_recording_keeps_what_the_rows_said_and_replays(write, tmp_path):
    text = (
        f"{OWN.strip()},dynamic_brake\nRX500AC,1,200,70,3900,8,,,\nSD40,1,190,69,,,,,cut out\n"
        "Ingot buggy,12,90,40,,,110,7%,"
    )
    with (path := tmp_path / "run.mcap").open("wb") as file:
        rest = "duration_s = 5\n[start]\nmilepost = 5.0\nspeed_mph = 20"
        run, examiner = run_of(write, text, rest, recorder := Recorder(file, "Ann"))
        run.advance(5)
        run.conclude()
        recorder.finish()
    recording = Recording(path)
    assert recording.scenario.consist == load_consist(tmp_path / "train.csv")
    assert verify(recording).difference is None
    assert debrief_of(path).verdict.findings == sorted(examiner.findings)
    summary = summarise(tmp_path / "train.csv", 0, "csx")
    assert [summary[each] for each in ("horsepower", "powered_axles", "dynamic_axles")] == [
        6900,
        15,
        8,
    ]
    assert summary["described"][-1].startswith(
        "vehicles 3 to 14 (special: loaded_tons 110, braking"
    )
