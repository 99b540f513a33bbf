"""The pytest plugin. It loads in every pytest run, so it imports the rest only when used."""

import inspect
from collections.abc import AsyncIterator, Generator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest
import pytest_asyncio

if TYPE_CHECKING:
    from hil.bench.rig import Rig

_LAST_S = 30.0
_RIG_FILE = pytest.StashKey[Any]()
_FAILED = pytest.StashKey[bool]()


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.getgroup("headend").addoption(
        "--rig", type=Path, metavar="FILE", help="run `rig` tests in real time on this Headend rig"
    )


def pytest_configure(config: pytest.Config) -> None:
    config.stash[_RIG_FILE] = None
    if path := config.getoption("rig"):
        from hal.files.bad_input import BadInput
        from hal.rig_file import load_rig

        try:
            config.stash[_RIG_FILE] = load_rig(path)
        except BadInput as error:
            raise pytest.UsageError(str(error)) from None


@pytest.hookimpl(tryfirst=True)
def pytest_pycollect_makeitem(obj: object) -> None:
    """An async test that takes `rig` needs no marker, and no configuration."""
    if inspect.iscoroutinefunction(obj) and "rig" in inspect.signature(obj).parameters:
        if not any(mark.name == "asyncio" for mark in getattr(obj, "pytestmark", ())):
            pytest.mark.asyncio(obj)


@pytest_asyncio.fixture
async def rig(request: pytest.FixtureRequest, tmp_path: Path) -> AsyncIterator["Rig"]:
    """A Headend bench: in virtual time, or with `--rig FILE` on real links."""
    from hil.bench.rig import Rig

    bench = Rig(request.path.parent, tmp_path / "run.mcap", request.config.stash[_RIG_FILE])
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
