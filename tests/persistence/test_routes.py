"""Routes against plain lists."""

import random
from functools import reduce
from operator import xor

import pytest

from persistence.routes import TAG_BITS, Crossing, Route, after, divide, first_difference, join


def route_of(crossings, rng):
    """Joined in a random order, which must make no difference."""
    if len(crossings) < 2:
        return Route(None, crossings[0], None) if crossings else None
    cut = rng.randrange(1, len(crossings))
    return join(route_of(crossings[:cut], rng), route_of(crossings[cut:], rng))


def listed(route):
    return [] if route is None else [*listed(route.left), route.crossing, *listed(route.right)]


@pytest.mark.parametrize("seed", range(5))
def test_routes_agree_with_lists(seed):
    rng = random.Random(seed)
    crossings = [Crossing(number, None, rng.getrandbits(TAG_BITS)) for number in range(1, 40)]
    for _ in range(400):
        density, change = rng.random(), rng.choice([0, 0.03, 0.3])
        one = [crossing for crossing in crossings if rng.random() < density]
        other = [crossing for crossing in crossings if (crossing in one) != (rng.random() < change)]
        route, limit = route_of(one, rng), rng.randrange(41)
        assert listed(route) == one

        later = [crossing for crossing in one if crossing.id > limit]
        assert listed(after(route, limit)) == later
        fingerprint = reduce(xor, (crossing.tag for crossing in one if crossing.id <= limit), 0)
        assert divide(route, limit) == (fingerprint, later[0] if later else None)

        pairs = zip([*one, None], [*other, None], strict=False)
        expected = next((pair for pair in pairs if pair[0] is not pair[1]), (None, None))
        assert first_difference(route, route_of(other, rng)) == expected


def test_recent_routes_are_shared_and_bounded(monkeypatch):
    monkeypatch.setattr("persistence.routes.MAX_RECENT_ROUTES", 50)
    rng, recent = random.Random(0), {}
    crossings = [Crossing(number, None, rng.getrandbits(TAG_BITS)) for number in range(1, 40)]
    for _ in range(200):
        start, cut, stop = sorted(rng.sample(range(40), 3))
        earlier, later = route_of(crossings[start:cut], rng), route_of(crossings[cut:stop], rng)
        route = join(earlier, later, recent)
        assert listed(route) == crossings[start:stop]
        assert join(route_of(crossings[start:cut], rng), later, recent) is route
        assert len(recent) <= 50
