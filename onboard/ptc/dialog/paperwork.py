"""The screens on which the crew reads the consist and the bulletins."""

from collections.abc import Callable

from firmware_bridge.office_messages import Bulletin
from onboard.ptc.dialog.editor import Editor
from onboard.ptc.dialog.page import Action, Page, Screen
from onboard.ptc.system import Ptc
from onboard.ptc.train_data import FIGURES, TrainData


def consist_lines(train: TrainData) -> tuple[str, ...]:
    equipment = sorted({car.equipment.replace("_", " ").upper() for car in train.cars} - {""})
    figures = (f"{name} {value}" for name, value in train.figures.items())
    return (train.train_type.upper(), "LEAD CAB FORWARD", *figures, *equipment)


def consist_review(
    prompt: str, train: TrainData, accept: Callable[[TrainData], Screen | None], cancel: Action
) -> Screen:
    def modify() -> Screen:
        return Editor(
            "MODIFY CONSIST",
            train.figures,
            FIGURES,
            lambda figures: consist_review(prompt, train.corrected(figures), accept, cancel),
        )

    keys = {"ACCEPT": lambda: accept(train), "MODIFY": modify, "CANCEL": cancel}
    return lambda: Page(prompt, keys, consist_lines(train))


def directive_lines(ptc: Ptc) -> tuple[str, ...]:
    bulletins, status = ptc.office.bulletins, ptc.office.last_status
    lines = [f"TRACK DATA {ptc.database.territory.version}"]
    if status and (authority := status.authority):
        lines.append(f"AUTHORITY MP {authority.from_mp:g} TO {authority.to_mp:g}")
    if bulletins:
        lines.append(f"BULLETINS VERSION {bulletins.version}")
        lines += map(_bulletin_line, bulletins.bulletins)
    if ptc.protection:
        lines += [each.name.upper() for each in ptc.protection.speeds.restrictions]
    return tuple(lines)


def _bulletin_line(bulletin: Bulletin) -> str:
    what = {"speed": "", "work_zone": "WORK ZONE ", "cut_out": "CUT OUT PTC "}[bulletin.kind]
    mph = f"{bulletin.mph:g} MPH " if bulletin.mph else ""
    return f"{bulletin.id}: {what}{mph}MP {bulletin.from_mp:g} TO {bulletin.to_mp:g}"
