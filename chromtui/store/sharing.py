"""A data folder that a group of Unix users shares."""

import contextlib
import os
import stat

from chromtui.store.files import home


def share() -> None:
    """Where the group may write to the data folder, let it write to all that this process and its children make."""
    try:
        status = home().stat()
    except OSError:
        return
    if not status.st_mode & stat.S_IWGRP or status.st_gid not in (os.getegid(), *os.getgroups()):
        return
    os.umask(os.umask(0o077) & ~0o070)
    # Only a folder's owner can make its group hereditary. Where that is not us, each folder in it is marked instead.
    with contextlib.suppress(OSError):
        (home() / "sessions").mkdir(exist_ok=True)
    for path in (home(), *home().iterdir()):
        with contextlib.suppress(OSError):
            own = path.lstat()
            if stat.S_ISDIR(own.st_mode) and (own.st_gid != status.st_gid or not own.st_mode & stat.S_ISGID):
                os.chown(path, -1, status.st_gid)
                path.chmod(stat.S_IMODE(own.st_mode) | stat.S_IRWXG | stat.S_ISGID)
