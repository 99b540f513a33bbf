"""`headend stop`."""

import math
from typing import NamedTuple

import plotext

from hal.files.bad_input import BadInput
from hil.files.consists.loading import load_consist
from hil.files.library import find
from hil.lab.single_stop import Stop, single_stop
from hil.train.conditions import Conditions
from screens.cli.output import console, plot, print_json
from screens.cli.tables import refuse_unused_flags
from screens.cli.warm_up import warm_up

_WAVE_SECONDS = {False: (3, 6, 12, 24, 48, 96), True: (0.5, 1, 1.5, 2, 4, 8)}
_WAVE_COLOURS = ("cyan", "green", "yellow", "magenta", "red", "blue")


class Application(NamedTuple):
    emergency: bool
    bail: bool
    head_end_only: bool


def show_stop(
    name: str,
    speed_mph: float,
    grade_percent: float,
    application: Application,
    seed: int,
    as_json: bool,
) -> None:
    emergency, bail, head_end_only = application
    if head_end_only and not emergency:
        raise BadInput("--head-end-only is for an emergency stop", "Add --brake emergency.")
    if not 0 <= speed_mph <= 150:
        raise BadInput(f"--speed cannot be {speed_mph:g}", "Give mph from 0 to 150.")
    if not math.fabs(grade_percent) <= 8:
        raise BadInput(f"--grade cannot be {grade_percent:g}", "Give percent from -8 to 8.")
    consist = load_consist(find("consists", name))
    refuse_unused_flags()
    warm_up()
    conditions = Conditions(seed=seed, speed_mph=speed_mph, regulating_psi=consist.standard_psi)
    stop = single_stop(
        consist, conditions, grade_percent, emergency, bail=bail, head_end_only=head_end_only
    )
    if as_json:
        figures = (
            "distance_ft",
            "time_s",
            "predicted_ft",
            "max_buff_klb",
            "max_draft_klb",
            "broken_knuckles",
        )
        rounded = {key: (value := getattr(stop, key)) and round(value, 2) for key in figures}
        print_json({"stopped": stop.stopped, **rounded, **application._asdict()})
        return
    out = console()
    with plot(f"{'Emergency' if emergency else 'Full service'} stop: mph against feet run"):
        plotext.plot(*zip(*stop.speeds, strict=True), marker="braille", color="cyan")
        plotext.ylim(0, None if stop.distance_ft else 1)
    with plot("Brake pipe psi along the train, head end at the left"):
        _draw_wave(stop, emergency)
    outcome = "Stopped in" if stop.stopped else "NOT STOPPED after"
    allows = (
        "expects no stop" if stop.predicted_ft is None else f"allows {stop.predicted_ft:,.0f} ft"
    )
    out.print(
        f"{outcome} {stop.distance_ft:,.0f} ft and {stop.time_s:.0f} s. PTC {allows}.", style="bold"
    )
    out.print(_case(application))
    out.print(
        f"Greatest coupler forces: {stop.max_buff_klb:.0f} klb buff, "
        f"{stop.max_draft_klb:.0f} klb draft." + " A knuckle broke." * bool(stop.broken_knuckles)
    )


def _case(application: Application) -> str:
    emergency, bail, head_end_only = application
    brake = "Full service"
    if emergency:
        brake = f"Vented at {'the head end only' if head_end_only else 'both ends'}"
    if not (bail or head_end_only):
        return f"{brake}, and not bailed off: the best case."
    bailed = "bailed off" if bail else "not bailed off"
    return f"{brake}, and {bailed}. PTC's figure does not allow for this."


def _draw_wave(stop: Stop, emergency: bool) -> None:
    samples = {round(t_s, 1): psi.tolist() for t_s, psi in stop.pipe_psi}
    times = [
        (t_s, colour)
        for t_s, colour in zip(_WAVE_SECONDS[emergency], _WAVE_COLOURS, strict=True)
        if t_s in samples
    ]
    for t_s, colour in times or [(0, "cyan")]:
        plotext.plot(samples[t_s], marker="braille", color=colour)
    for number, (t_s, colour) in enumerate(times):  # a label on each line, for want of colour
        at = len(samples[t_s]) * (number + 1) // (len(times) + 2)
        plotext.text(f"{t_s:g} s", at + 1, samples[t_s][at], color=colour)
    vehicles = len(samples[0])
    plotext.xticks(sorted({1 + round((vehicles - 1) * quarter / 4) for quarter in range(5)}))
