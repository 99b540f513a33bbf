import itertools
import tomllib

import pytest
from hypothesis import given
from hypothesis import strategies as st

from hal.files.bad_input import BadInput
from hal.files.text import MAX_FILE_BYTES
from hal.files.toml_lines import line_of
from hal.rig_file import load_rig

TEXT = '''a = 1  # b = 2
words = """
c = [3]
"""
list = [{ x = 1 },
        { x = "]", y = [[1], [2,
          3]] }]
[[step]]
k = 1
[[step]]
[step.set]
"quoted key" = 2
'''
RIG = "format = 1\n[devices]\ngps = { outside = true, port = 'é' }\n"


@pytest.mark.parametrize(
    ("path", "line"),
    [
        (("a",), 1), (("list", 0, "x"), 5), (("list", 1, "y", 1, 1), 7), (("step", 0, "k"), 9),
        (("step", 1, "missing"), 10), (("step", 1, "set", "quoted key"), 12), (("c",), None),
        (("step",), 8),
    ],
)  # fmt: skip
def test_a_value_is_traced_to_its_line(path, line):
    assert tomllib.loads(TEXT)
    assert line_of(TEXT, path) == line


@given(st.lists(st.sampled_from([*TEXT.splitlines(), "[", "]", "'", "=", "{"]), max_size=8))
def test_any_text_is_a_rig_or_one_clear_message(tmp_path, lines):
    path = tmp_path / "rig.toml"
    path.write_text("\n".join(["format = 1", *lines]))
    try:
        assert load_rig(path).format == 1
    except BadInput as error:
        assert str(error).startswith(str(path))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(write, encoding, line_end):
    saved = write("saved.toml", RIG.replace("\n", line_end).encode(encoding))
    assert load_rig(saved) == load_rig(write("clean.toml", RIG))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (RIG.replace("outside", "outsid"), "line 3: unknown key 'outsid'. Did you mean 'outside'?"),
        (RIG.replace("gps", "gsp"), "line 3: "),
        (RIG.replace("= 1", "= 2"), "line 1: format 2 is not one that this release reads"),
        (RIG.replace("true", "yes"), "line 3: not valid TOML"),
        (RIG.replace("gps", "alerter"), "alerter is outside, but nothing reaches it"),
        ("", "the format version is missing"),
        ("a = " + "[" * 100_000, "nested"),
        (b"\x89PNG\0\0\x01", "is a picture"),
        (b"\x7fELF\0\0\x01", "not a text file"),
        ("#" * (MAX_FILE_BYTES + 1), "over the limit"),
        ("format = 1" + "\n[[grade]]" * 50_001, "line 2: grade is over the limit, with 50,001"),
        (RIG.replace("t = 1", "t =\xa01"), "no-break or hidden space"),
        (RIG.replace("'é'", "“COM3”"), "straight quotes"),
        (RIG.replace("'é'", r'"C:\Users"'), "single quotes"),
        (RIG.replace("= 1", '= "1"'), "with no quotes"),
        (RIG.replace("outside", "OUTSIDE"), "Did you mean 'outside'?"),
        ("a." * 100_000 + "a = 1", "nested"),
        ("a = [" + "1," * 700_000 + "]", "600,000 values"),
    ],
    ids=itertools.count(),
)
def test_a_mistake_is_named_with_its_line(write, text, message):
    with pytest.raises(BadInput) as error:
        load_rig(write("rig.toml", text))
    assert message in str(error.value)
