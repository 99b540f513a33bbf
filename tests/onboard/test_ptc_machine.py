"""Random keys, handles, messages and faults, through the wires."""

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, rule

from hil.crew.cab.ptc_keys import Bearings, key_to_press
from hil.files.scenario.loading import checked_step, scenario_from
from hil.run.run import virtual_run
from onboard.ptc.states import TRANSITIONS, State

pytestmark = pytest.mark.slow_to_start

AUTHORITY_MP = 2.6
FAULTS = [
    {"kind": "office_outage"},
    {"kind": "tachometer_failed"},
    {"kind": "gps_jump", "feet": -200},
    *(
        {"kind": "device_silent", "device": each}
        for each in ("office", "gps", "brake_valve", "locomotive")
    ),
    *(
        {"kind": each, "device": "office"}
        for each in ("link_delay", "link_corruption", "frozen_counter")
    ),
]


def test_every_state_leads_back_to_active():
    reaching = {State.ACTIVE}
    for _ in State:
        reaching |= {state for (state, _), after in TRANSITIONS.items() if after in reaching}
    assert reaching == set(State)


class Cab(RuleBasedStateMachine):
    @initialize(mph=st.sampled_from([0, 12, 35]))
    def start(self, mph):
        keys = {"format": 1, "territory": "test-track", "consist": "local", "duration_s": 1}
        self.run = virtual_run(scenario_from(keys | {"start": {"milepost": 2.0, "speed_mph": mph}}))
        self.run.never_end()
        self.do(authority={"from_mp": 0, "to_mp": AUTHORITY_MP})
        self.wait(1)

    def do(self, **step):
        self.run.script.do(checked_step(step, self.run.world.scenario))

    @rule(seconds=st.sampled_from([1, 5, 40]))
    def wait(self, seconds):
        for _ in range(seconds * 10):
            before = self.run.row
            self.run.advance(0.1)
            row = self.run.row
            if row["ptc_state"] == "active" and before["head_mp"] <= AUTHORITY_MP < row["head_mp"]:
                assert row["penalty"] == 1, "passed the end of its authority unenforced"
            if before["penalty"] and not row["penalty"]:
                assert row["speed_mph"] < 1, "a penalty was released before the stop"

    @rule(keys=st.lists(st.integers(1, 5), min_size=1, max_size=6))
    def press(self, keys):
        for key in keys:
            self.run.world.stand.press(f"soft_{key}")
        self.wait(1)

    @rule(
        throttle=st.sampled_from([0, 3, 8]),
        automatic=st.sampled_from(["release", "release", "suppression", 8]),
    )
    def drive(self, throttle, automatic):
        self.do(set={"throttle": throttle, "automatic": automatic, "independent": 0})
        self.wait(25)

    @rule(fault=st.sampled_from(FAULTS), seconds=st.sampled_from([1, 20]), lasts=st.booleans())
    def fail(self, fault, seconds, lasts):
        self.do(fault=fault)
        self.wait(seconds)
        if not lasts:
            self.do(clear=fault["kind"])

    @rule(mph=st.sampled_from([None, 10, 30]))
    def bulletin(self, mph):
        self.do(
            **{"bulletin": {"id": "1", "from_mp": 2.3, "to_mp": 2.4, "mph": mph}}
            if mph
            else {"void": "1"}
        )

    def teardown(self):
        """No state is a dead end: with the faults mended, the keys lead back to active."""
        if not hasattr(self, "run"):
            return
        for fault in FAULTS:
            self.do(clear=fault["kind"])
        self.do(set={"throttle": 0, "automatic": "suppression", "independent": 1})
        world = self.run.world
        for _ in range(400):
            view = world.view()
            if (
                view.state == "active"
                and not view.page.prompt.count("DEGRADED")
                and not view.application
            ):
                return
            if view.emergency:
                ready = view.recovery.endswith("RELEASE")
                self.do(set={"automatic": "suppression" if ready else "emergency"})
            escapes = (
                "RESTRICTED MODE OFF",
                "DONE",
                "RETRY",
                *["CUT OUT", "MENU 1"] * (view.state == "failed"),
            )
            ways_out = [key for key in (*escapes, "MAIN", "CANCEL") if key in view.page.keys]
            railroad, facing = world.railroad, world.train.facing
            switches = {e.id: railroad.position(e) for e in railroad.database.territory.switch}
            key = key_to_press(
                view,
                Bearings(railroad.footprint.track_at_end(facing), facing, switches),
                True,
                "STOP SIGNAL" not in view.page.prompt,
            ) or next(iter(ways_out), None)
            if "REFUSED" in view.page.prompt:
                world._process.computer.conversation._menus._initialisation._employee = "4417"
            self.run.buttons.press([key] if key else [])
            self.run.advance(1)
        raise AssertionError(f"stuck {view.state} at {view.page.prompt!r}: {view.recovery}")


TestCab = Cab.TestCase
TestCab.settings = settings(max_examples=25, stateful_step_count=10)
