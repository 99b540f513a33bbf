"""Cars that stand on the line when a scenario begins."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from hal.files.toml_model import Mistake, Name, Table
from hil.files.scenario.actions import Count, CutName, RegulatingPsi
from onboard.track.database import TrackDatabase
from onboard.track.features import Milepost
from onboard.track.footprint import Footprint, lined_for_the_move
from onboard.units import FT_PER_MILE

MOST_CUTS = 200


class StandingCut(Table):
    id: CutName
    consist: Annotated[str, Field(pattern=r"^[^\x00-\x1f]{1,1000}$")]
    milepost: Milepost  # of its lower end
    track: Name | None = None
    hand_brakes: Count = 0
    charged: bool = False
    charged_psi: RegulatingPsi | None = None  # absent: as the train's

    @model_validator(mode="after")
    def _has_the_air_it_names(self) -> Self:
        if self.charged_psi and not self.charged:
            raise Mistake("this cut is not charged", "Add charged = true.", ("charged_psi",))
        return self

    def footprint(self, database: TrackDatabase, length_ft: float) -> Footprint:
        return lying(database, self.track, self.milepost, self.milepost + length_ft / FT_PER_MILE)


def lying(database: TrackDatabase, track: str | None, from_mp: float, to_mp: float) -> Footprint:
    footprint = Footprint(database, track or database.tracks_at(from_mp)[0].id, from_mp)
    footprint.move_to(from_mp, to_mp, lined_for_the_move)
    return footprint
