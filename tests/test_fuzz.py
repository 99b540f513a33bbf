import runpy
from pathlib import Path

import pytest

FUZZ = runpy.run_path(str(Path(__file__).with_name("fuzz.py")))


@pytest.mark.parametrize("name", [each for each in FUZZ["PARSERS"] if each != "slcan"])
def test_a_parser_refuses_damaged_input_only_in_its_own_way(name, tmp_path):
    assert FUZZ["fuzz"](name, tmp_path, lambda tries: tries < 40) == 40
