"""Sets of options as rows of 64-bit words, the first option in the lowest bit."""

import numpy as np
from numpy.typing import NDArray

from tmadesk.model.units import Bools, Floats, Ints

Bits = NDArray[np.uint64]
WORD = 64
ONE = np.uint64(1)


def words_for(count: int) -> int:
    return -(-count // WORD)


def pack(flags: Bools) -> Bits:
    """Along the last axis, which is padded to whole words."""
    packed = np.zeros((*flags.shape[:-1], 8 * words_for(flags.shape[-1])), dtype=np.uint8)
    packed[..., : -(-flags.shape[-1] // 8)] = np.packbits(flags, axis=-1, bitorder="little")
    return packed.view(np.uint64)


def unpack(bits: Bits) -> Bools:
    return np.unpackbits(np.ascontiguousarray(bits).view(np.uint8), axis=-1, bitorder="little").view(np.bool_)


def has(bits: Bits, rows: Ints, members: Ints) -> Bools:
    """Whether each of the `rows` holds the matching one of `members`. The two broadcast."""
    return (bits[rows, members // WORD] >> (members % WORD).astype(np.uint64)) & ONE != 0


def lowest(bits: Bits) -> NDArray[np.uint8]:
    """The position of each word's lowest bit; 64 for an empty word."""
    return np.bitwise_count((bits - ONE) & ~bits)


class Ranking:
    """Options ordered by a value, such as their time at a point, so that any range of it is one XOR away."""

    def __init__(self, options: Ints, values: Floats, words: int) -> None:
        order = np.argsort(values, kind="stable")
        self._values, ranked = values[order], options[order]
        self._below = np.zeros((len(options) + 1, words), dtype=np.uint64)
        self._below[np.arange(1, len(options) + 1), ranked // WORD] = ONE << (ranked % WORD).astype(np.uint64)
        np.bitwise_xor.accumulate(self._below, axis=0, out=self._below)

    def below(self, limits: Floats) -> Bits:
        return self._below[np.searchsorted(self._values, limits)]

    def between(self, low: Floats, high: Floats) -> Bits:
        return self.below(low) ^ self.below(np.maximum(low, high))
