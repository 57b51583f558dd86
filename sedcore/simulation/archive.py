"""Arrays and a JSON header as bytes, without pickle: the form of saved states and results."""

import io
import json
import zipfile
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..language import N_, gettext
from ..model.errors import InputError

VERSION = 2
MOST_UNPACKED_BYTES = 512 * 2**20


class _Refusals(NamedTuple):
    damaged: str
    other_kind: str
    newer: str


_REFUSALS = {
    "run": _Refusals(
        N_("This is not a saved run, or it is damaged."),
        N_("This is not a saved run."),
        N_("This run has version {version}, newer than version {known}. Upgrade Sedcore."),
    ),
    "result": _Refusals(
        N_("This is not a saved result, or it is damaged."),
        N_("This is not a saved result."),
        N_("This result has version {version}, newer than version {known}. Upgrade Sedcore."),
    ),
}


def pack(kind: str, header: Mapping[str, Any], arrays: Mapping[str, NDArray[Any]]) -> bytes:
    text = json.dumps({"kind": kind, "version": VERSION, **header})
    content: dict[str, Any] = {"header": np.frombuffer(text.encode(), np.uint8), **arrays}
    buffer = io.BytesIO()
    np.savez(buffer, allow_pickle=False, **content)
    return buffer.getvalue()


def unpack(kind: str, content: bytes) -> tuple[dict[str, Any], dict[str, NDArray[Any]]]:
    refusals = _REFUSALS["run" if kind == "run" else "result"]
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
                raise ValueError("size")
            arrays = {name.removesuffix(".npy"): np.load(archive.open(name)) for name in archive.namelist()}
        header = json.loads(arrays.pop("header").tobytes())
        found = header["kind"]
        version = int(header["version"])
    except (zipfile.BadZipFile, ValueError, KeyError, TypeError, EOFError, MemoryError):
        raise InputError.at((), gettext(refusals.damaged)) from None
    if found != kind:
        raise InputError.at((), gettext(refusals.other_kind))
    if version > VERSION:
        raise InputError.at((), gettext(refusals.newer, version=version, known=VERSION))
    return header, arrays


def of_unit(index: int, arrays: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    """One unit's arrays, under names that no other has."""
    return {f"units.{index}.{name}": values for name, values in arrays.items()}


def unit_arrays(index: int, arrays: Mapping[str, NDArray[Any]]) -> dict[str, NDArray[Any]]:
    prefix = f"units.{index}."
    return {name.removeprefix(prefix): values for name, values in arrays.items() if name.startswith(prefix)}
