"""The links of an ALTRIOS network, in the spellings of each of its releases."""

from pathlib import Path
from typing import Annotated, Any

from pydantic import (
    AliasChoices,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    model_validator,
)

from hal.files.bad_input import BadInput
from hil.files.lines.altrios_content import content_of

FREIGHT = "Freight"


def _named(name: str, unit: str, most: float) -> Any:
    """Earlier releases of ALTRIOS left the unit off each key."""
    return Field(validation_alias=AliasChoices(f"{name}_{unit}", name), ge=-most, le=most)


def bare_index(value: Any) -> Any:
    return value.get("idx", value) if isinstance(value, dict) else value


def _by_train_type(sets: Any) -> Any:
    """Up to 0.1.6 they are a list, in which each names its kind of train."""
    if isinstance(sets, list) and all(isinstance(each, dict) for each in sets):
        return {str(each.get("train_type", FREIGHT)): each for each in sets}
    return sets


Index = Annotated[int, BeforeValidator(bare_index)]


class _Part(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _null_is_absent(cls, data: Any) -> Any:
        if isinstance(data, dict) and None in data.values():
            return {key: value for key, value in data.items() if value is not None}
        return data


class Height(_Part):
    offset_m: float = _named("offset", "meters", 1e7)
    elev_m: float = _named("elev", "meters", 1e4)


class Bearing(_Part):
    offset_m: float = _named("offset", "meters", 1e7)
    radians: float = _named("heading", "radians", 100)


class SpeedLimit(_Part):
    from_m: float = _named("offset_start", "meters", 1e7)
    to_m: float = _named("offset_end", "meters", 1e7)
    mps: float = _named("speed", "meters_per_second", 1000)


class SpeedSet(_Part):
    speed_limits: list[SpeedLimit] = []
    speed_params: list[Any] = []  # conditions on the train's mass or axles
    is_head_end: bool = False


class Link(_Part):
    idx_curr: Index
    idx_next: Index = 0
    idx_next_alt: Index = 0
    idx_prev: Index = 0
    length_m: Annotated[float, Field(ge=0)] = _named("length", "meters", 1e7)
    elevs: list[Height] = []
    headings: list[Bearing] = []
    speed_set: SpeedSet | None = None
    speed_sets: Annotated[dict[str, SpeedSet], BeforeValidator(_by_train_type)] = {}

    @property
    def speeds(self) -> SpeedSet:
        """Those for every train; or for freight; or else the slowest that it has."""

        def lowest_mps(each: SpeedSet) -> float:
            return min((abs(limit.mps) for limit in each.speed_limits), default=1e9)

        slowest = min(self.speed_sets.values(), key=lowest_mps, default=SpeedSet())
        return self.speed_set or self.speed_sets.get(FREIGHT) or slowest


def load_links(path: Path) -> dict[int, Link]:
    content = content_of(path)
    if isinstance(content, list) and len(content) == 2 and isinstance(content[1], list):
        content = content[1]  # the first is its tolerances
    if not isinstance(content, list) or not content:
        geographic = isinstance(content, dict) and "Feature" in str(content.get("type"))
        cause = f"is {'GeoJSON, ' * geographic}not an ALTRIOS network"
        raise BadInput(cause, "Give a list of links, as ALTRIOS saves it.", path)
    links: dict[int, Link] = {}
    for number, each in enumerate(content):
        try:
            link = Link.model_validate(each)
        except ValidationError as error:
            fault = error.errors()[0]
            cause = f"link {number}, {' '.join(map(str, fault['loc']))}: {fault['msg'].lower()}"
            raise BadInput(cause, "Check that it is an ALTRIOS network.", path) from None
        if links.setdefault(link.idx_curr, link) != link:
            raise BadInput(f"two links have the index {link.idx_curr}", "Keep one.", path)
    links.pop(0, None)  # it stands for no link
    return links
