import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.files.toml_model import Mistake
from hil.files.scenario.columns import COLUMNS, WORDS
from hil.files.scenario.condition import parse_condition

ROW = {name: "" if name in WORDS else 0 for name in COLUMNS} | {
    "speed_mph": 5, "penalty": 1, "ptc_state": "active", "ptc_banner": "WARNING: A and B", "eot_psi": None,
}  # fmt: skip


@pytest.mark.parametrize(
    ("text", "true"),
    [
        ("speed_mph>=5", True), ("speed_mph < -1e2", False), ("speed_mph > penalty", True),
        ("penalty == 1 or penalty == 0 and speed_mph > 9", True),
        ("(penalty == 1 or penalty == 0) and speed_mph > 9", False),
        ("ptc_state == 'active' and ptc_state != cut_out", True),
        ('ptc_banner contains "a and b"', True), ("ptc_prompt == ''", True),
        ("eot_psi < 50", False), ("penalty == true", True),
    ],
)  # fmt: skip
def test_a_condition_means_what_it_says(text, true):
    assert parse_condition(text)(ROW) is true


@pytest.mark.parametrize(
    "text",
    ["", "speed > 1", "speed_mph >", "penalty = 1", "penalty == yes", "ptc_state == activ", "ptc_state > 1",
     "__import__('os').system('x')", "(" * 500, "penalty == 1 penalty == 1"],
)  # fmt: skip
def test_anything_else_is_refused(text):
    with pytest.raises(Mistake):
        parse_condition(text)


@given(
    st.lists(
        st.sampled_from(
            ["eot_psi", "track", "<", "==", "contains", "1", "'", "and", "or", "(", ")", "x"]
        )
    )
)
def test_any_words_are_a_condition_or_a_mistake(words):
    try:
        assert parse_condition(" ".join(words))(ROW) in (True, False)
    except Mistake as mistake:
        assert mistake.remedy
