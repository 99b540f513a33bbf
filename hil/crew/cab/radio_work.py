"""The calls that the crew makes by itself: the conductor's, and the automatic engineer's."""

from hil.files.scenario.calls import CALLS, COPYING, Call
from hil.files.scenario.file import ScenarioFile
from hil.railroad.channel import Channel
from hil.railroad.permission import SpeedLimit
from onboard.view import CabView

ASKS_AGAIN_S = 60.0  # after being turned down
_NEXT_IN_COPYING: dict[str, Call] = {
    "announced": "ready_to_copy",
    "put off": "ready_to_copy",
    "read": "repeat",
    "complete": "acknowledge",
}


def left_to_the_crew(call: Call, file: ScenarioFile, hands_off: bool) -> bool:
    """Whether a report, or the copying of a directive, is made without a step or a person."""
    scripted = {step.transmit for step in file.step if step.transmit}
    if file.lesson is None:
        return not (hands_off or scripted or file.engineer == "none")
    if scripted & (COPYING.keys() if call in COPYING else {call}):
        return False
    taught = file.lesson.leaves_to_the_trainee(CALLS[call].rule)
    return not taught or (file.engineer == "auto" and not hands_off)


class RadioWork:
    def __init__(self, channel: Channel, file: ScenarioFile, hands_off: bool) -> None:
        self._channel = channel
        self._drives = file.engineer == "auto" and not hands_off
        self._ours = {call for call in CALLS if left_to_the_crew(call, file, hands_off)}
        self._asked_s: dict[tuple[Call, str], float] = {}

    @property
    def wants_a_stop(self) -> bool:
        """To copy a directive, or until the dispatcher's word after an enforcement."""
        copying = self._channel.directive is not None and "ready_to_copy" in self._ours
        return copying or (self._channel.occurrences.held and "enforcement" in self._ours)

    @property
    def speed_limits(self) -> list[SpeedLimit]:
        """Those that a foreman has given."""
        return [each.limit for each in self._channel.permissions.values() if each.limit]

    @property
    def may_cut_out(self) -> bool:
        return ("cut_out", "") in self._channel.permissions

    def may_pass(self, place: str) -> bool:
        """A stop signal, a work zone or a red flag, by its id."""
        given = self._channel.permissions
        return any((each, place) in given for each in ("stop_signal", "work_zone", "red_flag"))

    def may_confirm(self, view: CabView) -> bool:
        """Whether the permission that PTC is asking about has been given."""
        stop = view.ahead.outlook.stop if view.ahead else None
        return stop is not None and (stop.ask, stop.subject) in self._channel.permissions

    def step(self) -> None:
        """Called each second, whoever is driving."""
        channel = self._channel
        if not (channel.occurrences.unreported or channel.directive) or not channel.free:
            return
        standing = channel.rulings.standing
        for call in sorted(channel.occurrences.unreported, key=lambda each: each != "emergency"):
            if call in self._ours and (standing or call != "enforcement"):
                channel.transmit(call, aside=True)
                return
        if (directive := channel.directive) and "ready_to_copy" in self._ours:
            if self._drives and not standing:
                if directive.allows("stand_by"):
                    channel.transmit("stand_by")
            elif due := _NEXT_IN_COPYING.get(directive.stage):
                channel.transmit(due, aside=not self._drives)

    def ask(self, view: CabView, cut_out: bool = False, red_flag: bool = False) -> None:
        """Called each second for the automatic engineer, who waits out a signal that works."""
        channel = self._channel
        if not channel.free:
            return
        calls: list[Call] = ["work_zone"]
        if red_flag:  # one is in sight
            calls.append("red_flag")
        if cut_out:
            calls.append("cut_out")
        stop = view.ahead.outlook.stop if view.ahead else None
        if stop and "RECEIVED" in view.page.keys and stop.ask in ("enter_main", "reverse_move"):
            calls.append("enter_main" if stop.ask == "enter_main" else "reverse_move")
        if channel.stuck and view.speed_mph < 0.1:
            calls.append("stop_signal")
        for call in calls:
            place = channel.ruling(call).place
            unplaced = not place and call != "cut_out"
            if unplaced or (call, place) in channel.permissions or channel.awaits(call):
                continue
            if call == "stop_signal" and place not in channel.stuck:
                continue
            if view.now_s >= self._asked_s.get((call, place), -ASKS_AGAIN_S) + ASKS_AGAIN_S:
                self._asked_s[call, place] = view.now_s
                channel.transmit(call)
                return
