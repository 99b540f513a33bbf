"""Keeps two test processes off one bench: the second waits its turn."""

import hashlib
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path

from filelock import FileLock, Timeout

from hal.rig_file import RigFile
from hil.bench.either_way import pause


async def take_the_bench(rig: RigFile, stack: ExitStack) -> None:
    """Each link has its own lock, since two rig files may share some. One order bars deadlock."""
    for link in sorted(_links_of(rig)):
        name = f"headend-{hashlib.sha256(link.encode()).hexdigest()[:16]}.lock"
        lock = FileLock(Path(tempfile.gettempdir(), name), mode=0o666, thread_local=False)
        if not _taken(lock):
            print(f"Waiting for {link}, which another test has.", file=sys.stderr)
            while not _taken(lock):
                await pause()
        stack.callback(lock.release)


def _taken(lock: FileLock) -> bool:
    try:
        lock.acquire(blocking=False)
    except Timeout:
        return False
    return True


def _links_of(rig: RigFile) -> set[str]:
    names = [str(link.port) for link in rig.devices.values() if link.port]
    if rig.can and rig.can.interface != "virtual":
        names.append(str(rig.can.channel))
    if rig.mqtt and {"office", "onboard"} & rig.outside:
        names.append(f"{rig.mqtt.host}:{rig.mqtt.port}/{rig.mqtt.locomotive}")
    return {str(Path(name).resolve()) if Path(name).is_char_device() else name for name in names}
