"""Holds every frame that a device sends against what each of its signals should be."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from math import inf

from firmware_bridge.frame import Frame
from hil.bench.conformance.findings import Finding, Nonconformity
from hil.bench.conformance.probe import Heard, Probe, shown
from hil.bench.conformance.requirements import (
    ANSWER_S,
    C1,
    LOST_AFTER_PERIODS,
    Requirement,
    loss_window_s,
)

HOLD_S = 0.12  # over a period, so that a signal is seen to stay
_OVERTIME_S = 1.0  # for which a late signal is watched, to say how late it is
_ROUNDING = 1e-6


@dataclass(frozen=True)
class Want:
    rule: Requirement
    kind: type[Frame]
    signal: str
    value: float | str
    error: float = 0.0
    reading: bool = False  # it only reports, so a check can go on though it is wrong

    def allows(self, value: float | str, coming_from: "Want | None" = None) -> bool:
        ends = self.value, (coming_from or self).value
        if isinstance(value, str):
            return value in ends
        low, high = sorted(map(float, ends))
        error = max(self.error, (coming_from or self).error) + _ROUNDING
        return low - error <= value <= high + error


@dataclass
class _Followed:
    """One signal through one step. If it should change, it may pass only from old to new."""

    want: Want
    old: Want | None
    window_s: tuple[float, float]
    right_s: float | None = None  # since when it has been right
    seen: float | str | None = None
    fault: str = ""
    late_by_s: float = inf

    @property
    def steady(self) -> bool:
        return self.old is not None and self.old.value == self.want.value

    def see(self, after_s: float, value: float | str) -> None:
        if self.fault:
            return
        want, old, (soonest_s, latest_s) = self.want, self.old, self.window_s
        right, self.seen = want.allows(value, old if self.steady else None), value
        if self.steady:
            wrong = not right
        elif old and after_s < soonest_s:
            wrong = not old.allows(value)
        else:
            strayed = old is not None and not want.allows(value, old)
            wrong = strayed or (not right and self.right_s is not None and after_s > latest_s)
        if right and self.right_s is None and not self.steady and after_s > latest_s:
            wrong, self.late_by_s = True, after_s - latest_s
        if wrong:
            self.fault = f"{shown(value)} after {after_s:.2f} s"
        elif not right:
            self.right_s = None
        elif self.right_s is None:
            self.right_s = after_s

    def finding(self, sent: str, for_s: float) -> Finding:
        want, (soonest_s, latest_s) = self.want, self.window_s
        when = f"after {soonest_s:g} to {latest_s:g} s" if soonest_s else f"within {latest_s:g} s"
        expected = f"{want.kind.__name__}.{want.signal} = {shown(want.value)}"
        expected += f" ±{want.error:g}" * bool(want.error)
        expected += " throughout" if self.steady else f" {when}, and to stay so"
        if self.fault or (self.right_s is None and not self.steady):
            saw = self.fault or f"{shown(self.seen)} still, after {for_s:.2f} s"
            return Finding(want.rule, False, sent, expected, saw)
        if self.steady:
            return Finding(want.rule, True, sent, expected, f"{shown(self.seen)} for {for_s:.2f} s")
        took_s = self.right_s or 0.0
        saw = f"{shown(self.seen)} after {took_s:.2f} s"
        return Finding(want.rule, True, sent, expected, saw, took_s)


class Signals:
    """Steps follow one another with no gap, so that not one frame goes unjudged."""

    def __init__(self, probe: Probe) -> None:
        self._probe = probe
        self._held: dict[tuple[type[Frame], str], Want] = {}
        self._judged = dict.fromkeys(probe.kinds, 0)  # how many of each kind

    def forget(self) -> None:
        """Whatever came so far is let go, and each signal may be anything until it is wanted."""
        self.assume([])

    def assume(self, wants: Iterable[Want]) -> None:
        """These must be so from the very next frame."""
        self._held = {(each.kind, each.signal): each for each in wants}
        self._judged = {kind: len(heard) for kind, heard in self._probe.heard.items()}

    async def expect(
        self,
        sent: str,
        wants: Iterable[Want],
        hold_s: float = HOLD_S,
        window_s: tuple[float, float] = (0.0, ANSWER_S),
        since_s: float | None = None,
        meanwhile: Callable[[], None] = lambda: None,
    ) -> None:
        """Until every signal is as wanted, and has stayed so for `hold_s`."""
        probe = self._probe
        since_s = probe.now_s if since_s is None else since_s
        failed = {each.requirement for each in probe.findings if not each.met}
        signals = [
            _Followed(want, self._held.get((want.kind, want.signal)), window_s)
            for want in wants
            if not (want.reading and want.rule in failed)
        ]
        for each in signals:
            if (last := self._last_judged(each.want.kind)) and (each.steady or not each.old):
                each.seen = getattr(last.frame, each.want.signal)
                each.right_s = 0.0 if each.want.allows(each.seen) else None
        while not self._over(signals, probe.now_s - since_s, hold_s, window_s):
            await probe.tick()
            self._look(signals, sent, since_s)
            meanwhile()
        self._held = {(each.want.kind, each.want.signal): each.want for each in signals}
        self._conclude(signals, sent, since_s)

    def _last_judged(self, kind: type[Frame]) -> Heard | None:
        count = self._judged[kind]
        last = self._probe.heard[kind][count - 1] if count else None
        return last if last and last.frame and self._probe.latest(kind) else None

    @staticmethod
    def _over(
        signals: list[_Followed], after_s: float, hold_s: float, window_s: tuple[float, float]
    ) -> bool:
        soonest_s, latest_s = window_s
        if any(each.fault and not each.want.reading for each in signals):
            return True
        times_s = [each.right_s for each in signals if not (each.steady or each.fault)]
        if None in times_s:
            return after_s > latest_s + _OVERTIME_S
        # A loss that changes no signal cannot be seen to happen, so it is given all its time.
        unseen_s = latest_s if soonest_s else 0.0
        return after_s >= max(filter(None, times_s), default=unseen_s) + hold_s

    def _look(self, signals: list[_Followed], sent: str, since_s: float) -> None:
        probe = self._probe
        for kind, heard in probe.heard.items():
            new, self._judged[kind] = heard[self._judged[kind] :], len(heard)
            for at_s, _, frame in new:
                for each in signals:
                    if frame and each.want.kind is kind:
                        each.see(max(0.0, at_s - since_s), getattr(frame, each.want.signal))
            lost_s = LOST_AFTER_PERIODS * kind.PERIOD_S
            if not probe.latest(kind) and probe.now_s - since_s > lost_s:
                if any(each.want.kind is kind for each in signals):
                    probe.doubt(since_s)
                    expected = f"{kind.__name__} every {kind.PERIOD_S:g} s"
                    probe.judge(C1, False, sent, expected, f"none for {lost_s:g} s")

    def _conclude(self, signals: list[_Followed], sent: str, since_s: float) -> None:
        probe = self._probe
        found = [(each, each.finding(sent, probe.now_s - since_s)) for each in signals]
        wrong = [(each, finding) for each, finding in found if not finding.met]
        # A signal that went wrong outright ended the step, before the others had had their time.
        wrong.sort(key=lambda pair: (pair[0].want.reading, not pair[0].fault))
        for each, finding in wrong:
            probe.doubt(since_s, each.late_by_s)
            if not each.want.reading:
                raise Nonconformity(finding)
        probe.findings += [finding for each, finding in found if each.seen is not None or wrong]


async def falls_silent(
    probe: Probe,
    rule: Requirement,
    plant: type[Frame],
    *kinds: type[Frame],
    what: str = "nothing",
    meanwhile: Callable[[], None] = lambda: None,
) -> None:
    """Stop the plant's frame, and see that these stop."""
    probe.stop(plant)
    since_s, latest_s = probe.ours[plant].sent_s, loss_window_s(plant.PERIOD_S)[1]
    with probe.pause():
        await probe.until(meanwhile, latest_s + max(kind.PERIOD_S for kind in kinds) + ANSWER_S)
    last_s = max(each.at_s for kind in kinds for each in probe.heard[kind][-1:]) - since_s
    if last_s > latest_s:
        probe.doubt(since_s, last_s - latest_s)
    expected = f"no {' or '.join(kind.__name__ for kind in kinds)} after {latest_s:g} s"
    sent, saw = f"{what} in place of {plant.__name__}", f"the last after {last_s:.2f} s"
    probe.judge(rule, last_s <= latest_s, sent, expected, saw)
