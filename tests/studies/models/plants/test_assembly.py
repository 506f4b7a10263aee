"""Making a plant's model from parts."""

import pytest

from studies.models.plants.assembly import plant_model
from studies.models.plants.parts.backups import PvBackup
from studies.models.plants.parts.collectors import CollectorField
from studies.models.plants.parts.photovoltaics import PvArray


def test_two_kinds_of_part_may_not_share_a_size():
    with pytest.raises(ValueError, match="both sized by collector_area_m2"):
        plant_model("both", "PV beside collectors", [CollectorField, PvArray, PvBackup])
