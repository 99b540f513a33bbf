"""The brake tests of a locomotive consist (CSX 5151 to 5153), from the ground crew's side."""

from collections.abc import Callable

from hil.crew.ground.site import APPLIED_PSI, Abandoned, Work
from hil.crew.ground.train_tests import Trial

CONSIST_REDUCTION_PSI, RUNNING_REDUCTION_PSI = 10.0, 15.0
_RESPONDS_WITHIN_S = 30
_LOADS_S = 10


def locomotive_consist(trial: Trial) -> Work:
    site = trial.site
    if not site.train.hand_brakes:
        raise Abandoned("the consist was not secured with hand brakes first")

    def both_released() -> bool:
        return site.released and not site.cab.stand.independent

    yield from _step(trial, "Release both brakes.", both_released, applied=False)
    yield from _step(trial, "Full independent.", lambda: site.cab.stand.independent == 1, True)
    yield from _step(trial, "Release the independent.", both_released, applied=False)
    yield from trial.reduce(CONSIST_REDUCTION_PSI)
    yield from trial.measure_leakage()
    yield from _step(trial, "", lambda: True, applied=True)
    yield from _step(trial, "Bail them off.", lambda: site.cab.stand.bail, applied=False)


def locomotive_standing(trial: Trial) -> Work:
    site, site.standing = trial.site, False
    yield from site.until(
        lambda: site.cab.stand.throttle > 0 and site.cab.stand.reverser != "neutral",
        "Full independent, reverser forward, and throttle to 1.",
    )
    for _ in range(_LOADS_S):
        if site.cab.stand.independent < 1 or site.cab.stand.throttle != 1:
            raise Abandoned("the independent was not full, with the throttle in 1")
        yield from site.second()
        if site.speed_mph > 0.1:
            trial.faults.append("the locomotive moved against its brake")
            break
    yield from site.until(lambda: not site.cab.stand.throttle, "Throttle to idle.")


def locomotive_running(trial: Trial) -> Work:
    site, site.standing = trial.site, False
    yield from site.until(lambda: site.speed_mph >= 3, "Begin moving.")
    yield from _step(trial, "Apply the independent.", lambda: site.cab.stand.independent > 0, True)
    yield from _step(trial, "Release it.", lambda: not site.cab.stand.independent, False)
    yield from _step(
        trial,
        f"Set them up: {RUNNING_REDUCTION_PSI:g} psi.",
        lambda: site.reduction_psi >= RUNNING_REDUCTION_PSI - 1.5,
        applied=True,
    )
    yield from _step(trial, "Bail them off.", lambda: site.cab.stand.bail, applied=False)


def _step(trial: Trial, words: str, done: Callable[[], bool], applied: bool) -> Work:
    """Asks for a move of the handles, and sees that every lead unit's brake follows it."""
    site = trial.site
    yield from site.until(done, words)
    for _ in range(_RESPONDS_WITHIN_S):
        lead = (unit.at for unit in site.train.units if unit.group == 0)
        if all((site.cylinder_psi(at) >= APPLIED_PSI) == applied for at in lead):
            return
        yield from site.second()
    trial.faults.append(f"a unit's brake did not {'apply' if applied else 'release'}")
