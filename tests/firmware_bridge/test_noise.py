"""Noise on a serial line costs only the message that it spoils."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_bridge.eot import FrontPacket, RearPacket
from firmware_bridge.modem import ModemReader, modem_line
from firmware_bridge.nmea import Fix, FixReader, rmc_sentence


def packet_line(number):
    address = number * 7919 % 100_000
    return modem_line(
        RearPacket(address, number % 128) if number % 3 else FrontPacket(address, number % 2 == 1)
    )


def fix_line(number):
    return rmc_sentence(number, Fix(36 + number / 1e4, -96.0, number % 80, 90.0))


LINKS = pytest.mark.parametrize(
    ("reader", "line"), [(ModemReader, packet_line), (FixReader, fix_line)]
)
noises = (
    st.binary(max_size=40)
    | st.lists(st.sampled_from([b"R", b"F", b"f", b"0", b"$", b"*", b",", b"\r", b"\n", b"\0", b"\xff", b"$GPRMC,"])).map(b"".join)
    | st.sampled_from([b"\xff" * 3000, b"F" * 100, b"$GPRMC," + b"0" * 3000])
)  # fmt: skip
# Where a message is struck, how many of its bytes are lost there, and what comes instead.
blows = st.none() | st.tuples(st.floats(0, 1), st.sampled_from([0, 1, 5, 999]), noises)


@LINKS
@given(
    st.lists(
        st.tuples(st.integers(0, 9999), noises, blows), max_size=6, unique_by=lambda each: each[0]
    ),
    st.integers(1, 200),
)
def test_every_unspoilt_message_is_read_once_and_in_order(reader, line, sent, size):
    stream, whole, spoilt = b"", [], 0
    for number, between, blow in sent:
        data = line(number)
        if blow:
            at, spoilt = int(blow[0] * len(data)), spoilt + 1
            data = data[:at] + blow[2] + data[at + blow[1] :]
        else:
            (message,) = reader().feed(data)
            whole.append(message)
        stream += between + data
    feed = reader().feed
    heard = [each for at in range(0, len(stream), size) for each in feed(stream[at : at + size])]
    assert [each for each in heard if each in whole] == whole
    assert len(heard) <= len(whole) + spoilt


@LINKS
def test_no_byte_in_any_place_makes_a_false_message_or_costs_the_next(reader, line):
    for number in 3, 4:
        good, after = line(number), line(5)
        both = reader().feed(good + after)
        for at in range(len(good)):
            for byte in b"\0\n\r$*,.07FRf\x7f\x80\xff":
                for rest in good[at:], good[at + 1 :], b"":
                    assert reader().feed(good[:at] + bytes([byte]) + rest + after) in (
                        both,
                        both[1:],
                    )


@LINKS
def test_a_message_that_lost_its_line_end_is_not_late(reader, line):
    assert len(reader().feed(line(1).rstrip())) == 1


def test_the_modem_counts_each_line_that_had_no_packet():
    reader, good = ModemReader(), packet_line(1)
    for byte in good + good[:9] + b"\r\n" + b"\xff" + good + b"hello\n":
        reader.feed(bytes([byte]))
    assert reader.rejected == 2
