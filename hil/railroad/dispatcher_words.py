"""What the dispatcher says on the radio of an order. Signals and switches speak for themselves."""

from hil.files.scenario.actions import AuthorityOrder, BulletinOrder
from hil.files.scenario.file import Step
from hil.railroad.railroad import Railroad


def announcement(railroad: Railroad, step: Step) -> str:
    """Of a step that is about to be done; empty if it has nothing for the crew to copy."""
    parts = [reading_of(each) for each in (step.bulletin, step.authority) if each]
    if step.void in railroad.bulletins and step.void not in railroad.trains:
        parts.append(f"Bulletin {step.void} is void.")
    return " ".join(["Dispatcher:", *parts]) if parts else ""


def reading_of(limits: AuthorityOrder) -> str:
    if isinstance(limits, BulletinOrder):
        return _bulletin(limits)
    return f"Your authority is now from MP {limits.from_mp:g} to MP {limits.to_mp:g}."


def _bulletin(order: BulletinOrder) -> str:
    what = {"speed": "slow order", "work_zone": "work zone", "cut_out": "cut out PTC"}[order.kind]
    parts = (
        what,
        order.mph and f"{order.mph:g} mph",
        f"MP {order.from_mp:g} to MP {order.to_mp:g}",
        order.track and f"on {order.track}",
        order.head_end_only and "head end only",
    )
    return f"Bulletin {order.id}: {', '.join(each for each in parts if each)}."
