import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.files.bad_input import BadInput
from hil.files.consists.equipment import LocomotiveKind, kinds
from hil.files.consists.loading import load_consist
from hil.files.consists.names import kind_named, traction_named
from hil.rulebook.makeup import Makeup, is_empty

# Horsepower, and powered axles as CSX 5502 A counts them: nine for any AC unit.
LOCOMOTIVES = {
    (4400, 9): "ET44AC ET44AH ET44C4 ES44AC ES44AH ES44C4 AC44C6M AC4400CW CW44AC CW44AH C45ACCTE "
    "SD70ACe-T4 SD70AH-T4 SC-44 Siemens_SC-44 GE_ES44AC Wabtec_ET44AC",
    (4300, 9): "SD70ACe SD70AH SD70ACU SD90 SD90MAC SD9043MAC EMD_SD70ACe",
    (4000, 9): "SD70MAC SD70AC",
    (4200, 9): "ALC-42",
    (6000, 9): "AC6000CW SD90MAC-H",
    (4400, 6): "C44-9W Dash_9 Dash_9-44CW CW44-9",
    (4390, 6): "ES44DC",
    (4300, 6): "SD70M-2 SD75 SD75M SD75I",
    (4000, 6): "ES40DC C40-8W C40-9W Dash_8 SD70M SD60E",
    (3800, 6): "SD60 SD60M SD60I",
    (3000, 6): "SD40 SD40-2 SD40-3 SD40T-2 SD40N",
    (4250, 4): "P42DC",
    (4000, 4): "GP60 GP60M B40-8W P40DC",
    (3600, 4): "MP36 MP36PH-3C",
    (3000, 4): "GP40-2 GP40-3 F40PH F40PH-2 F59PH",
    (2200, 4): "GP38-2S",
    (2000, 4): "GP38-2 GP38-3 GP38AC",
    (1500, 4): "GP15 GP15-1 GP15T MP15 MP15AC MP15DC SW1500",
}
CARS = {
    "hopper": "C113 H350 K341 LO HT HM covered_hopper",
    "gondola": "E534 G519 J311 GB GT GBSR coil_car",
    "boxcar": "A402 B314 R660 XM XP RB RP RBL reefer box_car",
    "flat": "F483 FM FB FBC centerbeam bulkhead_flat",
    "intermodal": "P782 Q750 S162 FC well_car double_stack",
    "tank": "T106 t-107 T tank_car",
    "autorack": "V971 FA auto_rack",
    "caboose": "M930 NE Caboose cabooses shoving_platform",
    "special": "L028",
}
HEAD = "kind,tons,length_ft"


@pytest.fixture
def read(write):
    return lambda *lines: load_consist(write("train.csv", "\n".join(lines)))


@pytest.fixture
def refusal(read):
    def refusal(*lines):
        with pytest.raises(BadInput) as error:
            read(*lines)
        return str(error.value)

    return refusal


@pytest.mark.parametrize(("figures", "names"), LOCOMOTIVES.items())
def test_a_locomotive_s_usual_names_give_its_power_and_axles(read, figures, names):
    for name in names.split():
        train = Makeup(read(HEAD, f"{name.replace('_', ' ')},190,70"))
        assert (train.horsepower, train.powered_axles) == figures, name


@pytest.mark.parametrize(("kind", "names"), CARS.items())
def test_a_car_is_known_by_its_code_its_designation_or_its_name(read, kind, names):
    rows = [f"{name.replace('_', ' ')},90,60" for name in names.split()]
    assert {each.kind for each in read(HEAD, "sd40,190,69", *rows).vehicles[1:]} == {kind}


def test_no_name_belongs_to_two_kinds():
    for name, spec in kinds().items():
        if not getattr(spec, "generic", False):
            assert {kind_named(each) for each in [name, *spec.aliases]} == {name}


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Kind,Tons,Length\nES44AC,216,73\nC113,131,58\nT107,128,56", "es44ac hopper tank"),
        ("Kind,Tons,Length\nET44AH,216,75\nES44C4,208,73\nLO,131,58", "et44ac es44c4 hopper"),
        (
            "Kind,Tons,Length\nSD40-2,195,69\nHM,70,35\nRBL,90,58\nCaboose,28,37",
            "sd40 hopper boxcar caboose",
        ),
        ("Number,Road,Model,Length,Weight,Type\n4410,ABC,SD45,66,184,Diesel", "sd45"),
        (
            "Type,Model,Tons,Length\nLoco,SD40,190,69\nLO,PS4750,99,60\n,T106,99,60",
            "sd40 hopper tank",
        ),
        ("AAR,Type,Tons,Length\n,SD40,190,69\nL028,LU,99,60", "sd40 boxcar"),
        ("Type,Model,Tons,Length\nPassenger,P42,134,69\nPassenger,,58,85", "p42 coach"),
        (f"{HEAD}\nC408,197,71\nC408,131,58\nB367,90,55", "c40-8 hopper boxcar"),
    ],
)
def test_each_row_takes_its_kind_from_the_column_that_gives_one(read, text, expected):
    assert [each.kind for each in read(text).vehicles] == expected.split()


@pytest.mark.parametrize(
    ("head", "row", "message"),
    [
        ("model", "LO,99,60,T106", "disagree on the kind: 'LO' and 'T106'"),
        ("model", "ES44AC,210,73,L028", "disagree"),
        ("model", "ES44AC,210,73,ES44DC", "disagree"),
        ("model", "hopper,210,73,SD99", "disagree"),
        ("model", "Diesel,210,73,ES44ACC", "'ES44ACC'. Did you mean 'es44ac'?"),
        ("id", "ET44DC,210,73,", "Did you mean 'es44dc'?"),
        ("id", "ES44,210,73,", "Give its model in full"),
        ("id", "SD70AD,210,73,", "Give its model in full"),
        ("id", "M150,60,50,", "or describe it"),
        ("L/E", "LO,99,60,L\nB307,140,62,L", "could be a b30-7 locomotive, or the type code"),
        ("L/E", "LO,99,60,L\nC408,,71,L", "could be a c40-8 locomotive, or the type code"),
        ("L/E", "LO,131,58,E", "line 3: this hopper is marked empty, but it weighs 131 tons"),
        ("L/E", "LO,31,58,L", "marked loaded, but it weighs 31 tons"),
        ("L/E", "LO,30,58,E\nLO,131,58,X", "cannot be 'X'"),
        ("L/E", "LO,131,58,L\nLO,,58,", "tons is missing"),
        ("dynamic_brake", "sd40,190,69,maybe", "dynamic_brake cannot be 'maybe'"),
        ("dynamic_brake", "LO,131,58,cut out", "a car has no dynamic brake"),
        ("hp", "LO,131,58,3000", "a car cannot have hp"),
        ("dynamic_axles", "RX500,140,62,4", "describe it in hp"),
        ("loaded_tons", "SD99,200,70,200", "describe it in hp"),
        ("loaded_tons", "hoper,99,60,143", "Did you mean 'hopper'?"),
        ("loaded_tons", "LO,143,60,110", "its loaded_tons is 110"),
        ("braking_ratio", "LO,143,60,0.9", "braking_ratio cannot be 0.9"),
    ],
)
def test_a_doubtful_row_is_refused_with_its_cause(refusal, head, row, message):
    assert message in refusal(f"{HEAD},{head}", "sd40,190,69,", row)


@given(st.sampled_from(" ".join(LOCOMOTIVES.values()).split()), st.data())
def test_a_near_miss_is_refused_and_offered_only_its_own_traction(refusal, name, data):
    at = data.draw(st.integers(2, len(name)))
    slip = name[:at] + data.draw(st.sampled_from(["X", "DC", "AC", "1"])) + name[at + 1 :]
    if kind_named(slip):
        return
    if offered := re.search("Did you mean '(.*?)'", refusal(HEAD, f"{slip},190,70")):
        spec = kinds()[kind_named(offered[1])]
        assert isinstance(spec, LocomotiveKind)
        assert traction_named(slip) in (None, "ac" if spec.ac else "dc")


@pytest.mark.parametrize(
    ("heading", "loaded", "empty"),
    [("L/E", "L", "E"), ("LD/MT", "LD", "MT"), ("Loaded?", "Yes", "No"), ("Load", "load", "empty")],
)
def test_a_load_column_gives_the_weight_where_there_is_none(read, heading, loaded, empty):
    rows = "ES44AC,73,", f"LO,58,{loaded}", f"LO,58,{empty}", f"NE,37,{empty}"
    vehicles = read(f"kind,length_ft,{heading}", *rows).vehicles
    assert [each.tons for each in vehicles] == [216, 143, 30, 30]


def test_a_heavy_car_marked_empty_is_an_empty(read):
    train = Makeup(read(f"{HEAD},L/E", "sd40,190,69,", "reefer,52,76,E"))
    assert is_empty(train.cars[0])
    assert train.most_mph == 50


@pytest.mark.parametrize("loads", [("corn", "empty"), ("101", "0")])
def test_a_load_column_of_ladings_is_not_taken_for_loaded_or_empty(read, loads):
    rows = "sd40,190,69", "LO,131,58", "LO,30,58"
    with_loads = map(",".join, zip(rows, ("", *loads), strict=True))
    assert read(f"{HEAD},Load", *with_loads) == read(HEAD, *rows)


def test_a_caboose_is_no_empty_and_leaves_a_unit_train_one(read):
    def train(cars):
        return Makeup(read(f"{HEAD},count", "sd40,190,69,", f"LO,131,58,{cars}", "NE,28,37,"))

    assert (train(5).most_mph, train(40).unit_train) == (70, True)


@pytest.mark.parametrize("said", ["cut out", "CUT-OUT", "c/o", "DBCO", "No", "inop", "off"])
def test_a_dynamic_brake_is_cut_out_as_people_write_it(read, said):
    rows = "SD40,195,69,ok", f"SD40,195,69,{said}", "LO,131,58,"
    train = Makeup(read("Kind,Tons,Length,Dynamic Brake", *rows))
    assert (train.all_dynamic_axles, train.powered_axles) == (6, 12)


@pytest.mark.parametrize("heading", ["DB Cut Out", "Dynamic Brake Cut Out?", "DBCO"])
def test_yes_under_a_heading_that_says_cut_out_is_cut_out(read, heading):
    rows = "SD40,195,69,no", "SD40,195,69,yes", "SD40,195,69,cut out", "LO,131,58,N"
    assert [e.dynamic_axles for e in read(f"{HEAD},{heading}", *rows).vehicles] == [6, 0, 0, 0]
