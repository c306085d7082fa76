"""Whether logging out would end the recorder."""

import contextlib
import getpass
import shlex
import subprocess
from pathlib import Path

from chromtui.messages import Msg

_KEYS = ("KillUserProcesses", "KillOnlyUsers", "KillExcludeUsers")
_MANAGER = ("org.freedesktop.login1", "/org/freedesktop/login1", "org.freedesktop.login1.Manager")


def _asked(root: Path) -> dict[str, list[str]]:
    """What logind says itself. Its default differs between builds, so its files may not tell."""
    if not (root / "run/dbus/system_bus_socket").exists():
        return {}
    try:
        line = ["busctl", "get-property", *_MANAGER, *_KEYS]
        answer = subprocess.run(line, stdin=subprocess.DEVNULL, capture_output=True, text=True, timeout=3, check=True)
        kills, only, spared = map(shlex.split, answer.stdout.splitlines())
    except (OSError, subprocess.SubprocessError, ValueError):
        return {}
    # Each line begins with its type, and a list's with its length too.
    return dict(zip(_KEYS, (kills[1:], only[2:], spared[2:] or ["root"]), strict=True))


def _configured(root: Path) -> dict[str, list[str]]:
    folders = [root / base / "systemd" for base in ("usr/lib", "usr/local/lib", "run", "etc")]
    main = [folder / "logind.conf" for folder in folders if (folder / "logind.conf").exists()][-1:]
    extra = {path.name: path for folder in folders for path in folder.glob("logind.conf.d/*.conf")}
    settings: dict[str, list[str]] = {}
    for path in (*main, *(extra[name] for name in sorted(extra))):
        with contextlib.suppress(OSError):
            for line in path.read_text(errors="replace").splitlines():
                key, _, value = map(str.strip, line.partition("="))
                settings[key] = settings.get(key, []) + value.split() if value else []
    return settings


def logout_kills(root: Path = Path("/")) -> Msg | None:
    """Whether logind is set to end this user's processes, detached or not, at logout."""
    settings = _asked(root) or _configured(root)
    try:
        user = getpass.getuser()
    except (KeyError, OSError):
        return None
    switched_on = "".join(settings.get("KillUserProcesses", [])[-1:]).lower() in ("yes", "true", "on", "1")
    only = settings.get("KillOnlyUsers")
    if user in settings.get("KillExcludeUsers", ["root"]) or not (user in only if only else switched_on):
        return None
    return Msg(
        "This machine ends your programs when you log out (KillUserProcesses=yes), the recorder too. Stay logged in, "
        "or run `loginctl enable-linger` and start with `systemd-run --user --scope chromtui`."
    )
