"""The user's own choices."""

from chromtui.messages import LANGUAGES, Lang
from chromtui.store.files import home, read_cache, write_json

_FILE = "settings.json"


def setting(name: str) -> object:
    return read_cache(home() / _FILE).get(name)


def save_setting(name: str, value: object) -> None:
    write_json(home() / _FILE, read_cache(home() / _FILE) | {name: value})


def saved_language() -> Lang | None:
    return next((lang for lang in LANGUAGES if lang == setting("lang")), None)
