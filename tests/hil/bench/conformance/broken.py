"""Devices with one bug each, by the number of the requirement that it breaks.

Most are made from the requirements' own data: each signal that one governs is stuck or put just
out of tolerance, and each time is just missed. The rest are our stand-ins with a line changed.
"""

import inspect
import sys
from collections import deque
from contextlib import suppress
from functools import partial
from random import Random
from typing import NamedTuple

from msgspec.structs import replace

from firmware_bridge import frames
from firmware_bridge.frame import checksum, seal
from firmware_bridge.frames import AlerterCommand, BrakeCommand, LocomotiveCommand
from hal.ports import EXTENDED
from hil.bench.conformance import requirements
from hil.bench.conformance.on_trial import our_stand_in
from hil.bench.conformance.requirements import REQUIREMENTS
from hil.bench.conformance.suite import SUITES
from hil.files.scenario.loading import load_scenario
from hil.railroad.railroad import Railroad
from hil.standins import alerter, brake_valve, control_stand, end_of_train, gps, locomotive, office
from onboard.events import Log
from onboard.track.database import TrackDatabase

EOT_ID = 12345
KINDS = {kind.ID: kind for kind in vars(frames).values() if hasattr(kind, "ID")}
ALL_IDS = [*range(0x800), *(EXTENDED | each << n for each in KINDS for n in (0, 18))]
SENSED = {"brake_valve": frames.PlantAir, "locomotive": frames.PlantMotion, "htd": frames.PlantRear}
SENDERS = {kind: device for device, suite in SUITES.items() for kind in suite.sends}
COMMANDS = {"brake_valve": BrakeCommand, "alerter": AlerterCommand, "locomotive": LocomotiveCommand}
LOSS_RULES = {"brake_valve": "V17", "alerter": "A3", "locomotive": "L5"}
SOURCES = {
    "brake_valve": brake_valve.BrakeValve,
    "alerter": alerter.AlerterPanel,
    "locomotive": locomotive.Locomotive,
    "control_stand": control_stand.ControlStand,
    "htd": end_of_train.EndOfTrain,
    "gps": gps.GpsReceiver,
    "office": office.Office,
}


class Broken(NamedTuple):
    number: str
    device: str
    bug: str
    make: object


class Tapped:
    """A stand-in, with something between it and its wires. Each tap gives a list for an item."""

    key, locomotive = b"virtual time", "1"

    def __init__(self, device, wiring, says=None, hears=None, delay_s=lambda: 0, rate=1.0):
        self._wiring, self._delay_s, self._rate = wiring, delay_s, rate
        self._says, self._hears = (
            each() if each else lambda _, item: [item] for each in (says, hears)
        )
        self._queue, self.now_s = deque(), 0.0
        self.inner = our_stand_in(device, self, EOT_ID)

    def __getattr__(self, name):
        return getattr(self.inner, name)

    def can(self, end, frame_ids):
        return Tap(self, self._wiring.can(end, ALL_IDS))

    def stream(self, device, end):
        return Tap(self, self._wiring.stream(device, end), stream=True)

    def step(self, now_s):
        self.now_s = now_s
        self.inner.step(now_s * self._rate)
        while self._queue and self._queue[0][0] <= now_s:
            self._queue.popleft()[1]()


class Tap:
    def __init__(self, owner, port, stream=False):
        self._owner, self._port, self._stream = owner, port, stream

    @property
    def waiting(self):
        return self._port.waiting

    def receive(self):
        owner, items = self._owner, self._port.receive()
        if not self._stream:  # it does not hear itself
            items = [each for each in items if not isinstance(each, Own)]
        return [new for each in items for new in owner._hears(owner.now_s, each)]

    def send(self, items):
        owner = self._owner
        for item in [items] if self._stream else items:
            for new in owner._says(owner.now_s, item):
                sent = new if self._stream else [Own(new)]
                owner._queue.append(
                    (owner.now_s + owner._delay_s(), partial(self._port.send, sent))
                )


class Own(tuple):
    pass


def resealed(kind, word, counter):
    return kind.ID, seal(kind.ID, word, counter) if kind.SEALED else word.to_bytes(8, "little")


def on(kind, change):
    """A tap on one kind of frame. `change(memory, now_s, data)` gives a list of its data."""

    def tap():
        memory = {}
        return lambda now_s, raw: (
            [(kind.ID, each) for each in change(memory, now_s, raw[1])]
            if raw[0] == kind.ID
            else [raw]
        )

    return tap


def with_signal(kind, name, change):
    def changed(memory, now_s, data):
        frame = kind.unpack(int.from_bytes(data, "little"))
        frame = replace(frame, **{name: change(getattr(frame, name))})
        return [resealed(kind, frame.pack(), data[6] >> 4)[1]]

    return on(kind, changed)


def tapped(number, device, bug, **taps):
    return Broken(number, device, bug, partial(Tapped, device, **taps))


def wrong_signals():
    ranges = {"dynamic": 8, "independent": 1}
    for rule in REQUIREMENTS.values():
        for frame, name in rule.governed:
            kind = getattr(frames, frame)
            idle, device = getattr(kind(), name), SENDERS[kind]
            bugs = {f"stuck at {idle}": lambda value, idle=idle: idle}
            if isinstance(idle, bool) and rule.number != "E7":
                bugs["stuck at 1"] = lambda value: True
            elif rule.error and kind.__annotations__[name] is float:
                step = 1.0 if name.endswith(("klb", "cfm", "mr_psi", "throttle")) else 0.1
                beyond = rule.error * (ranges.get(name, 1) if rule.number[0] == "S" else 1) + step
                bugs[f"{beyond:.2g} high"] = lambda value, by=beyond: value + by
                bugs[f"{beyond:.2g} low"] = lambda value, by=beyond: value - by
            for bug, change in bugs.items():
                yield tapped(
                    rule.number,
                    device,
                    f"{frame}.{name} {bug}",
                    says=with_signal(kind, name, change),
                )


def wrong_sending():
    def word(data):
        return int.from_bytes(data, "little") % (1 << 52)

    for device, suite in SUITES.items():
        for kind in suite.sends:

            def counted(memory, data, by=1, modulus=16, kind=kind):
                memory["count"] = (memory.get("count", 0) + by) % modulus
                return resealed(kind, word(data), memory["count"])[1] if kind.SEALED else data

            def seldom(periods, memory, now_s, data, kind=kind, counted=counted):
                due = now_s - memory.get("at_s", -9) > (periods - 0.5) * kind.PERIOD_S
                if not due and word(data) == memory.get("word"):
                    return []
                memory.update(at_s=now_s, word=word(data))
                return [counted(memory, data)]

            def nth(memory, n):
                memory["n"] = memory.get("n", 0) + 1
                return memory["n"] % n == 0

            many = round(1.2 * requirements.MOST_FRAMES_PER_S * kind.PERIOD_S)
            bugs = [
                ("C1", "at twice its period", partial(seldom, 2)),
                ("C1", "at four times its period", partial(seldom, 4)),
                (
                    "C2",
                    "in a flood",
                    lambda m, t, d, c=counted, n=many: [c(m, d) for _ in range(n)],
                ),
                ("C3", "now and then short", lambda m, t, d: [d[:7] if nth(m, 17) else d]),
            ]
            if kind.SEALED:
                bugs += [
                    ("C3", "with a checksum that lacks the identifier", lambda m, t, d: [d[:7] + bytes([checksum(0, d)])]),
                    ("C3", "with a wrong checksum at counter 15", lambda m, t, d: [d[:7] + bytes([d[7] ^ (d[6] >= 0xF0)])]),
                    ("C4", "with a frozen counter", lambda m, t, d, c=counted: [c(m, d, by=0)]),
                    ("C4", "counting in twos", lambda m, t, d, c=counted: [c(m, d, by=2)]),
                    ("C4", "counting to 7", lambda m, t, d, c=counted: [c(m, d, modulus=8)]),
                ]  # fmt: skip
            for number, bug, change in bugs:
                yield tapped(number, device, f"{kind.__name__} {bug}", says=on(kind, change))


def receiver(
    kind, sound=None, furthest=10, same=False, after_loss=True, clamp=False, short=False, fed=False
):
    """Judges frames in the stand-in's place, and hands on those that it accepts as good ones."""

    def hear(memory, now_s, data):
        whole = len(data) == 8
        data = data.ljust(8, b"\0")
        if short and not whole:
            data = data[:7] + bytes([checksum(kind.ID, data)])
        ahead = ((data[6] >> 4) - memory.get("last", -99)) % 16
        lost = after_loss and now_s - memory.get("at_s", 0) > 5 * kind.PERIOD_S
        in_turn = "last" not in memory or ((ahead or same) and (ahead <= furthest or lost))
        word = int.from_bytes(data, "little") % (1 << 52)
        try:
            kind.unpack(word)
        except ValueError:
            word = kind().pack() if clamp else None
        sealed = (sound or (lambda got, right: got == right))(data[7], checksum(kind.ID, data))
        if in_turn and sealed and word is not None and (whole or short):
            memory.update(last=data[6] >> 4, at_s=now_s, word=word)
        elif not (fed and "word" in memory):
            return []
        memory["count"] = memory.get("count", 0) + 1
        return [seal(kind.ID, memory["word"], memory["count"])]

    def tap():
        judge, air_s = on(kind, hear)(), 0.0

        def take(now_s, raw):
            nonlocal judge, air_s
            if raw[0] == frames.PlantAir.ID:  # a valve forgets its counters with its train
                judge, air_s = on(kind, hear)() if now_s - air_s > 0.5 else judge, now_s
            return judge(now_s, raw)

        return take

    return tap


def masked(kind, mask):
    return lambda: (
        lambda now_s, raw: [(kind.ID, raw[1]) if raw[0] & mask == kind.ID & mask else raw]
    )


def wrong_hearing():
    for device, kind in [*COMMANDS.items(), ("brake_valve", frames.StandControls)]:
        bugs = [
            ("C5", "checks no checksum", {"sound": lambda got, right: True}),
            (
                "C5",
                "checks half the checksum",
                {"sound": lambda got, right: got & 15 == right & 15},
            ),
            ("C6", "takes the same counter", {"same": True}),
            ("C6", "takes any other counter", {"furthest": 15}),
            ("C6", "takes a counter 11 ahead", {"furthest": 11}),
        ]
        if kind is not AlerterCommand:
            bugs += [("C7", "takes a signal out of range", {"clamp": True})]
        if kind in COMMANDS.values():
            bugs += [
                ("C5", "takes a checksum of 0", {"sound": lambda got, right: got in (0, right)}),
                ("C5", "counts a refused frame as a heartbeat", {"fed": True}),
                ("C7", "takes a short frame", {"short": True}),
                ("C8", "takes no counter 10 ahead", {"furthest": 9}),
                ("C8", "is as strict after a loss", {"after_loss": False}),
            ]
            yield tapped(
                "C9", device, "ignores an identifier's high bits", hears=masked(kind, 0x1FF)
            )
        for number, bug, options in bugs:
            yield tapped(number, device, f"{kind.__name__}: {bug}", hears=receiver(kind, **options))


class Meddled:
    """A stand-in, to which `effect` does something at each frame that it refuses by this rule."""

    def __init__(self, device, kind, number, effect, wiring):
        self.inner, self._port = our_stand_in(device, wiring, EOT_ID), wiring.can("device", ALL_IDS)
        self._kind, self._number, self._effect = kind, number, effect

    def __getattr__(self, name):
        return getattr(self.inner, name)

    def _refused_by(self, frame_id, data, heard, now_s):
        kind = self._kind
        if frame_id != kind.ID:
            return None if frame_id in KINDS or (frame_id ^ kind.ID).bit_count() > 1 else "C9"
        if len(data) < 8:
            return "C7"
        if kind.SEALED and data[7] != checksum(kind.ID, data):
            return "C5"
        try:
            kind.unpack(int.from_bytes(data, "little"))
        except ValueError:
            return "C7"
        if not kind.SEALED or heard.next_count is None:
            return None
        ahead, lost = (
            ((data[6] >> 4) - heard.next_count + 1) % 16,
            now_s - heard.at_s > heard.lasts_s,
        )
        return "C6" if not ahead or (ahead > 10 and not lost) else None

    def step(self, now_s):
        inner = self.inner
        heard = inner.inbox._heard[self._kind.ID]
        inner.port.receive()  # each frame is handed on below, in its turn
        for frame_id, data in self._port.receive():
            if self._refused_by(frame_id, data, heard, now_s) == self._number:
                self._effect(inner, heard, data.ljust(8, b"\0"), now_s)
                inner.wake_s = 0
            else:
                inner.inbox.take(now_s, [(frame_id, data)])
        inner.step(now_s)


def obeys(inner, heard, data, now_s):
    with suppress(ValueError):
        word = heard.kind.unpack(int.from_bytes(data, "little")).pack()
        inner.inbox.take(now_s, [resealed(heard.kind, word, heard.next_count or 0)])


def obeys_when_lost(inner, heard, data, now_s):
    if inner.inbox.lost(heard.kind):
        obeys(inner, heard, data, now_s)


def puts_off_the_loss(inner, heard, data, now_s):
    if not inner.inbox.lost(heard.kind):
        heard.at_s = now_s


def keeps_the_counter(inner, heard, data, now_s):
    heard.next_count = ((data[6] >> 4) + 1) % 16


def clears_the_watchdog(inner, heard, data, now_s):
    inner._watchdog &= not data[3] >> 7


def closes_the_vent(inner, heard, data, now_s):
    inner._handle_vented = False


def wrong_refusals():
    def meddled(number, device, kind, flaw, effect):
        bug = f"{effect.__name__.replace('_', ' ')} at a {kind.__name__} that {flaw} refuses"
        return Broken(number, device, bug, partial(Meddled, device, kind, flaw, effect))

    for flaw in "C5", "C6", "C7", "C9":
        for device, kind in [*COMMANDS.items(), ("brake_valve", frames.StandControls)]:
            yield meddled(flaw, device, kind, flaw, obeys_when_lost)
            yield meddled(flaw, device, kind, flaw, keeps_the_counter)
            if kind in COMMANDS.values():
                yield meddled(flaw, device, kind, flaw, puts_off_the_loss)
        yield meddled(flaw, "brake_valve", BrakeCommand, flaw, clears_the_watchdog)
        for kind in BrakeCommand, frames.StandControls:
            yield meddled(flaw, "brake_valve", kind, flaw, closes_the_vent)
    for flaw in "C7", "C9":
        yield meddled(flaw, "brake_valve", frames.PlantAir, flaw, closes_the_vent)
        for device, kind in SENSED.items():
            effects = obeys, obeys_when_lost, puts_off_the_loss
            for effect in effects[: 1 if device == "htd" else None]:
                yield meddled(flaw, device, kind, flaw, effect)
    for device, kind in [*COMMANDS.items(), *SENSED.items(), ("brake_valve", frames.StandControls)]:
        name = kind.__name__
        yield tapped("C9", device, f"takes a 29-bit {name}", hears=masked(kind, ~EXTENDED))
        byte, bit = (6, 3) if kind.SEALED else (7, 7)
        strict = on(
            kind, lambda m, t, d, byte=byte, bit=bit: [d] * (not d.ljust(8, b"\0")[byte] >> bit & 1)
        )
        yield tapped("C11", device, f"refuses a {name} with an unused bit set", hears=strict)


def with_timeout(device, kind, seconds, wiring):
    made = our_stand_in(device, wiring, EOT_ID)
    made.inbox._heard[kind.ID].lasts_s = seconds
    return made


def wrong_times():
    for device, kind in COMMANDS.items():
        rule = REQUIREMENTS[LOSS_RULES[device]]
        for seconds in rule.not_before_s - 0.05, rule.within_s + 0.05, 1.8 * rule.within_s:
            yield Broken(
                rule.number,
                device,
                f"times out in {seconds:.2f} s",
                partial(with_timeout, device, kind, seconds),
            )
    for number, device, kind in (
        ("V3", "brake_valve", frames.PlantAir),
        ("L10", "locomotive", frames.PlantMotion),
    ):
        for seconds in REQUIREMENTS[number].within_s + 0.15, 1e9:
            yield Broken(
                number,
                device,
                f"is stale for {seconds:g} s",
                partial(with_timeout, device, kind, seconds),
            )
    late = {
        "V13": "brake_valve",
        "A2": "alerter",
        "L2": "locomotive",
        "E1": "htd",
        "E7": "htd",
        "G4": "gps",
        "O1": "office",
    }
    for number, device in late.items():
        seconds = REQUIREMENTS[number].within_s + 0.05
        yield tapped(
            number, device, f"is {seconds:g} s late", delay_s=lambda seconds=seconds: seconds
        )


def edited(device, old, new, wiring):
    """The stand-in, with `old` in its source made `new`, which may use `rises` and `lasted`."""
    original = SOURCES[device]
    source = inspect.getsource(sys.modules[original.__module__])
    assert source.count(old) == 1, f"{old} is no longer once in the {device}"
    exec(source.replace(old, new), names := {})
    changed = names[original.__name__]
    if device == "office":
        scenario = load_scenario("first-run")
        database, mp = TrackDatabase(scenario.territory), scenario.file.start.milepost
        railroad = Railroad(database, database.tracks_at(mp)[0].id, mp, mp - 0.1, Log())
        return changed(wiring, railroad, office.Files.of(scenario))

    def rises(self, truth):
        self.risen, self.was = self.risen + (bool(truth) and not self.was), bool(truth)
        return self.risen

    def lasted(self, truth, now_s):
        self.since_s = self.since_s if truth else now_s
        return now_s - self.since_s

    changed.rises, changed.lasted, changed.risen, changed.was, changed.since_s = (
        rises,
        lasted,
        0,
        False,
        0,
    )
    made = our_stand_in(device, wiring, EOT_ID)
    made.__class__ = changed
    if device in ("brake_valve", "alerter", "locomotive"):  # so that it sees time go by
        step = made.step
        made.step = lambda now_s: (setattr(made, "wake_s", 0), step(now_s))
    return made


WATCHDOG = "self._watchdog = lost or (self._watchdog and not command.penalty)"
VENTED = "self._handle_vented = handle or (self._handle_vented and lost)"
ER = "er_psi = min(command.er_psi, command.penalty_psi) if penalty else command.er_psi"
FOUND = "air.er_psi, air.er_psi - UNTOLD_PENALTY_PSI, air.bc_psi, cut_in=True"
AFRESH = "self._holding, self._watchdog, self._handle_vented = None, False, False"
CUT_IN = "cut_in = command.cut_in or (penalty and air.bp_psi > er_psi)"
HANDLE = 'handle = stand is not None and stand.automatic == "emergency"'
VENT = "command.emergency or self._handle_vented"
STATUS = "penalty, vent or air.venting, self._watchdog,"
ORDER = "order = self.inbox.latest(LocomotiveCommand)"
CLOSES = "self._closes_s = now_s + VALVE_OPEN_S"
ADDRESS = "packet.address == self._address"
CHANGE = "abs(rear.bp_psi - last.bp_psi) >= REPORT_CHANGE_PSI"
# fmt: off
EDITS = {
    "brake_valve": [
        ("V1", "comes up released", FOUND, "90, 64, air.bc_psi, cut_in=True"),
        ("V1", "comes up with the independent off", FOUND, "air.er_psi, air.er_psi - 26, 0, cut_in=True"),
        ("V1", "releases for its first frame", ER, ER + "\n        er_psi = 90 if self.rises(1) and self.lasted(self.outbox.due_s < 1e9, now_s) == 0 and now_s < 2 else er_psi"),
        ("V1", "speaks before it has a train", "self.outbox.hush(PlantValve, BrakeStatus)", "self.outbox.hush(PlantValve, BrakeStatus)\n            now_s < 2 and self.outbox.put(PlantValve(90))"),
        ("V2", "waits for ever for an onboard", "lost = self.inbox.lost(BrakeCommand) and", "lost = command is not self._holding and self.inbox.lost(BrakeCommand) and"),
        ("V2", "reduces only 10 psi untold", "UNTOLD_PENALTY_PSI = 26.0", "UNTOLD_PENALTY_PSI = 10"),
        ("V2", "follows the pipe down", "self._holding = self._holding or BrakeCommand(", "self._holding = BrakeCommand("),
        ("V4", "remembers the last train's command", "self.inbox.forget()", "pass"),
        ("V4", "remembers its watchdog", AFRESH, "self._holding, self._handle_vented = None, False"),
        ("V4", "wraps a penalty below zero", "air.er_psi - UNTOLD_PENALTY_PSI", "(air.er_psi - 26) % 256"),
        ("V5", "comes up released only after a power cut", FOUND, "90 if now_s < 0.5 else air.er_psi, air.er_psi - 26, air.bc_psi, cut_in=True"),
        ("V6", "reports the pressure that was commanded", "air.er_psi, air.bp_psi, air.bc_psi, air.mr_psi", "er_psi, air.bp_psi, air.bc_psi, air.mr_psi"),
        ("V6", "swaps two gauges", "air.er_psi, air.bp_psi, air.bc_psi, air.mr_psi", "air.bp_psi, air.er_psi, air.bc_psi, air.mr_psi"),
        ("V9", "reports only a commanded penalty", STATUS, "command.penalty, vent or air.venting, self._watchdog,"),
        ("V10", "does not report its own vent", STATUS, "penalty, air.venting, self._watchdog,"),
        ("V10", "does not report the train's emergency", STATUS, "penalty, vent, self._watchdog,"),
        ("V11", "reports the loss and not the latch", STATUS, "penalty, vent or air.venting, lost,"),
        ("V12", "cannot charge above 102.3 psi", ER, ER + "\n        er_psi %= 102.4"),
        ("V13", "dumps the equalizing reservoir", ER, "er_psi = 0 if penalty else command.er_psi"),
        ("V13", "raises the pressure in a penalty", ER, "er_psi = command.penalty_psi if penalty else command.er_psi"),
        ("V13", "always reduces to 64", ER, "er_psi = min(command.er_psi, 64) if penalty else command.er_psi"),
        ("V13", "lets a penalty go after 2 s", ER, ER + "\n        er_psi = command.er_psi if self.lasted(command.penalty, now_s) > 2 else er_psi"),
        ("V14", "applies no penalty when cut out", CUT_IN, "cut_in = command.cut_in"),
        ("V14", "charges when cut out", CUT_IN, "cut_in = command.cut_in or penalty"),
        ("V14", "cuts in only for a commanded penalty", CUT_IN, CUT_IN.replace("(penalty", "(command.penalty")),
        ("V15", "does not vent when cut out", VENT, "(command.emergency and command.cut_in) or self._handle_vented"),
        ("V15", "does not vent in a penalty", VENT, "(command.emergency and not command.penalty) or self._handle_vented"),
        ("V15", "vents only once", VENT, "(self.rises(command.emergency) < 2 and command.emergency) or self._handle_vented"),
        ("V16", "is deaf to the handle while the onboard is up", HANDLE, HANDLE + " and lost"),
        ("V16", "vents at every position past suppression", HANDLE, HANDLE.replace('== "emergency"', 'in ("emergency", "lap")')),
        ("V16", "is deaf to the handle when cut out", HANDLE, HANDLE + " and command.cut_in"),
        ("V17", "has a watchdog that works once", WATCHDOG, WATCHDOG.replace("= lost", "= (self.rises(lost) < 3 and lost)")),
        ("V17", "dumps the reservoir on its watchdog", ER, ER + "\n        er_psi *= not (lost and command is not self._holding)"),
        ("V18", "keeps the bail", "bail = command.bail and not lost", "bail = command.bail"),
        ("V18", "drops an emergency", VENT, "(command.emergency and not lost) or self._handle_vented"),
        ("V18", "drops the independent", "er_psi, command.independent_psi,", "er_psi, command.independent_psi * (not lost),"),
        ("V19", "has no latch", WATCHDOG, "self._watchdog = lost"),
        ("V19", "has a latch that lasts 3 s", WATCHDOG, WATCHDOG + "\n        self._watchdog &= self.lasted(self._watchdog and not lost, now_s) < 3"),
        ("V19", "unlatches on an emergency", WATCHDOG, WATCHDOG.replace("not command.penalty", "not (command.penalty or command.emergency)")),
        ("V19", "never latches after a commanded penalty", WATCHDOG, "self._watchdog = (lost and not command.penalty) or (self._watchdog and not command.penalty)"),
        ("V20", "does not hold the handle's emergency", VENTED, "self._handle_vented = handle"),
        ("V20", "is deaf to the handle with no onboard", HANDLE, HANDLE + " and not lost"),
        ("V20", "holds it past the onboard's return", VENTED, VENTED.replace("and lost", "and self._watchdog")),
        ("V21", "drops the handle with the stand", "self.inbox.latest(StandControls)", "self.inbox.fresh(StandControls)"),
        ("V4", "remembers the stand's counter", "self.inbox.forget()", "stand = self.inbox._heard[StandControls.ID]; count = stand.next_count; self.inbox.forget(); stand.next_count = count"),
        ("V4", "remembers the command's counter", "self.inbox.forget()", "last = self.inbox._heard[BrakeCommand.ID]; count = last.next_count; self.inbox.forget(); last.next_count = count"),
        ("V13", "lets a penalty go after 15 s", ER, ER + "\n        er_psi = command.er_psi if self.lasted(command.penalty, now_s) > 15 else er_psi"),
        ("V13", "applies no penalty at a high flow", ER, ER.replace("if penalty", "if penalty and air.flow_cfm < 250")),
        ("V15", "closes its vent after 15 s", VENT, "(self.lasted(command.emergency, now_s) < 15 and command.emergency) or self._handle_vented"),
        ("V15", "does not vent on a low main reservoir", VENT, "(command.emergency and air.mr_psi > 60) or self._handle_vented"),
        ("V16", "is deaf to the handle on an empty pipe", HANDLE, HANDLE + " and air.bp_psi > 0"),
        ("V17", "gives up after 15 s without a heartbeat", ER, ER + "\n        er_psi = command.er_psi if self.lasted(lost, now_s) > 15 else er_psi"),
        ("V19", "has a latch that lasts 15 s", WATCHDOG, WATCHDOG + "\n        self._watchdog &= self.lasted(self._watchdog and not lost, now_s) < 15"),
        ("V20", "holds the handle's emergency for 15 s", VENTED, "self._handle_vented = handle or (self.lasted(lost, now_s) < 15 and self._handle_vented and lost)"),
        ("V20", "closes its vent once the pipe is empty", VENTED, VENTED.replace("and lost", "and lost and air.bp_psi > 0")),
        ("V21", "forgets the handle after 15 s", HANDLE, HANDLE + " and now_s - self.inbox.heard_s(StandControls) < 15"),
        ("C10", "drops the independent in one rare state", "er_psi, command.independent_psi,", "er_psi, command.independent_psi * (not (vent and bail and air.exhausting)),"),
    ],
    "alerter": [
        ("A1", "is quiet until it has had a command", "if self.inbox.lost(AlerterCommand):", "if self.inbox.lost(AlerterCommand) and self.inbox.latest(AlerterCommand):"),
        ("A2", "swaps lamp and sounder", "command.lamp, command.sounder", "command.sounder, command.lamp"),
        ("A2", "silences itself after 3 s", "command.lamp, command.sounder", "command.lamp, self.lasted(command.sounder, now_s) < 3 and command.sounder"),
        ("A2", "silences itself after 15 s", "command.lamp, command.sounder", "command.lamp, self.lasted(command.sounder, now_s) < 15 and command.sounder"),
        ("A3", "alarms for only 15 s", "self.status.lamp = self.status.sounder = True", "self.status.lamp, self.status.sounder = True, now_s - self.inbox.heard_s(AlerterCommand) < 15"),
        ("A3", "only lights", "self.status.lamp = self.status.sounder = True", "self.status.lamp = True; self.status.sounder |= now_s < 5"),
        ("A4", "resets itself when it sounds", "self.outbox.put(self.status)", "self.status.presses = self.rises(self.status.sounder) % 16; self.outbox.put(self.status)"),
        ("A4", "resets itself every 20 s", "self.outbox.put(self.status)", "self.status.presses = int(now_s / 20) % 16; self.outbox.put(self.status)"),
        ("A5", "counts a press twice", "presses + 1", "presses + 2"),
        ("A5", "does not wrap", "(self.status.presses + 1) % 16", "min(self.status.presses + 1, 15)"),
    ],
    "locomotive": [
        ("L1", "comes up in power", "order or LocomotiveCommand(), power_cut=True", "order or LocomotiveCommand(1), power_cut=order is not None"),
        ("L2", "gives the remotes the lead's throttle", "order.remote_throttle * powered", "order.throttle * powered"),
        ("L3", "leaves the remotes in power", "order.remote_throttle * powered", "order.remote_throttle"),
        ("L3", "drops the dynamic brake", "powered, order.dynamic", "powered, order.dynamic * powered"),
        ("L3", "takes power again after 15 s", ORDER, ORDER + "\n        if self.lasted(order and order.power_cut, now_s) > 15: order = replace(order, power_cut=False)"),
        ("L3", "keeps its power at a stand", ORDER, ORDER + "\n        if order and not (self.inbox.latest(PlantMotion) or PlantMotion(1)).speed_mph: order = replace(order, power_cut=False)"),
        ("L5", "cuts its power for only 15 s", "in self.inbox.lost_kinds:", "in self.inbox.lost_kinds and now_s - self.inbox.heard_s(LocomotiveCommand) < 15:"),
        ("L5", "keeps its power while it slips", "in self.inbox.lost_kinds:", "in self.inbox.lost_kinds and not (self.inbox.latest(PlantMotion) or PlantMotion()).wheel_slip:"),
        ("L5", "keeps the horn", ", horn=False", ""),
        ("L5", "drops the dynamic brake", "horn=False", "horn=False, dynamic=0"),
        ("L6", "loses the sign", "motion.speed_mph", "abs(motion.speed_mph)"),
        ("L6", "creeps at a stand", "motion.speed_mph", "motion.speed_mph + 0.15"),
        ("L7", "has a 16-bit odometer", "motion.odometer_ft", "motion.odometer_ft % 6553.6"),
    ],
    "control_stand": [
        ("S1", "presses its own button", "self.outbox.put(self.switches)", "self.switches.presses = int(now_s / 8) % 16; self.wake_s = 0; self.outbox.put(self.switches)"),
        ("S1", "has a horn that flickers", "self.outbox.put(self.controls)", "self.controls.horn = 5 < now_s < 5.1; self.wake_s = 0; self.outbox.put(self.controls)"),
        ("S2", "leaks dynamic brake in power", "self.outbox.put(self.controls)", "self.controls.dynamic = self.controls.dynamic or 0.1; self.outbox.put(self.controls)"),
        ("S6", "counts a press twice", "presses + 1", "presses + 2"),
    ],
    "htd": [
        ("E1", "confirms everything", "confirmation=self._confirming", "confirmation=True"),
        ("E1", "confirms only once", "confirmation=self._confirming", "confirmation=self.rises(self._confirming) < 2 and self._confirming"),
        ("E2", "reports a failed valve", '"eot_valve_failed" not in self.defects,', "False,"),
        ("E3", "reads 4 psi high", "round(rear.bp_psi)", "round(rear.bp_psi) + 4"),
        ("E3", "never reads below 20 psi", "round(rear.bp_psi)", "max(20, round(rear.bp_psi))"),
        ("E4", "waits for 3 psi", "REPORT_CHANGE_PSI = 2.0", "REPORT_CHANGE_PSI = 3.0"),
        ("E4", "reports only a fall", CHANGE, "last.bp_psi - rear.bp_psi >= 2"),
        ("E4", "misses a slow leak", CHANGE, "abs(self.since_s - (setattr(self, 'since_s', rear.bp_psi) or rear.bp_psi)) >= 2"),
        ("E5", "never moves", "motion=rear.moving", "motion=False"),
        ("E5", "keeps motion to itself", " or rear.moving != last.moving", ""),
        ("E6", "never reports unasked", "REPORT_EVERY_S = 60.0", "REPORT_EVERY_S = 1e9"),
        ("E6", "reports every 72 s", "REPORT_EVERY_S = 60.0", "REPORT_EVERY_S = 72"),
        ("E7", "opens only once", CLOSES, CLOSES.replace("= now_s", "= self._closes_s or now_s")),
        ("E7", "does not open on an empty pipe", "if packet.emergency and", "if packet.emergency and self.inbox.latest(PlantRear).bp_psi > 5 and"),
        ("E7", "does not open above 120 psi", "if packet.emergency and", "if packet.emergency and self.inbox.latest(PlantRear).bp_psi < 120 and"),
        ("E8", "closes when its sensor is lost", "PlantRearValve(now_s < self._closes_s)", "PlantRearValve(now_s < self._closes_s and not self.inbox.lost(PlantRear))"),
        ("E10", "closes on another unit's status request", "if isinstance(packet, FrontPacket) and", "self._closes_s *= packet.emergency or packet.address == self._address\n                if isinstance(packet, FrontPacket) and"),
        ("E11", "closes on a damaged packet", 'self._reader.feed(b"".join(self._line.receive()))', 'self._reader.feed(b"".join(self._line.receive())) or setattr(self, "_closes_s", 0) or []'),
        ("E8", "closes after 14 s", "VALVE_OPEN_S = 15.0", "VALVE_OPEN_S = 14.0"),
        ("E8", "never closes", "VALVE_OPEN_S = 15.0", "VALVE_OPEN_S = 1e9"),
        ("E8", "closes on a status request", "self._confirming, self.wake_s = True, now_s", "self._confirming, self.wake_s, self._closes_s = True, now_s, 0"),
        ("E9", "confirms when its valve has closed", "if now_s - self._sent_s >= AIR_TIME_S and", "if now_s > self._closes_s - 1 and now_s - self._sent_s >= AIR_TIME_S and"),
        ("E10", "obeys any address", ADDRESS, "True"),
        ("E10", "has a 16-bit address", ADDRESS, "packet.address & 0xFFFF == self._address"),
        ("E11", "checks no bits", 'self._reader.feed(b"".join(self._line.receive()))', "[FrontPacket(int.from_bytes(bytes.fromhex(x[1:17].decode()), 'little') >> 5 & 0x1FFFF, int.from_bytes(bytes.fromhex(x[1:17].decode()), 'little') >> 22 & 0xFF == 0xAA) for x in self._line.receive() if len(x) == 19]"),
        ("E12", "has the two commands swapped", "if packet.emergency and", "if not packet.emergency and"),
        ("E12", "opens on a status request", "if packet.emergency and", "if"),
        ("E12", "opens when its sensor is lost", "PlantRearValve(now_s < self._closes_s)", "PlantRearValve(now_s < self._closes_s or self.inbox.lost(PlantRear))"),
        ("E13", "always asks to be armed", "arming=self._arming", "arming=True"),
        ("E13", "never asks to be armed", "arming=self._arming", "arming=False"),
    ],
    "gps": [
        ("G1", "speaks every other second", "if isinstance(frame, PlantSky):", "if isinstance(frame, PlantSky) and frame.time_s % 2:"),
        ("G1", "is silent with no fix", "if isinstance(frame, PlantSky):", "if isinstance(frame, PlantSky) and frame.visible:"),
        ("G2", "has a wrong checksum with no fix", "self._fix(frame)))", "self._fix(frame)).replace(b',N*', b',n*'))"),
        ("G3", "has a stopped clock", "frame.time_s,", "0,"),
        ("G4", "is 80 ft north", "place.lat + error_deg.imag", "place.lat + 80 / FT_PER_DEGREE"),
        ("G4", "is always west", "place.lon + east_deg", "-abs(place.lon)"),
        ("G5", "gives mph as knots", "sky.speed_mph,", "sky.speed_mph * 1.15,"),
        ("G6", "is 5 degrees off", "sky.course_deg)", "sky.course_deg + 5)"),
        ("G7", "has a fix in a tunnel", " or not sky.visible", ""),
    ],
    "office": [
        ("O1", "answers only a train that lacks something", "return [*answers, status]", "return [*answers, status] if answers else []"),
        ("O2", "signs for the wrong topic", "seal(self._key, self._down", "seal(self._key, report_topic('1')"),
        ("O3", "gives its own clock", '"body": body}', '"body": body, "clock_s": 1.0}'),
        ("O4", "does not count", '"sequence": self._sent', '"sequence": 1'),
        ("O5", "checks no signature", "return unseal(self._key, self._topic, payload)\n        except Rejected as", "return Envelope.model_validate_json(payload.partition(b' ')[2])\n        except ValueError as"),
        ("O6", "takes a repeat", "envelope.sequence <= last.sequence", "envelope.sequence < last.sequence"),
        ("O7", "knows no sessions", "last.session == envelope.session and ", ""),
        ("O8", "sends bulletins only to a train with none", "report.bulletins_version != railroad.bulletins_version", "report.bulletins_version is None"),
        ("O8", "sends the bulletins last", "return [*answers, status]", "return [status, *answers]"),
        ("O9", "accepts anyone", "report.employee == files.employee", "True"),
        ("O10", "never sends the consist", "answers.append(files.consist)", "pass"),
        ("O11", "sends another version", "track_version=territory.version", "track_version='other'"),
        ("O12", "calls every signal approach medium", "name: each for name, each in signals.items() if each != indication_of(each).basic", "name: 'approach_medium' for name in signals"),
    ],
}
# fmt: on


def wrong_logic():
    for device, edits in EDITS.items():
        for number, bug, old, new in edits:
            yield Broken(number, device, bug, partial(edited, device, old, new))


BROKEN = [
    *wrong_signals(),
    *wrong_sending(),
    *wrong_hearing(),
    *wrong_refusals(),
    *wrong_times(),
    *wrong_logic(),
]


def noisy(seed):
    """Gauges that are a little off, and never still."""
    random = Random(seed)
    errors = {
        frames.BrakeStatus: {"er_psi": (0.1, 0.2), "bp_psi": (-0.1, 0.3), "bc_psi": (0.2, 0.2), "mr_psi": (1, 1), "flow_cfm": (0, 1)},
        frames.PlantValve: {"er_psi": (0.1, 0.1), "independent_psi": (-0.1, 0.2)},
        frames.LocomotiveStatus: {"effort_klb": (0, 1), "odometer_ft": (0.2, 0.3)},
        frames.StandControls: {"independent": (0, 0.01)},
    }  # fmt: skip

    def say(now_s, raw):
        if isinstance(raw, bytes) or (kind := KINDS[raw[0]]) not in errors:
            return [raw]
        frame = kind.unpack(int.from_bytes(raw[1], "little"))
        for name, (offset, noise) in errors[kind].items():
            setattr(frame, name, getattr(frame, name) + offset + random.uniform(-noise, noise))
        return [resealed(kind, frame.pack(), raw[1][6] >> 4)]

    return lambda: say


class Slow:
    """Looks at its wires only every so often."""

    def __init__(self, inner, every_s):
        self._inner, self._every_s, self._due_s = inner, every_s, 0.0

    def __getattr__(self, name):
        return getattr(self._inner, name)

    def step(self, now_s):
        if now_s >= self._due_s - 1e-6:
            self._due_s = now_s + self._every_s
            self._inner.step(now_s)


def imperfect(device):
    """Devices that are as good as real hardware is."""
    for rate in 0.99, 1.01:
        jitter = partial(Random(1).uniform, 0, 0.02)
        yield (
            f"noise, jitter and a clock at {rate}",
            partial(Tapped, device, says=noisy(rate), delay_s=jitter, rate=rate),
        )
    yield "a 50 ms loop", lambda wiring: Slow(our_stand_in(device, wiring, EOT_ID), 0.05)
    yield "80 ms of delay", partial(Tapped, device, delay_s=lambda: 0.08)
    if device in COMMANDS:
        yield (
            "another reading of the counter rules",
            partial(Tapped, device, hears=receiver(COMMANDS[device])),
        )
