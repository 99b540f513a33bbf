import asyncio
import io
import os
import signal
import subprocess
import sys
import threading
import time

import aiohttp
import psutil
import pytest
from textual.drivers._writer_thread import MAX_QUEUED_WRITES, WriterThread

from hil.files.scenario.loading import load_scenario
from hil.recording.debrief import debrief_of
from hil.recording.verification import verify
from hil.run.run import virtual_run
from hil.training.classroom import call, roll_call
from hil.training.desk_line import obey
from hil.training.messages import Order
from hil.training.trainee_run import TraineeRun
from screens.cli.terminal import Unfailing
from screens.web.classroom import Classroom
from screens.web.tickets import Tickets

NAME = "<b>=1+1[red] $(touch x)'"


@pytest.fixture
def server(tmp_path, request):
    command = [sys.executable, "-m", "screens", "serve", "04-service-stop", "--port", "0"]
    command += getattr(request, "param", [])
    with subprocess.Popen(
        [*command, "--token", "class-of-79"], cwd=tmp_path, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            yield server
        finally:
            server.send_signal(signal.SIGINT)


@pytest.fixture
def served(server):
    return [server.stdout.readline().split()[1] for _ in range(2)]


def browser():
    return aiohttp.ClientSession(cookie_jar=aiohttp.CookieJar(unsafe=True))


async def test_a_trainee_with_the_token_drives_is_seen_from_the_desk_and_cannot_reach_it(
    served, tmp_path
):
    (entrance, desk), site = served, served[0].partition("/?")[0]
    async with browser() as trainee, browser() as instructor, asyncio.timeout(200):
        assert (await trainee.get(site)).status == 403
        assert "Stopping at a signal" in await (await trainee.get(entrance)).text()
        for path in "/desk", "/desk/socket", "/desk/class", "/desk?key=class-of-79":
            assert (await trainee.get(site + path)).status == 403
        form = {"trainee": NAME, "lesson": "0"}
        assert (
            await trainee.post(site, data=form, headers={"Origin": "http://other.invalid"})
        ).status == 403
        assert (await trainee.post(site, data=form | {"lesson": "1"})).status == 400
        cab = (await trainee.post(site, data=form)).url
        async with trainee.ws_connect(cab / "socket") as socket:

            async def until_shown(words):
                while words not in (await socket.receive()).data:
                    pass

            await until_shown(b"To pass:")
            await socket.send_json(["stdin", "\r"])
            await until_shown("×1".encode())  # not the speed, which may change before it is drawn
            ((line, status),) = (await roll_call()).items()
            await call(line, Order(step='fault = { kind = "hose_parted", car = 3 }', paused=False))
            await until_shown(b"TRAIN LINE")
            await socket.send_json(["stdin", "q"])
            async for _ in socket:
                pass
        assert status.trainee == NAME and not (tmp_path / "x").exists()
        assert "Fault: hose_parted (car 3)" in await (await trainee.get(cab / "debrief")).text()
        await instructor.get(desk)
        assert "&lt;b&gt;=1+1[red]" in await (await instructor.get(f"{site}/desk/class")).text()


async def test_a_cab_does_not_outlive_a_killed_server(server, served):
    async with browser() as trainee, asyncio.timeout(200):
        site = (await trainee.get(served[0])).url
        cab = (await trainee.post(site, data={"trainee": "Lee", "lesson": "0"})).url
        async with trainee.ws_connect(cab / "socket") as socket:
            while b"To pass:" not in (await socket.receive()).data:
                pass
            (process,) = psutil.Process(server.pid).children()
            server.kill()
    try:
        await asyncio.to_thread(process.wait, 30)
    except psutil.TimeoutExpired:  # where nothing reaps orphans
        status = process.status()
        process.kill()
        assert status == psutil.STATUS_ZOMBIE


def test_beyond_loopback_it_will_not_start_without_a_token(headend):
    result = headend("serve", "--host", "0.0.0.0")
    assert result.returncode == 2 and "--token" in result.stderr


async def shown_until(socket, words):
    shown = b""
    while words not in shown:
        shown += await socket.receive_bytes()
    return shown


async def the_cab(state):
    while True:
        for each in (await roll_call()).values():
            if each.state == state:
                return each
        await asyncio.sleep(0.2)


async def listen(socket):
    async for _ in socket:
        pass
    return socket.close_code


@pytest.mark.long
@pytest.mark.parametrize("server", [["--exam", "--seats", "1"]], indirect=True)
async def test_an_exam_waits_hidden_for_a_silent_browser_or_another_tab_and_tells_of_each(
    server, served, tmp_path
):
    async with browser() as trainee, asyncio.timeout(400):
        site = (await trainee.get(served[0])).url
        cab = (await trainee.post(site, data={"trainee": "Lee", "lesson": "0"})).url
        first = await trainee.ws_connect(cab / "socket")
        await shown_until(first, b"To pass:")
        await first.send_json(["stdin", "\r"])
        await shown_until(first, "×1".encode())
        for junk in "{", "[]", '["resize", {"width": "x", "height": -1}]', '["stdin", 1]':
            await first.send_str(junk)
        silent = await the_cab("waiting")  # a socket that is not read answers no ping
        await shown_until(first, b"the cab is hidden")
        listening = asyncio.create_task(listen(first))
        assert (await trainee.get(cab / "debrief")).status == 409
        assert cab.path in await (await trainee.get(site)).text()

        second = await trainee.ws_connect(cab / "socket")
        assert b"THROTTLE" not in (await shown_until(second, b"is recorded")).upper()
        assert await listening == 4000
        listening = asyncio.create_task(listen(second))
        assert (await the_cab("waiting")).t_s == silent.t_s
        assert (await trainee.get(cab / "free")).status == 409
        await second.send_json(["stdin", "\r"])
        await the_cab("×1")
        await second.send_json(["stdin", "q"])
        assert await listening == 1000
        assert (await trainee.get(cab)).url == cab / "debrief"
    (recording,) = (tmp_path / "recordings").glob("*.mcap")
    debrief = debrief_of(recording)
    assert not debrief.finished and verify(debrief.recording)[2:] == ("whole", None)
    assert sum(each.kind == "interruption" for each in debrief.events) >= 2


@pytest.mark.long
@pytest.mark.parametrize("server", [["--seats", "1"]], indirect=True)
async def test_a_cab_that_hangs_gives_up_its_seat_and_can_be_opened_again(server, served):
    async with browser() as trainee, asyncio.timeout(400):
        site = (await trainee.get(served[0])).url
        cab = (await trainee.post(site, data={"trainee": "Lee", "lesson": "0"})).url
        async with trainee.ws_connect(cab / "socket") as socket:
            await shown_until(socket, b"To pass:")
            (process,) = psutil.Process(server.pid).children()
            process.suspend()
            assert (await trainee.post(site, data={"trainee": "Al", "lesson": "0"})).status == 503
        while True:
            if (await trainee.post(site, data={"trainee": "Al", "lesson": "0"})).ok:
                break
            await asyncio.sleep(0.5)
        assert not process.is_running()
        async with trainee.ws_connect(cab / "socket") as socket:
            await shown_until(socket, b"To pass:")


@pytest.mark.long
async def test_a_run_whose_browser_has_closed_waits_on_the_desk_until_it_is_quit(served):
    async with browser() as trainee, asyncio.timeout(400):
        site = (await trainee.get(served[0])).url
        cab = (await trainee.post(site, data={"trainee": "Lee", "lesson": "0"})).url
        async with trainee.ws_connect(cab / "socket") as socket:
            await shown_until(socket, b"To pass:")
        assert (await the_cab("waiting")).trainee == "Lee"
        ((line, _),) = (await roll_call()).items()
        assert "Lee has closed the browser" in (await call(line, Order(paused=True))).refusal
        async with trainee.ws_connect(cab / "socket") as socket:
            await shown_until(socket, b"To pass:")
            assert line not in await roll_call()
            await socket.send_json(["stdin", "\r"])
            await shown_until(socket, "×1".encode())
            await socket.send_json(["stdin", "q"])
            await listen(socket)
        assert await roll_call() == {}


async def test_a_new_server_shows_the_desk_the_runs_of_the_last_twelve_hours(tmp_path):
    for name, hours_ago in ("Lee", 1), ("Kim", 13):
        ticket = Tickets(tmp_path).issue(name, "04-service-stop", exam=False)
        status = obey(TraineeRun(virtual_run(load_scenario(ticket.lesson)), name), Order())
        ticket.last_status.write_text(status.model_dump_json())
        os.utime(ticket.last_status, (0, time.time() - 3600 * hours_ago))
    (classroom := Classroom({}, tmp_path, 1, False)).open()
    await the_cab("waiting")
    assert [each.trainee for each in (await roll_call()).values()] == ["Lee"]
    await classroom.dismiss()
    assert await roll_call() == {}


def test_a_terminal_that_vanishes_does_not_block_the_display():
    near, far = os.openpty()
    os.close(near)
    terminal = io.TextIOWrapper(io.FileIO(far, "w"), write_through=True)
    (writer := WriterThread(Unfailing(terminal))).start()

    def draw():
        for _ in range(3 * MAX_QUEUED_WRITES):
            writer.write("x")
        writer.stop()

    (display := threading.Thread(target=draw, daemon=True)).start()
    display.join(60)
    assert not display.is_alive()
    terminal.close()
