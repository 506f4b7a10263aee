"""The inputs that the plants of Gupta (2011), ch. 5, share. Each has its place in that thesis."""

from studies.declare.values import Value

_Values = dict[str, tuple[Value, str]]

ANY_PLANT: _Values = {
    "heat_pump": ("constant", "§5.4.1"),
    "maintenance_rate": (0.0, "§5.6.1.3"),
    "house_peak_kw": (17.6, "§5.6.1.1: 5 tons"),
    "grid_emissions_kg_kwh": (0.434, "Arizona's region in eGRID2019, since the factor for 2007 is not printed"),
}
SOLAR_PLANT: _Values = {
    **ANY_PLANT,
    "sky_model": ("isotropic", "assumption: the thesis gives neither a sky model nor a tilt"),
    "degradation_rate": (0.0, "§5.6"),
}
COLLECTOR_PLANT: _Values = {
    **SOLAR_PLANT,
    "incidence_modifier": (0.0, "eq. 5.1"),
    "collector_pump_w_m2": (0.0, "§5.6.1.2"),
}
THERMAL_PLANT: _Values = {
    **COLLECTOR_PLANT,
    "chiller": ("constant-cop", "eq. 5.7"),
    "backup": ("gas", "§5.3.1"),
    "machine_price_fixed": (20000.0, "Table 5.3"),
}
