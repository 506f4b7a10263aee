"""Solar thermal collectors."""

from functools import cached_property

import numpy as np

from econ.annuity import Component
from physics.fluids.water import LIQUID_HEAT_CAPACITY
from physics.site.sky import plane
from physics.units import Floats
from studies.declare.capabilities import Size
from studies.declare.inputs import Choice, Derived, Number, by_choice
from studies.declare.money_inputs import life, price
from studies.declare.outputs import Output
from studies.declare.values import OutputColumns
from studies.models.plants.outputs import cost_parts
from studies.models.plants.parts import auto_ranges
from studies.models.plants.parts.orientation import ORIENTATION
from studies.models.plants.parts.part import Designs, Part
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.collectors import COLLECTED, Collectors, Sky

_TABLE = "Gupta (2011), Table 5.1"


def _collector(flat_plate: float, evacuated_tube: float) -> Derived:
    return by_choice("collector", {"flat-plate": flat_plate, "evacuated-tube": evacuated_tube})


# fmt: off
COLLECTOR_AREA = Number("collector_area_m2", "m²", "collector area: gross", 40.0, (0, 1e7), role="size")
_INPUTS = (
    *ORIENTATION,
    Choice("collector", "collector type", "flat-plate", ("flat-plate", "evacuated-tube")),
    Number("optical_efficiency", "-", "zero-loss efficiency: on the gross area", _collector(0.69, 0.39), (0.05, 1),
           _TABLE, role="efficiency"),
    Number("linear_loss_w_m2_k", "W/m² K", "linear loss of the collectors", _collector(3.39, 0.83), (0, 30), _TABLE,
           role="efficiency"),
    Number("square_loss_w_m2_k2", "W/m² K²", "square loss of the collectors", _collector(0.0019, 0.0047), (0, 0.1),
           _TABLE, role="property"),
    Number("incidence_modifier", "-", "incidence angle modifier: b₀ in 1 - b₀ (1 / cos θ - 1)", _collector(0.1, 0.05),
           (0, 0.5), role="property"),
    Number("collector_flow_kg_s_m2", "kg/s m²", "flow through the collectors", 0.02, (0.002, 0.5), _TABLE,
           role="control"),
    Number("collector_pump_w_m2", "W/m²", "collector pump power", 4.0, (0, 50), role="property"),
    price("collector_price_per_m2", "$/m²", "collector price"),
    life("collector", "collectors", 20.0),
)
# fmt: on


class CollectorField(Part):
    slot = "collectors"
    sizes = (COLLECTOR_AREA,)
    main_size = Size("collector_area_m2", "collectors", flow=COLLECTED.name)
    inputs = _INPUTS
    outputs = (Output("collected_kwh", "kWh/year", "heat collected"), *cost_parts(collector="collectors"))
    auto_ranges = auto_ranges.COLLECTORS
    break_even = ("collector_price_per_m2",)

    @cached_property
    def _sky(self) -> Sky:
        return Sky(np.asarray(self.space.site.weather.light(self.space.choices["sky_model"])))

    def build(self, designs: Designs) -> Collectors:
        """A store that was built before them may be absent, and they then collect nothing."""
        values = designs.once
        area = values["collector_area_m2"]
        if store := designs.built.get("store"):
            area = np.where(store.is_present, area, 0)
        return Collectors(
            sky=self._sky,
            facing=plane(*np.broadcast_arrays(values["tilt_deg"], values["azimuth_deg"], values["albedo"])),
            area=area,
            optical_efficiency=values["optical_efficiency"],
            modifier=values["incidence_modifier"],
            linear_loss=values["linear_loss_w_m2_k"],
            square_loss=values["square_loss_w_m2_k2"],
            capacity_rate=values["collector_flow_kg_s_m2"] * LIQUID_HEAT_CAPACITY,
            collector_pump=values["collector_pump_w_m2"] * area,
        )

    def equipment(self, designs: Designs) -> dict[str, Component]:
        values = designs.once
        investment = values["collector_price_per_m2"] * values["collector_area_m2"]
        return {"collector": Component(investment, values["collector_life_years"])}

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        return {"collected_kwh": ledger.year("collected")}

    def traced_flows(self, ledger: Ledger) -> dict[str, Floats]:
        return {"collected": ledger["collected"]}
