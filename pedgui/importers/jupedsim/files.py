"""Finds a scenario's two files, in a zip or in a folder."""

import io
import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path, PurePosixPath

from pedgui.base.errors import InputError
from pedgui.base.limits import MAX_FILE_BYTES
from pedgui.base.text import read_bytes


def read_scenario(path: Path) -> tuple[bytes, bytes]:
    """The content of config.json and of geometry.wkt. `path` may also be the former."""
    if path.suffix.casefold() == ".zip" and not path.is_dir():
        return _from_zip(read_bytes(path))
    folder = path if path.is_dir() else path.parent
    config = None if path.is_dir() else read_bytes(path)
    if config and b"pedgui-layout" in config.replace(b"\0", b""):
        raise InputError("This is a pedgui layout already. Open or run it as it is.")
    try:
        names = [entry.name for entry in folder.iterdir()]
    except OSError as error:
        raise InputError(f"Cannot read the folder: {error.strerror}.") from error
    if config is None:
        config = read_bytes(folder / _choose(names, "config.json"))
    return config, read_bytes(folder / _choose(names, "geometry.wkt"))


def _from_zip(content: bytes) -> tuple[bytes, bytes]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            names = archive.namelist()
            return (
                _unpack(archive, _choose(names, "config.json")),
                _unpack(archive, _choose(names, "geometry.wkt")),
            )
    except InputError:
        raise
    except (
        zipfile.BadZipFile,
        zlib.error,
        OSError,
        EOFError,
        RuntimeError,
        ValueError,
    ) as error:
        raise InputError(f"The zip is damaged, cut short or locked ({error}).") from error


def _unpack(archive: zipfile.ZipFile, name: str) -> bytes:
    entry = archive.getinfo(name)
    if entry.file_size > MAX_FILE_BYTES:
        raise InputError(f"{name} unpacks to more than the limit of {MAX_FILE_BYTES // 10**6} MB.")
    # Only these two are unpacked bit by bit, so only with them does the limit hold.
    if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise InputError(f"{name} is packed in an unusual way. Unpack it and import the folder.")
    with archive.open(entry) as file:
        return file.read(MAX_FILE_BYTES)


def _choose(names: Iterable[str], wanted: str) -> str:
    """The file of this name, or else the only one with its suffix."""
    base = {name: PurePosixPath(name.replace("\\", "/")).name.casefold() for name in names}
    suffix = PurePosixPath(wanted).suffix
    similar = [n for n in base if base[n].endswith(suffix) and not base[n].startswith(".")]
    matches = [name for name in similar if base[name] == wanted] or similar
    if not matches:
        raise InputError(f"There is no {wanted}. A scenario has config.json and geometry.wkt.")
    if len(matches) > 1:
        raise InputError(f"Which is its {wanted}: {', '.join(sorted(matches)[:5])}? Keep one.")
    return matches[0]
