"""A bounded memory for results that are computed in batches."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Sequence
from threading import Lock
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class Memo(Generic[Key, Value]):
    """Forgets what has gone unused for longest, once the `size` of all that it holds exceeds `capacity`."""

    def __init__(self, capacity: int, size: Callable[[Value], int]) -> None:
        self._capacity, self._size, self._held = capacity, size, 0
        self._values: OrderedDict[tuple[Hashable, Key], Value] = OrderedDict()
        self._lock = Lock()

    def get(self, scope: Hashable, keys: Sequence[Key], compute: Callable[[list[Key]], Iterable[Value]]) -> list[Value]:
        """`compute` is given each key that is not known in this `scope`, once."""
        numbers: dict[Key, int] = {}
        wanted = [numbers.setdefault(key, len(numbers)) for key in keys]
        with self._lock:
            found = {at: value for key, at in numbers.items() if (value := self._values.get((scope, key))) is not None}
        if new := {key: at for key, at in numbers.items() if at not in found}:
            found.update(zip(new.values(), compute(list(new)), strict=True))
        with self._lock:
            for key, at in numbers.items():
                if self._values.pop((scope, key), None) is None:
                    self._held += self._size(found[at])
                self._values[scope, key] = found[at]
            while self._held > self._capacity:
                self._held -= self._size(self._values.popitem(last=False)[1])
        return [found[at] for at in wanted]

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
            self._held = 0
