import tomllib

import jsonschema
import pytest

from hal.files.bad_input import BadInput
from hil.files.library import built_ins, starters
from screens.cli.check import check_file
from screens.cli.new import schema_of, write_starter

SHELVES = {
    "scenario": "scenarios",
    "lesson": "lessons",
    "territory": "territories",
    "matrix": "matrices",
}


@pytest.mark.parametrize("kind", starters())
def test_a_starter_is_valid_and_is_never_written_over(kind, tmp_path, capsys):
    path = tmp_path / starters()[kind].name
    write_starter(kind, path)
    check_file(str(path), 0, "csx", False)
    shown = capsys.readouterr().out
    assert "a valid" in shown and "Warning" not in shown and "NOT MET" not in shown
    with pytest.raises(BadInput, match="already there"):
        write_starter(kind, path)


@pytest.mark.parametrize("kind", [*SHELVES, "rig"])
def test_a_schema_accepts_every_built_in_and_refuses_an_unknown_key(kind):
    validator = jsonschema.Draft202012Validator(schema_of(kind))
    validator.check_schema(validator.schema)
    for path in [starters()[kind], *(built_ins(SHELVES[kind]).values() if kind in SHELVES else ())]:
        validator.validate(content := tomllib.loads(path.read_text()))
    assert not validator.is_valid(content | {"titel": "x"})
