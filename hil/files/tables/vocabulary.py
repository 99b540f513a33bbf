"""What railroads' charts and rosters call things."""

from hil.files.tables.words import Words
from onboard.units import FT_IN_EACH, FT_PER_MILE, MPS_PER_MPH

_PLACES = "mp mile miles mi km chainage distance dist mileage"
_MARKS = f"{_PLACES} ft feet m metres meters"
_MILES_IN_EACH = {unit: ft / FT_PER_MILE for unit, ft in FT_IN_EACH.items()}
_OTHER_WAYS = "wb nb sb north south northbound southbound northward southward"


def _pairs(firsts: str, seconds: str) -> str:
    return " ".join(f"{a}_{b}" for a in firsts.split() for b in seconds.split())


MILEPOST = Words(
    topics=f"{_PLACES} kp kilometrage "
    + _pairs("from begin start station sta stationing position location offset", _MARKS),
    neutral="from begin beginning beg start starting low at post point marker track route line "
    "cumulative cum along location no",
    units=_MILES_IN_EACH | {"kp": 1000 * _MILES_IN_EACH["m"]},
)
TO_MILEPOST = Words(
    topics=_pairs("to end ending thru high", _MARKS)
    + " "
    + _pairs("mp km chainage", "to end high")
    + " distance_end",
    neutral="post point marker track route line",
    unrelated="next go siding",
    units=_MILES_IN_EACH,
)
GRADE = Words(
    topics="grade grades gradient gradients slope grad grd incline inclination",
    neutral="track line rail profile actual signed vertical longitudinal segment section value",
    second_best="ruling average avg mean effective compensated comp equivalent eb increasing mp",
    hints="percent pct permille ft_per_mile rise fall ascending descending",
    unlike=f"{_OTHER_WAYS} max maximum min minimum decreasing up down",
    unrelated="crossing crossings xing xings separation separated steel subgrade ballast side "
    "cross complete ties tie wear",
    given_by="elevation",
    units={"ft_per_mile": 100 / FT_PER_MILE},
)
ELEVATION = Words(
    topics="elevation elevations elev el altitude alt top_rail tor",
    neutral="track rail top above sea level mean msl amsl asl profile height",
    hints="height",
    unrelated="super superelevation superelev cant curve outer clearance bridge platform tunnel "
    "wire inches mm route",
    given_by="grade",
)
CURVE = Words(
    topics="curve curves curvature curv crv",
    neutral="track horizontal horiz degree dc chord decimal",
    hints="dc doc",
    second_best="max maximum average avg",
    unrelated="no number name direction dir hand length len speed mph kmh super superelevation "
    "elevation elev cant vertical spiral type limit delta central",
    given_by="radius",
)
RADIUS = Words(
    topics="radius radii rad",
    neutral="curve curvature track horizontal horiz",
    second_best="min minimum",
    unrelated="vertical radio radial",
    given_by="curve",
)
SPEED = Words(
    topics="speed speeds spd mph kmh kph mas vmax velocity",
    neutral="limit limits lim max maximum auth authorized authorised allowed allowable permitted "
    "permissible posted track line timetable tt effective freight frt ft_train train trains "
    "permanent perm normal zone main",
    second_best="eb",
    hints="freight frt psgr passenger limit slow_order tsr psr pso knots permanent_restriction",
    unlike=f"{_OTHER_WAYS} pass pax intermodal average avg design min minimum",
    unrelated="wind weight load tons tonnage yard city height clearance length turnout siding",
    overriding="freight frt effective restriction restrictions restricted temporary temp slow "
    "tsr psr curve",
    units={"m_s": 1 / MPS_PER_MPH, "mps": 1 / MPS_PER_MPH},
)
STATION = Words(topics="station_name location_name place_name", neutral="timetable")

KIND = Words(
    topics="kind type model designation desig",
    neutral="car vehicle equipment equip eq unit loco locomotive aar umler mech mechanical code "
    "rolling stock railcar wagon or",
)
WEIGHT = Words(
    topics="weight wt wgt wght mass tons tonnes tonnage gross grs gwt gt",
    neutral="car vehicle unit railcar wagon equipment per actual current on rail",
    second_best="scale scaled estimated est",
    hints="lb lbs kg",
    unlike="tare net light empty lading load limit capacity max maximum total trailing axle",
)
LENGTH = Words(
    topics="length len lgth lngth lgt loa",
    neutral="car vehicle unit railcar wagon equipment per coupled outside overall over all "
    "coupler couplers pulling faces exterior ext",
    unlike="inside interior total cumulative train",
    units={"inches": 1 / 12, "mm": FT_IN_EACH["m"] / 1000},
)
COUNT = Words(
    topics="count qty quantity how_many "
    + _pairs("no number num nbr", "cars units vehicles wagons"),
    neutral="car cars unit units vehicle vehicles",
    unrelated="axle axles wheel wheels brake brakes container containers platform platforms well "
    "wells truck trucks lading commodity load loads piece pieces package packages seat seats "
    "passenger passengers gallons bushels county country account discount",
)
AXLES = Words(
    topics="axles axle axl",
    neutral="no number num count qty per car vehicle unit",
    unrelated="load loading weight wt tons lb lbs spacing powered power dynamic db dyn driven "
    "equivalent epa eda edba cumulative cum total arrangement config bearing size rating",
)
BRAKES = Words(
    topics="brake brakes brk brks airbrake airbrakes",
    neutral="air car status state condition cond operative working ok automatic train",
    hints="cutout inoperative inop",
    unrelated="hand handbrake parking shoe shoes type valve test tested pipe cylinder ratio force "
    "weight tons per horsepower beam rigging system brakeman db dyn dynamic dynamics",
    overriding="cutout inoperative inop",
)
DYNAMIC_BRAKE = Words(
    topics="dynamic dynamics dyn db",
    neutral="brake brakes braking brk status state condition cond operative working ok",
    unrelated="type force effort axles axle rating klb lb lbs range",
    overriding="cutout inoperative inop",
)
DYNAMIC_AXLES = Words(
    topics="dynamic_axles db_axles dyn_axles dynamic_brake_axles dyn_brake_axles edba",
    neutral="equivalent equiv rated no number count",
)
LOAD_OR_EMPTY = Words(
    topics="load_empty loaded_empty empty_load empty_loaded load_or_empty l_e e_l",
    neutral="status indicator ind code flag",
)
LOADED_WEIGHT = Words(topics=_pairs("loaded", "tons weight wt"), neutral="gross car")
HORSEPOWER = Words(
    topics="hp horsepower",
    neutral="rated rating traction unit loco locomotive",
    unrelated="ton tons tt total hep",
)
