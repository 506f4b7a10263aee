"""The hot store as a shell of phase change material around tubes. Hosseini (2011), ch. 4."""

from dataclasses import replace

import numpy as np

from econ.annuity import Component
from physics.stores.latent.design import FLUIDS
from physics.units import Floats
from studies.declare.capabilities import Size
from studies.declare.inputs import Derived
from studies.declare.values import OutputColumns, Values
from studies.models.plants.outputs import cost_parts
from studies.models.plants.parts import auto_ranges, tank
from studies.models.plants.parts.part import Designs, if_present
from studies.models.stores.latent_inputs import PCM_MASS, SIZES, STORE, design_of, prices, sizes
from surrogates.plants.flows import HOT_STORE
from surrogates.plants.ledger import Ledger
from surrogates.plants.parts.hot_store import FULL, REDUCED, HotStore, sensible_capacity

_STAND_IN_MASS = 1000.0  # kg
_STAND_IN_FLOW = 1.0  # kg/s
_HOTTEST = replace(
    tank.HOTTEST,
    meaning="hottest inlet of the store: heat above it is dumped",
    default=Derived("melting_point_c + 17.3", lambda values, _: values["melting_point_c"] + 17.3),
    valid=(50, 250),
    source="Hosseini (2011), §4.4",
)


def _loop_flow(values: Values) -> Floats:
    """The kg/s of the store's fluid that carry as much heat as the absorption machine's water or the collectors'."""
    through_machine = values["hot_flow_kg_s_kw"] * values["chiller_size_kw"]
    through_collectors = values["collector_flow_kg_s_m2"] * values["collector_area_m2"]
    water = np.maximum(through_machine, through_collectors)
    return water * FLUIDS["water"].heat_capacity / FLUIDS[values["fluid"]].heat_capacity


class LatentStore(tank.HotStorePart):
    sizes = (replace(PCM_MASS, default=1500.0, valid=(0, 1e8), source="assumption"),)
    main_size = Size("pcm_mass_kg", "latent store", node=HOT_STORE.name)
    auto_ranges = auto_ranges.LATENT_STORE
    inputs = (
        *STORE,
        replace(tank.LOSS_COEFFICIENT, meaning="loss coefficient of the store: to the outdoor air"),
        _HOTTEST,
        *tank.DRAWS,
        replace(tank.TANK_LIFE, meaning="life of the store and its material", source="assumption"),
    )
    outputs = (tank.DUMPED, *SIZES, *cost_parts(pcm="phase change material", exchanger="shell and tubes"))
    break_even = ("pcm_price_per_kg", "exchanger_price_fixed")

    def build(self, designs: Designs) -> HotStore:
        values = designs.values
        is_present = values["pcm_mass_kg"] > 0
        # Where the store or its flow is absent, the kernel still needs cells that it can step.
        mass = np.where(is_present, values["pcm_mass_kg"], _STAND_IN_MASS)
        flow = _loop_flow(values)
        design = design_of({**values, "pcm_mass_kg": mass}, np.where(flow > 0, flow, _STAND_IN_FLOW))
        store = tank.hot_store(designs, sensible_capacity(design), design.volume, is_present)
        return replace(store, latent=design, grid=FULL if designs.on_physics else REDUCED)

    def equipment(self, designs: Designs) -> dict[str, Component]:
        investments = prices(designs.values, designs.built[self.slot].latent)
        mass, life = designs.values["pcm_mass_kg"], designs.once["tank_life_years"]
        return {name: Component(if_present(mass, each), life) for name, each in investments.items()}

    def results(self, designs: Designs, ledger: Ledger) -> OutputColumns:
        mass = designs.values["pcm_mass_kg"]
        own = {name: if_present(mass, each) for name, each in sizes(designs.built[self.slot].latent).items()}
        return {**super().results(designs, ledger), **own}

    def states(self, ledger: Ledger) -> dict[str, Floats]:
        return {**super().states(ledger), "melted_fraction": ledger["melted"]}
