"""Keeps the rest of the world in step with what the train is made of."""

from hil.crew.ground.ground_crew import GroundCrew
from hil.files.consists.report import consist_report
from hil.files.consists.switched import MAKEUP, Origin, makeup_words
from hil.files.scenario.jobs import SWITCHING
from hil.standins.office import Files
from hil.standins.plant import Plant
from hil.switching.yard import Yard
from onboard.events import Log


class Makeup:
    def __init__(self, yard: Yard, plant: Plant, crew: GroundCrew, files: Files, log: Log) -> None:
        self._yard, self._plant, self._crew, self._files, self._log = yard, plant, crew, files, log
        yard.on_change = self._changed

    def find_the_device(self) -> None:
        """Have the end-of-train device report from whichever car it now hangs on."""
        plant, train = self._plant, self._yard.train
        was_ours, plant.device_on = plant.device_on is train, self._yard.device_on
        if (ours := plant.device_on is train) != was_ours:
            words = f"The end-of-train device is {'on the rear' if ours else 'off the train'}"
            self._log.add("device_on" if ours else "device_off", words)

    def follow_the_device(self) -> None:
        """A coupling or a parting can only take it from where it was."""
        if (carrier := self._plant.device_on) and not carrier.pipework.has_device:
            self.find_the_device()

    def tell_the_office(self) -> None:
        old, consist = self._files.consist, self._yard.train.consist
        self._files.consist = consist_report(consist, old.train_id, old.version + 1)

    def _changed(self, cars: list[Origin]) -> None:
        """The train has other vehicles. `cars` are those that it had."""
        train, crew, site = self._yard.train, self._crew, self._crew.site
        now = {train.origins[at]: car for car, at in enumerate(train.consist.car_indexes, 1)}
        moved = {car: now[each] for car, each in enumerate(cars, 1) if each in now}
        site.detectors.named = {moved[car] for car in site.detectors.named if car in moved}
        site.found = {moved[car]: each for car, each in site.found.items() if car in moved}
        if crew.job and crew.job not in SWITCHING:
            crew.ask("cancel")
        self._log.add(MAKEUP, makeup_words(train.origins))
        self.tell_the_office()
