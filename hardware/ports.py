"""This machine's serial ports, and why one will not open."""

import contextlib
import errno
import os
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from serial.tools import list_ports as finding
from serial.tools.list_ports_common import ListPortInfo

from chromtui.messages import Msg

BY_ID, BY_PATH = Path("/dev/serial/by-id"), Path("/dev/serial/by-path")


@dataclass(frozen=True)
class Port:
    path: str
    description: str


def _twins(ports: Iterable[ListPortInfo]) -> set[str]:
    """The ports whose by-id name another adapter here has a claim to."""
    names = {p.device: (p.vid, p.pid, p.serial_number, (p.location or "").partition(":")[2]) for p in ports if p.vid}
    count = Counter(names.values())
    return {device for device, name in names.items() if count[name] > 1}


def list_ports() -> list[Port]:
    """USB adapters first, under a name that survives replugging: their own, or failing that their socket's."""
    ports = finding.comports()
    by_id, by_path = ({str(link.resolve()): str(link) for link in sorted(each.glob("*"))} for each in (BY_ID, BY_PATH))
    # An adapter with no serial number, such as a CH340 or a PL2303, may get its twin tomorrow.
    nameless = _twins(ports) | {p.device for p in ports if p.vid and not p.serial_number}
    stable = by_id | {device: by_path[device] for device in nameless & by_path.keys()}
    listed = [Port(stable.get(p.device, p.device), "" if p.description == "n/a" else p.description) for p in ports]
    return sorted(listed, key=lambda port: (port.path not in stable.values(), port.path))


def twin_warning(port: str) -> Msg | None:
    if Path(port).parent != BY_ID or os.path.realpath(port) not in _twins(finding.comports()):
        return None
    return Msg(
        "Two adapters share the name {port}, so it may lead to the wrong device. Choose the port anew, by-path.",
        port=port,
    )


def holders(port: str) -> list[str]:
    """`name (pid N)` of whoever has the port open, as far as this user may see. Those who lock it, if any do."""
    target = os.path.realpath(port)
    found: dict[bool, list[str]] = {True: [], False: []}
    for process in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError):
            for descriptor in (process / "fd").iterdir():
                with contextlib.suppress(OSError):
                    if str(descriptor.readlink()) == target:
                        locks = "lock:" in (process / "fdinfo" / descriptor.name).read_text()
                        name = (process / "comm").read_text(errors="replace").strip()
                        found[locks].append(f"{name} (pid {process.name})")
    return sorted(set(found[True] or found[False]))


def terminal_birth(port: str) -> int:
    """Tells apart the pseudo-terminals that bear one name in turn. 0 for any other port, and for one that is gone."""
    try:
        return Path(port).stat().st_ctime_ns if port.startswith("/dev/pts/") else 0
    except OSError:
        return 0


def is_busy(error: BaseException) -> bool:
    return getattr(error, "errno", None) in (errno.EBUSY, errno.EAGAIN)


def why_closed(port: str, error: BaseException) -> Msg:
    code = getattr(error, "errno", None)
    if is_busy(error):
        return Msg(
            "the port is held by {who}; stop that recording or close that program",
            who=", ".join(holders(port)) or Msg("another user's program"),
        )
    if code in (errno.EACCES, errno.EPERM):
        return Msg("no access to the port: run `sudo usermod -aG dialout $USER` and log in again")
    if code in (errno.ENOENT, errno.ENODEV, errno.ENXIO):
        return Msg("no such port: check the cable and the adapter; `chromtui devices` lists the ports")
    return Msg(
        "cannot be opened as a serial port ({error}): check its name, the cable and the line settings", error=error
    )
