"""What is typed but not yet confirmed, kept so that a hang-up loses none of it."""

import contextlib
from pathlib import Path

from chromtui.store.files import read_cache, write_json

# None removes the file.
_pending: dict[Path, dict[str, str] | None] = {}


def load_draft(path: Path) -> dict[str, str]:
    draft = _pending[path] if path in _pending else read_cache(path)
    return {key: text for key, text in (draft or {}).items() if isinstance(text, str)}


def keep_draft(path: Path, typed: dict[str, str] | None) -> None:
    _pending[path] = typed and dict(typed)


def drafts_pending() -> bool:
    return bool(_pending)


def flush_drafts() -> None:
    for path, typed in list(_pending.items()):
        # On a full disk the draft stays in memory, and is tried again.
        with contextlib.suppress(OSError):
            write_json(path, typed) if typed else path.unlink(missing_ok=True)
            if _pending.get(path) is typed:
                _pending.pop(path, None)


def language_draft(session_folder: Path) -> Path:
    """Holds the language that the session was last worked on in."""
    return session_folder / "drafts" / "language.json"
