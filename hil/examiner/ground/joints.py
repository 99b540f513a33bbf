"""The couplings whose air has yet to be cut in, and whether each was stretched."""

from dataclasses import dataclass

from hil.examiner.ground.vehicles import Change, Vehicles
from hil.examiner.sample import Sample

WITHIN_PSI = 1.5  # ours: of a reduction that is asked for before a cock is turned
_BLOW_S, _TAUT_KLB = 5.0, 1.0  # ours: a rebound from the blow is no stretch


@dataclass
class Joint:
    made: Change
    at: Sample
    stretched: bool = False


class Joints:
    def __init__(self, vehicles: Vehicles) -> None:
        self._vehicles = vehicles
        self.without_air: list[Joint] = []
        self.cut_in: Joint | None = None  # in the present sample
        self.held_for_the_air = False  # from a coupling, until the release after its air is in

    def see(self, now: Sample) -> None:
        self.cut_in = None
        self.held_for_the_air &= bool(self.without_air) or not now.released
        for joint in self.without_air:
            if now.reverser == ("forward" if joint.made.behind else "reverse"):
                drifts_taut = now.independent < 1 and now.max_draft_klb > _TAUT_KLB
                settled = now.t_s - joint.at.t_s > _BLOW_S
                joint.stretched |= now.pulling or (drifts_taut and settled)

    def remade(self, change: Change, now: Sample) -> None:
        if change.coupled:
            self.without_air.append(Joint(change, now))
            self.held_for_the_air = True
        else:
            kept = set(change.ours)
            self.without_air = [each for each in self.without_air if each.made.others[0] in kept]

    def air_is_cut_in(self, behind_car: int) -> None:
        origins = self._vehicles.origins
        for joint in self.without_air:
            place = max(origins.index(part[0]) for part in (joint.made.ours, joint.made.others))
            if len(self._vehicles.cars_among(origins[:place])) == behind_car:
                self.without_air.remove(joint)
                self.cut_in = joint
                return
