"""What is seen at one car, and how it is reported."""

from hil.crew.ground.site import APPLIED_PSI, Site, Trouble, cars_named

_AUDIBLE_LEAK_CFM = 5.0
_WORDS: dict[Trouble, str] = {
    "closed_cock": "angle cock closed behind",
    "parted_hose": "hose parted behind",
    "leak": "brake pipe leaking at",
    "hand_brake": "hand brake left on",
    "no_brake": "brake not applied on",
    "sticking": "brake not released on",
}


def look_at(site: Site, car: int, applied: bool | None) -> None:
    """`applied` is how its brake should be, if that is known."""
    index, train = site.index(car), site.train
    is_applied = site.cylinder_psi(index) >= APPLIED_PSI
    seen: dict[Trouble, bool] = {
        "closed_cock": index in train.pipework.closed_cocks,
        "parted_hose": index in train.pipework.parted_hoses,
        "leak": train.pipework.leaks_cfm.get(index, 0) >= _AUDIBLE_LEAK_CFM,
        "hand_brake": index in train.forgotten_hand_brakes,
        "no_brake": applied is True and not is_applied and index not in train.tagged_out,
        "sticking": applied is False and is_applied and not train.air[index].retained_pa,
    }
    for trouble, there in seen.items():
        if there:
            site.found.setdefault(car, trouble)


def report(site: Site) -> str:
    """Everything found and not yet repaired; empty if there is nothing."""
    groups = {
        words: [car for car, each in site.found.items() if each == trouble]
        for trouble, words in _WORDS.items()
    }
    return "; ".join(f"{words} {cars_named(cars)}" for words, cars in groups.items() if cars)
