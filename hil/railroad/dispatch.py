"""Carries out the part of a step that is the dispatcher's."""

from firmware_bridge.office_messages import Authority, Bulletin
from hil.files.scenario.file import Step
from hil.railroad.flags import Flag
from hil.railroad.railroad import Railroad
from hil.railroad.traffic import OtherTrain
from onboard.track.features import SIGNS


def dispatch(railroad: Railroad, step: Step) -> None:
    if step.signal:
        railroad.signalling.held[step.signal.id] = step.signal.aspect
    if step.switch:
        railroad.order_switch(step.switch.id, step.switch.position)
    if step.authority:
        railroad.authority = Authority(**step.authority.model_dump())
    if step.bulletin:
        railroad.post(step.bulletin.id, Bulletin(**step.bulletin.model_dump()))
    if order := step.train:
        track = order.track or railroad.database.tracks_at(order.milepost)[0].id
        railroad.trains[order.id] = OtherTrain(
            railroad.database, track, order.milepost, SIGNS[order.direction],
            order.speed_mph, order.length_ft, order.to_mp,
        )  # fmt: skip
    if step.derail:
        railroad.derails.on[step.derail.id] = step.derail.on
    if flag := step.flag:
        sign = SIGNS[flag.direction] if flag.direction else 0
        railroad.flags[flag.id] = Flag(flag.id, flag.mp, flag.colour, flag.track, sign)
    if step.void and not (
        railroad.trains.pop(step.void, None) or railroad.flags.pop(step.void, None)
    ):
        railroad.post(step.void, None)
    railroad.revision += 1
