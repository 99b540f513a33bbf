"""The screens on which the crew reads the consist and the bulletins."""

from collections.abc import Callable
from functools import partial

from firmware_bridge.office_messages import Bulletin
from onboard.ptc.dialog.editor import Editor
from onboard.ptc.dialog.page import Action, Page, Screen
from onboard.ptc.system import Ptc
from onboard.ptc.train_data import CONSIST_ACCEPTED, FIGURES, TrainData, figures_words


def consist_lines(train: TrainData) -> tuple[str, ...]:
    equipment = sorted({car.equipment.replace("_", " ").upper() for car in train.cars} - {""})
    figures = (f"{name} {value}" for name, value in train.figures.items())
    ahead = sum(block.count for block in train.blocks if block.ahead)
    lead = f"{ahead} AHEAD OF THE CAB" if ahead else "LEAD CAB FORWARD"
    return (train.train_type.upper(), lead, *figures, *equipment)


def consist_review(
    ptc: Ptc, prompt: str, accepted: Action, cancel: Action, may: Callable[[], bool] = lambda: True
) -> Screen | None:
    """Of the office's newest, or else the crew's own. It starts again if a newer one comes."""
    consists, version = ptc.consists, ptc.consists.version

    def accept(train: TrainData) -> Screen | None:
        if not may():
            return None
        had = consists.accepted
        if train.figures != had.figures if had else (version or 0) > 1:  # not the trip's first
            ptc.log.add(CONSIST_ACCEPTED, figures_words(train.figures))
        consists.accept(train, version)
        return accepted()

    def unless_outdated(screen: Screen) -> Page | Screen | None:
        if consists.version != version:
            return consist_review(ptc, prompt, accepted, cancel, may)
        return screen()

    if (train := consists.newest) is None:
        return None
    return partial(unless_outdated, _review(prompt, train, accept, cancel))


def _review(
    prompt: str, train: TrainData, accept: Callable[[TrainData], Screen | None], cancel: Action
) -> Screen:
    def modify() -> Screen:
        return Editor(
            "MODIFY CONSIST",
            train.figures,
            FIGURES,
            lambda figures: _review(prompt, train.corrected(figures), accept, cancel),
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
        restrictions = (each for table in ptc.protection.speeds for each in table.restrictions)
        lines += dict.fromkeys(each.name.upper() for each in restrictions)
    return tuple(lines)


def _bulletin_line(bulletin: Bulletin) -> str:
    what = {"speed": "", "work_zone": "WORK ZONE ", "cut_out": "CUT OUT PTC "}[bulletin.kind]
    mph = f"{bulletin.mph:g} MPH " if bulletin.mph else ""
    return f"{bulletin.id}: {what}{mph}MP {bulletin.from_mp:g} TO {bulletin.to_mp:g}"
