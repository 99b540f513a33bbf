"""The hand brakes that the engineer has had set, to hold the train on a grade."""

from hil.crew.cab.conductor import Conductor


class HandBrakes:
    def __init__(self, conductor: Conductor) -> None:
        self._conductor, self.on = conductor, False

    def set(self, on: bool) -> None:
        if on != self.on:
            self.on = on
            self._conductor.set_hand_brakes(on)

    def leave(self, cars: int) -> None:
        """On that many at the head end, as the rest come off."""
        self._conductor.leave_hand_brakes(cars)
