"""The conductor's work order, as it is written."""

from typing import Annotated, Any, Literal, Self

from pydantic import PlainValidator, model_validator

from hal.files.bad_input import quoted
from hal.files.toml_model import Mistake, Name, Table
from hil.files.scenario.actions import Car, CutName
from hil.files.scenario.jobs import SwitchingName
from onboard.track.features import Milepost

MOST_WORK = 200
_JOBS: dict[str, SwitchingName] = {
    "set_out": "set_out",
    "pick_up": "pick_up",
    "shove_to_mp": "shove",
    "double_to_mp": "double",
}


def _cars(value: Any) -> Any:
    ends = value if isinstance(value, list | tuple) else [value, value]
    numbers = len(ends) == 2 and all(type(each) is int for each in ends)
    if value != "bad_order" and not (numbers and 1 <= ends[0] <= ends[1]):
        remedy = 'Give a car, the first and last such as [5, 7], or "bad_order".'
        raise Mistake(f"set_out cannot be {quoted(value)}", remedy)
    return list(value) if isinstance(value, tuple) else value


_Written = int | list[int] | Literal["bad_order"]
SetOut = Annotated[_Written, PlainValidator(_cars, json_schema_input_type=_Written)]


class Work(Table):
    set_out: SetOut | None = None
    pick_up: CutName | None = None
    shove_to_mp: Milepost | None = None
    double_to_mp: Milepost | None = None
    track: Name | None = None
    cars: Car | None = None
    stop_at_mp: Milepost | None = None  # of the head end; absent, it follows from the chart

    @property
    def job(self) -> SwitchingName:
        return next(job for key, job in _JOBS.items() if getattr(self, key) is not None)

    @property
    def first_and_last(self) -> tuple[int, int] | None:
        """Of the cars to be set out, if the order numbers them."""
        if isinstance(self.set_out, list):
            return self.set_out[0], self.set_out[1]
        return (self.set_out, self.set_out) if isinstance(self.set_out, int) else None

    @model_validator(mode="after")
    def _is_one_job(self) -> Self:
        given = [key for key in _JOBS if getattr(self, key) is not None]
        if not given:
            remedy = "Give it set_out, pick_up, shove_to_mp or double_to_mp."
            raise Mistake("this work is nothing", remedy)
        if len(given) > 1:
            cause = f"this work has both {given[0]} and {given[1]}"
            raise Mistake(cause, "Give each a [[work]] of its own.", (given[1],))
        if self.cars and self.job in ("set_out", "shove"):
            raise Mistake(f"{given[0]} takes no count of cars", "Leave it out.", ("cars",))
        if self.track and self.pick_up:
            raise Mistake("a cut is picked up where it stands", "Leave it out.", ("track",))
        return self
