"""The studies as their users get them: a finding, tables and charts."""

from typing import NamedTuple


class Study(NamedTuple):
    title: str
    summary: str


STUDIES = {
    "shift": Study("Entry shift", "flights placed and their cost, by allowed shift and share of light aircraft"),
    "capacity": Study("Capacity", "how many movements of the same mix fit in an hour"),
    "robustness": Study("Robustness", "the chance of losing separation against a buffer, and what the buffer costs"),
    "horizon": Study("Horizon", "how far out required times of arrival must be assigned"),
    "batch": Study("Hour by hour", "every hour of a long recording against one or more designs"),
}
