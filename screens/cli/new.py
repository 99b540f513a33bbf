"""`headend new` and `headend schema`."""

import json
from pathlib import Path
from typing import Any

from hal.files.bad_input import BadInput, quoted, suggestion
from hal.files.toml_model import Document
from hal.rig_file import RigFile
from hil.files.library import starters
from hil.files.rules.file import RulesFile
from hil.files.scenario.file import ScenarioFile
from hil.lab.montecarlo.matrix import Matrix
from onboard.track.territory import Territory
from screens.cli.records import created

MODELS: dict[str, type[Document]] = {
    "scenario": ScenarioFile,
    "lesson": ScenarioFile,
    "territory": Territory,
    "rig": RigFile,
    "matrix": Matrix,
    "rules": RulesFile,
}


def schema_of(kind: str) -> dict[str, Any]:
    if kind not in MODELS:
        raise BadInput(f"there is no schema for {quoted(kind)}", suggestion(kind, MODELS))
    dialect = {"$schema": "https://json-schema.org/draft/2020-12/schema"}
    return dialect | MODELS[kind].model_json_schema() | {"title": f"Headend {kind}"}


def write_starter(kind: str, path: Path | None) -> None:
    if (starter := starters().get(kind)) is None:
        raise BadInput(f"there is no starter for {quoted(kind)}", suggestion(kind, starters()))
    path = path or Path(starter.name)
    if path.exists():
        raise BadInput("is already there", "Give another name.", path)
    text = starter.read_text(encoding="utf-8")
    if kind in MODELS:
        schema = path.with_name(f"headend-{kind}.schema.json")
        text = f"#:schema ./{schema.name}\n{text}"
        with created(schema) as file:
            json.dump(schema_of(kind), file, indent=1)
    with created(path) as file:
        file.write(text)
    print(f"Wrote {path}. Edit it, then: headend check {path}")
