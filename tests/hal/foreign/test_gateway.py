"""Translation both ways, on a clock of the test's own."""

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from firmware_bridge import frames
from firmware_bridge.frames import BrakeCommand, PlantAir, PlantValve, StandControls, StandSwitches
from hal.can_node import CanInbox, CanOutbox
from hal.foreign.gateway import Gateway
from hal.ports import Stamped
from hal.rig_file import load_rig
from tests.foreign_devices import KPA_PER_PSI, acme, acme_frame, manual_s_rig

MASTER, BRAKES = acme_frame("Master", Notch=3, Dir=2), acme_frame("Brakes", Direct=50, Handle=2)
PAGED = """VERSION ""\nNS_ :\nBS_:\nBU_: A
BO_ 16 Up: 3 A\n SG_ Page M : 0|2@1+ (1,0) [0|0] "" A\n SG_ Alive : 4|4@1+ (1,0) [0|0] "" A
 SG_ One m0 : 8|16@1- (0.1,0) [0|0] "" A\n SG_ Two m1 : 8|8@1+ (1,0) [0|0] "" A
BO_ 17 Down: 3 A\n SG_ Page M : 0|2@1+ (1,0) [0|0] "" A\n SG_ Alive : 4|4@1+ (1,0) [0|0] "" A
 SG_ Three m1 : 8|8@1+ (1,0) [0|0] "" A\n SG_ Four m2 : 8|8@1+ (1,0) [0|0] "" A\n SG_ Key : 16|8@1+ (1,0) [0|0] "" A
BA_DEF_ SG_ "GenSigStartValue" INT 0 255;\nBA_ "GenSigStartValue" SG_ 17 Key 165;
"""


class Bench:
    def __init__(self, rig):
        self.gateway, self.now_s = Gateway(load_rig(rig).foreign), 0.0
        self.inbox, self._outbox = CanInbox(*frames.FRAMES), CanOutbox()
        (self.translator,) = self.gateway.translators.values()

    def step(self, *theirs, ours=()):
        """A tenth of a second. Returns our frames that were spoken, and keeps theirs."""
        self.now_s += 0.1
        inside = [Stamped(each, self.now_s) for each in self._outbox.due(self.now_s, *ours)]
        self.written = self.gateway.for_devices(self.gateway.from_inside(inside))
        self.said = self.gateway.from_the_bus(Stamped(each, self.now_s) for each in theirs)[1]
        self.said += self.gateway.due(self.now_s)
        return {type(each): each for each in self.inbox.take(self.now_s, self.said)}


@pytest.fixture
def stand(write):
    return Bench(manual_s_rig("stand.toml", write))


@pytest.fixture
def valve(write):
    return Bench(manual_s_rig("valve.toml", write))


@pytest.fixture
def paged(write):
    def paged(device, signals):
        write("paged.dbc", PAGED)
        can = 'format = 1\ncan = { interface = "virtual", channel = "x" }'
        return Bench(
            write(
                "rig.toml",
                f'{can}\n[devices.{device}]\noutside = true\ndbc = "paged.dbc"\n[devices.{device}.signals]\n{signals}',
            )
        )

    return paged


def air(psi, cylinder_psi=0):
    return acme_frame(
        "Air",
        Equalizing=psi * KPA_PER_PSI,
        Pipe=psi * KPA_PER_PSI,
        Cylinder=cylinder_psi * KPA_PER_PSI,
    )


def test_a_device_is_spoken_for_only_once_all_its_messages_are_heard(stand):
    assert stand.step() == stand.step(MASTER) == {}
    said = stand.step(BRAKES)
    assert said[StandControls] == StandControls(3, 0, "reverse", "service_zone", 14, 0.5)
    assert said[StandSwitches].regulating_psi == 90


def test_a_frame_has_the_time_of_the_message_that_it_came_from(stand):
    stand.step(MASTER, BRAKES)
    _, said = stand.gateway.from_the_bus([Stamped(MASTER, 0.1234)])
    assert {each.at_s for each in said} == {0.1234}


@pytest.mark.parametrize(
    ("spoiled", "words"),
    [
        ((), "Master (0x18ff0010) has stopped"),
        ([acme_frame("Master", Notch=9)], "Master.Notch is 9, outside"),
        ([acme_frame("Master", Dir=3)], "Master.Dir is 3, which is not in its values"),
        ([(MASTER[0], MASTER[1][:2])], "has 2 bytes"),
        ([(MASTER[0] & 0x7FF, MASTER[1])], "has stopped"),
    ],
)
def test_one_message_lost_or_unsound_silences_the_device_until_it_is_back(stand, spoiled, words):
    stand.step(MASTER, BRAKES)
    news = []
    for _ in range(10):
        said = stand.step(*spoiled, BRAKES)
        assert said.get(StandControls, StandControls(3)).throttle == 3
        news += stand.gateway.news(stand.now_s)
    assert stand.inbox.lost(StandControls) and not said and words in " ".join(news)
    assert StandControls in stand.step(MASTER, BRAKES)


def test_the_keys_work_what_is_left_out_and_cannot_speak_for_a_silent_device(stand):
    stand.gateway.share(lambda: None)
    assert stand.step(MASTER, BRAKES) == {}
    keys = StandControls(throttle=8, horn=True), StandSwitches(110)
    said = stand.step(MASTER, BRAKES, ours=keys)
    assert (
        said[StandControls].throttle,
        said[StandControls].horn,
        said[StandSwitches].regulating_psi,
    ) == (3, True, 110)
    said = stand.step(
        MASTER,
        BRAKES,
        ours=(StandControls(dynamic=2), StandSwitches(110, button="soft_2", presses=1)),
    )
    assert (
        said[StandControls].throttle,
        said[StandSwitches].button,
        said[StandSwitches].presses,
    ) == (0, "soft_2", 1)
    assert [stand.step(ours=keys) for _ in range(5)][-1] == {}


def test_a_button_counts_as_it_goes_down_and_not_if_it_was_down_from_the_start(stand):
    presses = []
    stand.gateway.share(lambda: presses.append(stand.now_s))
    for down in 1, 1, 0, 1, 1, 0:
        stand.step(acme_frame("Master", Reset=down), BRAKES)
    assert presses == [pytest.approx(0.4)]


def test_a_slow_sketch_is_repeated_and_a_quick_one_does_not_flood_the_bus(write):
    bench = Bench(manual_s_rig("arduino.toml", write))
    said = [
        f
        for n in range(1000)
        for f in bench.translator.hear(n / 10_000, {"throttle": "1", "brake": str(n % 50)})
    ]
    assert 0 < len(said) <= 10
    assert [StandControls in bench.step() for _ in range(8)][1:] == [True] * 5 + [False] * 2


def test_a_command_is_written_in_the_valve_s_units_and_only_while_the_onboard_speaks(valve):
    valve.step(air(90), ours=[BrakeCommand(er_psi=80, independent_psi=45, emergency=True)])
    ((frame_id, data),) = valve.written
    demand = acme.decode_message(frame_id, data)
    assert demand == {"Target": pytest.approx(551.6), "Direct": 310, "Dump": 1}
    valve.step(air(90), ours=[PlantAir(90, 90)])
    assert valve.written == []
    assert valve.gateway.for_devices([Stamped((BrakeCommand.ID, bytes(8)), 1.0)]) == []  # no seal


def test_the_train_follows_the_measured_pipe_and_never_the_valve_s_stand_in(valve):
    stand_in = (
        PlantValve(er_psi=0, cut_in=True, penalty=True, vent=True),
        frames.BrakeStatus(mr_psi=135, watchdog=True),
    )
    said = valve.step(air(82, -0.5), ours=stand_in)
    assert said[PlantValve] == PlantValve(82, 0, cut_in=True, bail=True)
    assert said[frames.BrakeStatus] == frames.BrakeStatus(82, 82, 0, 135)


@pytest.mark.parametrize(("psi_a_step", "vents"), [(0.3, False), (10, True)])
def test_only_a_sudden_fall_vents_the_train(valve, psi_a_step, vents):
    said = [valve.step(air(max(50 - n * psi_a_step, 0)))[PlantValve].vent for n in range(170)]
    assert any(said) == said[-1] == vents and not valve.step(air(20))[PlantValve].vent


@pytest.mark.parametrize(("psi", "emergency"), [(90, False), (5, True)])
def test_an_emergency_is_reported_for_a_valve_only_if_its_pipe_shows_it(valve, psi, emergency):
    said = valve.step(air(psi), ours=[frames.BrakeStatus(emergency=True)])
    assert said[frames.BrakeStatus].emergency == emergency


def witnessed(valve, command, psis, simulated=lambda psi: PlantAir(psi, psi)):
    news = []
    for psi in psis:
        valve.step(air(psi), ours=[command, simulated(psi)])
        news += valve.gateway.news(valve.now_s)
    return news


@pytest.mark.parametrize(
    ("command", "psi", "words"),
    [
        (BrakeCommand(emergency=True), 90, "emergency is commanded, but it measures bp_psi 90"),
        (BrakeCommand(64, cut_in=True), 90, "64 psi is commanded, but it measures er_psi 90"),
        (BrakeCommand(90, cut_in=True), 70, "90 psi is commanded, but it measures bp_psi 70"),
        (BrakeCommand(90, independent_psi=45), 90, "but it measures bc_psi 0"),
    ],
)
def test_a_pressure_that_does_not_follow_is_told_once_and_held_against_the_run(
    valve, command, psi, words
):
    assert sum(words in each for each in witnessed(valve, command, [psi] * 250)) == 1
    witnessed(valve, BrakeCommand(90), [90] * 5)
    assert words in " ".join(valve.gateway.contradictions)


def test_a_slow_valve_that_follows_is_not_blamed(valve):
    news = witnessed(valve, BrakeCommand(64, cut_in=True), [90 - n / 20 for n in range(520)])
    news += witnessed(valve, BrakeCommand(emergency=True), [64] * 5 + [40, 20] + [2] * 50)
    recharging = [min(2 + n / 2, 90) for n in range(300)]
    news += witnessed(valve, BrakeCommand(90, cut_in=True), recharging)
    assert news == valve.gateway.contradictions == []


def test_a_simulated_emergency_that_the_real_pipe_lacks_counts_from_its_first_moment(valve):
    dumped = PlantAir(90, 5, venting=True)
    witnessed(valve, BrakeCommand(emergency=True), [90, 90], lambda psi: dumped)
    assert "simulated pipe is in emergency" in valve.gateway.contradictions[0]
    witnessed(valve, BrakeCommand(emergency=True), [2, 2], lambda psi: dumped)
    assert not witnessed(valve, BrakeCommand(90), [90] * 9, lambda psi: dumped)
    assert not valve.gateway.contradictions


def test_a_simulated_pipe_that_lags_is_told_and_fails_nothing(valve):
    (told,) = witnessed(valve, BrakeCommand(90), [90] * 50, lambda psi: PlantAir(90, 60))
    assert "at 60 psi, but it measures bp_psi 90" in told and not valve.gateway.contradictions


def test_a_valve_that_sends_our_plant_frame_works_the_train_by_that(valve):
    assert PlantValve not in valve.step((PlantValve.ID, bytes(8)), air(90))


def test_multiplexed_messages_go_both_ways_and_a_lost_page_is_a_silence(paged):
    signals = 'speed_mph = "One"\neffort_klb = { from = "Two", offset = -100 }\nthrottle = { to = "Three" }\ncounter = { to = "Down.Alive" }'
    locomotive = paged(
        "locomotive", signals + '\nreverser = { to = "Four", values = { 7 = "forward" } }'
    )
    pages = (16, bytes([0, 0x9C, 0xFF])), (16, bytes([1, 130, 0])), (16, bytes([3, 1, 1]))
    for _ in range(2):
        said = locomotive.step(
            *pages, ours=[frames.LocomotiveCommand(throttle=5, reverser="forward")]
        )
    assert said[frames.LocomotiveStatus] == frames.LocomotiveStatus(speed_mph=-10, effort_klb=30)
    assert locomotive.written == [(17, bytes([0x11, 5, 165])), (17, bytes([0x12, 7, 165]))]
    assert [locomotive.step(pages[0], ours=[frames.LocomotiveCommand()]) for _ in range(8)][
        -1
    ] == {}
    assert [data[0] & 3 for _, data in locomotive.written] == [1]
    assert "nothing in its values for reverser 'neutral'" in " ".join(locomotive.gateway.news(9))


def test_an_alerter_whose_own_counter_freezes_is_silent(paged):
    alerter = paged("alerter", 'alerter = "Two"\ncounter = "Up.Alive"')
    said = [alerter.step((16, bytes([n << 4 | 1, n % 2, 0]))) for n in range(4)]
    assert said[-1][frames.AlerterStatus].presses == 2
    assert [alerter.step((16, bytes([0x31, 1, 0]))) for _ in range(9)][-1] == {}


@settings(max_examples=40, suppress_health_check=list(HealthCheck))
@given(
    st.lists(
        st.lists(
            st.tuples(
                st.sampled_from([MASTER[0], BRAKES[0], 0x80]),
                st.binary(max_size=8) | st.just(bytes(8)),
            ),
            max_size=3,
        ),
        max_size=10,
    )
)
def test_whatever_comes_only_sound_frames_are_spoken_and_they_end_with_the_device(stand, steps):
    for theirs in [*steps, *[()] * 4]:
        said = stand.step(*theirs)
    assert not said and not stand.inbox.errors
