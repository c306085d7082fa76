"""Classic netCDF through SciPy, with its many ways of failing on a damaged file turned into one."""

import io
from contextlib import suppress
from functools import cache
from importlib import import_module
from importlib.machinery import PathFinder
from importlib.util import find_spec, module_from_spec
from types import ModuleType

import numpy as np

from chromtui.formats.source import TRUNCATED
from chromtui.formats.text import decode
from chromtui.messages import UserError
from chromtui.trace import Array


@cache
def _scipy_netcdf() -> ModuleType:
    """The one module of `scipy.io` that we need. The whole package takes twice numpy's time to import."""
    scipy = find_spec("scipy")
    spec = PathFinder.find_spec(
        "_netcdf", [f"{folder}/io" for folder in (scipy and scipy.submodule_search_locations) or []]
    )
    if spec and spec.loader:
        with suppress(ImportError):
            spec.loader.exec_module(module := module_from_spec(spec))
            return module
    return import_module("scipy.io")


class NetCdf:
    """`attributes` are the file's text attributes."""

    def __init__(self, data: bytes) -> None:
        try:
            # From memory, so that a wild length in the header reads to the end and no further.
            with _scipy_netcdf().netcdf_file(io.BytesIO(data), mmap=False) as file:
                self.variables = dict(file.variables)
                self.attributes = texts(file)
        except (ValueError, TypeError, LookupError, OverflowError, AttributeError, SyntaxError):
            raise UserError(TRUNCATED) from None

    def numbers(self, name: str) -> Array:
        """A numeric variable of one dimension or none; empty if it is absent."""
        values = self.variables[name].data if name in self.variables else np.empty(0)
        return np.atleast_1d(values).astype(float) if values.dtype.kind != "S" and values.ndim <= 1 else np.empty(0)


def texts(holder: object) -> dict[str, str]:
    """The attributes of a file or a variable that are a text or one number."""
    return {
        name: decode(value.partition(b"\0")[0]).strip() if isinstance(value, bytes) else str(value)
        for name, value in getattr(holder, "_attributes", {}).items()
        if isinstance(value, bytes | np.number)
    }
