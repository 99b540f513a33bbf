"""Works out which brake test the switching has made due (CSX 5203 to 5206)."""

import re
from math import inf

from hil.examiner.ground.vehicles import Change, Vehicles
from hil.examiner.sample import Sample
from hil.files.consists.switched import Origin
from hil.files.scenario.file import ScenarioFile
from hil.files.scenario.jobs import TESTS, TestName

OFF_AIR_S = 4 * 3600.0  # CSX 5203 A
_TELLING_PSI, _CHARGED_WITHIN_PSI = 5.0, 15.0  # CSX 5105, 5202
_PROVE_THE_REAR = "class_1", "class_1a", "class_2", "class_3"


class TestsOwed:
    """A cut that begins charged has been tested, and has just been taken off air."""

    def __init__(self, vehicles: Vehicles, file: ScenarioFile) -> None:
        self._vehicles = vehicles
        self._off_air_s = {
            car: 0.0 if cut.charged else -inf for cut in file.cut for car in vehicles.of(cut.id)
        }
        self._test_the_cars: set[TestName] = {"class_1"}
        if file.start.service == "yard":
            self._test_the_cars.add("transfer")
        if "class_2" in file.start.tests_due:
            self._test_the_cars.add("class_2")
        self._untested: set[Origin] = set()
        self._called_for: TestName | None = None
        self._tested_order = self._proved = vehicles.cars
        self._rejoined, self._lowest_psi = False, inf

    def see(self, now: Sample, air_is_through: bool) -> None:
        """The rear's pressure, seen to be restored, is all that CSX 5205 B.1 asks."""
        if self._rejoined and now.eot_psi is not None:
            self._lowest_psi = min(self._lowest_psi, now.eot_psi)
            rising = now.eot_psi >= self._lowest_psi + _TELLING_PSI
            charged = now.eot_psi >= now.regulating_psi - _CHARGED_WITHIN_PSI
            self._rejoined = not (air_is_through and (rising or charged))

    def remade(self, change: Change, now: Sample) -> None:
        cars = self._vehicles.cars_among(change.others)
        if change.coupled:
            self._untested |= {e for e in cars if now.t_s - self._off_air_s.get(e, inf) > OFF_AIR_S}
            self._rejoined, self._lowest_psi = True, inf
        else:
            self._off_air_s |= dict.fromkeys(cars, now.t_s)

    def hear_the_conductor(self, words: str) -> None:
        name = words.replace(":", " ").partition(" ")[0]
        if self._called_for not in ("class_1", "class_2"):  # more work does not lighten those
            self._called_for = next((each for each in TESTS if each == name), None)

    def hear_the_radio(self, words: str) -> None:
        """A Class II test is made only on instructions (CSX 5204 A)."""
        if re.search(r"\bclass (ii|2|two)\b(?! brake test passed)", words, re.IGNORECASE):
            self._test_the_cars.add("class_2")

    def certified(self, words: str) -> None:
        name = next((name for name, test in TESTS.items() if words.startswith(test.title)), None)
        if name and (name in self._test_the_cars or name == self._called_for):
            self.forget()
        elif name in _PROVE_THE_REAR:
            self._proved, self._rejoined = self._vehicles.cars, False

    def forget(self) -> None:
        self._tested_order = self._proved = self._vehicles.cars
        self._untested.difference_update(self._proved)
        self._rejoined, self._called_for = False, None

    def owed(self) -> tuple[TestName, str] | None:
        """With what made it due."""
        cars = self._vehicles.cars
        if self._untested.intersection(cars):
            called = self._called_for if self._called_for in ("class_2", "transfer") else None
            return called or "class_1", "picking up untested cars"
        kept = set(cars).intersection(self._tested_order)
        order, was = ([e for e in some if e in kept] for some in (cars, self._tested_order))
        if order not in (was, was[::-1]):
            return "class_1", "changing the order of the cars"
        if cars and set(cars) != set(self._proved):
            return "class_3", "changing the consist"
        return ("class_3", "recoupling") if cars and self._rejoined else None
