"""A class in a real browser."""

import asyncio
import shutil
import socket
import subprocess
import sys
import time

import psutil
import pytest

from hil.recording.debrief import debrief_of
from hil.recording.recording import Recording
from hil.recording.verification import verify
from hil.training.classroom import roll_call

webdriver = pytest.importorskip("selenium.webdriver", reason="selenium is not installed")
CHROMIUM, DRIVER = shutil.which("chromium"), shutil.which("chromedriver")
pytestmark = [
    pytest.mark.long,
    pytest.mark.skipif(not (CHROMIUM and DRIVER), reason="Chromium or its driver is not installed"),
]
# The terminal is drawn on a canvas, so what it was sent is kept for the test to read.
KEEP_WHAT_IS_SHOWN = """
window.shown = "";
window.WebSocket = class extends WebSocket {
  constructor(url) {
    super(url);
    this.addEventListener("message", event => shown += new TextDecoder().decode(event.data));
  }
};
"""
# Invented, and slow to go wrong: the test's own pace must not decide the mark.
LESSON = """format = 1
title = "Stop and hold"
territory = "school"
consist = "local"
duration_s = 600
until = "speed_mph < 0.1 and independent == 1"
[lesson]
pass_mark = 70
[start]
milepost = 7.0
speed_mph = 8
[[expect]]
finally = "speed_mph < 0.1 and independent == 1"
goal = "Stop, and hold the train"
"""


def until(holds):
    for _ in range(1500):
        if found := holds():
            return found
        time.sleep(0.2)
    raise AssertionError("it never came about")


def cab():
    return until(lambda: [*asyncio.run(roll_call()).values()])[0]


@pytest.fixture
def chromium():
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    for flag in "headless", "no-sandbox", "disable-dev-shm-usage", "disable-background-networking":
        options.add_argument(f"--{flag}")
    options.add_argument("--window-size=900,620")
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as browser:
        browser.execute_cdp_cmd(
            "Page.addScriptToEvaluateOnNewDocument", {"source": KEEP_WHAT_IS_SHOWN}
        )
        yield browser


@pytest.fixture
def serve(tmp_path, write, stack):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]

    def serve():
        command = [sys.executable, "-m", "screens", "serve", write("stop.toml", LESSON)]
        server = subprocess.Popen(
            [*command, "--port", str(port)], cwd=tmp_path, stdout=subprocess.PIPE, text=True
        )
        stack.enter_context(server)
        stack.callback(server.terminate)
        return server, *(server.stdout.readline().split()[1] for _ in range(2))

    return serve


def test_reloaded_and_with_its_server_killed_a_run_passes_with_one_whole_recording(
    chromium, serve, tmp_path
):
    def shows(words):
        until(lambda: chromium.execute_script("return window.shown?.includes(arguments[0])", words))

    def press(keys):
        webdriver.ActionChains(chromium).send_keys(keys).perform()

    def goes_on_from(before):
        shows("Your run is waiting")
        waiting = cab()
        assert waiting.state == "waiting" and waiting.handles == before.handles
        assert waiting.t_s >= before.t_s - 0.5 and cab().t_s == waiting.t_s
        press("\n")
        until(lambda: cab().t_s > waiting.t_s + 1)
        return waiting.t_s

    server, entrance, _ = serve()
    chromium.get(entrance)
    chromium.find_element("name", "trainee").send_keys("Lee\n")
    shows("To pass:")
    address = chromium.current_url
    press("\n")
    until(lambda: cab().t_s > 1)
    press("db")
    until(lambda: "minimum" in cab().handles)

    before = cab()
    chromium.refresh()
    goes_on_from(before)

    before, (process,) = cab(), psutil.Process(server.pid).children()
    process.kill()
    server.kill()
    until(lambda: chromium.find_element("id", "lost").is_displayed())
    chromium.execute_script("shown = ''")
    _, _, desk = serve()
    goes_on_from(before)  # the page comes back by itself
    assert chromium.current_url == address

    press("b++")
    until(lambda: cab().speed_mph < 0.1)
    press("i")
    shows("PASSED")
    (recording,) = (tmp_path / "recordings").glob("*.mcap")
    debrief = debrief_of(recording)
    assert debrief.finished and debrief.verdict.passed
    assert sum(each.kind == "interruption" for each in debrief.events) >= 2
    assert verify(Recording(recording))[2:] == ("whole", None)
    chromium.refresh()
    assert chromium.current_url == f"{address}/debrief"
    chromium.get(desk)
    chromium.get(f"{entrance}desk/class")
    assert "Lee" in chromium.find_element("tag name", "body").text
