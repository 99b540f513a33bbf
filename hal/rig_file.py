"""The rig file: which links are real, and which devices are outside the process."""

from pathlib import Path
from typing import Self

from pydantic import Field, model_validator

from hal.files.toml_model import Document, Mistake, Name, Table, load
from hal.ports import Device

SERIAL_DEVICES: tuple[Device, ...] = ("htd", "gps")


class CanLink(Table):
    interface: Name
    channel: Name | int
    bitrate: int = Field(default=250_000, gt=0)
    options: dict[str, str | int | float | bool] = {}  # passed on to python-can


class MqttLink(Table):
    host: Name = "127.0.0.1"
    port: int = Field(default=1883, ge=1, le=65535)
    key: str | None = Field(default=None, min_length=16)
    locomotive: str = Field(default="1", pattern=r"^[A-Za-z0-9_-]{1,32}$")


class DeviceLink(Table):
    outside: bool = False
    port: Name | None = None
    baud: int = Field(default=4800, gt=0)


class RigFile(Document):
    can: CanLink | None = None
    mqtt: MqttLink | None = None
    devices: dict[Device, DeviceLink] = {}

    @property
    def outside(self) -> frozenset[Device]:
        return frozenset(name for name, link in self.devices.items() if link.outside)

    @model_validator(mode="after")
    def _every_outside_device_has_a_link(self) -> Self:
        for name in sorted(self.outside):
            remedy = None
            if name in SERIAL_DEVICES:
                remedy = None if self.devices[name].port else "Give its port."
            elif name == "office":
                remedy = None if self.mqtt and self.mqtt.key else "Give mqtt a host and a key."
            elif self.can is None:
                remedy = "Add can = { interface = …, channel = … }."
            if remedy:
                cause = f"{name} is outside, but nothing reaches it"
                raise Mistake(cause, remedy, ("devices", name))
        return self


def load_rig(path: Path) -> RigFile:
    return load(RigFile, path)
