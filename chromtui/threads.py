"""Two cores for long records: numpy lets another thread run while it works."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")


def map_on_two_cores(function: Callable[[Item], Result], items: Sequence[Item]) -> Iterator[Result]:
    """The results in order, as from `map`. A single item starts no thread."""
    if len(items) < 2:
        yield from map(function, items)
        return
    from concurrent.futures import ThreadPoolExecutor  # it would slow the start for a short record

    with ThreadPoolExecutor(2) as pool:
        yield from pool.map(function, items)
