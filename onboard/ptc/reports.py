"""The reports that the crew owes the dispatcher, filled in from what PTC knows."""

from functools import lru_cache

from firmware_bridge.office_messages import Status


def clock(status: Status | None) -> str:
    return "an unknown time" if status is None else _time_of_day(status.local_time_s)


@lru_cache(maxsize=1)
def _time_of_day(time_s: int) -> str:
    hours, seconds = divmod(time_s, 3600)
    return f"{hours:02d}:{seconds // 60:02d}:{seconds % 60:02d}"


def milepost(mp: float | None) -> str:
    return "an unknown milepost" if mp is None else f"MP {mp:.2f}"


def enforcement_report(
    locomotive: str, began: str, reason: str, head_mp: float | None, rear_mp: float | None
) -> str:
    return (
        f"Enforcement report (CSX PTC item 13): locomotive {locomotive}, penalty {began} "
        f"for {reason}; stopped with the head at {milepost(head_mp)} and the rear at "
        f"{milepost(rear_mp)}. Get the dispatcher's permission to move."
    )


def cut_out_report(when: str, reason: str) -> str:
    return (
        f"Trip report (CSX PTC item 11): PTC out of service {when} reason: {reason}. "
        "Add the date, and the name and title of the person who authorized it."
    )
