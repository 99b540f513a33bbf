"""Hand brakes that hold the cars while the engineer recharges, in the midst of switching."""

from hil.files.consists.switched import Origin
from hil.train.ground_work import HAND_BRAKE_RATIO
from hil.train.train import Train
from onboard.units import GRAVITY_MPS2, KG_PER_TON


class ExtraHandBrakes:
    """Those that were on already stay on, since they may be securing cars to be left."""

    def __init__(self, train: Train) -> None:
        self._train = train
        self._ours: set[Origin] = set()

    def hold(self, cars: int) -> None:
        """On for so many from the front."""
        train = self._train
        for place, index in enumerate(train.consist.car_indexes):
            body, origin = train.bodies[index], train.origins[index]
            if place < cars and not body.hand_brake_n:
                loaded_kg = train.consist.vehicles[index].loaded_tons * KG_PER_TON
                body.hand_brake_n = HAND_BRAKE_RATIO * loaded_kg * GRAVITY_MPS2
                self._ours.add(origin)
                train.hand_brakes += 1
            elif place >= cars and origin in self._ours:
                body.hand_brake_n = 0.0
                self._ours.remove(origin)
                train.hand_brakes = max(train.hand_brakes - 1, 0)
