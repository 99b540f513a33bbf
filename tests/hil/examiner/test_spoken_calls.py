import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hil.examiner.spoken_calls import call_in
from hil.railroad.switching_calls import Call, heard, words


@pytest.mark.parametrize(
    "text, moving, call",
    [
        ("Conductor: back up four cars, over.", None, Call("back", 4)),
        ("COME AHEAD 25 FEET to the joint", None, Call("ahead", 0.5, True)),
        ("Ten more cars.", "back", Call("back", 10)),
        ("10 cars.", "stop", None),
        ("That will do", "back", Call("stop")),
        ("Stop! Stop!", "back", Call("stop")),
        ("Set the brakes, 26 pounds.", None, Call("set_brakes", 26)),
        ("Stop at the next signal.", "back", None),
        ("Back up 3 cars to clear the crossing, then go on.", None, None),
        ("Dispatcher: there is a train ahead, 40 cars.", "ahead", None),
    ],
)
def test_a_call_is_known_however_it_is_written(text, moving, call):
    assert call_in(text, moving) == call


@settings(max_examples=20, derandomize=True)
@given(st.sampled_from(["ahead", "back"]), st.floats(0.1, 20), st.booleans())
def test_the_conductor_s_own_counts_mean_what_he_meant(name, cars, joint):
    said = words(Call(name, cars, joint))
    assert call_in(said) == heard(said) is not None
