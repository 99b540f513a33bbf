import pytest

from hil.files.consists.loading import load_consist
from hil.rulebook.makeup import Makeup
from hil.rulebook.restrictions import restrictions_of

POWER, LOADS = "sd40,2,190,69,,\n", "boxcar,{},100,60,,\n"
CUT_OUT = "boxcar,{},100,60,cut_out,\n"


@pytest.fixture
def restrictions(write):
    def restrictions(rows, rules="csx", grade=0):
        consist = load_consist(write("t.csv", "kind,count,tons,length_ft,brakes,role\n" + rows))
        return restrictions_of(Makeup(consist), rules, grade)

    return restrictions


@pytest.mark.parametrize(
    ("rule", "rows", "most"),
    [
        ("CSX 5002", lambda n: POWER + CUT_OUT.format(2) + LOADS.format(20 - n), 10),
        ("CSX 5002 D", lambda n: POWER + CUT_OUT.format(n) + LOADS.format(40), 2),
        ("CSX 4203", lambda n: POWER + LOADS.format(20) + CUT_OUT.format(1) * n, 0),
        ("CSX 5502 A", lambda n: f"ac4400,{n},210,73,,\n" + LOADS.format(9), 2),
        ("CSX 5502 A", lambda n: POWER + LOADS.format(9) + f"sd40,{n},190,69,,helper", 2),
        ("CSX 5505 D", lambda n: f"sd70m,{n},190,69,,\n" + LOADS.format(9), 3),
        ("CSX 4351", lambda n: f"gp38,{n},130,60,,", 15),
        ("CSX 4407", lambda n: f"p42,2,134,69,,\ncoach,{n},62,85,,", 30),
        ("CSX 4402", lambda n: POWER + f"intermodal,{n},100,60,,", 90),
        (
            "CSX 5602 D",
            lambda n: "p42,1,134,69,,\ncoach,6,62,85,,\n" + "sd40,1,190,69,,helper" * n,
            0,
        ),
        ("CSX 4451", lambda n: POWER + f"hopper,1,{n},53,,", 157),
        ("CSX 4465", lambda n: POWER + LOADS.format(1) + f"hopper,{n},143,53,,", 29),
        ("CSX 4466", lambda n: POWER + "tank,30,35,60,,\n" + LOADS.format(n), 5),
        ("CSX 4466", lambda n: POWER + "flat,1,35,89,,\n" + LOADS.format(n), 55),
    ],
    ids=range(14),
)
def test_a_restriction_is_met_at_its_limit_and_not_beyond(restrictions, rule, rows, most):
    def unmet(count):
        return [each.rule for each in restrictions(rows(count)) if not each.met]

    assert rule not in unmet(most) and rule in unmet(most + 1)


@pytest.mark.parametrize(
    ("rows", "rules", "grade", "text"),
    [
        ("sd40,1,190,69,,", "csx", 0, "30 mph at most, for a single unit"),
        (POWER + "tank,1,35,60,,", "csx", 0, "50 mph at most, for empty cars"),
        ("ac4400,2,210,73,,\nhopper,100,143,53,,", "csx", -1.5, "30 mph at most down 1.5%, on 18 dynamic axles (12 for 20 mph, 15 for 25 mph, 18 for 30 mph)"),
        ("ac4400,2,210,73,,\nhopper,100,143,53,,", "csx", 1.9, "15 mph at most down 1.9%"),
        ("ac4400,2,210,73,,\nhopper,100,143,53,,", "cp", 1.2, "35 mph at most down 1.2%, for a heavy train"),
        (POWER + LOADS.format(9), "csx", 2, "two-way telemetry is needed"),
    ],
    ids=range(6),
)  # fmt: skip
def test_a_train_is_told_its_speeds(restrictions, rows, rules, grade, text):
    assert any(text in each.text for each in restrictions(rows, rules, grade))
