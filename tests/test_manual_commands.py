"""The manual's commands and files, as a reader would type them."""

import re
import shlex
from pathlib import Path

import pytest
from typer.main import get_command

from screens.cli.check import check_file
from screens.cli.main import app
from tests.terminal import Terminal

pytestmark = pytest.mark.slow_to_start

ROOT = Path(__file__).parents[1]
PAGES = {each.name: each.read_text() for each in sorted((ROOT / "docs").glob("*.md"))}


def blocks(page, *kinds):
    return re.findall(rf"^```(?:{'|'.join(kinds)})\n(.*?)^```", PAGES[page], re.M | re.S)


def commands(page, kind):
    lines = "".join(blocks(page, kind)).replace("\\\n", "").splitlines()
    return [(shlex.split(line, comments=True), int("exit code 1" in line)) for line in lines]


@pytest.mark.parametrize("page", [each for each in PAGES if blocks(each, "sh")])
def test_a_page_s_commands_work_in_order(page, tmp_path):
    for (program, *arguments), exit_code in commands(page, "sh"):
        assert program == "headend"
        serves = arguments[0] == "serve"
        with Terminal([*arguments, *["--port", "0"] * serves], tmp_path) as terminal:
            if serves:
                terminal.until_shown(b"Ctrl-C ends the class")
                terminal.type(b"\x03")
                exit_code = 130
            elif arguments[0] in ("cab", "replay") and "--verify" not in arguments:
                terminal.until_shown(b"EMULATOR")
                terminal.type(b"\x11")  # Ctrl-Q, which a briefing in front does not swallow
            assert terminal.exit_code() == exit_code, arguments


@pytest.mark.parametrize("page", [each for each in PAGES if blocks(each, "console")])
def test_a_command_that_needs_hardware_has_its_flags_right(page):
    for (program, name, *arguments), _ in commands(page, "console"):
        if program == "headend":
            assert get_command(app).commands[name].make_context(name, arguments).params


@pytest.mark.parametrize("page", [each for each in PAGES if blocks(each, "toml", "csv")])
def test_a_page_s_files_are_valid(page, write, capsys):
    write("acme.dbc", (ROOT / "docs" / "examples" / "acme.dbc").read_bytes())
    for text in blocks(page, "toml", "csv"):
        check_file(str(write(text.split()[1], text)), 0, "csx", False)
        assert "a valid" in capsys.readouterr().out


def test_every_link_leads_somewhere():
    for page in ROOT / "README.md", *(ROOT / "docs" / each for each in PAGES):
        for file, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
            text = (page.parent / (file or page.name)).read_text()
            headings = re.findall(r"^#+ (.*)", text.lower().replace(",", ""), re.M)
            assert not anchor or anchor.replace("-", " ") in headings, (page.name, file, anchor)


def test_the_guide_s_rule_check_is_the_real_one():
    shown = re.search(r"```python\n(.*?) *```", PAGES["contributing.md"], re.S)[1]
    assert re.sub(r"(?m)^   ", "", shown) in (ROOT / "hil/examiner/checks/forces.py").read_text()
