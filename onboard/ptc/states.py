"""PTC's states, and every transition between them."""

from enum import StrEnum


class State(StrEnum):
    CUT_OUT = "cut_out"
    INITIALISING = "initialising"
    DISENGAGED = "disengaged"
    ACTIVE = "active"
    RESTRICTED = "restricted"
    FAILED = "failed"


class Trigger(StrEnum):
    INIT = "INIT"
    INITIALISED = "initialised"
    CANCELLED = "cancelled"
    LOCATED = "track and direction known"
    DEGRADED = "degraded, acknowledged"
    RESTRICTED_ON = "RESTRICTED MODE ON"
    RESTRICTED_OFF = "RESTRICTED MODE OFF"
    CUT_OUT = "CUT OUT or LOG OFF"
    CUT_IN = "CUT IN"
    FAULT = "fault"


TRANSITIONS = {
    (State.CUT_OUT, Trigger.INIT): State.INITIALISING,  # CSX PTC item 6
    (State.CUT_OUT, Trigger.CUT_IN): State.DISENGAGED,  # item 28
    (State.INITIALISING, Trigger.INITIALISED): State.DISENGAGED,  # item 6
    (State.INITIALISING, Trigger.CANCELLED): State.CUT_OUT,
    (State.INITIALISING, Trigger.CUT_OUT): State.CUT_OUT,
    (State.INITIALISING, Trigger.FAULT): State.FAILED,  # item 8
    (State.DISENGAGED, Trigger.LOCATED): State.ACTIVE,  # items 8, 20, 24
    (State.DISENGAGED, Trigger.INIT): State.INITIALISING,  # item 5
    (State.DISENGAGED, Trigger.RESTRICTED_ON): State.RESTRICTED,
    (State.DISENGAGED, Trigger.CUT_OUT): State.CUT_OUT,
    (State.DISENGAGED, Trigger.FAULT): State.FAILED,
    (State.ACTIVE, Trigger.DEGRADED): State.DISENGAGED,  # items 10, 21, 24
    (State.ACTIVE, Trigger.INIT): State.INITIALISING,  # item 5
    (State.ACTIVE, Trigger.RESTRICTED_ON): State.RESTRICTED,  # item 14
    (State.ACTIVE, Trigger.CUT_OUT): State.CUT_OUT,  # items 11, 16, 28
    (State.ACTIVE, Trigger.FAULT): State.FAILED,  # items 11, 21
    (State.RESTRICTED, Trigger.RESTRICTED_OFF): State.DISENGAGED,  # item 14
    (State.RESTRICTED, Trigger.CUT_OUT): State.CUT_OUT,
    (State.RESTRICTED, Trigger.FAULT): State.FAILED,
    (State.FAILED, Trigger.CUT_OUT): State.CUT_OUT,  # item 11
}
