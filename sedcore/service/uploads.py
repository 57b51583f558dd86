"""Uploaded tables on the server, and the mappings remembered for their headings."""

import gzip
import hashlib
import io
import json
import threading
from functools import partial
from typing import IO

from ..files.tables import PURPOSES, Mapping, Purpose, Reading, interpret, read_table
from ..files.tables.cells.grid import GZIP_START, LARGEST_IN_ROWS
from ..files.tables.cells.sheets import is_workbook, unpacked_size
from ..files.tables.cells.storage import check_bytes
from ..files.tables.roles.mapping import signature
from ..language import gettext, language_code
from ..model.errors import InputError
from .storage.memory import kept_in_memory
from .storage.owner_storage import MAPPING, UPLOAD, OwnerStorage
from .tasks.previews import Preview, preview_of

# SQLite holds three copies of what it writes, so large files take turns.
LARGE_FILE_TURN = threading.Lock()
# Answers about one file's content, which say nothing of the next.
_NOT_REMEMBERED = ("sheet", "clock-", "next-day")
_LARGEST_SMALL_WORKBOOK = 2 * 2**20


def store(storage: OwnerStorage, content: bytes | IO[bytes]) -> str:
    """A large text is kept compressed, and is never whole in the server's memory. The reader opens either form."""
    stream = io.BytesIO(content) if isinstance(content, bytes) else content
    start = stream.read(LARGEST_IN_ROWS + 1)
    if len(start) <= LARGEST_IN_ROWS:
        return _keep(storage, start)
    with LARGE_FILE_TURN:
        kept = io.BytesIO()
        is_packed = is_workbook(start) or start.startswith(GZIP_START)
        target = kept if is_packed else gzip.GzipFile(fileobj=kept, mode="wb", compresslevel=1, mtime=0)
        size = target.write(start)
        for piece in iter(partial(stream.read, LARGEST_IN_ROWS), b""):
            size += target.write(piece)
            check_bytes(size)
        if not is_packed:
            target.close()
        return _keep(storage, kept.getvalue())


def _keep(storage: OwnerStorage, content: bytes) -> str:
    name = hashlib.sha256(content).hexdigest()[:32]
    storage.put(UPLOAD, name, content)
    return name


def content_of(storage: OwnerStorage, upload: str) -> bytes:
    if (content := storage.get(UPLOAD, upload)) is None:
        raise InputError.at((), gettext("The file is no longer on the server. Choose it again."))
    return content


def is_large(storage: OwnerStorage, upload: str) -> bool:
    """Whether a worker should read it. A small file is read at once, even when every worker is busy."""
    if (storage.size(UPLOAD, upload) or 0) > LARGEST_IN_ROWS:
        return True
    content = storage.get(UPLOAD, upload) or b""
    return content.startswith(GZIP_START) or unpacked_size(content) > _LARGEST_SMALL_WORKBOOK


def remembered_mappings(storage: OwnerStorage) -> dict[str, str]:
    """As JSON, by the signature of their headings."""
    return {name: content.decode() for name, content in storage.all(MAPPING).items()}


def remember(storage: OwnerStorage, found: Preview, purpose: Purpose) -> None:
    """A mapping that reads the file is remembered for the next one with the same headings."""
    if found.table and found.reading:
        lasting = {key: answer for key, answer in found.mapping.answers.items() if not key.startswith(_NOT_REMEMBERED)}
        kept = Mapping(columns=found.mapping.columns, answers=lasting)
        storage.put(MAPPING, signature(found.table, purpose), json.dumps(kept.to_dict()).encode())


@kept_in_memory
def _reading(storage: OwnerStorage, upload: str, purpose: str, choices: str, language: str) -> Reading:
    """A reading holds its notes as text, so one is kept for each `language`."""
    mapping = Mapping.from_dict(json.loads(choices))
    return interpret(read_table(content_of(storage, upload), mapping.answers), PURPOSES[purpose], mapping)


def reading_of(storage: OwnerStorage, upload: str, purpose: Purpose, mapping: Mapping) -> Reading:
    return _reading(storage, upload, purpose.key, json.dumps(mapping.to_dict()), language_code())


def preview(storage: OwnerStorage, upload: str, purpose: Purpose, choices: Mapping) -> Preview:
    try:
        found = preview_of(content_of(storage, upload), purpose, choices, remembered_mappings(storage))
    except InputError as error:
        return Preview(choices, problem=str(error))
    remember(storage, found, purpose)
    return found
