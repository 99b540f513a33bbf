import gc
import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack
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


def pytest_configure(config):
    # A run in the background ignores these, and so would the commands that tests end with them.
    for name, handler in ("SIGINT", signal.default_int_handler), ("SIGHUP", signal.SIG_DFL):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), handler)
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
    items.sort(key=lambda item: item.get_closest_marker("slow_to_start") is None)


def pytest_collection_finish():
    gc.freeze()  # or every collection walks all that the tests import


@pytest.fixture(autouse=True)
def _own_desk(tmp_path, monkeypatch):
    """So that a test's desk finds neither another test's cabs nor the developer's."""
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))


@pytest.fixture
def stack():
    with ExitStack() as stack:
        yield stack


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
