from collections import Counter

import pytest

from tests.builders import NOON, arrival, departure
from tmadesk.model.errors import InputError
from tmadesk.model.traffic import Traffic
from tmadesk.traffic.synthetic import made_up

LIKE = Traffic(flights=(arrival("A", "WEST"), arrival("B", "EAST", type="AT76"), departure("D", runway="36")))


def test_the_mix_is_kept_and_the_seed_repeats():
    traffic = made_up(LIKE, 20, 3, NOON, 3600, seed=4)
    assert Counter((f.entry, f.type) for f in traffic.flights) == {
        ("WEST", "A320"): 10,
        ("EAST", "AT76"): 10,
        (None, "B738"): 3,
    }
    assert all(NOON <= flight.time < NOON + 3600 for flight in traffic.flight.values())
    assert len(traffic.flight) == 23 and traffic.source.startswith("Made up")
    assert traffic == made_up(LIKE, 20, 3, NOON, 3600, seed=4) != made_up(LIKE, 20, 3, NOON, 3600, seed=5)


def test_nothing_is_made_from_nothing():
    with pytest.raises(InputError, match="no departure"):
        made_up(Traffic(flights=LIKE.flights[:2]), 1, 1, NOON, 3600, seed=1)
