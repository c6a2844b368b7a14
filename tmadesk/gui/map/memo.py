"""Remembering results by the identity of their arguments: a project is immutable, but slow or impossible to hash."""

from collections import deque
from collections.abc import Callable
from operator import is_
from typing import TypeVar, TypeVarTuple

Arguments = TypeVarTuple("Arguments")
Result = TypeVar("Result")


def last_result(function: Callable[[*Arguments], Result], keep: int = 1) -> Callable[[*Arguments], Result]:
    recent: deque[tuple[tuple[*Arguments], Result]] = deque(maxlen=keep)

    def remembered(*arguments: *Arguments) -> Result:
        for known, result in recent:
            if all(map(is_, known, arguments)):
                return result
        recent.appendleft((arguments, function(*arguments)))
        return recent[0][1]

    return remembered
