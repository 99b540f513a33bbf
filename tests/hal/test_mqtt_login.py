"""Against a real Mosquitto, with users, TLS and topics that are denied."""

import asyncio
import json
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path
from types import SimpleNamespace

import aiomqtt
import pytest

from hal.files.bad_input import BadInput
from hal.live import mqtt
from hal.live.mqtt import MqttClient
from hal.rig_file import load_rig
from hil.recording.container import Container
from tests.links import comes_true, free_port, mosquitto, need, started

PASSWORD = "c0rrect hörse"
LOGIN = 'username = "bench", password_env = "BENCH_PASSWORD"'
PLUGINS = [
    each
    for at in ("", "*/")
    for each in Path("/usr/lib").glob(f"{at}mosquitto_dynamic_security.so")
]


def serve(stack, folder, settings, port):
    (folder / "mosquitto.conf").write_text(
        f"user root\n{settings}"
    )  # else root's files are closed to it
    process = started(
        stack, [mosquitto(port)[0], "-c", "mosquitto.conf"], cwd=folder, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with socket.socket() as caller:
            if caller.connect_ex(("127.0.0.1", port)) == 0:
                return process
        time.sleep(0.01)
    pytest.fail("Mosquitto did not start")


@pytest.fixture(scope="module")
def broker(tmp_path_factory):
    need("mosquitto", "mosquitto_passwd", "openssl")
    folder, plain, tls = tmp_path_factory.mktemp("broker"), free_port(), free_port()
    for name in "ca", "stranger":
        request = "openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2"
        names = f"-subj /CN={name} -addext subjectAltName=IP:127.0.0.1 -keyout {name}.key -out {name}.pem"
        subprocess.run(f"{request} {names}".split(), cwd=folder, check=True, capture_output=True)
    subprocess.run(
        ["mosquitto_passwd", "-c", "-b", folder / "users", "bench", PASSWORD], check=True
    )
    (folder / "acl").write_text("user bench\ntopic headend/#\n")
    settings = f"password_file users\nacl_file acl\nlistener {plain} 127.0.0.1\n"
    with ExitStack() as stack:
        serve(
            stack,
            folder,
            settings + f"listener {tls} 127.0.0.1\ncertfile ca.pem\nkeyfile ca.key\n",
            tls,
        )
        yield SimpleNamespace(folder=folder, plain=plain, tls=tls)


@pytest.fixture
def rig(broker, monkeypatch):
    """Beside the certificates, which is not the working directory."""
    monkeypatch.setenv("BENCH_PASSWORD", PASSWORD)
    monkeypatch.setenv("WRONG", PASSWORD + "!")

    def rig(keys, more=""):
        path = broker.folder / "rig.toml"
        path.write_text(f"format = 1\nmqtt = {{ {keys.format(**vars(broker))} }}\n{more}")
        return path

    return rig


def client_of(path, topic="headend/t"):
    client, heard = MqttClient(load_rig(path).mqtt), []
    client.listen(topic, heard.append)
    return client, heard


@pytest.mark.parametrize(
    "keys",
    [
        "port = {plain}",
        'port = {tls}, tls = true, ca_file = "ca.pem"',
        'port = {tls}, ca_file = "ca.pem"',
    ],
)
async def test_a_user_with_the_password_is_let_in(rig, keys):
    client, heard = client_of(rig(f"{LOGIN}, {keys}"))
    async with client.kept_open():
        client.publish("headend/t", long := b"x" * 100_000)
        client.publish("headend/t", b"short")
        await comes_true(lambda: len(heard) == 2)
    assert heard == [long, b"short"]


@pytest.mark.parametrize(
    ("keys", "told"),
    [
        ("port = {plain}", "not authorised by the MQTT broker at 127.0.0.1:.* without a user name"),
        ('port = {plain}, username = "bench"', "not authorised .* as 'bench'.* give a password_env"),
        ('port = {plain}, username = "bench", password_env = "WRONG"', "not authorised .* the password in WRONG"),
        ('username = "bench", password_env = "NOT_SET"', "the variable NOT_SET, named by password_env, is not set"),
        (LOGIN + ", port = {tls}, tls = true", "certificate .* is not trusted .*ca_file"),
        (LOGIN + ', port = {tls}, ca_file = "stranger.pem"', "certificate .* is not trusted .*ca_file"),
        (LOGIN + ', port = {tls}, ca_file = "ca.pem", host = "localhost"', "not trusted .* the name that is on the certificate"),
        ('ca_file = "users"', "users: holds no certificate"),
        ('ca_file = "absent.pem"', "absent.pem: cannot be read"),
        ('ca_file = "ca.pem", tls = false', "line 2: ca_file is of no use without TLS"),
        ('password_env = "BENCH_PASSWORD"', "line 2: a password needs a user"),
        (f'username = "bench", password = "{PASSWORD}"', "Did you mean 'password_env'"),
        (f'username = "bench", password_env = "{PASSWORD}"', "password_env is not a variable's name"),
        (f'host = "mqtts://bench:{PASSWORD}@localhost"', "host is not a host's name"),
    ],
)  # fmt: skip
async def test_a_refusal_is_told_as_what_it_is_with_no_wait_and_no_password(
    rig, monkeypatch, keys, told
):
    monkeypatch.setattr(mqtt, "_CONNECT_S", 3600)
    with pytest.raises(BadInput, match=told) as raised:
        async with asyncio.timeout(60), client_of(rig(keys))[0].kept_open():
            pass
    assert "c0rrect" not in str(raised.value)


@pytest.mark.long
@pytest.mark.parametrize(
    ("keys", "told"),
    [("port = {tls}", "give tls = true"), ("port = {plain}, tls = true", "answers at .* with TLS")],
)
async def test_tls_at_one_end_only_is_pointed_out(rig, keys, told):
    with pytest.raises(BadInput, match=told):
        async with client_of(rig(keys))[0].kept_open():
            pass


def test_tls_has_its_own_usual_port(write):
    assert load_rig(write("rig.toml", "format = 1\nmqtt.tls = true")).mqtt.port == 8883


async def test_a_refused_subscription_is_named_unless_it_is_not_needed(stack, tmp_path, write):
    if not PLUGINS:
        pytest.skip("Mosquitto's dynamic security plugin is not installed")
    write("rights.json", json.dumps({"defaultACLAccess": {"subscribe": False}}))
    settings = f"plugin {PLUGINS[0]}\nplugin_opt_config_file rights.json\nallow_anonymous true\n"
    serve(stack, tmp_path, settings + f"listener {(port := free_port())} 127.0.0.1\n", port)
    path = write("rig.toml", f"format = 1\nmqtt.port = {port}")
    with pytest.raises(BadInput, match=r"not authorised .* to subscribe to headend/t"):
        async with client_of(path)[0].kept_open():
            pass
    (client := MqttClient(load_rig(path).mqtt)).listen("headend/t", print, needed=False)
    async with client.kept_open():
        assert not client.state.down


async def test_a_topic_that_is_granted_and_then_dropped_in_silence_is_named(rig, monkeypatch):
    monkeypatch.setattr(mqtt, "_ECHO_S", 0.05)
    client, _ = client_of(rig(LOGIN + ", port = {plain}"), "denied")
    async with client.kept_open():
        await comes_true(lambda: client.publish("denied", b"x") or client.state.down)
    assert "not authorised for denied" in client.state.down


async def test_a_message_that_was_retained_before_we_came_is_passed_over(rig, broker):
    client, heard = client_of(rig(LOGIN + ", port = {plain}"), "headend/kept")
    async with aiomqtt.Client(
        "127.0.0.1", broker.plain, username="bench", password=PASSWORD
    ) as other:
        await other.publish("headend/kept", b"old", qos=1, retain=True)
        async with client.kept_open():
            await other.publish("headend/kept", b"new", retain=True)
            await comes_true(lambda: heard)
    assert heard == [b"new"]


@pytest.mark.long
def test_a_run_over_tls_passes_and_keeps_the_password_out_of_its_recording(
    rig, headend, write, tmp_path
):
    scenario = write(
        "s.toml",
        """format = 1\nterritory = "test-track"\nconsist = "light-engine"\nduration_s = 3\nstart.milepost = 2.0
        expect = [{ never = "trouble contains 'office'" }]""",
    )
    path = rig(LOGIN + ', port = {tls}, ca_file = "ca.pem"')
    result = headend("run", scenario, "--rig", path, "--record", "r.mcap", "--json")
    assert result.returncode == 0, result.stdout
    entries = [data for _, _, data in Container(tmp_path / "r.mcap")]
    assert entries and b"c0rrect" not in b"".join(
        [*entries, (tmp_path / "r.mcap").read_bytes(), result.stdout.encode()]
    )


@pytest.mark.long
@pytest.mark.parametrize(
    "command",
    [
        "run first-run",
        "doctor",
        "onboard first-run --no-display",
        "standin office --scenario first-run",
    ],
)
def test_each_command_says_that_it_is_not_authorised(rig, headend, command):
    more = 'can = { interface = "virtual", channel = "x" }\ndevices.office.outside = true'
    path = rig(
        'port = {plain}, username = "bench", password_env = "WRONG", key = "sixteen or more letters"',
        more,
    )
    result = headend(*command.split(), "--rig", path)
    assert (
        result.returncode == 2
        and "not authorised" in result.stderr
        and "c0rrect" not in result.stderr
    )
