from sedcore.files.tables import HISTORIAN, Mapping
from sedcore.service import uploads
from sedcore.service.storage.database import open_database
from sedcore.service.storage.owner_storage import MOST_KEPT, UPLOAD, OwnerStorage


def test_uploads_and_mappings_belong_to_one_owner(tmp_path):
    engine = open_database(tmp_path)
    mine = OwnerStorage(engine, "a")
    other = OwnerStorage(engine, "b")
    first = uploads.store(mine, b"t (h),Q\n0,900\n1,950")
    named = Mapping.from_dict({"columns": {"Q": {"role": "underflow", "unit": "m3/h"}}})
    assert uploads.preview(mine, first, HISTORIAN, named).reading
    assert "no longer on the server" in uploads.preview(other, first, HISTORIAN, named).problem
    later = b"t (h),Q\n0,1\n1,2"
    assert uploads.preview(mine, uploads.store(mine, later), HISTORIAN, Mapping()).remembered
    assert "No column is marked" in uploads.preview(other, uploads.store(other, later), HISTORIAN, Mapping()).problem
    for index in range(20):
        uploads.store(mine, bytes([index]))
    assert (len(mine.all(UPLOAD)), len(other.all(UPLOAD))) == (MOST_KEPT[UPLOAD], 1)
