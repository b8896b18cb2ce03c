"""Whole files in and out. A failure is a refusal that names the file."""

from __future__ import annotations

import os
import shutil
import uuid
from contextlib import suppress
from pathlib import Path

from relxl.errors import RelError

FILE_BYTES = 256 * 2**20


def with_home(name: str) -> Path:
    """A shell leaves ~ as it is inside quotes, and on Windows."""
    return Path(name).expanduser() if name.startswith(("~/", "~\\")) else Path(name)


def is_same_file(first: Path, second: Path) -> bool:
    """Whatever their names, links and cases."""
    try:
        return first.samefile(second)
    except OSError:
        return False


def read_file(path: Path) -> bytes:
    try:
        if path.is_dir():
            raise RelError(f"{path} is a folder, not a file.")
        with path.open("rb") as file:
            too_large = os.fstat(file.fileno()).st_size > FILE_BYTES
            data = b"" if too_large else file.read(FILE_BYTES + 1)
    except FileNotFoundError:
        raise RelError(f"There is no file {path}.") from None
    except OSError as error:
        raise RelError(f"{path} cannot be read: {error.strerror}.") from None
    if too_large or len(data) > FILE_BYTES:
        raise RelError(f"{path} is over the cap of {FILE_BYTES >> 20} MB. Save only the table that you need.")
    if not data:
        raise RelError(f"{path} is empty.")
    return data


def write_file(path: Path, data: bytes) -> None:
    """Write beside the file, then rename: whatever happens, it is the whole old file or the whole new one."""
    target = Path(os.path.realpath(path))  # a link stays a link
    draft = target.parent / f".relxl-{uuid.uuid4().hex}.tmp"
    try:
        if target.exists() and not target.is_file():
            raise RelError(f"{path} is not a file. Give a file's name.")
        if target.exists() and not os.access(target, os.W_OK):
            raise RelError(f"{path} is read-only. Give another name.")
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        hint = " If it is open in Excel, close it." if isinstance(error, PermissionError) else ""
        raise RelError(f"{path} cannot be written: {error.strerror}.{hint}") from None
    finally:
        with suppress(OSError):
            draft.unlink()
