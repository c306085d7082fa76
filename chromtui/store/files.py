"""Files that are either wholly written or not written at all."""

import contextlib
import json
import os
import time
from pathlib import Path
from typing import Any

_TEMP = ".tmp-"
_STALE_AFTER_S = 3600


def home() -> Path:
    """The data folder."""
    if chosen := os.environ.get("CHROMTUI_HOME"):
        return Path(chosen).expanduser().absolute()
    from platformdirs import user_data_path

    return user_data_path("chromtui")


def sync_folder(folder: Path) -> None:
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)


def write_atomic(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    temp = path.with_name(_TEMP + os.urandom(6).hex())
    try:
        with temp.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        temp.replace(path)
    finally:
        temp.unlink(missing_ok=True)
    sync_folder(path.parent)


def write_json(path: Path, value: object, indent: int | None = 1) -> None:
    write_atomic(path, json.dumps(value, ensure_ascii=False, allow_nan=False, indent=indent).encode())


def read_cache(path: Path) -> dict[str, Any]:
    """A JSON object that the program can do without: empty where it is missing or damaged."""
    try:
        value = json.loads(path.read_bytes())
    except (OSError, ValueError):
        return {}
    return value if isinstance(value, dict) else {}


def sweep_temps(folder: Path) -> None:
    """Remove what killed writers left. A young file may belong to a live one."""
    for temp in folder.glob(_TEMP + "*"):
        with contextlib.suppress(OSError):
            if time.time() - temp.stat().st_mtime > _STALE_AFTER_S:
                temp.unlink()


def sha256(path: Path) -> str:
    import hashlib  # it loads OpenSSL, which `analyze` can do without

    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
