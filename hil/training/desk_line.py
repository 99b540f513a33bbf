"""The cab's end of the line to the instructor's desk."""

import asyncio
import hmac
import os
import secrets
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager, suppress
from functools import partial

from hal.files.bad_input import BadInput
from hil.files.scenario.loading import typed_step
from hil.railroad.occurrences import REPORT_DUE, REPORTED
from hil.railroad.radio import CALL
from hil.railroad.switching_calls import SWITCHING_CALL, words
from hil.switching.cut import Cut
from hil.training.actions import DeskPause, DeskStep
from hil.training.messages import HOST, Address, CutShown, Line, Order, Status, register
from hil.training.offers import jobs_to_offer
from hil.training.trainee_run import TraineeRun
from onboard.units import N_PER_KLB, PA_PER_PSI

_AHEAD_MILES, _LATEST = 20.0, 12
_WAITS_S = 5.0
# These need not crowd the other events.
_IN_THE_CALLS = "radio", CALL, SWITCHING_CALL, REPORT_DUE, REPORTED


def desk_line(trainee_run: TraineeRun) -> AbstractAsyncContextManager[None]:
    return answering(partial(obey, trainee_run))


@asynccontextmanager
async def answering(reply: Callable[[Order], Status]) -> AsyncIterator[None]:
    secret = secrets.token_hex(16)

    async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        with suppress(ValueError, OSError, asyncio.CancelledError):
            order = Order.model_validate_json(await asyncio.wait_for(reader.readline(), _WAITS_S))
            if hmac.compare_digest(order.secret.encode(), secret.encode()):
                writer.write(reply(order).model_dump_json().encode() + b"\n")
        writer.close()

    server = await asyncio.start_server(answer, HOST, 0)
    address = Address(port=server.sockets[0].getsockname()[1], secret=secret)
    card = register() / f"{os.getpid()}-{address.port}.json"
    with suppress(OSError):  # with nowhere to leave its address, the cab runs without a desk
        card.parent.mkdir(0o700, parents=True, exist_ok=True)
        card.touch(0o600)
        card.write_text(address.model_dump_json())
    try:
        yield
    finally:
        server.close()
        with suppress(OSError):
            card.unlink()


def obey(trainee_run: TraineeRun, order: Order) -> Status:
    try:
        if order.step is not None:
            step = typed_step(order.step, trainee_run.run.world.scenario)  # before it is kept
            if trainee_run.run.over or trainee_run.going_back:
                raise BadInput("the train is not running", "Go back to an earlier moment first.")
            if step.answer and not trainee_run.run.world.channel.requests:
                raise BadInput("no call awaits an answer", "To speak first, send a message.")
            trainee_run.act(DeskStep(order.step))
        if order.paused is not None and not trainee_run.going_back:
            was_paused = trainee_run.pacer.paused
            trainee_run.set_pace(order.paused, trainee_run.pacer.compression)
            if trainee_run.pacer.paused != was_paused:
                trainee_run.act(DeskPause(order.paused))
        if order.back_to_s is not None:
            trainee_run.go_back(order.back_to_s, by_the_desk=True)
    except BadInput as error:
        return _status(trainee_run, str(error))
    return _status(trainee_run)


def _status(trainee_run: TraineeRun, refusal: str = "") -> Status:
    run, verdict = trainee_run.run, trainee_run.verdict
    train, railroad, row = run.world.train, run.world.railroad, run.row
    channel = run.world.channel
    manners = {"dispatcher": channel.dispatcher, "foreman": channel.foreman}
    said = [(e.t_s, e.text) for e in run.events if e.kind in ("radio", CALL)]
    span = train.head_mp, train.head_mp + train.facing * _AHEAD_MILES
    track = railroad.footprint.track_at_end(train.facing)
    signals = [*railroad.database.signals_facing(track, *span, train.facing)]
    states = {
        "going back": trainee_run.going_back,
        "passed" if verdict.passed else "failed": run.over,
        "paused": trainee_run.pacer.paused,
        "waiting": trainee_run.waiting,
        "emergency": row["emergency"],
        "penalty": row["penalty"],
        f"×{trainee_run.pacer.compression}": True,
    }
    return Status(
        refusal=refusal,
        trainee=trainee_run.trainee,
        title=run.world.scenario.file.title,
        state=next(name for name, holds in states.items() if holds),
        t_s=run.world.now_s,
        milepost=train.head_mp,
        ahead=train.facing,
        speed_mph=abs(train.gauges.speed_mph),
        limit_mph=limit.mph if (limit := run.world.view().limit) else None,
        handles=(
            f"{row['reverser']}, throttle {row['throttle']}, dynamic {row['dynamic']:g}, "
            f"automatic {row['automatic']}, independent {row['independent']:g}"
        ),
        score=verdict.score,
        missed_cycles=trainee_run.pacer.missed,
        cars=train.consist.cars,
        pipe_psi=(train.air["pipe_pa"] / PA_PER_PSI).round(1).tolist(),
        cylinder_psi=(train.air["cylinder_pa"] / PA_PER_PSI).round(1).tolist(),
        coupler_klb=(train.bodies["coupler_n"] / N_PER_KLB).round(1).tolist(),
        signals={each.id: railroad.aspect(each) for each in signals},
        switches={
            each.id: railroad.position(each) for each in railroad.database.switches.between(*span)
        },
        faults=run.script.faults.active,
        findings=[(each.t_s, f"{each.rule}: {each.done}") for each in verdict.findings[-_LATEST:]],
        events=[(e.t_s, e.text) for e in run.events if e.kind not in _IN_THE_CALLS][-_LATEST:],
        calls=said[-_LATEST:],
        unanswered=[each.words for each in channel.unanswered],
        by_hand=[party for party, manner in manners.items() if manner.answers == "by_hand"],
        line=Line(
            from_mp=run.world.scenario.territory.from_mp,
            to_mp=run.world.scenario.territory.to_mp,
            rear_mp=train.rear_mp,
            signals_mp={each.id: each.mp for each in signals},
            bulletins={
                name: (each.from_mp, each.to_mp) for name, each in railroad.bulletins.items()
            },
            trains={
                name: (legs[0].from_mp, legs[-1].to_mp)
                for name, each in railroad.trains.items()
                if (legs := each.footprint.legs)
            },
            track=railroad.footprint.track_at_end(-train.facing),
            cuts=[_shown(each) for each in run.world.yard.cuts.values()],
        ),
        cab_at=train.cab_index,
        job=run.world.ground_crew.job or "",
        ground_call=words(direction.call) if (direction := trainee_run.earpiece.direction) else "",
        jobs=jobs_to_offer(run.world, trainee_run.earpiece.test_due),
    )


def _shown(cut: Cut) -> CutShown:
    legs, train = cut.footprint.legs, cut.train
    return CutShown(
        id=cut.name,
        from_mp=legs[0].from_mp,
        to_mp=legs[-1].to_mp,
        track=max(legs, key=lambda each: each.to_mp - each.from_mp).track,
        cars=train.consist.cars,
        hand_brakes=int((train.bodies["hand_brake_n"] > 0).sum()),
        mph=cut.moving_mph,
    )
