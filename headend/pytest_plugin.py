"""The pytest plugin. It loads in every pytest run, so it imports the rest only when used."""

import sys
import warnings
from collections.abc import Generator
from contextlib import suppress
from pathlib import Path
from typing import Any

import pytest

from headend import rig_fixture, rig_option
from headend.packages import HiddenPackage, ProjectFirst, clash_behind, require_ours


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    parser.getgroup("headend").addoption(
        rig_option.OPTION,
        metavar="FILE",
        help="run `rig` tests in real time on this Headend rig (or --rig, if nothing else has it)",
    )
    parser.getgroup("headend").addoption(
        rig_fixture.KEEP_OPTION, metavar="DIR", help="keep every `rig` test's recording in DIR"
    )
    # A later plugin's `rig` overrides ours, and ours must not override an earlier one's.
    if not any(map(_has_a_rig, pluginmanager.get_plugins())):
        pluginmanager.register(rig_fixture)


def _has_a_rig(plugin: object) -> bool:
    members = getattr(plugin, "__dict__", {}).values()
    fixtures: list[Any] = [each for each in members if type(each) is type(rig_fixture.rig)]
    return any(each.name == "rig" for each in fixtures)


@pytest.hookimpl(wrapper=True, trylast=True)
def pytest_load_initial_conftests(
    early_config: pytest.Config, parser: pytest.Parser, args: list[str]
) -> Generator[None, object, object]:
    sys.meta_path.insert(0, ProjectFirst)
    early_config.add_cleanup(_remove_finder)
    try:
        result = yield
        rig_option.accept_short_form(early_config, parser, args)
    except Exception as error:
        if hidden := _hidden_behind(error):
            raise pytest.UsageError(str(hidden)) from None
        raise
    return result


def _remove_finder() -> None:
    with suppress(ValueError):
        sys.meta_path.remove(ProjectFirst)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_cmdline_main(config: pytest.Config) -> Generator[None, object, object]:
    rig_option.lend_value(config)  # before any conftest's pytest_configure
    return (yield)


@pytest.hookimpl(specname="pytest_configure", tryfirst=True)
def pytest_configure_warnings() -> None:
    """pytest-asyncio comes with us, and its plea for a setting is fatal under `-W error`."""
    warnings.filterwarnings("ignore", '.* "asyncio_default_fixture_loop_scope" is unset')


def pytest_configure(config: pytest.Config) -> None:
    config.stash[rig_fixture.RIG_FILE] = None
    if path := config.getoption(rig_option.OPTION):
        try:
            require_ours()
        except HiddenPackage as hidden:
            raise pytest.UsageError(str(hidden)) from None
        from hal.files.bad_input import BadInput
        from hal.rig_file import load_rig

        try:
            config.stash[rig_fixture.RIG_FILE] = load_rig(Path(path))
        except BadInput as error:
            raise pytest.UsageError(str(error)) from None


@pytest.hookimpl(tryfirst=True)
def pytest_exception_interact(call: pytest.CallInfo[Any], report: object) -> None:
    if isinstance(report, pytest.CollectReport):
        _say_only_what_is_hidden(call, report)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(
    call: pytest.CallInfo[None],
) -> Generator[None, pytest.TestReport, pytest.TestReport]:
    report = yield
    _say_only_what_is_hidden(call, report)
    return report


def _say_only_what_is_hidden(
    call: pytest.CallInfo[Any], report: pytest.CollectReport | pytest.TestReport
) -> None:
    if report.failed and call.excinfo and (hidden := _hidden_behind(call.excinfo.value)):
        report.longrepr = str(hidden)


def _hidden_behind(error: BaseException) -> HiddenPackage | None:
    for each in error, error.__cause__:  # pytest wraps what an import raises
        if isinstance(each, ImportError):
            return each if isinstance(each, HiddenPackage) else clash_behind(each)
    return None
