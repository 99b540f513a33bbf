import pytest

CHART = "MP,Rise (1/100),Remarks\n0,-1.5,invented\n9,,\n"
SCENARIO = """format = 1
territory = "chart.csv"
consist = "grain"
duration_s = 2
start = { milepost = 4.0 }
columns = { "Rise (1/100)" = "grade (%)" }
"""
TOLD = "read 'MP' as milepost, 'Rise (1/100)' as grade (percent); left 'Remarks'.\n"


def test_a_flag_says_what_a_column_is_and_check_lists_the_rest(headend, write):
    write("chart.csv", CHART)
    result = headend("check", "chart.csv", "--json", "--column", "Rise (1/100)=grade (%)")
    assert (result.json["steepest_pct"], result.json["unread_columns"]) == (1.5, ["Remarks"])
    assert result.json["used_columns"] == {"MP": "milepost", "Rise (1/100)": "grade (percent)"}
    assert result.stderr == f"chart.csv: {TOLD}"


@pytest.mark.long
@pytest.mark.parametrize(
    ("flag", "message"),
    [("Remark=ignore", "no table has"), ("Remarks=sped", "cannot be 'sped'"), ("x", "Write it")],
)
def test_a_flag_that_does_nothing_is_refused(headend, write, flag, message):
    write("chart.csv", CHART.replace("Rise (1/100)", "Grade"))
    result = headend("import", "chart", "chart.csv", "--out", "l.toml", "--column", flag)
    assert result.returncode == 2 and message in result.stderr


@pytest.mark.long
def test_a_scenario_says_what_a_column_is_and_its_recording_needs_no_table(headend, write):
    chart, _ = write("chart.csv", CHART), write("s.toml", SCENARIO)
    result = headend("run", "s.toml", "--record", "r.mcap", "--json")
    assert result.returncode == 0 and f"chart.csv: {TOLD}" in result.stderr
    assert "grain" not in result.stderr
    chart.unlink()
    assert headend("replay", "r.mcap", "--verify").returncode == 0
