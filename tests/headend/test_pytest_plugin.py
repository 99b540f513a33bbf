"""The plugin loads in every project's pytest run, so each test here is somebody's project."""

import sys

import pytest

OURS = "firmware_bridge", "hal", "onboard", "hil", "screens"
INI = "[pytest]\nfilterwarnings = error\n"
USES_RIG = "async def test_it(rig): assert type(rig).__name__ == 'Rig'"
NONE_OF_OURS = f"""
import sys, headend
from pathlib import Path

def test_none_of_ours():
    home = Path(headend.__file__).parents[1]
    files = [getattr(each, "__file__", None) or "" for each in list(sys.modules.values())]
    assert not [each for each in files for name in {OURS} if Path(each).is_relative_to(home / name)]
"""


@pytest.fixture
def project(pytester, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")  # the others are slow to load

    def project(files, *arguments, first=()):
        for name, text in {"pytest.ini": INI, **files}.items():
            (pytester.path / name).parent.mkdir(parents=True, exist_ok=True)
            (pytester.path / name).write_text(text)
        plugins = [f"-p{name}" for name in (*first, "asyncio", "headend")]
        return pytester.runpytest_subprocess(*plugins, *arguments)

    return project


def option(keys):
    return f"def pytest_addoption(parser): parser.addoption('--rig', {keys})\n"


def sees(value):
    return f"""from pathlib import Path
def test_option(pytestconfig):
    assert pytestconfig.getoption("rig") == pytestconfig.getoption("--rig") == {value}\n"""


def says_only(result, place):
    text = f"{result.stdout}\n{result.stderr}"
    assert result.ret != 0 and f"{place} hides Headend's own package" in text
    assert "Traceback" not in text and ".py:" not in text.replace(".py::", "")


def test_a_project_keeps_its_own_packages_of_every_kind(project):
    files = {
        "hal/__init__.py": "MINE = 1",
        "screens.py": "MINE = 1",
        "hil/run.py": "MINE = 1",
        "installed_later/onboard/__init__.py": "MINE = 1",
        "firmware_bridge/frames.py": "MINE = 1",
        "conftest.py": "import sys; sys.path.append('installed_later')",
        "test_a.py": """import hal, screens, onboard, hil.run, firmware_bridge.frames as frames
def test_mine(): assert hal.MINE and screens.MINE and onboard.MINE and hil.run.MINE and frames.MINE""",
        "test_z.py": NONE_OF_OURS,
    }
    project(files).assert_outcomes(passed=2)


@pytest.mark.parametrize("mode", ["prepend", "append", "importlib"])
def test_a_project_keeps_its_test_folders(project, mode):
    files = {
        "tests/hal/__init__.py": "",
        "tests/hal/test_a.py": "def test_a(): pass",
        "tests/hil/test_b.py": "def test_b(): pass",
        "tests/test_z.py": NONE_OF_OURS,
    }
    project(files, f"--import-mode={mode}").assert_outcomes(passed=3)


@pytest.mark.parametrize(
    ("place", "keys", "arguments", "value"),
    [
        ("conftest.py", "type=int", ["--rig", "3"], 3),
        ("tests/conftest.py", "action='store_true'", ["--rig"], True),
        ("tests/conftest.py", "action='append'", ["--rig", "pytest.ini"], ["pytest.ini"]),
        ("tests/deep/conftest.py", "default='mine'", [], "mine"),
        ("theirs.py", "default='mine'", ["-ptheirs", "--rig=b"], "b"),
    ],
)
def test_a_project_keeps_its_own_rig_option(project, place, keys, arguments, value):
    files = {place: option(keys), "tests/deep/test_a.py": sees(repr(value)) + NONE_OF_OURS}
    project(files, *arguments).assert_outcomes(passed=2)


@pytest.mark.parametrize("place", ["conftest.py", "theirs.py"])
def test_a_project_s_own_rig_fixture_is_kept_and_its_tests_are_not_marked(project, place):
    files = {
        "theirs.py": "",
        place: """import pytest
@pytest.fixture
def rig(): return "mine"
@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    assert pyfuncitem.funcargs["rig"] == "mine" and not pyfuncitem.get_closest_marker("asyncio")
    return True""",
        "test_a.py": "async def test_a(rig): assert False",
    }
    project(files, first=["theirs"]).assert_outcomes(passed=1)


def test_the_fixture_works_beside_names_that_do_not_hide_it_and_under_an_override(project):
    files = {
        "screens.py": "",
        "tests/conftest.py": "import pytest\n@pytest.fixture\ndef rig(rig): return rig",
        "tests/hil/run.py": "",
        "tests/hil/test_a.py": f"{sees(None)}{USES_RIG}",
    }
    project(files).assert_outcomes(passed=2)


@pytest.mark.parametrize(
    ("addopts", "arguments"),
    [
        ("", ["--rig", "bench.toml"]),
        ("", ["@arguments"]),
        ("--rig=bench.toml", ["-pxdist", "-n1"]),
        ("", ["--headend-rig", "bench.toml"]),
    ],
)
def test_a_conftest_sees_the_rig_however_it_is_given(project, addopts, arguments):
    files = {
        "pytest.ini": f"{INI}addopts = {addopts}",
        "bench.toml": "format = 1",
        "arguments": "--rig\nbench.toml",
        "tests/conftest.py": """def pytest_addoption(parser): parser.addoption("--other", action="store_true")
def pytest_configure(config): assert config.getoption("rig").name == "bench.toml" """,
        "tests/test_a.py": sees("Path('bench.toml')"),
    }
    project(files, *arguments, "--other").assert_outcomes(passed=1)


def test_a_bad_rig_file_gets_one_message_even_beside_a_project_s_own_option(project):
    files = {"conftest.py": option("default='mine'"), "bench.toml": "format = 1\ncann = 1"}
    result = project(files, "--rig=theirs", "--headend-rig=bench.toml")
    (message,) = filter(None, result.errlines)
    assert result.ret == pytest.ExitCode.USAGE_ERROR and "bench.toml, line 2" in message


@pytest.mark.parametrize(
    ("folder", "files", "arguments"),
    [
        ("hal", {}, ["--headend-rig=bench.toml"]),
        ("onboard", {"conftest.py": "from headend import Rig"}, []),
        ("hil", {"test_a.py": "from headend import Rig"}, []),
        ("tests/hal", {"tests/hal/test_b.py": ""}, ["--headend-rig=bench.toml"]),
    ],
    ids=["option", "conftest", "name", "ours-loaded-first"],
)
def test_a_package_that_hides_ours_is_named(project, pytester, folder, files, arguments):
    files = {f"{folder}/__init__.py": "", "bench.toml": "format = 1", **files}
    says_only(project(files, *arguments), pytester.path / folder)


def test_the_fixture_names_the_folder_that_hides_ours_and_renaming_it_works(project, pytester):
    folder = pytester.path / "tests" / "hil"
    says_only(project({"tests/hil/__init__.py": "", "tests/hil/test_a.py": USES_RIG}), folder)
    folder.rename(folder.with_name("my_hil"))
    project({}).assert_outcomes(passed=1)


def test_a_module_that_hides_one_of_ours_in_a_bare_folder_is_named(project, pytester):
    files = {"hal/ports.py": "", "test_a.py": f"import hal.ports\n{USES_RIG}"}
    says_only(project(files), pytester.path / "hal")


def test_a_script_is_told_in_one_line_what_hides_ours(pytester):
    pytester.makepyfile(hal="", script="from headend import Predictor")
    result = pytester.run(sys.executable, "script.py")
    says_only(result, pytester.path / "hal.py")
    assert len(result.errlines) == 1
