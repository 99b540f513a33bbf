import json

import pytest

from hal.files.bad_input import BadInput
from screens.cli.check import check_file


def test_cars_alone_are_a_cut_but_no_train(write, capsys):
    path = str(write("cars.csv", "kind,count,tons,length_ft\nboxcar,9,100,50\n"))
    with pytest.raises(BadInput, match=r"Put the lead locomotive first.*add --cut"):
        check_file(path, 0, "csx", True)
    check_file(path, 0, "csx", True, cut=True)
    summary = json.loads(capsys.readouterr().out)
    assert (summary["kind"], summary["cars"], summary["length_ft"]) == ("cut", 9, 450)


def test_a_built_in_cut_needs_no_flag(capsys):
    check_file("five-cars", 0, "csx", False)
    assert "a valid cut" in capsys.readouterr().out


def test_only_a_consist_can_be_a_cut():
    with pytest.raises(BadInput, match="Leave out --cut"):
        check_file("first-run", 0, "csx", False, cut=True)
