"""Reading and writing files, with failures as input errors and no half-written output."""

import secrets
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from ..language import gettext, one_of
from ..model.errors import InputError


def read_file(path: str | Path, most_bytes: int) -> bytes:
    """Up to one byte more than `most_bytes`, so that the caller can refuse a larger file."""
    try:
        with Path(path).open("rb") as file:
            return file.read(most_bytes + 1)
    except OSError as error:
        raise InputError.at((), gettext("The file cannot be read: {reason}.", reason=error.strerror)) from None


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be written, before the time is spent on a run."""
    with _writing_to(folder):
        existing = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        tempfile.TemporaryFile(dir=existing).close()


def check_target(path: Path, *endings: str) -> None:
    """The same for a file, whose name must have one of the endings."""
    if path.suffix.lower() not in endings or path.is_dir():
        cause = gettext("{path} must be a file whose name ends in {endings}.", path=path, endings=one_of(endings))
        raise InputError.at((), cause)
    check_folder(path.parent)


def write_files(contents: Mapping[str, str | bytes], folder: Path) -> None:
    """Earlier files are replaced only once all the new ones are complete. Text is written as UTF-8."""
    with _writing_to(folder):
        folder.mkdir(parents=True, exist_ok=True)
        with staging_folder(folder) as staging:
            for name, content in contents.items():
                Path(staging, name).write_bytes(content.encode() if isinstance(content, str) else content)
            for name in contents:
                Path(staging, name).replace(folder / name)


def write_file(path: Path, content: str | bytes) -> None:
    write_files({path.name: content}, path.parent)


def private_folder_mode() -> int:
    """On Windows, 0o700 admits only the account that made the folder, even to a file that is later moved out of it.

    That is seldom the account that serves. With any other mode, the folder inherits its parent's permissions.
    """
    return 0o777 if sys.platform == "win32" else 0o700


@contextmanager
def staging_folder(parent: Path) -> Iterator[Path]:
    """For files that are then moved into `parent`. A TemporaryDirectory always has the mode 0o700."""
    folder = parent / f".sedcore-{secrets.token_hex(8)}"
    folder.mkdir(mode=private_folder_mode())
    try:
        yield folder
    finally:
        shutil.rmtree(folder, ignore_errors=True)


@contextmanager
def _writing_to(folder: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = gettext("Nothing can be written to {folder}: {reason}.", folder=folder, reason=error.strerror)
        raise InputError.at((), cause) from None
