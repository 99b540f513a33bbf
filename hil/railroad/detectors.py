"""Wayside defect detectors, which speak on the radio (CSX 4151, 4300 to 4304)."""

from collections.abc import Iterator

from hil.railroad.radio import Radio
from hil.railroad.railroad import Railroad
from hil.train.train import Train
from onboard.events import Log
from onboard.track.features import Detector
from onboard.units import F_PER_K

HOT_WHEEL_F = 650.0  # invented
_FINDS = {
    "hot_box": "hot_bearing",
    "dragging_equipment": "dragging_equipment",
    "wheel_impact": "flat_wheel",
}


class Detectors:
    def __init__(self, train: Train, railroad: Railroad, radio: Radio, log: Log) -> None:
        self._train, self._railroad, self._radio, self._log = train, railroad, radio, log
        self.silent = False
        self.named: set[int] = set()  # the cars that are yet to be inspected
        self._under: list[Detector] = []

    def step(self) -> None:
        railroad, radio, log = self._railroad, self._radio, self._log
        under = [
            each
            for leg in railroad.footprint.legs
            for each in railroad.database.detectors.listed(leg.from_mp, leg.to_mp)
            if each.track in (None, leg.track)
        ]
        for detector in (each for each in under if each not in self._under and not self.silent):
            radio.say(f"Detector, milepost {detector.mp:g}.")
        for detector in (each for each in self._under if each not in under):
            place, defects = f"Detector, milepost {detector.mp:g}", dict(self._defects(detector))
            if self.silent:
                log.add("detector_silent", f"{place}: nothing heard")
                continue
            found = "; ".join(f"{what}, car {car}" for car, what in list(defects.items())[:3])
            log.add("detector_alarm" if found else "detector", f"{place}: {found or 'no defects'}")
            radio.last_words = (
                f"{place}: {found or 'no defects'}. {self._train.consist.axles} axles."
            )
            self.named.update(defects)
        self._under = under

    def _defects(self, detector: Detector) -> Iterator[tuple[int, str]]:
        train = self._train
        wheels_f = train.conditions.temperature_f + train.bodies["wheel_rise_k"] * F_PER_K
        for car, index in enumerate(train.consist.car_indexes, 1):
            if (defect := train.defects.get(car)) and defect.kind == _FINDS[detector.kind]:
                yield car, defect.kind.replace("_", " ")
            elif detector.kind == "hot_box" and wheels_f[index] >= HOT_WHEEL_F:
                yield car, "hot wheel"
