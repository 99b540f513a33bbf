"""The predictor interface, where the first release had it. `headend` has the same names."""

from hil.lab.montecarlo.interface import Predictor, Reading, ReportedTrain, ReportedVehicle

__all__ = ["Predictor", "Reading", "ReportedTrain", "ReportedVehicle"]
