"""`headend check LESSON --spoil`."""

from pathlib import Path
from typing import Any

from hil.files.scenario.loading import load_scenario
from hil.training.trial import trial_of
from screens.cli.output import console


def try_lesson(path: Path, quietly: bool) -> dict[str, Any]:
    """Unless it is to work `quietly`, it tells of each run that needs a look as that one ends."""
    outcomes = []
    for each in trial_of(load_scenario(path)):
        outcomes.append(each)
        if not quietly and each.passed == each.spoilt:
            head = "STILL PASSES" if each.spoilt else "FAILS"
            line = f"{head:<14}{each.name}: {each.score} of 100. {each.why}".strip()
            console().print(line, style="yellow" if each.spoilt else "bold red", soft_wrap=True)
    spoilt = [each for each in outcomes if each.spoilt]
    prompted = [each for each in outcomes if each.kind == "prompted"]
    passing = [each.name for each in spoilt if each.passed]
    if not quietly and outcomes[0].passed:
        console().print(
            f"{sum(each.passed for each in prompted)} of {len(prompted)} runs that follow the "
            f"prompts pass. {len(spoilt) - len(passing)} of {len(spoilt)} spoilt runs fail."
            + " If one that passes is not good driving, add a goal."
            * bool(passing),
            soft_wrap=True,
        )
    return {
        "sound": all(each.passed for each in outcomes if not each.spoilt),
        "spoilt": len(spoilt),
        "failed": len(spoilt) - len(passing),
        "still_pass": passing,
        "runs": [each._asdict() for each in outcomes],
    }
