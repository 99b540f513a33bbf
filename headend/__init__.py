"""Headend's public Python names. It is an emulator: never use it on a real train.

pytest loads this package in every run, so each name is imported only when it is used.
"""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

from headend.packages import HiddenPackage, require_ours

if TYPE_CHECKING:
    from hil.bench.rig import Rig
    from hil.lab.montecarlo.interface import Predictor, Reading, ReportedTrain, ReportedVehicle

__all__ = ["Predictor", "Reading", "ReportedTrain", "ReportedVehicle", "Rig"]


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'headend' has no attribute {name!r}")
    try:
        require_ours()
    except HiddenPackage as hidden:
        _spare_the_traceback(hidden)
        raise
    home = "hil.bench.rig" if name == "Rig" else "hil.lab.montecarlo.interface"
    return getattr(import_module(home), name)


def _spare_the_traceback(hidden: HiddenPackage) -> None:
    """If it ends the program, its message says all that is needed."""
    usual = sys.excepthook

    def report(kind: type[BaseException], error: BaseException, traceback: Any) -> None:
        if error is hidden:
            print(error, file=sys.stderr)
        else:
            usual(kind, error, traceback)

    sys.excepthook = report
