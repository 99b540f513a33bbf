"""Railroad units and their SI values. Every conversion uses these."""

FT_PER_MILE = 5280.0
FPS_PER_MPH = FT_PER_MILE / 3600.0
LB_PER_TON = 2000.0

M_PER_FT = 0.3048
M_PER_IN = M_PER_FT / 12.0
M_PER_MILE = M_PER_FT * FT_PER_MILE
M3_PER_IN3 = M_PER_IN**3
MPS_PER_MPH = M_PER_MILE / 3600.0
KG_PER_TON = 907.18474
GRAVITY_MPS2 = 9.80665
GRAVITY_FPS2 = GRAVITY_MPS2 / M_PER_FT
N_PER_LB = KG_PER_TON * GRAVITY_MPS2 / LB_PER_TON
N_PER_KLB = 1000.0 * N_PER_LB
PA_PER_PSI = N_PER_LB / M_PER_IN**2
F_PER_K = 1.8
W_PER_HP = 745.7
ATMOSPHERE_PA = 101_325.0
AIR_PER_CFM = (
    ATMOSPHERE_PA * M_PER_FT**3 / 60.0
)  # Pa·m³ a second, in a standard cubic foot a minute


def kelvin(fahrenheit: float) -> float:
    return (fahrenheit + 459.67) / F_PER_K


def _each(worth: float, names: str) -> dict[str, float]:
    return dict.fromkeys(names.split(), worth)


# The units that a table's heading may name, each with its worth in ours.
FT_IN_EACH = _each(1, "ft feet foot") | _each(1 / M_PER_FT, "m metres meters metre meter")
MILES_IN_EACH = _each(1, "mi mile miles") | _each(1000 / M_PER_MILE, "km kilometres kilometers")
MPH_IN_EACH = _each(1, "mph") | _each(1000 / M_PER_MILE, "km_h kmh kph")
TONS_IN_EACH = (
    _each(1, "tons ton short_tons tons_short us_tons tons_us")
    | _each(1000 / KG_PER_TON, "t mt tonne tonnes metric_tons tons_metric metric_tonnes")
    | _each(1 / KG_PER_TON, "kg kgs kilograms")
    | _each(1 / LB_PER_TON, "lb lbs pounds")
    | _each(1000 / LB_PER_TON, "klb klbs kips")
    | _each(2240 / LB_PER_TON, "long_tons")
)
