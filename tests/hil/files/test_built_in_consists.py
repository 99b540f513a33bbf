from pathlib import Path
from typing import get_args

import pytest

from hil.files import library
from onboard.rules.profile import Railroad
from screens.cli.summaries import summarise

LIBRARY = Path(library.__file__).parent
CUTS = ["five-cars"]  # no train until they are picked up
TRAINS = [each for each in sorted(LIBRARY.glob("consists/*.csv")) if each.stem not in CUTS]
CONSISTS = [*TRAINS, LIBRARY / "starters/consist.csv"]


@pytest.mark.parametrize("rules", get_args(Railroad))
@pytest.mark.parametrize("path", CONSISTS, ids=lambda path: path.stem)
def test_every_built_in_consist_is_lawful(path, rules):
    restrictions = summarise(path, 0, rules)["restrictions"]  # what `headend check` reports
    assert restrictions and [each["text"] for each in restrictions if not each["met"]] == []
