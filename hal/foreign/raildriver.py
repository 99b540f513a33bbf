"""The RailDriver's reports, as the handles of a self-lapping stand."""

from collections.abc import Iterator

from hal.device_link import Value
from hal.foreign.lever_travel import JITTER, LEVERS, LeverTravel

REPORT_BYTES = 14
ALERTER_BUTTON = 38
_LAST_BYTE = 0x35
_BUTTONS, _SOFT_KEYS = 44, 8
_EMERGENCY_STOP, _SAND, _BELL, _HORN = (36, 37), 39, 41, (42, 43)
_END_ZONE = 0.08  # of a lever's travel, within which it is at its stop
_MINIMUM_TO, _SERVICE_TO, _FULL_SERVICE_TO = 0.18, 0.76, 0.88  # of the way to the last detent
_SERVICE_ZONE_PSI = 7, 25
_LIGHTS_BYTE, _DIM_FROM, _BRIGHT_FROM = 6, 102, 151  # readings between its three detents

CONTROLS = (
    *("reverser", "throttle", "dynamic", "automatic", "reduction_psi", "independent", "bail"),
    *("horn", "bell", "sand", "headlight", "alerter"),
    *(f"soft_{n + 1}" for n in range(_SOFT_KEYS)),
)
FIELDS = (*CONTROLS, *(f"button_{n}" for n in range(_BUTTONS)))


def is_down(report: bytes, button: int) -> bool:
    return bool(report[7 + button // 8] >> button % 8 & 1)


class ReportCutter:
    """hidraw gives whole reports, but a pipe or a socket may begin anywhere."""

    def __init__(self) -> None:
        self._rest, self._slipped = b"", 0

    def feed(self, data: bytes) -> Iterator[bytes | None]:
        """Each report, and None for each that is spoiled."""
        data, at = self._rest + data, 0
        while len(report := data[at : at + REPORT_BYTES]) == REPORT_BYTES:
            if report[-1] == _LAST_BYTE and not report[-2] >> _BUTTONS % 8:
                # One that does not follow another's end may have a stray byte among its levers.
                yield None if self._slipped else report
                at, self._slipped = at + REPORT_BYTES, 0
            else:
                at, self._slipped = at + 1, self._slipped + 1
                if self._slipped % REPORT_BYTES == 0:  # noise may never end in a report
                    yield None
        self._rest = data[at:]


class RailDriver:
    def __init__(self, travel: LeverTravel) -> None:
        self._travel, self._cutter = travel, ReportCutter()
        self._steadied: dict[str, int] = {}
        self._bell = self._bell_down = False
        self._lights: set[str] = set()  # where that switch has been

    def feed(self, data: bytes) -> Iterator[dict[str, Value] | str]:
        """Each report's fields, or else why it is no use."""
        for report in self._cutter.feed(data):
            yield self._fields(report) if report else "a report had bytes too many or too few"

    def _fields(self, report: bytes) -> dict[str, Value]:
        for lever, (byte, _) in LEVERS.items():
            # With some play, or jitter would move a handle and so reset the alerter.
            was = self._steadied.get(lever, report[byte])
            self._steadied[lever] = min(max(was, report[byte] - JITTER), report[byte] + JITTER)
        down = [is_down(report, button) for button in range(_BUTTONS)]
        self._bell ^= down[_BELL] and not self._bell_down
        self._bell_down = down[_BELL]
        automatic, reduction_psi = self._automatic()
        forward, reverse = self._way("reverser", 1, 0) > 0.5, self._way("reverser", 1, 2) > 0.5
        return {
            "reverser": "forward" if forward else "reverse" if reverse else "neutral",
            "throttle": round(8 * _between_stops(self._way("throttle", 1, 0))),
            "dynamic": round(8 * _between_stops(self._way("throttle", 2, 3)), 1),
            "automatic": "emergency" if any(down[n] for n in _EMERGENCY_STOP) else automatic,
            "reduction_psi": reduction_psi,
            "independent": _between_stops(self._way("independent", 0, 1)),
            "bail": self._way("bail", 0, 1) > 0.5,
            "horn": any(down[n] for n in _HORN),
            "bell": self._bell,
            "sand": down[_SAND],
            "headlight": self._headlight(report[_LIGHTS_BYTE]),
            "alerter": down[ALERTER_BUTTON],
            **{f"soft_{n + 1}": down[n] for n in range(_SOFT_KEYS)},
            **{f"button_{n}": each for n, each in enumerate(down)},
        }

    def _headlight(self, reading: int) -> str:
        """Bright until the switch is first turned, so that a rig may leave it alone."""
        position = "off" if reading < _DIM_FROM else "dim" if reading < _BRIGHT_FROM else "bright"
        self._lights.add(position)
        return position if len(self._lights) > 1 else "bright"

    def _automatic(self) -> tuple[str, float]:
        way = self._way("automatic", 0, 1)
        if self._way("automatic", 1, 2) > 0.5:
            return "emergency", 0
        if way < _MINIMUM_TO:
            return "release" if way < _END_ZONE else "minimum", 0
        if way < _SERVICE_TO:
            least_psi, most_psi = _SERVICE_ZONE_PSI
            share = (way - _MINIMUM_TO) / (_SERVICE_TO - _MINIMUM_TO)
            return "service_zone", round(least_psi + share * (most_psi - least_psi))
        return "full_service" if way < _FULL_SERVICE_TO else "suppression", 0

    def _way(self, lever: str, one: int, other: int) -> float:
        """How far the lever is from one of its stops toward another."""
        stops: list[int] = getattr(self._travel, lever)
        return (self._steadied[lever] - stops[one]) / (stops[other] - stops[one])


def _between_stops(way: float) -> float:
    return min(max((way - _END_ZONE) / (1 - 2 * _END_ZONE), 0.0), 1.0)
