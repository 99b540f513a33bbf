"""The cab's sound in a terminal, through mock players."""

import os
import time

import numpy as np
import pytest

from hil.files.scenario.loading import load_scenario
from hil.run.run import virtual_run
from hil.training.actions import Press
from hil.training.trainee_run import TraineeRun
from screens.sound.cab_causes import ViewEar
from screens.sound.cab_sound import CabSound
from screens.sound.player import Player
from screens.sound.world_causes import Ear
from tests.screens.sound.test_wav import heard
from tests.terminal import Terminal

KEEPS = 'exec /bin/cat >> "$0.raw"'
FAILS = 'echo "no such device" >&2; : > "$0.tried"; exit 1'


@pytest.fixture
def players(tmp_path, monkeypatch):
    (folder := tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", str(folder))

    def players(**scripts):
        for name, script in scripts.items():
            (folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (folder / name).chmod(0o755)
        return folder

    return players


def until(holds):
    for _ in range(3000):
        if holds():
            return
        time.sleep(0.02)
    raise AssertionError("it never came about")


def played(path):
    data = path.read_bytes() if path.exists() else b""
    return np.r_[0, np.frombuffer(data[: len(data) // 2 * 2], "<i2") / 32767]


@pytest.mark.long
@pytest.mark.parametrize(
    "first",
    [FAILS, "exec /bin/sleep 600", "exec /usr/bin/head -c 9600"],
    ids=["fails", "sticks", "dies"],
)
def test_the_next_player_takes_over_without_a_word(players, stack, capfd, first):
    folder, player = players(paplay=first, aplay=KEEPS), Player()
    stack.callback(player.close)
    player.play({"horn": 1.0})
    until(lambda: heard(played(folder / "aplay.raw"), "horn") and player.works)
    assert not CabSound(speaker=player).wants_the_terminals_bell
    assert capfd.readouterr() == ("", "")


def test_with_no_device_there_is_only_the_terminals_bell(players, capfd):
    folder, player = players(aplay=FAILS), Player()
    player.play({"horn": 1.0})
    until((folder / "aplay.tried").exists)
    player.close()
    assert CabSound(speaker=player).wants_the_terminals_bell
    assert not CabSound(speaker=player, muted=True).wants_the_terminals_bell
    assert capfd.readouterr() == ("", "")


def test_the_horn_is_heard_from_the_view_too_and_not_while_paused():
    run, ear = TraineeRun(virtual_run(load_scenario("ptc-15-horn"), hands_off=True)), Ear()
    run.act(Press("long_blast"))
    run.run.advance(0.5)
    assert "horn" in ear.hear_while_running(run) and "horn" in ViewEar().hear(run.run.world.view())
    run.pacer.paused = True
    assert ear.hear_while_running(run) == {}


@pytest.mark.long
@pytest.mark.skipif(os.name != "posix", reason="it needs a pseudo-terminal")
def test_a_cab_opened_muted_plays_its_horn_after_m_and_falls_silent_at_the_next(players, tmp_path):
    raw = players(aplay=KEEPS) / "aplay.raw"
    with Terminal(["cab", "ptc-15-horn", "--drive", "--mute"], tmp_path) as cab:
        cab.until_shown(b"HORN")
        assert not raw.exists()
        cab.type(b"Mhh")
        cab.until(lambda: heard(played(raw), "horn"))
        cab.type(b"M")
        cab.until(lambda: not played(raw)[-2400:].any())
        cab.type(b"q")
        assert cab.exit_code() == 0
