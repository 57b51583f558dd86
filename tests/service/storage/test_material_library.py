import pytest

import sedcore
from sedcore import InputError
from sedcore.service.storage.database import open_database
from sedcore.service.storage.material_library import SITE, MaterialLibrary
from sedcore.service.storage.owner_storage import OwnerStorage

PLANT = sedcore.preset("tailings-steady")


def test_a_library_shows_its_own_and_the_sites_materials_only(tmp_path):
    engine = open_database(tmp_path)
    mine, other, site = (MaterialLibrary(OwnerStorage(engine, owner)) for owner in ("a", "b", SITE))
    mine.save("Mine", PLANT.material)
    site.save("Shared", PLANT.material)
    assert list(mine.materials())[:3] == ["Mine", "Shared", "Tailings"]
    assert "Mine" not in other.materials()
    for name in ("Mine", "Shared", "Paste"):
        with pytest.raises(InputError, match="not one of your own"):
            other.remove(name)
    for material in mine.materials().values():
        assert PLANT.replace({"material": material}).material.compression
