"""The outputs that annual plants share."""

import math

from studies.declare.outputs import Output


def cost_parts(**meanings: str) -> tuple[Output, ...]:
    """An output `annual_NAME_cost` for each keyword, which is one of the terms that add up to the annual cost."""
    return tuple(
        Output(f"annual_{name}_cost", "$/year", f"{meaning}: a part of the annual cost", cost_part=True)
        for name, meaning in meanings.items()
    )


_LARGE_UNMET = (
    0.0101,
    "the cost and the savings do not include the load that is unmet. Give the plant a larger machine or another "
    "backup, or in a search require this share to be 0.01 or less.",
)

# fmt: off
OUTPUTS = (
    Output("annual_cost", "$/year", "annual cost: the equal yearly sum that is worth the whole cash flow"),
    Output("annual_capital_cost", "$/year", "annual capital cost: each component repaid over its own life"),
    Output("investment", "$", "investment: before any subsidy"),
    Output("cost_per_useful_kwh", "$/kWh", "cost per useful kWh: the levelised cost of the heat and cold delivered"),
    Output("solar_fraction", "-", "solar fraction: the share of the load that the sun meets", is_share=True),
    Output("unmet_fraction", "-", "unmet share of the load", is_share=True),
    Output("unmet_cooling_fraction", "-", "unmet share of the cooling", is_share=True, warn_above=_LARGE_UNMET),
    Output("unmet_heating_fraction", "-", "unmet share of the heating: hot water included", is_share=True,
           warn_above=_LARGE_UNMET),
    Output("load_kwh", "kWh/year", "load: of cooling, heating and hot water"),
    Output("electricity_kwh", "kWh/year", "electricity bought"),
    Output("gas_kwh", "kWh/year", "gas"),
    Output("emissions_kg", "kg/year", "net emissions: CO₂ equivalent in operation, less that of any export"),
    Output("primary_energy_kwh", "kWh/year", "non-renewable primary energy"),
    *cost_parts(backup="heat pump, chiller or burner", maintenance="maintenance", electricity="electricity",
                demand="demand charges", gas="gas", carbon="carbon", loan="loan"),
)
# The indicators of IEA SHC Task 53. The reference system has them too, so that it can stand beside any plant.
INDICATORS = (
    Output("primary_saving_fraction", "-", "primary energy saving: the share of the conventional system's "
           "non-renewable primary energy that is no longer bought", is_share=True),
    Output("cost_ratio", "-", "cost ratio: the annual cost over the conventional system's"),
    Output("electrical_cop", "-", "electrical COP: the heat and cold of the thermal parts, over the electricity of "
           "their pumps and fans; zero if they give none", never=-math.inf),
)
# Those of a plant that adds parts to the reference system.
SAVING_OUTPUTS = (
    Output("cost_per_solar_kwh", "$/kWh",
           "cost per solar kWh: annual cost less the backup's, over the heat and cold that the sun delivers",
           never=math.inf),
    Output("annual_saving", "$/year", "annual saving: against the conventional system, as are the other savings"),
    Output("fuel_change_saving", "$/year", "saving by the change of fuel: the part of the annual saving that the "
           "backup's fuel would give with no part added"),
    Output("added_parts_saving", "$/year", "saving by the added parts: the rest of the annual saving"),
    Output("npv", "$", "net present value"),
    Output("irr", "1/year", "internal rate of return: real", never=-math.inf),
    Output("payback_years", "years", "payback time: undiscounted, without residual values", never=math.inf),
    Output("emissions_saved_kg", "kg/year", "emissions saved"),
    Output("primary_energy_saved_kwh", "kWh/year", "primary energy saved"),
    Output("cost_per_tonne_avoided", "$/t", "cost per tonne avoided: without any carbon price", never=math.inf),
    *cost_parts(degradation="degradation", incentive="subsidies and tax credits"),
)
# fmt: on
