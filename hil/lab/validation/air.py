"""Standing tests of the air brake."""

from collections.abc import Iterator

from hil.files.consists.consist import unit_train
from hil.lab import direct
from hil.lab.validation.check import Check
from hil.train.conditions import Conditions
from hil.train.train import CYCLE_S, Train
from onboard.track.profile import Profile

EQUALIZATION_PSI = {70: 50, 80: 57, 90: 64, 100: 71, 110: 78}
CHARGING_MINUTES = {
    2500: (8, 25), 3000: (10, 30), 4000: (15, 35), 5000: (20, 40), 6000: (26, 55),
    7000: (35, 65), 8000: (45, 75), 9000: (57, 100), 10_000: (71, 125), 11_000: (80, 160),
}  # fmt: skip
CHARGED_PSI = 85.0  # in the last car's auxiliary reservoir; the chart does not say
PIPE_FT_PER_CAR, LOCOMOTIVES_PIPE_FT = 55, 150
APPLIED_PSI = 1.0


def standing(cars: int, conditions: Conditions = Conditions()) -> Train:  # noqa: B008
    return Train(unit_train(cars), conditions, Profile.of())


def equalization() -> Iterator[Check]:
    for regulating_psi, book_psi in EQUALIZATION_PSI.items():
        conditions = Conditions(regulating_psi=regulating_psi)
        service, emergency = standing(50, conditions), standing(50, conditions)
        direct.reduce(service, regulating_psi - book_psi)
        direct.emergency(emergency)
        service.run(120)
        emergency.run(45)
        psi = service.gauges.car_bc_front_psi
        yield Check(
            f"Full service from {regulating_psi} psi", f"{book_psi} psi", f"{psi:.1f} psi",
            "CSX 5505", abs(psi - book_psi) <= 2,
        )  # fmt: skip
        extra = 100 * (emergency.gauges.car_bc_front_psi / psi - 1)
        yield Check(
            f"Emergency over that, from {regulating_psi} psi", "15–20%", f"{extra:.1f}%",
            "CSX glossary", 13 <= extra <= 22,
        )  # fmt: skip


def charging() -> Iterator[Check]:
    for pipe_ft, (least, most) in CHARGING_MINUTES.items():
        train = standing(
            round((pipe_ft - LOCOMOTIVES_PIPE_FT) / PIPE_FT_PER_CAR), Conditions(charged=False)
        )
        minutes = 0.0
        while train.gauges.aux_rear_psi < CHARGED_PSI and minutes < 2 * most:
            train.run(30)
            minutes += 0.5
        yield Check(
            f"Charging {pipe_ft:,} ft from empty", f"{least}–{most} min", f"{minutes:g} min",
            "BNSF 104.11", least <= minutes <= most,
        )  # fmt: skip


def propagation() -> Iterator[Check]:
    """Timed from the first car's cylinder to the last's."""
    for emergency, (least, most) in (True, (900, 1000)), (False, (400, 600)):
        for cars in 50, 100, 150:
            train = standing(cars)
            if emergency:
                direct.emergency(train, from_both_ends=False)
            else:
                direct.full_service(train)
            between_s = 0.0
            while train.gauges.car_bc_rear_psi < APPLIED_PSI and between_s < 60:
                between_s += CYCLE_S * (train.gauges.car_bc_front_psi >= APPLIED_PSI)
                train.advance()
            fps = (cars - 1) * train.consist.vehicles[-1].length_ft / between_s
            yield Check(
                f"{'Emergency' if emergency else 'Service'} wave, {cars} cars",
                f"{least}–{most:,} ft/s", f"{fps:,.0f} ft/s", "unchecked", least <= fps <= most,
            )  # fmt: skip


def stability() -> Iterator[Check]:
    emergencies = trials = 0
    for cars in 1, 10, 50, 100, 150:
        for reduction_psi in 6, 10, 26, 90:
            train, vented = standing(cars), False
            for psi in reduction_psi, 0:
                direct.reduce(train, psi)
                for _ in range(6):  # a vent valve stays open for longer than this
                    train.run(25)
                    vented |= bool(train.air["vent_lift"].any())
            trials, emergencies = trials + 1, emergencies + vented
    yield Check(
        "Emergencies set off by service and release", "none", f"{emergencies} in {trials}",
        "CSX glossary", emergencies == 0,
    )  # fmt: skip
