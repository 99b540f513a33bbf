"""The `rig` fixture, with the marking and the failure reports of the tests that take it."""

import inspect
import re
import zlib
from collections.abc import Callable, Generator, Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

import pytest

from headend.packages import require_ours

if TYPE_CHECKING:
    from hil.bench.rig import Rig

KEEP_OPTION = "--headend-recordings"
RIG_FILE = pytest.StashKey[Any]()
_LAST_S, _LONGEST_NAME = 30.0, 150
_BENCH, _FAILED = pytest.StashKey["Rig"](), pytest.StashKey[bool]()


@pytest.fixture
def rig(request: pytest.FixtureRequest, tmp_path: Path) -> Iterator["Rig"]:
    """A Headend bench: in virtual time, or with `--headend-rig FILE` on real links."""
    require_ours()
    from hil.bench.rig import Rig

    recording, folder = tmp_path / "run.mcap", request.config.getoption(KEEP_OPTION)
    if folder:
        recording = _place_in(request.config.invocation_params.dir / folder, request.node.nodeid)
    bench = Rig(request.path.parent, recording, request.config.stash[RIG_FILE])
    request.node.stash[_BENCH] = bench
    yield bench
    bench.close()
    if not (folder or request.node.stash.get(_FAILED, False)):
        recording.unlink(missing_ok=True)


def _place_in(folder: Path, test: str) -> Path:
    folder.mkdir(parents=True, exist_ok=True)
    name = re.sub(r"[^\w.-]+", "-", test).strip("-")[-_LONGEST_NAME:]
    return folder / f"{name}-{zlib.crc32(test.encode()):08x}.mcap"  # two tests may share the rest


@pytest.hookimpl(wrapper=True)
def pytest_runtest_call(item: pytest.Item) -> Generator[None, object, object]:
    __tracebackhide__ = True
    bench = item.stash.get(_BENCH, None)
    try:
        result = yield
    except Exception:
        if bench:  # it is the likelier cause
            bench._check_all_were_awaited()
        raise
    if bench:
        bench._check_all_were_awaited()
        bench._check_the_valve_agrees()
    return result


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item,
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    bench = item.stash.get(_BENCH, None)
    if bench is None or not bench.recording.exists():
        return report
    if report.failed:
        item.stash[_FAILED] = True
        recent = [each for each in bench.events if each.t_s >= bench["t_s"] - _LAST_S]
        text = "\n".join([*_lines(recent or bench.events[-3:]), f"Recording: {bench.recording}"])
        if hasattr(report.longrepr, "addsection"):  # which JUnit has too
            cast("Any", report.longrepr).addsection("Headend's last events", text)
        else:
            report.sections.append(("Headend's last events", text))
    if report.when == "call" or (report.when == "setup" and report.failed):
        item.user_properties.append(("headend_events", "\n".join(_lines(bench.events))))
        if report.failed or item.config.getoption(KEEP_OPTION):
            item.user_properties.append(("headend_recording", str(bench.recording)))
    return report


def _lines(events: list[Any]) -> list[str]:
    return [f"{each.t_s:9.2f} s  {each.text}" for each in events]


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(collector: pytest.Module, name: str, obj: object) -> None:
    """An async test that takes our `rig` needs no marker, and no configuration."""
    if collector.istestfunction(obj, name) and inspect.iscoroutinefunction(obj):
        marks = getattr(obj, "pytestmark", [])
        if _asks_for_rig(collector, obj) and _gets_our_rig(collector, marks):
            if not any(mark.name == "asyncio" for mark in marks):
                pytest.mark.asyncio(obj)


def _asks_for_rig(collector: pytest.Collector, test: Callable[..., object]) -> bool:
    """Itself, or through any fixture."""
    names = list(inspect.signature(test).parameters)
    for name in names:  # which grows
        for fixture in collector.session._fixturemanager.getfixturedefs(name, collector) or ():
            names += [each for each in fixture.argnames if each not in names]
    return "rig" in names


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
