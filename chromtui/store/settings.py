"""The user's own choices."""

from chromtui.messages import LANGUAGES, Lang
from chromtui.store.files import home, read_cache, write_json

_FILE = "settings.json"


def saved_language() -> Lang | None:
    saved = read_cache(home() / _FILE).get("lang")
    return next((lang for lang in LANGUAGES if lang == saved), None)


def save_language(lang: Lang) -> None:
    write_json(home() / _FILE, read_cache(home() / _FILE) | {"lang": lang})
