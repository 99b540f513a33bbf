"""How a broker is logged in to, and what it means when that fails."""

import os
import ssl
from typing import Any

import aiomqtt

from hal.files.bad_input import BadInput, quoted
from hal.mqtt_link import MqttLink

_NOT_AUTHORISED = 134, 135  # MQTT's "bad user name or password" and "not authorized"
_NAME_MISMATCH = 62, 64  # OpenSSL's, for a host's name and for an address


class Login:
    def __init__(self, link: MqttLink) -> None:
        self._link = link
        self.broker = f"the MQTT broker at {link.host}:{link.port}"
        if link.password_env and not os.environ.get(link.password_env):
            cause = f"the variable {link.password_env}, named by password_env, is not set"
            raise BadInput(cause, f"Set it to the password for {self.broker}.")
        self._tls = _tls_context(link.ca_file) if link.tls else None

    def options(self) -> dict[str, Any]:
        """For the client. The password is kept nowhere else, so that nothing can print it."""
        link = self._link
        password = os.fsencode(os.environ.get(link.password_env, "")) if link.password_env else None
        return {
            "hostname": link.host,
            "port": link.port,
            "username": link.username,
            "password": password,
            "tls_context": self._tls,
        }

    def refusal(self, error: Exception) -> BadInput | None:
        """None if the broker may only be away."""
        link, underlying = self._link, error.__context__
        if isinstance(error, aiomqtt.exceptions.MqttConnectError):
            if getattr(error.rc, "value", None) not in _NOT_AUTHORISED:
                return BadInput(f"{self.broker} refuses to connect ({error.rc})", "See its log.")
            if link.username is None:
                remedy = "Give mqtt a username and a password_env."
                return BadInput(f"not authorised by {self.broker} without a user name", remedy)
            password = f"the password in {link.password_env}" if link.password_env else None
            return BadInput(
                f"not authorised by {self.broker} as {quoted(link.username)}",
                f"Check the username, and {password or 'give a password_env'}.",
            )
        if isinstance(underlying, ssl.SSLCertVerificationError):
            why = underlying.verify_message.rstrip(".")
            return BadInput(
                f"the certificate of {self.broker} is not trusted ({why})",
                "Give host the name that is on the certificate."
                if underlying.verify_code in _NAME_MISMATCH
                else "Check its dates, and that ca_file is that of the authority which signed it.",
            )
        return None

    def refused_topic(self, topic: str) -> BadInput:
        cause = f"not authorised by {self.broker} to subscribe to {topic}"
        return BadInput(cause, "Let this user read that topic.")

    def no_answer(self, error: Exception | None) -> BadInput:
        link, underlying = self._link, error and error.__context__
        cause = f"no MQTT broker answers at {link.host}:{link.port}"
        if isinstance(underlying, ssl.SSLError | ConnectionResetError) and link.tls:
            return BadInput(f"{cause} with TLS", "Check the port, or leave out tls and ca_file.")
        if isinstance(underlying, OSError) and not isinstance(underlying, TimeoutError):
            remedy = "Start it, or leave mqtt out of the rig."
            return BadInput(f"{cause} ({underlying.strerror or underlying})", remedy)
        hint = "" if link.tls else " If that port is for TLS, give tls = true."
        return BadInput(cause, f"Start it, or leave mqtt out of the rig.{hint}")


def _tls_context(ca_file: str | None) -> ssl.SSLContext:
    try:
        return ssl.create_default_context(cafile=ca_file)
    except (ssl.SSLError, ValueError):
        remedy = "Give ca_file the authority's certificate, in PEM form."
        raise BadInput("holds no certificate", remedy, ca_file) from None
    except OSError as error:
        remedy = "Check ca_file, which is found from the rig file's folder."
        raise BadInput(f"cannot be read ({error.strerror})", remedy, ca_file) from None
