"""A bounded memory for results that are computed in batches."""

from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterable, Sequence
from threading import Lock
from typing import Generic, TypeVar

Key = TypeVar("Key", bound=Hashable)
Value = TypeVar("Value")


class _Entry(Generic[Key]):
    """Hashes its key once, since a path is slow to hash."""

    __slots__ = ("_hash", "key", "scope")

    def __init__(self, scope: object, key: Key) -> None:
        self.scope, self.key, self._hash = scope, key, hash((scope, key))

    def __hash__(self) -> int:
        return self._hash

    def __eq__(self, other: object) -> bool:
        return isinstance(other, _Entry) and (self.scope, self.key) == (other.scope, other.key)


class Memo(Generic[Key, Value]):
    """Forgets what has gone unused for longest, once the `size` of all that it holds exceeds `capacity`."""

    def __init__(self, capacity: int, size: Callable[[Value], int]) -> None:
        self._capacity, self._size, self._held = capacity, size, 0
        self._values: OrderedDict[_Entry[Key], Value] = OrderedDict()
        self._lock = Lock()

    def get(self, scope: object, keys: Sequence[Key], compute: Callable[[list[Key]], Iterable[Value]]) -> list[Value]:
        """`compute` is given each key that is not known in this `scope`, once."""
        numbers: dict[_Entry[Key], int] = {}
        wanted = [numbers.setdefault(_Entry(scope, key), len(numbers)) for key in keys]
        with self._lock:
            found = {at: value for entry, at in numbers.items() if (value := self._values.get(entry)) is not None}
        if new := {at: entry.key for entry, at in numbers.items() if at not in found}:
            found.update(zip(new, compute(list(new.values())), strict=True))
        with self._lock:
            for entry, at in numbers.items():
                if self._values.pop(entry, None) is None:
                    self._held += self._size(found[at])
                self._values[entry] = found[at]
            while self._held > self._capacity:
                self._held -= self._size(self._values.popitem(last=False)[1])
        return [found[at] for at in wanted]

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
            self._held = 0
