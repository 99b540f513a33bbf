"""The forces on the train taken as one rigid body, each over its mass."""

from onboard.arrays import Floats
from onboard.kernels import part
from onboard.ptc.braking.layout import Model

GRADE_STEP_FT = 100.0

_FRICTION_STEP_FPS = 15.0
_FRICTION = (0.455, 0.397, 0.369, 0.352, 0.341, 0.334, 0.328, 0.324, 0.321, 0.318, 0.315, 0.313)


@part
def friction(speed_fps: float, wheel_heat: float) -> float:
    """Of the shoes; a `wheel_heat` of 1 halves it."""
    steps = min(max(speed_fps, 0.0) / _FRICTION_STEP_FPS, len(_FRICTION) - 1.001)
    below = int(steps)
    cold = _FRICTION[below] + (steps - below) * (_FRICTION[below + 1] - _FRICTION[below])
    return cold / (1 + wheel_heat**4)


@part
def coasting_fps2(model: Model, grades: Floats, place_ft: float, speed_fps: float) -> float:
    """Gravity, curves and rolling resistance, with the leading edge at `place_ft`."""
    steps = min(max((place_ft - model.grade_origin_ft) / GRADE_STEP_FT, 0.0), len(grades) - 1.001)
    below = int(steps)
    grade: float = grades[below] + (steps - below) * (grades[below + 1] - grades[below])
    return -model.gravity_fps2 * grade - rolling_fps2(model, speed_fps)


@part
def rolling_fps2(model: Model, speed_fps: float) -> float:
    return model.rolling_fps2 + speed_fps * (model.flange_per_s + speed_fps * model.wind_per_ft)
