import asyncio
import signal
import subprocess
import sys

import aiohttp
import psutil
import pytest

from hil.training.classroom import call, roll_call
from hil.training.messages import Order

NAME = "<b>=1+1[red] $(touch x)'"


@pytest.fixture
def server(tmp_path):
    command = [sys.executable, "-m", "screens", "serve", "04-service-stop", "--port", "0"]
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
