"""A check: what it tries, and what must hold for it to mean anything."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass

from hil.bench.conformance.probe import Probe
from hil.bench.conformance.requirements import Requirement


@dataclass(frozen=True)
class Check:
    run: Callable[[Probe], Awaitable[None]]
    tries: tuple[Requirement, ...]
    needs: tuple[Requirement, ...] = ()  # if one of these has failed, it would only fail again
    once: bool = False  # it sees the device as it came up, which cannot be had again
