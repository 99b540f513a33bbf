"""Every requirement that a device is held to. The wire manual's tables are made from these.

A number is public: it is never reused, and never given to another requirement.
"""

from dataclasses import dataclass

ANSWER_S = 0.2  # from a change in what a device hears to the change in what it says
FIRST_WORD_S = 10.0  # for a device that is still starting
HELD_S = 16.0  # for which a state is watched, in case it lets go by itself
HAND_S = 30.0  # for a person to do what was asked
LOST_AFTER_PERIODS, LOST_EARLIEST_PERIODS, LOST_LATE_S = 5, 4, 0.15
USUAL_GAP_PERIODS, LONGEST_GAP_PERIODS, GAPS_RUNNING = 1.25, 2.5, 7
MOST_FRAMES_PER_S = 200
MOST_MISSED_SHARE = 0.02
FURTHEST_AHEAD = 10
UNTOLD_PENALTY_PSI = 26
CUT_IN_DOUBT_PSI = 1.0
REPORT_CHANGE_PSI = 2.0  # 49 CFR 232.403


@dataclass(frozen=True)
class Requirement:
    number: str
    name: str
    text: str
    signals: str = ""  # that it governs, as "Frame: one two; Frame: three"
    error: float = 0.0  # either way
    unit: str = ""
    not_before_s: float = 0.0
    within_s: float = 0.0
    note: str = ""  # any other tolerance
    needs_hand: bool = False

    @property
    def tolerance(self) -> str:
        time = f"within {self.within_s:g} s" * bool(self.within_s)
        if self.not_before_s:
            time = f"{self.not_before_s:g} to {self.within_s:g} s"
        parts = f"±{self.error:g} {self.unit}".strip() * bool(self.error), time, self.note
        return "; ".join(filter(None, parts)) or "none"

    @property
    def governed(self) -> list[tuple[str, str]]:
        """Each frame's name, with a signal's."""
        groups = (each.split(":") for each in self.signals.split(";") if each)
        return [(frame.strip(), signal) for frame, names in groups for signal in names.split()]


REQUIREMENTS: dict[str, Requirement] = {}


def _add(requirement: Requirement) -> Requirement:
    assert requirement.number not in REQUIREMENTS
    return REQUIREMENTS.setdefault(requirement.number, requirement)


def loss_window_s(period_s: float) -> tuple[float, float]:
    """The soonest and the latest that a frame may be found lost, after the last good one."""
    latest_s = LOST_AFTER_PERIODS * period_s + LOST_LATE_S
    return round(LOST_EARLIEST_PERIODS * period_s, 3), round(latest_s, 3)


_SOONEST_S, _LATEST_S = loss_window_s(0.1)
_ALARM_SOONEST_S, _ALARM_LATEST_S = loss_window_s(0.25)
R = Requirement

# fmt: off
C1 = _add(R("C1", "keeps its period",
    "It sends each of its frames when it changes, and at least once each period, in every state "
    "in which it is not required to be silent.",
    note=f"the median of any {GAPS_RUNNING} gaps running, {USUAL_GAP_PERIODS:g} periods; any one "
    f"gap, {LONGEST_GAP_PERIODS:g} periods; {FIRST_WORD_S:g} s to start"))
C2 = _add(R("C2", "leaves room on the bus",
    f"It sends no frame more than {MOST_FRAMES_PER_S} times a second.", note="over any 2 s"))
C3 = _add(R("C3", "sends sound frames",
    "Each frame has 8 bytes and every signal in range: a reading beyond its range is held at the "
    "end of it. A sealed frame has the right checksum."))
C4 = _add(R("C4", "counts its frames",
    "A sealed frame's counter goes up by one each time that it is sent, and wraps from 15 to 0. "
    "It may start anywhere.",
    note=f"one frame, or {MOST_MISSED_SHARE:.0%} of them, may go missing; none may repeat"))
C5 = _add(R("C5", "refuses a wrong checksum",
    "It refuses a sealed frame whose checksum is wrong. A refused frame is as if it never came: "
    "it is not obeyed, ends no latch, and does not put off a loss, and its counter is not kept."))
C6 = _add(R("C6", "refuses a frozen counter",
    f"It refuses a sealed frame whose counter is not 1 to {FURTHEST_AHEAD} ahead, modulo 16, of "
    "the last that it accepted in that kind of frame. While that kind is lost, it refuses only "
    "the same counter."))
C7 = _add(R("C7", "refuses a malformed frame",
    "It refuses a frame, sealed or not, with fewer than 8 bytes or any signal out of its range."))
C8 = _add(R("C8", "bears missed frames",
    "It accepts all the rest: the first that it hears, one whose counter is up to "
    f"{FURTHEST_AHEAD} ahead, and after a loss one with any different counter. Each starts the "
    "time to a loss afresh.", within_s=ANSWER_S))
C9 = _add(R("C9", "passes over other frames",
    "A frame with any other identifier changes nothing, and does not put off a loss. A 29-bit "
    "identifier is another, whatever its number."))
C10 = _add(R("C10", "does so every time",
    "It meets its requirements in any order of events, and however often they come.",
    note="that of each"))
C11 = _add(R("C11", "passes over unused bits",
    "A bit that no signal uses changes nothing: the frame is accepted and obeyed as if it were 0."))

V1 = _add(R("V1", "comes up holding the brake",
    "From power-up it is silent until it hears PlantAir. Then, until it accepts a BrakeCommand, it "
    "acts as if commanded from that first PlantAir: `er_psi` as found, `independent_psi` the "
    f"`bc_psi` found, `penalty_psi` {UNTOLD_PENALTY_PSI} below the `er_psi` found (but not below "
    "0), `cut_in` 1, and the rest 0. Not even its first frame may release.", error=1, unit="psi"))
V2 = _add(R("V2", "applies a penalty if no onboard comes",
    "If no BrakeCommand comes in the 0.5 s after that first PlantAir, the heartbeat is lost, as in "
    "V17.", error=1, unit="psi", not_before_s=0.25, within_s=_LATEST_S,
    note="from its first frame"))
V3 = _add(R("V3", "is silent with no train",
    "While PlantAir is lost (0.5 s without one) it sends neither of its frames.",
    within_s=_LATEST_S))
V4 = _add(R("V4", "starts afresh with the next train",
    "When PlantAir is lost it forgets the last command, the handle, their counters and both "
    "latches. With the next PlantAir it starts as in V1 and V2.", error=1, unit="psi"))
V5 = _add(R("V5", "holds the brake after a power cut",
    "After a reset or a power cut it starts as in V1 and V2, whatever it was last told.",
    error=1, unit="psi", needs_hand=True))
V6 = _add(R("V6", "reports its gauges",
    "BrakeStatus `er_psi`, `bp_psi` and `bc_psi` are those of the latest PlantAir, not those "
    "commanded.", "BrakeStatus: er_psi bp_psi bc_psi", 0.5, "psi", within_s=ANSWER_S))
V7 = _add(R("V7", "reports its supply",
    "BrakeStatus `mr_psi` and `flow_cfm` are those of the latest PlantAir.",
    "BrakeStatus: mr_psi flow_cfm", 2, "psi or CFM", within_s=ANSWER_S))
V8 = _add(R("V8", "reports its exhaust",
    "BrakeStatus `exhausting` is that of the latest PlantAir.",
    "BrakeStatus: exhausting", within_s=ANSWER_S))
V9 = _add(R("V9", "reports a penalty",
    "BrakeStatus `penalty` is 1 just while a penalty is in force (V13).",
    "BrakeStatus: penalty", within_s=ANSWER_S))
V10 = _add(R("V10", "reports an emergency",
    "BrakeStatus `emergency` is 1 just while PlantValve `vent` or PlantAir `venting` is. "
    "`venting` alone does not open the vent.", "BrakeStatus: emergency", within_s=ANSWER_S))
V11 = _add(R("V11", "reports its watchdog",
    "BrakeStatus `watchdog` is 1 just while the watchdog is latched (V17, V19).",
    "BrakeStatus: watchdog", within_s=ANSWER_S))
V12 = _add(R("V12", "follows its commands",
    "PlantValve `er_psi`, `independent_psi`, `cut_in` and `bail` are those of the last "
    "BrakeCommand accepted, and `penalty` and `vent` are 0, except as V13 to V21 say.",
    "PlantValve: er_psi independent_psi cut_in bail", 0.5, "psi", within_s=ANSWER_S))
V13 = _add(R("V13", "applies a penalty",
    "A penalty is in force while the last command's `penalty` is 1, or the watchdog is latched. "
    "PlantValve `penalty` is then 1, and `er_psi` is the lower of that command's `er_psi` and "
    "`penalty_psi`: no more, and no less. The train sets the rate.",
    "PlantValve: penalty", 0.5, "psi", within_s=ANSWER_S))
V14 = _add(R("V14", "applies a penalty though cut out",
    "In a penalty with the command's `cut_in` 0, PlantValve `cut_in` is 1 just while PlantAir "
    "`bp_psi` is above PlantValve `er_psi`. So it reduces the pipe, and never charges it.",
    within_s=ANSWER_S, note=f"either, within {CUT_IN_DOUBT_PSI:g} psi"))
V15 = _add(R("V15", "vents on command",
    "PlantValve `vent` is 1 while the last command's `emergency` is, cut in or out. Venting "
    "changes no other signal of PlantValve.", "PlantValve: vent", within_s=ANSWER_S))
V16 = _add(R("V16", "obeys the emergency handle",
    "`vent` is also 1 while StandControls `automatic` is `emergency`, whatever is commanded. No "
    "other position or signal of the stand does anything.", within_s=ANSWER_S))
V17 = _add(R("V17", "applies a penalty without a heartbeat",
    "The heartbeat is lost from 0.5 s after the last BrakeCommand accepted until the next. That "
    "latches the watchdog, which is a penalty (V13).",
    error=0.5, unit="psi", not_before_s=_SOONEST_S, within_s=_LATEST_S))
V18 = _add(R("V18", "ends the bail without a heartbeat",
    "While the heartbeat is lost, `bail` is 0. The rest of the last command still stands, its "
    "`independent_psi` and `emergency` too.", error=0.5, unit="psi", within_s=_LATEST_S))
V19 = _add(R("V19", "holds the penalty until an onboard takes it over",
    "The watchdog stays latched when commands come back. It clears only on accepting, after the "
    "loss, a command with `penalty` 1. The penalty then ends when the commands end it.",
    error=0.5, unit="psi", within_s=ANSWER_S))
V20 = _add(R("V20", "obeys the emergency handle with no onboard",
    "If the handle is in `emergency` at any time while the heartbeat is lost, `vent` stays 1 "
    "wherever the handle goes, until a command is accepted.", within_s=ANSWER_S))
V21 = _add(R("V21", "keeps the handle's last position",
    "When StandControls is lost, the handle counts as where it was last. It works with no stand "
    "at all."))

A1 = _add(R("A1", "alarms if no onboard comes",
    "If no AlerterCommand comes in the 1.25 s after power-up, it lights and sounds.",
    within_s=_ALARM_LATEST_S, note="from its first frame"))
A2 = _add(R("A2", "follows its commands",
    "Its lamp and sounder, and AlerterStatus `lamp` and `sounder`, are those of the last "
    "AlerterCommand accepted.", "AlerterStatus: lamp sounder", within_s=ANSWER_S))
A3 = _add(R("A3", "alarms when its commands are corrupt",
    "From 1.25 s after the last command accepted until the next, whether they are corrupt or "
    "missing, it lights and sounds.", not_before_s=_ALARM_SOONEST_S, within_s=_ALARM_LATEST_S))
A4 = _add(R("A4", "counts no press by itself",
    "`presses` changes only when the button is pressed (FRA Safety Advisory 2015-06)."))
A5 = _add(R("A5", "counts each press once",
    "`presses` goes up by one at each press, and wraps from 15 to 0.", needs_hand=True))

L1 = _add(R("L1", "comes up without power",
    "From power-up until it accepts a LocomotiveCommand, it sends no PlantTraction, or one with "
    "both throttles 0. If none comes in 0.5 s, they are lost, as in L5.",
    within_s=_LATEST_S, note="from its first frame"))
L2 = _add(R("L2", "follows its commands",
    "PlantTraction has the signals of the last LocomotiveCommand accepted, with `power_cut` as "
    "`pcs_open`, except as L3 and L5 say.",
    "PlantTraction: throttle dynamic reverser remote_throttle remote_dynamic horn bell sand",
    0.1, "notch of dynamic brake", within_s=ANSWER_S))
L3 = _add(R("L3", "cuts its power on command",
    "While `power_cut` is 1, `pcs_open` is 1, and `throttle` and `remote_throttle` are 0. Both "
    "dynamic brakes work as before (CP 7.8).", "PlantTraction: pcs_open",
    0.1, "notch of dynamic brake", within_s=ANSWER_S))
L4 = _add(R("L4", "reports its power cut",
    "LocomotiveStatus `pcs_open` is that of PlantTraction.",
    "LocomotiveStatus: pcs_open", within_s=ANSWER_S))
L5 = _add(R("L5", "cuts its power without commands",
    "From 0.5 s after the last command accepted until the next, it acts on that command with "
    "`power_cut` 1 and `horn` 0. Nothing latches.",
    error=0.1, unit="notch of dynamic brake", not_before_s=_SOONEST_S, within_s=_LATEST_S))
L6 = _add(R("L6", "reports its speed",
    "LocomotiveStatus `speed_mph` is that of the latest PlantMotion, with its sign.",
    "LocomotiveStatus: speed_mph", 0.2, "mph", within_s=ANSWER_S, note="exactly 0 at a stand"))
L7 = _add(R("L7", "reports its distance",
    "LocomotiveStatus `odometer_ft` is that of the latest PlantMotion.",
    "LocomotiveStatus: odometer_ft", 1, "ft", within_s=ANSWER_S))
L8 = _add(R("L8", "reports its effort",
    "LocomotiveStatus `effort_klb` is PlantMotion's, and RemoteStatus `effort_klb` is its "
    "`remote_effort_klb`.", "LocomotiveStatus: effort_klb; RemoteStatus: effort_klb",
    2, "klb", within_s=ANSWER_S))
L9 = _add(R("L9", "reports its troubles",
    "`wheel_slip`, `motors_hot`, `tachometer_failed`, `cab_signal` and RemoteStatus `link_lost` "
    "are those of the latest PlantMotion.",
    "LocomotiveStatus: wheel_slip motors_hot tachometer_failed cab_signal; RemoteStatus: link_lost",
    within_s=ANSWER_S))
L10 = _add(R("L10", "reports nothing stale",
    "It sends LocomotiveStatus and RemoteStatus only while PlantMotion is heard: not before the "
    "first, nor from 0.5 s after the last.", within_s=_LATEST_S))

S1 = _add(R("S1", "is still when left alone",
    "With no hand on it, no signal changes, and no press is counted.",
    error=0.03, unit="of a lever's range", note="none for a notch, a switch or a count"))
S2 = _add(R("S2", "never asks for power and dynamic brake at once",
    "`throttle` and `dynamic` are never both above 0, nor are the remotes' two."))
S3 = _add(R("S3", "reports its power handles",
    "`throttle`, `dynamic` and `reverser` are where their handles are.",
    "StandControls: throttle dynamic reverser", 0.03, "of a lever's range", needs_hand=True))
S4 = _add(R("S4", "reports its brake handles",
    "`automatic` and `independent` are where their handles are.",
    "StandControls: automatic independent", 0.03, "of a lever's range", needs_hand=True))
S5 = _add(R("S5", "reports its bail, horn, bell and sand",
    "Each is 1 just while it is on.", "StandControls: bail horn bell sand", needs_hand=True))
S6 = _add(R("S6", "reports each button once",
    "At each press, `button` names it and `presses` goes up by one.",
    "StandSwitches: button presses", needs_hand=True))

E1 = _add(R("E1", "confirms a status request",
    "It answers each status request to its address with a rear packet whose confirmation bit is "
    "1. No other report has that bit, but for the answer to an emergency.", within_s=2))
E2 = _add(R("E2", "sends sound packets",
    "Each `R` line is a rear packet with the right check bits and its own address. A healthy "
    "unit reports its valve good, and its battery neither low nor very low."))
E3 = _add(R("E3", "reports the pressure",
    "A packet has the `bp_psi` of the latest PlantRear (49 CFR 232.403).", error=3, unit="psi"))
E4 = _add(R("E4", "reports a change of 2 psi",
    f"It reports unasked when the pressure is {REPORT_CHANGE_PSI:g} psi above or below what it was "
    "at the last report, however slowly it got there (49 CFR 232.403).",
    error=0.3, unit="psi", within_s=2))
E5 = _add(R("E5", "reports motion",
    "A packet's motion bit is PlantRear `moving`, and it reports unasked when that changes.",
    within_s=2))
E6 = _add(R("E6", "reports every minute",
    "With nothing new, it reports 60 s after its last report.", within_s=70))
E7 = _add(R("E7", "opens its valve",
    "Each emergency command to its address makes PlantRearValve `vent` 1, at any pressure, moving "
    "or not (49 CFR 232.405).", "PlantRearValve: vent", within_s=1))
E8 = _add(R("E8", "opens its valve for 15 seconds",
    "The valve stays open at least 15 s (49 CFR 232.405), and then closes.",
    not_before_s=14.7, within_s=60))
E9 = _add(R("E9", "confirms an emergency",
    "It answers each emergency command as it does a status request, even with its valve open "
    "already (49 CFR 232.405).", within_s=2))
E10 = _add(R("E10", "ignores another unit's emergency",
    "It neither obeys nor confirms a packet for another address."))
E11 = _add(R("E11", "ignores a damaged packet",
    "It neither obeys nor confirms a packet with wrong check bits. Noise costs only its own line."))
E12 = _add(R("E12", "keeps its valve shut",
    "Nothing else opens the valve: not power-up, a status request, an empty pipe, or the loss of "
    "PlantRear (49 CFR 232.403)."))
E13 = _add(R("E13", "asks to be armed",
    "A press of its test button sends an arming packet. Nothing else does.", needs_hand=True))

G1 = _add(R("G1", "speaks each second",
    "It sends an RMC sentence each second, with a fix or without. On the bench, each PlantSky "
    "calls for one.", within_s=1.5, note=f"{FIRST_WORD_S:g} s to start"))
G2 = _add(R("G2", "sends sound sentences",
    "Each RMC sentence has the right checksum, and with status `A` a position."))
G3 = _add(R("G3", "keeps time",
    "Each fix has a later time than the last: a receiver that repeats itself has hung."))
G4 = _add(R("G4", "reports its position",
    "While PlantSky `visible` is 1, the status is `A`, and the position is PlantPosition's. "
    "A real receiver cannot do G4 to G7: try it with a rig that has no `can`.",
    error=45, unit="ft", within_s=1.2))
G5 = _add(R("G5", "reports its speed",
    "The speed, in knots, is PlantSky's.", error=0.5, unit="mph", within_s=1.2))
G6 = _add(R("G6", "reports its course",
    "While it moves, the course is PlantSky's.", error=3, unit="degrees", within_s=1.2))
G7 = _add(R("G7", "claims no fix without a sky",
    "While `visible` is 0, the status is `V`.", within_s=1.2))

O1 = _add(R("O1", "answers each report",
    "It answers each report with a `status`.", within_s=2, note=f"{FIRST_WORD_S:g} s to start"))
O2 = _add(R("O2", "signs sound messages",
    "Each message is signed with the key, and has the keys and ranges of its kind."))
O3 = _add(R("O3", "echoes the report",
    "Each message has the `session` and `clock_s` of the latest report that it accepted."))
O4 = _add(R("O4", "counts its messages",
    "Within a session, `sequence` goes up by one with each message."))
O5 = _add(R("O5", "refuses a forged report",
    "It passes over a report that is unsigned, altered, malformed, or signed with another key or "
    "for another topic, and goes on working."))
O6 = _add(R("O6", "refuses a replayed report",
    "It passes over a report whose `sequence` is not above the last in the same session."))
O7 = _add(R("O7", "serves a train that restarts",
    "It accepts a report from a new session, whatever its `sequence` and `clock_s`.", within_s=2))
O8 = _add(R("O8", "sends the bulletins",
    "Whenever a report's `bulletins_version` is not its own, it sends `bulletins` before the "
    "`status`, and both give the same version.", within_s=2))
O9 = _add(R("O9", "refuses a stranger",
    "It answers a report that has an unknown employee and no train with a `log_on` for that "
    "employee, not accepted, with no trains.", within_s=2))
O10 = _add(R("O10", "sends the consist",
    "It accepts a known employee, and lists their trains. Whenever a report names one of them, "
    "with a `consist_version` that is not its own, it sends that train's `consist` before the "
    "`status`, and both give the same version.", within_s=2))
O11 = _add(R("O11", "sends the track data",
    "Whenever such a report has a `track_version` that is neither null nor its own, it sends "
    "`track_data` before the `status`: a valid territory, whose hash is the status's "
    "`track_version`.", within_s=2))
O12 = _add(R("O12", "gives aspects that agree",
    "A `status` need have no `aspects`. Each that it has is one of [ours](signals.md), and "
    "`signals` gives the same signal that aspect's stand-in."))
# fmt: on
