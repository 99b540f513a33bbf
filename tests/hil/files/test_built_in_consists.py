from pathlib import Path
from typing import get_args

import pytest

from hil.files import library
from onboard.rules.profile import Railroad
from screens.cli.summaries import summarise

LIBRARY = Path(library.__file__).parent
CONSISTS = [*sorted(LIBRARY.glob("consists/*.csv")), LIBRARY / "starters/consist.csv"]


@pytest.mark.parametrize("rules", get_args(Railroad))
@pytest.mark.parametrize("path", CONSISTS, ids=lambda path: path.stem)
def test_every_built_in_consist_is_lawful(path, rules):
    restrictions = summarise(path, 0, rules)["restrictions"]  # what `headend check` reports
    assert restrictions and [each["text"] for each in restrictions if not each["met"]] == []
