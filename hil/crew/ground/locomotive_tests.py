"""The brake tests of a locomotive consist (CSX 5151 to 5153), from the ground crew's side."""

from collections.abc import Callable
from functools import partial

from hil.crew.ground.site import APPLIED_PSI, Abandoned
from hil.crew.ground.train_tests import Trial
from hil.crew.procedure import Step, until

CONSIST_REDUCTION_PSI, RUNNING_REDUCTION_PSI = 10.0, 15.0
_RESPONDS_WITHIN_S = 30
_LOADS_S = 10


def locomotive_consist(trial: Trial) -> Step:
    site = trial.site
    if not site.train.hand_brakes:
        raise Abandoned("the consist was not secured with hand brakes first")

    def both_released() -> bool:
        return site.released and not site.cab.stand.independent

    return (
        _ask(trial, "Release both brakes.", both_released, applied=False),
        _ask(trial, "Full independent.", lambda: site.cab.stand.independent == 1, applied=True),
        _ask(trial, "Release the independent.", both_released, applied=False),
        trial.reduce(CONSIST_REDUCTION_PSI),
        trial.measure_leakage,
        _ask(trial, "", lambda: True, applied=True),
        _ask(trial, "Bail them off.", lambda: site.cab.stand.bail, applied=False),
    )


def locomotive_standing(trial: Trial) -> Step:
    site, site.standing = trial.site, False
    return (
        site.until(
            lambda: site.cab.stand.throttle > 0 and site.cab.stand.reverser != "neutral",
            "Full independent, reverser forward, and throttle to 1.",
        ),
        partial(_load_against_the_brake, trial, _LOADS_S),
        site.until(lambda: not site.cab.stand.throttle, "Throttle to idle."),
    )


def locomotive_running(trial: Trial) -> Step:
    site, site.standing = trial.site, False
    return (
        site.until(lambda: site.speed_mph >= 3, "Begin moving."),
        _ask(trial, "Apply the independent.", lambda: site.cab.stand.independent > 0, applied=True),
        _ask(trial, "Release it.", lambda: not site.cab.stand.independent, applied=False),
        _ask(
            trial,
            f"Set them up: {RUNNING_REDUCTION_PSI:g} psi.",
            lambda: site.reduction_psi >= RUNNING_REDUCTION_PSI - 1.5,
            applied=True,
        ),
        _ask(trial, "Bail them off.", lambda: site.cab.stand.bail, applied=False),
    )


def _load_against_the_brake(trial: Trial, left_s: int) -> Step:
    site = trial.site
    if not left_s:
        return None
    if site.cab.stand.independent < 1 or site.cab.stand.throttle != 1:
        raise Abandoned("the independent was not full, with the throttle in 1")
    return site.within(
        1,
        lambda: site.speed_mph > 0.1,
        then=trial.fault("the locomotive moved against its brake"),
        otherwise=partial(_load_against_the_brake, trial, left_s - 1),
    )


def _ask(trial: Trial, words: str, done: Callable[[], bool], applied: bool) -> Step:
    """Asks for a move of the handles, and sees that every lead unit's brake follows it."""
    site = trial.site

    def followed() -> bool:
        lead = (unit.at for unit in site.train.units if unit.group == 0)
        return all((site.cylinder_psi(at) >= APPLIED_PSI) == applied for at in lead)

    stuck = trial.fault(f"a unit's brake did not {'apply' if applied else 'release'}")
    return site.until(done, words), until(followed, site.second, _RESPONDS_WITHIN_S, stuck)
