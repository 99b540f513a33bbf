"""The desk's end: finds this user's open cabs, and calls them."""

import asyncio
from contextlib import suppress
from pathlib import Path

from hil.training.messages import HOST, Address, Order, Status, register

_WAITS_S = 3.0
_LONGEST_ANSWER_BYTES = 4_000_000


async def call(cab: Path, order: Order) -> Status | None:
    """None if the cab does not answer."""
    with suppress(OSError, ValueError):
        address = Address.model_validate_json(await asyncio.to_thread(cab.read_bytes))
        try:
            async with asyncio.timeout(_WAITS_S):
                return await _exchange(address, order)
        except ConnectionRefusedError:  # it was killed, and left its address behind
            await asyncio.to_thread(cab.unlink)
    return None


async def roll_call() -> dict[Path, Status]:
    cabs = sorted(register().glob("*.json"))
    answers = await asyncio.gather(*(call(cab, Order()) for cab in cabs))
    return {cab: status for cab, status in zip(cabs, answers, strict=True) if status}


async def _exchange(address: Address, order: Order) -> Status:
    reader, writer = await asyncio.open_connection(HOST, address.port, limit=_LONGEST_ANSWER_BYTES)
    try:
        signed = order.model_copy(update={"secret": address.secret})
        writer.write(signed.model_dump_json().encode() + b"\n")
        return Status.model_validate_json(await reader.readline())
    finally:
        writer.close()
