from math import inf

import pytest

from firmware_bridge.frames import BrakeCommand, BrakeStatus, PlantAir, PlantValve, StandControls
from hal.can_node import CanInbox, CanOutbox
from hal.memory import MemoryWiring
from hil.standins.brake_valve import BrakeValve

pytestmark = pytest.mark.braking

CYCLE_S = 1 / 32
AIR = PlantAir(90, 90, 10, 135, 20)
RUNNING = BrakeCommand(90, 64, 30, cut_in=True, bail=True)
PENALTY = BrakeCommand(64, 64, cut_in=True, penalty=True)
EMERGENCY, RELEASE = StandControls(automatic="emergency"), StandControls()


class Bus:
    """Everything on the wires but the valve."""

    def __init__(self):
        wiring = MemoryWiring()
        self.valve, self.now_s = BrakeValve(wiring), 0.0
        self._inbox, self._outbox = CanInbox(PlantValve, BrakeStatus), CanOutbox()
        self._port = wiring.can("onboard", self._inbox.frame_ids)

    def send(self, *frames, for_s=CYCLE_S):
        """Repeats these frames, and no others. Returns what the valve then does to the train."""
        for _ in range(round(for_s / CYCLE_S)):
            self.now_s += CYCLE_S
            self._port.send(self._outbox.due(self.now_s, *frames))
            self.valve.step(self.now_s)
            self._inbox.take(self.now_s, self._port.receive())
        return self._inbox.fresh(PlantValve)

    @property
    def status(self):
        return self._inbox.fresh(BrakeStatus)


@pytest.fixture
def bus():
    return Bus()


def test_it_does_as_it_is_told_and_reports_the_gauges(bus):
    assert bus.send(AIR, RUNNING, for_s=2) == PlantValve(90, 30, cut_in=True, bail=True)
    assert bus.status == BrakeStatus(90, 90, 10, 135, 20)
    assert bus.send(AIR, BrakeCommand(80, 64)) == PlantValve(80, 0)


@pytest.mark.parametrize(("asked_psi", "psi"), [(90, 64), (50, 50)])
def test_a_penalty_takes_the_pressure_down_and_never_up(bus, asked_psi, psi):
    assert bus.send(AIR, BrakeCommand(asked_psi, 64, penalty=True)).er_psi == psi
    assert bus.status.penalty and not bus.status.watchdog


@pytest.mark.parametrize(("bp_psi", "cut_in"), [(64.1, True), (64, False), (50, False)])
def test_a_penalty_reduces_through_a_valve_that_is_cut_out_but_never_charges(bus, bp_psi, cut_in):
    assert bus.send(PlantAir(64, bp_psi), BrakeCommand(64, 64, penalty=True)).cut_in == cut_in


def test_it_vents_on_command(bus):
    assert bus.send(AIR, BrakeCommand(emergency=True)).vent and bus.status.emergency


def test_it_reports_an_emergency_that_the_train_began(bus):
    assert not bus.send(PlantAir(venting=True), RUNNING).vent and bus.status.emergency


def test_it_hears_the_emergency_handle_itself(bus):
    assert bus.send(AIR, RUNNING, EMERGENCY).vent
    assert not bus.send(AIR, RUNNING, RELEASE).vent


def test_with_no_onboard_to_time_it_an_emergency_from_the_handle_is_held(bus):
    assert not bus.send(AIR, RELEASE, for_s=1).vent
    assert bus.send(AIR, EMERGENCY).vent
    assert bus.send(AIR, RELEASE, for_s=1).vent
    assert not bus.send(AIR, RELEASE, PENALTY).vent


def test_half_a_second_without_the_heartbeat_brings_a_penalty_and_ends_the_bail(bus):
    bus.send(AIR, BrakeCommand(90, 64), for_s=1)
    bus.send(AIR, RUNNING)
    assert not bus.send(AIR, for_s=0.5).penalty
    assert bus.send(AIR) == PlantValve(64, 30, cut_in=True, penalty=True)
    assert bus.status.watchdog and bus.status.penalty


def test_only_an_onboard_that_takes_the_penalty_over_can_end_it(bus):
    bus.send(AIR, PENALTY)
    bus.send(AIR, for_s=1)
    assert bus.send(AIR, RUNNING, for_s=1).penalty and bus.status.watchdog
    assert bus.send(AIR, PENALTY).penalty and not bus.status.watchdog
    assert not bus.send(AIR, RUNNING).penalty


@pytest.mark.parametrize("alone_s", [0, 2])
def test_a_train_is_held_as_it_was_found_for_half_a_second_and_then_reduced_26_psi(bus, alone_s):
    bus.send(for_s=alone_s)
    assert bus.send(PlantAir(80, 80, 25)) == PlantValve(80, 25, cut_in=True)
    assert bus.send(PlantAir(70, 70, 50), for_s=0.5 - CYCLE_S) == PlantValve(80, 25, cut_in=True)
    assert bus.send(PlantAir(70, 70, 50)) == PlantValve(54, 25, cut_in=True, penalty=True)


def test_with_no_train_it_is_silent_and_it_starts_afresh_with_the_next(bus):
    bus.send(AIR, RUNNING, EMERGENCY)
    assert bus.send(AIR, for_s=1) == PlantValve(64, 30, cut_in=True, penalty=True, vent=True)
    assert bus.send(for_s=2) is None and bus.status is None
    assert bus.send(PlantAir(80, 80, 25)) == PlantValve(80, 25, cut_in=True)


def test_a_command_that_came_before_the_train_is_obeyed(bus):
    bus.send(PENALTY)
    assert bus.send(AIR).penalty


def test_the_last_trains_emergency_is_not_given_to_one_that_is_found_after_a_stall(bus):
    bus.send(AIR, EMERGENCY, for_s=1)
    bus.send(for_s=1)
    bus.now_s += 1
    assert not bus.send(AIR).vent


def test_it_sleeps_while_the_heartbeat_is_heard(bus):
    bus.send(AIR, RUNNING)
    assert bus.valve.wake_s == inf
