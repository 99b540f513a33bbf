import gc
import json
import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, Phase, settings
from platformdirs import user_cache_path

from hil.lab.montecarlo.workers import cores

settings.register_profile(
    "seeded",
    phases=[Phase.explicit, Phase.generate],
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

pytest_plugins = ["pytester"]

# `make test` leaves these to `make test-long`.
LONG = re.compile(
    r"""built_in_scenario.*(across-tulsa|mountain-descent|cycle-braking|false-gradient)
      | starts_slows_stops.*(manifest|grain|coal|passenger|local)
      | newcomer.*160x50
      | stops_when_the_dynamic_brake_fails
      | good_run_passes.*(class-one|mountain)
      | test_enforcement.*(manifest|coal|empties)
      | (slowed_before_a_limit|braked_on_the_warning).*grain
      | doubt_widens_the_margin | earlier_application_narrows | dask_gives_the_same
      | meets_the_books.*charging | heaviest_train_of_each | an_overcharge_sticks
      | the_doctor_hears
      | runs_stop_short.*(after-release|cut-out|shove)
      | killed_study_resumes
      | each_message_comes_in_its_time.*frnocom-990
      | firmware_conforms.*alerter-mps2
      | even_if_the_broker_restarts.*embedded""",
    re.VERBOSE,
)
# These begin first, so that none is left running alone at the end.
SLOW_TO_START = ("test_live_links", "test_manual_commands", "test_ptc_machine")


def pytest_configure(config):
    config.addinivalue_line("markers", "long: left to `make test-long`")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the command does
    # pytester moves HOME, and its runs would compile everything again.
    os.environ.setdefault("NUMBA_CACHE_DIR", str(user_cache_path("headend")))
    if not hasattr(config, "workerinput"):  # compile once, not in every worker
        from screens.cli.warm_up import warm_up

        warm_up()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    return min(cores() + 1, 8)  # the tests of live links mostly wait


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    items.sort(key=lambda item: item.path.stem not in SLOW_TO_START)
    for item in items:
        if LONG.search(item.nodeid):
            item.add_marker("long")


def pytest_collection_finish():
    gc.freeze()  # or every collection walks all that the tests import


@pytest.fixture(autouse=True)
def _own_desk(tmp_path, monkeypatch):
    """So that a test's desk finds neither another test's cabs nor the developer's."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    return write


@pytest.fixture
def headend(tmp_path):
    """Runs the command as a user would. The result has `.json` if that was asked for."""

    def headend(*arguments):
        command = [sys.executable, "-m", "screens", *map(str, arguments)]
        result = subprocess.run(command, capture_output=True, text=True, cwd=tmp_path, timeout=280)
        assert "Traceback" not in result.stderr, result.stderr
        if "--json" in arguments and result.returncode != 2:
            result.json = json.loads(result.stdout)
        return result

    return headend


@pytest.fixture
def outside():
    folder = Path(__file__).parents[2] / "shared" / "outside"
    if not folder.is_dir():
        pytest.skip("other people's data is not beside this checkout")
    return folder
