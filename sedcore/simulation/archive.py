"""Arrays and a JSON header as bytes, without pickle: the form of saved states and results."""

import io
import json
import zipfile
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.errors import InputError

VERSION = 2
MOST_UNPACKED_BYTES = 512 * 2**20


def pack(kind: str, header: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> bytes:
    text = json.dumps({"kind": kind, "version": VERSION, **header})
    content: dict[str, Any] = {"header": np.frombuffer(text.encode(), np.uint8), **arrays}
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **content)
    return buffer.getvalue()


def unpack(kind: str, content: bytes) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise ValueError("too large")
            arrays = {name.removesuffix(".npy"): np.load(archive.open(name)) for name in archive.namelist()}
        header = json.loads(arrays.pop("header").tobytes())
        found, version = header["kind"], int(header["version"])
    except (zipfile.BadZipFile, ValueError, KeyError, TypeError, EOFError, MemoryError):
        raise InputError.at((), f"This is not a saved {kind}, or it is damaged.") from None
    if found != kind:
        raise InputError.at((), f"This is not a saved {kind}.")
    if version > VERSION:
        raise InputError.at((), f"This {kind} has version {version}, newer than version {VERSION}. Upgrade Sedcore.")
    return header, arrays
