"""The CAN frames. Generated from headend.dbc by `make generated`: do not edit."""

# fmt: off
# ruff: noqa

from typing import ClassVar, Literal, Self, get_args

from firmware_bridge.frame import Frame

Reverser = Literal['neutral', 'forward', 'reverse']
_REVERSER: tuple[Reverser, ...] = get_args(Reverser)
Automatic = Literal['release', 'minimum', 'service_zone', 'full_service', 'suppression', 'handle_off', 'emergency', 'running', 'first_service', 'lap', 'service']
_AUTOMATIC: tuple[Automatic, ...] = get_args(Automatic)
Headlight = Literal['bright', 'dim', 'off', 'not_fitted']
_HEADLIGHT: tuple[Headlight, ...] = get_args(Headlight)
CutOutValve = Literal['freight', 'passenger', 'out']
_CUT_OUT_VALVE: tuple[CutOutValve, ...] = get_args(CutOutValve)
ValveType = Literal['electronic', '26', '30', '24RL']
_VALVE_TYPE: tuple[ValveType, ...] = get_args(ValveType)
Button = Literal['none', 'soft_1', 'soft_2', 'soft_3', 'soft_4', 'soft_5', 'soft_6', 'soft_7', 'soft_8', 'eot_emergency', 'eot_arm', 'cab_signal']
_BUTTON: tuple[Button, ...] = get_args(Button)


class StandControls(Frame):
    """The handles. The brake valve hears the emergency position directly."""

    ID: ClassVar[int] = 0x070
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = True

    throttle: int = 0
    dynamic: float = 0
    reverser: Reverser = 'neutral'
    automatic: Automatic = 'release'
    reduction_psi: float = 0
    independent: float = 0
    bail: bool = False
    horn: bool = False
    bell: bool = False
    sand: bool = False
    fence: bool = False
    remote_throttle: int = 0
    remote_dynamic: float = 0
    radio: bool = False
    headlight: Headlight = 'bright'

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.throttle)) < 0 else 8 if raw > 8 else raw)
            | (0 if (raw := round(self.dynamic * 10)) < 0 else 80 if raw > 80 else raw) << 4
            | _REVERSER.index(self.reverser) << 11
            | _AUTOMATIC.index(self.automatic) << 13
            | (0 if (raw := round(self.reduction_psi * 10)) < 0 else 511 if raw > 511 else raw) << 17
            | (0 if (raw := round(self.independent * 100)) < 0 else 100 if raw > 100 else raw) << 26
            | self.bail << 33
            | self.horn << 34
            | self.bell << 35
            | self.sand << 36
            | self.fence << 37
            | (0 if (raw := round(self.remote_throttle)) < 0 else 8 if raw > 8 else raw) << 38
            | (0 if (raw := round(self.remote_dynamic * 10)) < 0 else 80 if raw > 80 else raw) << 42
            | self.radio << 49
            | _HEADLIGHT.index(self.headlight) << 50
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        throttle = word & 0xf
        dynamic = word >> 4 & 0x7f
        reverser = word >> 11 & 0x3
        automatic = word >> 13 & 0xf
        reduction_psi = word >> 17 & 0x1ff
        independent = word >> 26 & 0x7f
        bail = word >> 33 & 0x1
        horn = word >> 34 & 0x1
        bell = word >> 35 & 0x1
        sand = word >> 36 & 0x1
        fence = word >> 37 & 0x1
        remote_throttle = word >> 38 & 0xf
        remote_dynamic = word >> 42 & 0x7f
        radio = word >> 49 & 0x1
        headlight = word >> 50 & 0x3
        if not (0 <= throttle <= 8 and 0 <= dynamic <= 80 and 0 <= reverser <= 2 and 0 <= automatic <= 10 and 0 <= independent <= 100 and 0 <= remote_throttle <= 8 and 0 <= remote_dynamic <= 80):
            raise ValueError("a signal is out of its range")
        return cls(throttle, dynamic / 10, _REVERSER[reverser], _AUTOMATIC[automatic], reduction_psi / 10, independent / 100, bail == 1, horn == 1, bell == 1, sand == 1, fence == 1, remote_throttle, remote_dynamic / 10, radio == 1, _HEADLIGHT[headlight])


class BrakeCommand(Frame):
    """Also the onboard's heartbeat: without it the valve applies a penalty."""

    ID: ClassVar[int] = 0x080
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = True

    er_psi: float = 0
    penalty_psi: float = 0
    independent_psi: float = 0
    cut_in: bool = False
    bail: bool = False
    penalty: bool = False
    emergency: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.er_psi * 10)) < 0 else 1300 if raw > 1300 else raw)
            | (0 if (raw := round(self.penalty_psi)) < 0 else 130 if raw > 130 else raw) << 11
            | (0 if (raw := round(self.independent_psi * 10)) < 0 else 1000 if raw > 1000 else raw) << 19
            | self.cut_in << 29
            | self.bail << 30
            | self.penalty << 31
            | self.emergency << 32
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        er_psi = word & 0x7ff
        penalty_psi = word >> 11 & 0xff
        independent_psi = word >> 19 & 0x3ff
        cut_in = word >> 29 & 0x1
        bail = word >> 30 & 0x1
        penalty = word >> 31 & 0x1
        emergency = word >> 32 & 0x1
        if not (0 <= er_psi <= 1300 and 0 <= penalty_psi <= 130 and 0 <= independent_psi <= 1000):
            raise ValueError("a signal is out of its range")
        return cls(er_psi / 10, penalty_psi, independent_psi / 10, cut_in == 1, bail == 1, penalty == 1, emergency == 1)


class BrakeStatus(Frame):
    """The gauges, and what the valve is doing."""

    ID: ClassVar[int] = 0x081
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = True

    er_psi: float = 0
    bp_psi: float = 0
    bc_psi: float = 0
    mr_psi: float = 0
    flow_cfm: float = 0
    exhausting: bool = False
    penalty: bool = False
    emergency: bool = False
    watchdog: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.er_psi * 10)) < 0 else 1600 if raw > 1600 else raw)
            | (0 if (raw := round(self.bp_psi * 10)) < 0 else 1600 if raw > 1600 else raw) << 11
            | (0 if (raw := round(self.bc_psi * 10)) < 0 else 1023 if raw > 1023 else raw) << 22
            | (0 if (raw := round(self.mr_psi)) < 0 else 255 if raw > 255 else raw) << 32
            | (0 if (raw := round(self.flow_cfm)) < 0 else 255 if raw > 255 else raw) << 40
            | self.exhausting << 48
            | self.penalty << 49
            | self.emergency << 50
            | self.watchdog << 51
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        er_psi = word & 0x7ff
        bp_psi = word >> 11 & 0x7ff
        bc_psi = word >> 22 & 0x3ff
        mr_psi = word >> 32 & 0xff
        flow_cfm = word >> 40 & 0xff
        exhausting = word >> 48 & 0x1
        penalty = word >> 49 & 0x1
        emergency = word >> 50 & 0x1
        watchdog = word >> 51 & 0x1
        if not (0 <= er_psi <= 1600 and 0 <= bp_psi <= 1600):
            raise ValueError("a signal is out of its range")
        return cls(er_psi / 10, bp_psi / 10, bc_psi / 10, mr_psi, flow_cfm, exhausting == 1, penalty == 1, emergency == 1, watchdog == 1)


class LocomotiveCommand(Frame):
    """Without it the locomotive cuts its power and holds its dynamic brake."""

    ID: ClassVar[int] = 0x0a0
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = True

    throttle: int = 0
    dynamic: float = 0
    reverser: Reverser = 'neutral'
    remote_throttle: int = 0
    remote_dynamic: float = 0
    power_cut: bool = False
    horn: bool = False
    bell: bool = False
    sand: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.throttle)) < 0 else 8 if raw > 8 else raw)
            | (0 if (raw := round(self.dynamic * 10)) < 0 else 80 if raw > 80 else raw) << 4
            | _REVERSER.index(self.reverser) << 11
            | (0 if (raw := round(self.remote_throttle)) < 0 else 8 if raw > 8 else raw) << 13
            | (0 if (raw := round(self.remote_dynamic * 10)) < 0 else 80 if raw > 80 else raw) << 17
            | self.power_cut << 24
            | self.horn << 25
            | self.bell << 26
            | self.sand << 27
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        throttle = word & 0xf
        dynamic = word >> 4 & 0x7f
        reverser = word >> 11 & 0x3
        remote_throttle = word >> 13 & 0xf
        remote_dynamic = word >> 17 & 0x7f
        power_cut = word >> 24 & 0x1
        horn = word >> 25 & 0x1
        bell = word >> 26 & 0x1
        sand = word >> 27 & 0x1
        if not (0 <= throttle <= 8 and 0 <= dynamic <= 80 and 0 <= reverser <= 2 and 0 <= remote_throttle <= 8 and 0 <= remote_dynamic <= 80):
            raise ValueError("a signal is out of its range")
        return cls(throttle, dynamic / 10, _REVERSER[reverser], remote_throttle, remote_dynamic / 10, power_cut == 1, horn == 1, bell == 1, sand == 1)


class LocomotiveStatus(Frame):
    """The tachometer and the load meter."""

    ID: ClassVar[int] = 0x0a1
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = True

    speed_mph: float = 0
    odometer_ft: float = 0
    effort_klb: float = 0
    pcs_open: bool = False
    wheel_slip: bool = False
    motors_hot: bool = False
    tachometer_failed: bool = False
    cab_signal: bool = False

    def pack(self) -> int:
        return (
            ((-16000 if (raw := round(self.speed_mph * 100)) < -16000 else 16000 if raw > 16000 else raw) & 0x7fff)
            | (0 if (raw := round(self.odometer_ft * 10)) < 0 else 1048575 if raw > 1048575 else raw) << 15
            | ((-1024 if (raw := round(self.effort_klb)) < -1024 else 1023 if raw > 1023 else raw) & 0x7ff) << 35
            | self.pcs_open << 46
            | self.wheel_slip << 47
            | self.motors_hot << 48
            | self.tachometer_failed << 49
            | self.cab_signal << 50
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        speed_mph = (word & 0x7fff ^ 0x4000) - 0x4000
        odometer_ft = word >> 15 & 0xfffff
        effort_klb = (word >> 35 & 0x7ff ^ 0x400) - 0x400
        pcs_open = word >> 46 & 0x1
        wheel_slip = word >> 47 & 0x1
        motors_hot = word >> 48 & 0x1
        tachometer_failed = word >> 49 & 0x1
        cab_signal = word >> 50 & 0x1
        if not (-16000 <= speed_mph <= 16000):
            raise ValueError("a signal is out of its range")
        return cls(speed_mph / 100, odometer_ft / 10, effort_klb, pcs_open == 1, wheel_slip == 1, motors_hot == 1, tachometer_failed == 1, cab_signal == 1)


class RemoteStatus(Frame):
    """The remote locomotives and helpers together."""

    ID: ClassVar[int] = 0x0a2
    PERIOD_S: ClassVar[float] = 0.5
    SEALED: ClassVar[bool] = True

    effort_klb: float = 0
    link_lost: bool = False

    def pack(self) -> int:
        return (
            ((-1024 if (raw := round(self.effort_klb)) < -1024 else 1023 if raw > 1023 else raw) & 0x7ff)
            | self.link_lost << 11
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        effort_klb = (word & 0x7ff ^ 0x400) - 0x400
        link_lost = word >> 11 & 0x1
        return cls(effort_klb, link_lost == 1)


class AlerterCommand(Frame):
    """Without it the alerter lights and sounds."""

    ID: ClassVar[int] = 0x0c0
    PERIOD_S: ClassVar[float] = 0.25
    SEALED: ClassVar[bool] = True

    lamp: bool = False
    sounder: bool = False

    def pack(self) -> int:
        return (
            self.lamp
            | self.sounder << 1
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        lamp = word & 0x1
        sounder = word >> 1 & 0x1
        return cls(lamp == 1, sounder == 1)


class AlerterStatus(Frame):
    """The reset button, and the state of the lamp and sounder."""

    ID: ClassVar[int] = 0x0c1
    PERIOD_S: ClassVar[float] = 0.25
    SEALED: ClassVar[bool] = True

    presses: int = 0
    lamp: bool = False
    sounder: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.presses)) < 0 else 15 if raw > 15 else raw)
            | self.lamp << 4
            | self.sounder << 5
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        presses = word & 0xf
        lamp = word >> 4 & 0x1
        sounder = word >> 5 & 0x1
        return cls(presses, lamp == 1, sounder == 1)


class StandSwitches(Frame):
    """Set-up switches, the head-of-train dials, and push buttons."""

    ID: ClassVar[int] = 0x100
    PERIOD_S: ClassVar[float] = 0.25
    SEALED: ClassVar[bool] = True

    regulating_psi: float = 40
    cut_out_valve: CutOutValve = 'freight'
    valve_type: ValveType = 'electronic'
    trail: bool = False
    isolated: bool = False
    ptc_penalty_cut_out: bool = False
    ptc_emergency_cut_out: bool = False
    ptc_horn_cut_out: bool = False
    eot_id: int = 0
    button: Button = 'none'
    presses: int = 0
    slow_speed: bool = False
    overspeed_cut_out: bool = False

    def pack(self) -> int:
        return (
            (40 if (raw := round(self.regulating_psi)) < 40 else 125 if raw > 125 else raw)
            | _CUT_OUT_VALVE.index(self.cut_out_valve) << 7
            | _VALVE_TYPE.index(self.valve_type) << 9
            | self.trail << 11
            | self.isolated << 12
            | self.ptc_penalty_cut_out << 13
            | self.ptc_emergency_cut_out << 14
            | self.ptc_horn_cut_out << 15
            | (0 if (raw := round(self.eot_id)) < 0 else 99999 if raw > 99999 else raw) << 16
            | _BUTTON.index(self.button) << 33
            | (0 if (raw := round(self.presses)) < 0 else 15 if raw > 15 else raw) << 37
            | self.slow_speed << 41
            | self.overspeed_cut_out << 42
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        regulating_psi = word & 0x7f
        cut_out_valve = word >> 7 & 0x3
        valve_type = word >> 9 & 0x3
        trail = word >> 11 & 0x1
        isolated = word >> 12 & 0x1
        ptc_penalty_cut_out = word >> 13 & 0x1
        ptc_emergency_cut_out = word >> 14 & 0x1
        ptc_horn_cut_out = word >> 15 & 0x1
        eot_id = word >> 16 & 0x1ffff
        button = word >> 33 & 0xf
        presses = word >> 37 & 0xf
        slow_speed = word >> 41 & 0x1
        overspeed_cut_out = word >> 42 & 0x1
        if not (40 <= regulating_psi <= 125 and 0 <= cut_out_valve <= 2 and 0 <= eot_id <= 99999 and 0 <= button <= 11):
            raise ValueError("a signal is out of its range")
        return cls(regulating_psi, _CUT_OUT_VALVE[cut_out_valve], _VALVE_TYPE[valve_type], trail == 1, isolated == 1, ptc_penalty_cut_out == 1, ptc_emergency_cut_out == 1, ptc_horn_cut_out == 1, eot_id, _BUTTON[button], presses, slow_speed == 1, overspeed_cut_out == 1)


class PlantAir(Frame):
    """What the brake valve's transducers would sense."""

    ID: ClassVar[int] = 0x600
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = False

    er_psi: float = 0
    bp_psi: float = 0
    bc_psi: float = 0
    mr_psi: float = 0
    flow_cfm: float = 0
    exhausting: bool = False
    venting: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.er_psi * 10)) < 0 else 1600 if raw > 1600 else raw)
            | (0 if (raw := round(self.bp_psi * 10)) < 0 else 1600 if raw > 1600 else raw) << 11
            | (0 if (raw := round(self.bc_psi * 10)) < 0 else 1023 if raw > 1023 else raw) << 22
            | (0 if (raw := round(self.mr_psi)) < 0 else 255 if raw > 255 else raw) << 32
            | (0 if (raw := round(self.flow_cfm)) < 0 else 255 if raw > 255 else raw) << 40
            | self.exhausting << 48
            | self.venting << 49
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        er_psi = word & 0x7ff
        bp_psi = word >> 11 & 0x7ff
        bc_psi = word >> 22 & 0x3ff
        mr_psi = word >> 32 & 0xff
        flow_cfm = word >> 40 & 0xff
        exhausting = word >> 48 & 0x1
        venting = word >> 49 & 0x1
        if not (0 <= er_psi <= 1600 and 0 <= bp_psi <= 1600):
            raise ValueError("a signal is out of its range")
        return cls(er_psi / 10, bp_psi / 10, bc_psi / 10, mr_psi, flow_cfm, exhausting == 1, venting == 1)


class PlantMotion(Frame):
    """What the locomotive's sensors would sense."""

    ID: ClassVar[int] = 0x601
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = False

    speed_mph: float = 0
    odometer_ft: float = 0
    effort_klb: float = 0
    remote_effort_klb: float = 0
    wheel_slip: bool = False
    motors_hot: bool = False
    link_lost: bool = False
    tachometer_failed: bool = False
    cab_signal: bool = False

    def pack(self) -> int:
        return (
            ((-16000 if (raw := round(self.speed_mph * 100)) < -16000 else 16000 if raw > 16000 else raw) & 0x7fff)
            | (0 if (raw := round(self.odometer_ft * 10)) < 0 else 1048575 if raw > 1048575 else raw) << 15
            | ((-1024 if (raw := round(self.effort_klb)) < -1024 else 1023 if raw > 1023 else raw) & 0x7ff) << 35
            | ((-1024 if (raw := round(self.remote_effort_klb)) < -1024 else 1023 if raw > 1023 else raw) & 0x7ff) << 46
            | self.wheel_slip << 57
            | self.motors_hot << 58
            | self.link_lost << 59
            | self.tachometer_failed << 60
            | self.cab_signal << 61
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        speed_mph = (word & 0x7fff ^ 0x4000) - 0x4000
        odometer_ft = word >> 15 & 0xfffff
        effort_klb = (word >> 35 & 0x7ff ^ 0x400) - 0x400
        remote_effort_klb = (word >> 46 & 0x7ff ^ 0x400) - 0x400
        wheel_slip = word >> 57 & 0x1
        motors_hot = word >> 58 & 0x1
        link_lost = word >> 59 & 0x1
        tachometer_failed = word >> 60 & 0x1
        cab_signal = word >> 61 & 0x1
        if not (-16000 <= speed_mph <= 16000):
            raise ValueError("a signal is out of its range")
        return cls(speed_mph / 100, odometer_ft / 10, effort_klb, remote_effort_klb, wheel_slip == 1, motors_hot == 1, link_lost == 1, tachometer_failed == 1, cab_signal == 1)


class PlantPosition(Frame):
    """Where the antenna is. It is sent just before PlantSky."""

    ID: ClassVar[int] = 0x602
    PERIOD_S: ClassVar[float] = 1.0
    SEALED: ClassVar[bool] = False

    lat: float = 0
    lon: float = 0

    def pack(self) -> int:
        return (
            ((-900000000 if (raw := round(self.lat * 10000000)) < -900000000 else 900000000 if raw > 900000000 else raw) & 0x7fffffff)
            | ((-1800000000 if (raw := round(self.lon * 10000000)) < -1800000000 else 1800000000 if raw > 1800000000 else raw) & 0xffffffff) << 31
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        lat = (word & 0x7fffffff ^ 0x40000000) - 0x40000000
        lon = (word >> 31 & 0xffffffff ^ 0x80000000) - 0x80000000
        if not (-900000000 <= lat <= 900000000 and -1800000000 <= lon <= 1800000000):
            raise ValueError("a signal is out of its range")
        return cls(lat / 10000000, lon / 10000000)


class PlantSky(Frame):
    """Each one calls for a fix."""

    ID: ClassVar[int] = 0x603
    PERIOD_S: ClassVar[float] = 1.0
    SEALED: ClassVar[bool] = False

    time_s: int = 0
    speed_mph: float = 0
    course_deg: float = 0
    visible: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.time_s)) < 0 else 86399 if raw > 86399 else raw)
            | (0 if (raw := round(self.speed_mph * 100)) < 0 else 16000 if raw > 16000 else raw) << 17
            | (0 if (raw := round(self.course_deg * 10)) < 0 else 3600 if raw > 3600 else raw) << 31
            | self.visible << 43
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        time_s = word & 0x1ffff
        speed_mph = word >> 17 & 0x3fff
        course_deg = word >> 31 & 0xfff
        visible = word >> 43 & 0x1
        if not (0 <= time_s <= 86399 and 0 <= speed_mph <= 16000 and 0 <= course_deg <= 3600):
            raise ValueError("a signal is out of its range")
        return cls(time_s, speed_mph / 100, course_deg / 10, visible == 1)


class PlantRear(Frame):
    """What the end-of-train device would sense."""

    ID: ClassVar[int] = 0x604
    PERIOD_S: ClassVar[float] = 0.5
    SEALED: ClassVar[bool] = False

    bp_psi: float = 0
    moving: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.bp_psi * 10)) < 0 else 1600 if raw > 1600 else raw)
            | self.moving << 11
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        bp_psi = word & 0x7ff
        moving = word >> 11 & 0x1
        if not (0 <= bp_psi <= 1600):
            raise ValueError("a signal is out of its range")
        return cls(bp_psi / 10, moving == 1)


class PlantValve(Frame):
    """The brake valve's magnet valves. Without it the train's pipe is drained at a service rate."""

    ID: ClassVar[int] = 0x610
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = False

    er_psi: float = 0
    independent_psi: float = 0
    cut_in: bool = False
    bail: bool = False
    penalty: bool = False
    vent: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.er_psi * 10)) < 0 else 1300 if raw > 1300 else raw)
            | (0 if (raw := round(self.independent_psi * 10)) < 0 else 1000 if raw > 1000 else raw) << 11
            | self.cut_in << 21
            | self.bail << 22
            | self.penalty << 23
            | self.vent << 24
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        er_psi = word & 0x7ff
        independent_psi = word >> 11 & 0x3ff
        cut_in = word >> 21 & 0x1
        bail = word >> 22 & 0x1
        penalty = word >> 23 & 0x1
        vent = word >> 24 & 0x1
        if not (0 <= er_psi <= 1300 and 0 <= independent_psi <= 1000):
            raise ValueError("a signal is out of its range")
        return cls(er_psi / 10, independent_psi / 10, cut_in == 1, bail == 1, penalty == 1, vent == 1)


class PlantTraction(Frame):
    """What the locomotives are doing. Without it they idle."""

    ID: ClassVar[int] = 0x611
    PERIOD_S: ClassVar[float] = 0.1
    SEALED: ClassVar[bool] = False

    throttle: int = 0
    dynamic: float = 0
    reverser: Reverser = 'neutral'
    remote_throttle: int = 0
    remote_dynamic: float = 0
    pcs_open: bool = False
    horn: bool = False
    bell: bool = False
    sand: bool = False

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.throttle)) < 0 else 8 if raw > 8 else raw)
            | (0 if (raw := round(self.dynamic * 10)) < 0 else 80 if raw > 80 else raw) << 4
            | _REVERSER.index(self.reverser) << 11
            | (0 if (raw := round(self.remote_throttle)) < 0 else 8 if raw > 8 else raw) << 13
            | (0 if (raw := round(self.remote_dynamic * 10)) < 0 else 80 if raw > 80 else raw) << 17
            | self.pcs_open << 24
            | self.horn << 25
            | self.bell << 26
            | self.sand << 27
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        throttle = word & 0xf
        dynamic = word >> 4 & 0x7f
        reverser = word >> 11 & 0x3
        remote_throttle = word >> 13 & 0xf
        remote_dynamic = word >> 17 & 0x7f
        pcs_open = word >> 24 & 0x1
        horn = word >> 25 & 0x1
        bell = word >> 26 & 0x1
        sand = word >> 27 & 0x1
        if not (0 <= throttle <= 8 and 0 <= dynamic <= 80 and 0 <= reverser <= 2 and 0 <= remote_throttle <= 8 and 0 <= remote_dynamic <= 80):
            raise ValueError("a signal is out of its range")
        return cls(throttle, dynamic / 10, _REVERSER[reverser], remote_throttle, remote_dynamic / 10, pcs_open == 1, horn == 1, bell == 1, sand == 1)


class PlantRearValve(Frame):
    """The end-of-train device's emergency valve."""

    ID: ClassVar[int] = 0x612
    PERIOD_S: ClassVar[float] = 0.5
    SEALED: ClassVar[bool] = False

    vent: bool = False

    def pack(self) -> int:
        return (
            self.vent
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        vent = word & 0x1
        return cls(vent == 1)


class OnboardSession(Frame):
    """Optional. It tells the train's side which onboard on a shared broker is on this bus."""

    ID: ClassVar[int] = 0x620
    PERIOD_S: ClassVar[float] = 0.5
    SEALED: ClassVar[bool] = False

    session_tag: int = 0

    def pack(self) -> int:
        return (
            (0 if (raw := round(self.session_tag)) < 0 else 1073741823 if raw > 1073741823 else raw)
        )

    @classmethod
    def unpack(cls, word: int) -> Self:
        session_tag = word & 0x3fffffff
        return cls(session_tag)


FRAMES: tuple[type[Frame], ...] = (StandControls, BrakeCommand, BrakeStatus, LocomotiveCommand, LocomotiveStatus, RemoteStatus, AlerterCommand, AlerterStatus, StandSwitches, PlantAir, PlantMotion, PlantPosition, PlantSky, PlantRear, PlantValve, PlantTraction, PlantRearValve, OnboardSession)

# The device at the far end of each frame that the onboard sends or hears.
DEVICE_OF = {112: 'control_stand', 128: 'brake_valve', 129: 'brake_valve', 160: 'locomotive', 161: 'locomotive', 162: 'locomotive', 192: 'alerter', 193: 'alerter', 256: 'control_stand'}
