"""The ways in which a link, or a sensor behind it, goes wrong."""

from collections.abc import Iterator
from dataclasses import replace
from random import Random

from firmware_bridge.eot import RearPacket
from firmware_bridge.frame import Frame, seal, sealed_counter
from firmware_bridge.frames import DEVICE_OF, BrakeStatus, LocomotiveStatus
from firmware_bridge.modem import ModemReader, modem_line
from firmware_bridge.nmea import FixReader, rmc_sentence
from hal.ports import RawFrame
from hil.files.scenario.actions import Fault
from onboard.sighting import ODOMETER_WRAPS_FT
from onboard.track.survey import Survey
from onboard.units import FPS_PER_MPH, FT_PER_MILE

_SENSED_IN: dict[str, type[Frame]] = {"brake_valve": BrakeStatus, "locomotive": LocomotiveStatus}


class LinkFault:
    """One fault on one way of one link. `frame` and `chunk` are the spoilers for its two kinds."""

    def __init__(self, fault: Fault, began_s: float, random: Random, survey: Survey) -> None:
        self._fault, self._began_s, self._random, self._survey = fault, began_s, random, survey
        self._first: dict[object, bytes] = {}
        self._stuck: dict[str, float] = {}
        self._fixes, self._packets = FixReader(), ModemReader()
        self._odometer: tuple[float, float] | None = None

    def frame(self, now_s: float, frame: RawFrame) -> Iterator[tuple[float, RawFrame]]:
        frame_id, data = frame
        if DEVICE_OF.get(frame_id) != self._fault.device:
            yield 0.0, frame
        elif self._fault.sensed:
            yield 0.0, (frame_id, self._misread_frame(now_s, frame_id, data))
        else:
            yield from ((late_s, (frame_id, out)) for late_s, out in self._spoil(frame_id, data))

    def chunk(self, now_s: float, data: bytes) -> Iterator[tuple[float, bytes]]:
        if not self._fault.sensed:
            yield from self._spoil(None, data)
        elif self._fault.device == "gps":
            yield 0.0, self._misread_fixes(now_s, data)
        else:
            for packet in self._packets.feed(data):
                if isinstance(packet, RearPacket):
                    psi = max(0, round(self._misread(now_s, "psi", packet.pressure_psi)))
                    yield 0.0, modem_line(replace(packet, pressure_psi=psi))

    def _spoil(self, key: object, data: bytes) -> Iterator[tuple[float, bytes]]:
        kind, struck = self._fault.kind, self._random.random() < self._fault.share
        if kind == "link_delay":
            yield self._fault.delay_s, data
        elif kind == "frozen_counter":  # the sender has hung, and repeats its last word
            yield 0.0, self._first.setdefault(key, data)
        elif kind == "link_corruption" and struck and data:
            bit = self._random.randrange(8 * len(data))
            yield 0.0, (int.from_bytes(data) ^ 1 << bit).to_bytes(len(data))
        elif kind == "link_duplicates" and struck:
            yield from [(0.0, data)] * 2
        elif kind != "device_silent" and not (kind == "link_loss" and struck):
            yield 0.0, data

    def _misread(self, now_s: float, name: str, value: float) -> float:
        if self._fault.kind == "sensor_stuck":
            return self._stuck.setdefault(name, value)
        if self._fault.kind == "gps_jump":
            return value + self._fault.feet
        return value + self._fault.per_s * (now_s - self._began_s)

    def _misread_frame(self, now_s: float, frame_id: int, data: bytes) -> bytes:
        kind, sensor = _SENSED_IN[str(self._fault.device)], self._fault.sensor_name
        if (
            frame_id != kind.ID
            or len(data) != 8
            or (counter := sealed_counter(frame_id, data)) is None
        ):
            return data
        try:
            frame = kind.unpack(int.from_bytes(data, "little"))
        except ValueError:
            return data
        setattr(frame, sensor, self._misread(now_s, sensor, getattr(frame, sensor)))
        if isinstance(frame, LocomotiveStatus):  # one tachometer gives both
            was_s, was_ft = self._odometer or (now_s, frame.odometer_ft)
            frame.odometer_ft = (
                was_ft + frame.speed_mph * FPS_PER_MPH * (now_s - was_s)
            ) % ODOMETER_WRAPS_FT
            self._odometer = now_s, frame.odometer_ft
        return seal(frame_id, frame.pack(), counter)

    def _misread_fixes(self, now_s: float, data: bytes) -> bytes:
        """The error lies along the track, in feet toward higher mileposts."""
        sentences = []
        for fix in self._fixes.feed(data):
            mp, _ = self._survey.locate(fix.lat, fix.lon, None)
            lat, lon, _ = self._survey.place(
                self._misread(now_s, "ft", mp * FT_PER_MILE) / FT_PER_MILE
            )
            moved = replace(fix, lat=lat, lon=lon)
            sentences.append(rmc_sentence(int(now_s) % 86_400, moved))
        return b"".join(sentences)
