"""The rig file's `mqtt` table."""

import re
from pathlib import Path
from typing import Any, Self

from pydantic import Field, model_validator

from hal.files.toml_model import Mistake, Name, Table

_TLS_PORT = 8883


class MqttLink(Table):
    host: Name = "127.0.0.1"
    port: int = Field(default=1883, ge=1, le=65535)
    key: str | None = Field(default=None, min_length=16, repr=False)
    locomotive: str = Field(default="1", pattern=r"^[A-Za-z0-9_-]{1,32}$")
    username: Name | None = None
    password_env: str | None = None  # the name of the variable that holds the password
    tls: bool = False
    ca_file: str | None = Field(default=None, min_length=1)  # else the system's authorities

    def beside(self, rig_path: Path) -> Self:
        """With `ca_file` found from the rig file's folder."""
        if self.ca_file is None:
            return self
        return self.model_copy(update={"ca_file": str(rig_path.parent / self.ca_file)})

    @model_validator(mode="before")
    @classmethod
    def _with_what_tls_implies(cls, data: Any) -> Any:
        if isinstance(data, dict) and data.get("tls", "ca_file" in data) is True:
            return {"tls": True, "port": _TLS_PORT} | data
        return data

    @model_validator(mode="after")
    def _can_log_in(self) -> Self:
        """No message quotes a value, since a password may have been put there by mistake."""
        if re.search("[@/]", self.host):
            remedy = "Give only the name, with port, username, password_env and tls beside it."
            raise Mistake("host is not a host's name", remedy, ("host",))
        if self.password_env is not None:
            if not re.fullmatch(r"[A-Za-z_][A-Za-z0-9_]{0,199}", self.password_env):
                remedy = "Name the variable that holds the password, such as BENCH_PASSWORD."
                raise Mistake("password_env is not a variable's name", remedy, ("password_env",))
            if self.username is None:
                raise Mistake("a password needs a user", "Add username = ….", ("password_env",))
        if self.ca_file and not self.tls:
            raise Mistake("ca_file is of no use without TLS", "Give tls = true.", ("tls",))
        return self
