"""Headend's public Python names. It is an emulator: never use it on a real train.

pytest loads this package in every run, so each name is imported only when it is used.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from hil.bench.rig import Rig
    from hil.lab.montecarlo.interface import Predictor, Reading, ReportedTrain, ReportedVehicle

__all__ = ["Predictor", "Reading", "ReportedTrain", "ReportedVehicle", "Rig"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'headend' has no attribute {name!r}")
    home = "hil.bench.rig" if name == "Rig" else "hil.lab.montecarlo.interface"
    return getattr(import_module(home), name)
