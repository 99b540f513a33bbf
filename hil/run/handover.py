"""What a scenario hands over with the locomotive."""

from hal.ports import Wiring
from hil.files.consists.report import consist_report
from hil.files.scenario.loading import Scenario
from onboard.handover import Handover
from onboard.track.database import TrackDatabase
from onboard.track.features import SIGNS

_OVERSPEED_ABOVE_MPH = 7.0  # so that PTC, where it is active, acts first


def starting_track(scenario: Scenario, database: TrackDatabase) -> str:
    start = scenario.file.start
    return start.track or database.tracks_at(start.milepost)[0].id


def handover_of(
    scenario: Scenario, database: TrackDatabase, wiring: Wiring, session: str
) -> Handover:
    """`database` is of the true territory. The onboard's own copy may be out of date."""
    file, start = scenario.file, scenario.file.start
    same_data = scenario.onboard_territory is scenario.territory
    top_mph = consist_report(scenario.reported_consist).max_mph
    return Handover(
        database if same_data else TrackDatabase(scenario.onboard_territory),
        scenario.rules.onboard,
        wiring.key,
        wiring.locomotive,
        session,
        start.employee,
        start.ptc,
        file.office.train_id,
        starting_track(scenario, database),
        SIGNS[start.direction],
        start.departure_test == "due",
        start.eot_id if start.eot == "armed" else None,
        start.overspeed_mph or top_mph + _OVERSPEED_ABOVE_MPH,
        start.milepost,
    )
