"""Pressures and coupler forces, vehicle by vehicle."""

from collections.abc import Sequence
from itertools import pairwise

from rich.style import Style
from rich.text import Text

from hil.training.messages import Status
from screens import theme
from screens.cab.canvas import Canvas
from screens.cab.drawing import Drawing

_MARGIN = 20
_FULL_PIPE_PSI, _FULL_CYLINDER_PSI, _LEAST_SCALE_KLB = 115.0, 90.0, 50.0


class TrainPlot(Drawing[Status | None]):
    def draw(self, canvas: Canvas, moment: Status | None) -> None:
        if moment is None:
            canvas.centre(canvas.height // 2, "No cab is open. Start `headend cab`, or `serve`.")
            return
        pipe, cylinder, couplers = moment.pipe_psi, moment.cylinder_psi, moment.coupler_klb
        if first := int(canvas.height > 3):  # the three strips come before the handles
            canvas.put(1, 0, moment.handles.replace("_", " "), theme.DIM)
        rows, most_klb = (
            max((canvas.height - 2) // 3, 1),
            max(_LEAST_SCALE_KLB, *map(abs, couplers)),
        )
        forces = f"draft {max(0, *couplers):.0f} buff {abs(min(0, *couplers)):.0f}"
        strips = (
            ("Pipe, psi", _ends(pipe), pipe, 0.0, _FULL_PIPE_PSI, theme.INFO),
            ("Cylinders, psi", _ends(cylinder), cylinder, 0.0, _FULL_CYLINDER_PSI, theme.STOP),
            ("Couplers, klb", forces, couplers, -most_klb, most_klb, theme.EFFORT),
        )
        for number, (name, figures, values, low, high, style) in enumerate(strips):
            top = first + number * rows
            canvas.put(1, top, name, style)
            canvas.put(1, top + 1, figures if rows > 1 else "")
            _strip(
                canvas, top, rows, [(high - each) / (high - low) for each in (0, *values)], style
            )
        foot, width = first + 3 * rows, canvas.width - _MARGIN - 1
        canvas.put(1, foot, "Vehicle", theme.DIM)
        for index in range(0, len(pipe), max(1, round(len(pipe) / 10))):
            canvas.label(_MARGIN + index * width // len(pipe), foot, str(index + 1), theme.DIM)


def train_title(status: Status | None) -> Text:
    parts = ["THE TRAIN"]
    if status:
        parts.append(f"{status.cars} car{'s' * (status.cars != 1)}")
        parts += [f"{status.cab_at} on the nose"] * bool(status.cab_at)
        parts += filter(None, (status.job.replace("_", " "), status.ground_call))
    return Text(" · ".join(parts))


def _ends(psi: Sequence[float]) -> str:
    return f"head {round(psi[0])}, rear {round(psi[-1])}"


def _strip(canvas: Canvas, top: int, rows: int, depths: Sequence[float], style: Style) -> None:
    """The first depth is the zero line's; each other is a vehicle's, drawn as a step."""
    left, width = 2 * _MARGIN, 2 * (canvas.width - _MARGIN - 1)
    zero_y, *ys = (4 * top + round(min(max(each, 0), 1) * (4 * rows - 2)) for each in depths)
    canvas.line(complex(left, zero_y), complex(left + width, zero_y), theme.FAINT, gap=4)
    corners = [
        complex(left + (index + end) * width // len(ys), y)
        for index, y in enumerate(ys)
        for end in (0, 1)
    ]
    for start, end in pairwise(corners):
        canvas.line(start, end, style)
