"""Puts the onboard's enforcement, or a researcher's predictor, in charge of a run's brakes."""

import sys
from collections.abc import Callable
from functools import cache
from math import inf, isnan
from types import ModuleType
from typing import Protocol

import numpy as np

from hal.files.bad_input import BadInput, quoted, suggestion
from hil.files.consists.consist import Consist
from hil.files.consists.report import consist_report
from hil.lab.montecarlo import interface
from onboard.ptc.braking.layout import Sensed
from onboard.ptc.braking.predictor import Predictor
from onboard.ptc.enforcement import Enforcement
from onboard.ptc.targets import Target
from onboard.rules.profile import rules_of
from onboard.track.profile import Profile
from onboard.units import FPS_PER_MPH, FT_PER_MILE


class Enforcer(Protocol):
    def observe(self, now_s: float, dt_s: float, sensed: Sensed) -> None: ...
    def stopping_ft(self) -> float: ...
    def decide(self, now_s: float, target: Target) -> tuple[float, bool]:
        """When the penalty is due, and whether an emergency goes with it."""


Maker = Callable[[Consist, Profile, bool], Enforcer]


class Onboard:
    def __init__(self, reported: Consist, profile: Profile, shoving: bool) -> None:
        report, self._shoving = consist_report(reported), shoving
        self._predictor = Predictor(report.blocks, report.train_type, profile)
        self._enforcement = Enforcement(self._predictor, rules_of("csx"), not reported.passenger)

    def observe(self, now_s: float, dt_s: float, sensed: Sensed) -> None:
        self._enforcement.tick(now_s)
        self._predictor.observe(dt_s, sensed, 1, self._shoving)

    def stopping_ft(self) -> float:
        return self._enforcement.stopping_ft()

    def decide(self, now_s: float, target: Target) -> tuple[float, bool]:
        enforcement = self._enforcement
        enforcement.review(now_s, [target], 1)
        if enforcement.penalty:
            return now_s, enforcement.emergency
        return enforcement.due_s, enforcement.emergency_in_ft is not None


class Guest:
    def __init__(
        self, kind: type[interface.Predictor], reported: Consist, profile: Profile
    ) -> None:
        vehicles = tuple(
            interface.ReportedVehicle(
                bool(each.role), each.tons, each.loaded_tons, each.length_ft, not each.cut_out
            )
            for each in reported.vehicles
        )
        self._predictor, self._profile = (
            kind(interface.ReportedTrain(vehicles, reported.passenger)),
            profile,
        )

    def observe(self, now_s: float, dt_s: float, sensed: Sensed) -> None:
        def grade_percent(from_ft: float, to_ft: float) -> float:
            ends_ft = np.array([from_ft, max(to_ft, from_ft + 1)])
            rise_ft, _ = self._profile.totals_at((sensed.place_ft + ends_ft) / FT_PER_MILE)
            return float(100 * (rise_ft[1] - rise_ft[0]) / (ends_ft[1] - ends_ft[0]))

        self._sensed = sensed
        self._reading = interface.Reading(
            now_s, sensed.speed_fps / FPS_PER_MPH, sensed.er_psi, sensed.bp_psi, sensed.bc_psi,
            sensed.rear_psi, sensed.flow_cfm, sensed.effort_klb, sensed.remote_effort_klb,
            sensed.penalty, grade_percent,
        )  # fmt: skip
        self._stopping_ft = (
            0.0 if sensed.penalty else float(self._predictor.stopping_ft(self._reading))
        )

    def stopping_ft(self) -> float:
        if isnan(self._stopping_ft):
            raise ValueError("stopping_ft returned nan")
        return self._stopping_ft

    def decide(self, now_s: float, target: Target) -> tuple[float, bool]:
        target_ft, speed_fps = (
            target.mp * FT_PER_MILE - self._sensed.place_ft,
            self._sensed.speed_fps,
        )
        if self._sensed.penalty:
            return now_s, self._predictor.needs_emergency(self._reading, target_ft)
        return now_s + max(
            0.0, target_ft - self.stopping_ft()
        ) / speed_fps if speed_fps else inf, False


@cache
def maker_of(name: str, source: str | None) -> Maker:
    """A guest travels as its source, so that workers on other machines need no copy of it."""
    if source is None:
        return Onboard
    path, _, class_name = name.rpartition(":")
    module = ModuleType("guest")
    sys.modules[module.__name__] = module  # dataclasses look their module up
    try:
        exec(compile(source, path, "exec"), vars(module))
    except Exception as error:
        raise BadInput(
            f"cannot be loaded ({error!r})", "Check that it runs as Python.", path
        ) from None
    kinds = {
        each: kind
        for each, kind in vars(module).items()
        if isinstance(kind, type)
        and issubclass(kind, interface.Predictor)
        and kind is not interface.Predictor
    }
    if class_name not in kinds:
        raise BadInput(
            f"has no predictor {quoted(class_name)}", suggestion(class_name, kinds), path
        )
    return lambda reported, profile, shoving: Guest(kinds[class_name], reported, profile)
