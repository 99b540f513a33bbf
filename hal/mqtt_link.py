"""The rig file's `mqtt` table."""

from pydantic import Field

from hal.files.toml_model import Name, Table


class MqttLink(Table):
    host: Name = "127.0.0.1"
    port: int = Field(default=1883, ge=1, le=65535)
    key: str | None = Field(default=None, min_length=16)
    locomotive: str = Field(default="1", pattern=r"^[A-Za-z0-9_-]{1,32}$")
