"""The rig file: which links are real, and which devices are outside the process."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from hal.files.toml_model import Document, Mistake, Name, Table, load
from hal.mqtt_link import MqttLink
from hal.ports import Device, Part

SERIAL_DEVICES: tuple[Device, ...] = ("htd", "gps")


class CanLink(Table):
    interface: Name
    channel: Name | int
    bitrate: int = Field(default=250_000, gt=0)
    options: dict[str, str | int | float | bool] = {}  # passed on to python-can


class DeviceLink(Table):
    outside: bool = False
    port: Name | None = None
    baud: int = Field(default=4800, gt=0)


class RigFile(Document):
    can: CanLink | None = None
    mqtt: MqttLink | None = None
    devices: dict[Part, DeviceLink] = {}
    wait_s: float = Field(default=20, ge=0, le=3600)  # for outside devices, before time starts

    @property
    def outside(self) -> frozenset[Part]:
        return frozenset(name for name, link in self.devices.items() if link.outside)

    @model_validator(mode="after")
    def _everything_outside_has_a_link(self) -> Self:
        for name in sorted(self.outside):
            if remedy := self._lacking(name):
                cause = f"{name} is outside, but nothing reaches it"
                raise Mistake(cause, remedy, ("devices", name))
        gps, htd = (self.devices.get(name, DeviceLink()).port for name in ("gps", "htd"))
        if gps == htd and gps and "onboard" in self.outside:
            raise Mistake(
                "gps and htd have the same port", "Give each its own.", ("devices", "htd")
            )
        if "onboard" in self.devices and self.devices["onboard"].port:
            remedy = "Give gps and htd the ports on which their stand-ins speak to it."
            raise Mistake("the onboard has no one port", remedy, ("devices", "onboard"))
        return self

    def _lacking(self, name: Part) -> str | None:
        straight = "onboard" in self.outside  # it is wired to the onboard, and not to us
        if name in SERIAL_DEVICES:
            return None if straight or self.devices[name].port else "Give its port."
        if name == "office":
            keyed = self.mqtt and self.mqtt.key
            return None if straight or keyed else "Give mqtt a host and a key."
        return None if self.can else "Add can = { interface = …, channel = … }."


def load_rig(path: Path) -> RigFile:
    return load(RigFile, path)
