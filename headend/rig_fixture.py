"""The `rig` fixture, with the marking and the failure reports of the tests that take it."""

import inspect
from collections.abc import AsyncIterator, Generator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest
import pytest_asyncio

from headend.packages import require_ours

if TYPE_CHECKING:
    from hil.bench.rig import Rig

_LAST_S = 30.0
RIG_FILE = pytest.StashKey[Any]()
_FAILED = pytest.StashKey[bool]()


@pytest_asyncio.fixture
async def rig(request: pytest.FixtureRequest, tmp_path: Path) -> AsyncIterator["Rig"]:
    """A Headend bench: in virtual time, or with `--headend-rig FILE` on real links."""
    require_ours()
    from hil.bench.rig import Rig

    bench = Rig(request.path.parent, tmp_path / "run.mcap", request.config.stash[RIG_FILE])
    yield bench
    await bench.close()
    if not request.node.stash.get(_FAILED, False):
        bench.recording.unlink(missing_ok=True)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item,
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    bench: Any = getattr(item, "funcargs", {}).get("rig")
    if report.failed and type(bench).__module__ == "hil.bench.rig" and bench.recording.exists():
        item.stash[_FAILED] = True
        recent = [each for each in bench.events if each.t_s >= bench["t_s"] - _LAST_S]
        lines = [f"{each.t_s:9.2f} s  {each.text}" for each in recent or bench.events[-3:]]
        report.sections.append(
            ("Headend's last events", "\n".join([*lines, f"Recording: {bench.recording}"]))
        )
    return report


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector: pytest.Module, name: str, obj: object) -> None:
    """An async test that takes our `rig` needs no marker, and no configuration."""
    if collector.istestfunction(obj, name) and inspect.iscoroutinefunction(obj):
        marks = getattr(obj, "pytestmark", [])
        if "rig" in inspect.signature(obj).parameters and _gets_our_rig(collector, marks):
            if not any(mark.name == "asyncio" for mark in marks):
                pytest.mark.asyncio(obj)


def _gets_our_rig(collector: pytest.Collector, marks: list[pytest.Mark]) -> bool:
    for mark in *marks, *collector.iter_markers():
        if mark.name == "parametrize" and not mark.kwargs.get("indirect"):
            names = mark.args[0] if mark.args else mark.kwargs.get("argnames", ())
            if "rig" in (names.replace(",", " ").split() if isinstance(names, str) else names):
                return False
    for fixture in reversed(
        collector.session._fixturemanager.getfixturedefs("rig", collector) or ()
    ):
        if "rig" not in fixture.argnames:  # or it builds on the one that it overrides
            return bool(fixture.func.__module__ == __name__)
    return False
