"""Readers of users' files. `read_traffic` takes any mix of recordings and flight lists."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from tmadesk.files.readers.importer import read_traffic

__all__ = ["read_traffic"]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that the light modules of this package do not bring polars with them.
    if name != "read_traffic":
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from tmadesk.files.readers.importer import read_traffic

    return read_traffic
