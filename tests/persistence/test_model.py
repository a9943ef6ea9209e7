"""Every version of random histories of random graphs, against the copy-everything model."""

import random

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import Bundle, RuleBasedStateMachine, multiple, rule
from sortedcontainers import SortedList

from persistence import senators, vertices
from tests.persistence.model import Twins


# Senators must never affect answers, so they are tried at their densest and all but absent too.
@pytest.mark.parametrize("spacing", [0, 1, senators.SPACING_PER_LINK, 10**6])
@pytest.mark.parametrize("seed", range(3))
def test_random_histories_agree_with_the_model(seed, spacing, monkeypatch):
    monkeypatch.setattr(senators, "SPACING_PER_LINK", spacing)
    monkeypatch.setattr("persistence.versions.ADDRESSED_DEPTH", 4**seed)
    rng, twins = random.Random(seed), Twins(seed)
    versions = [twins.update([], rng.choice, 8) for _ in range(2)]
    for _ in range(200):
        parents = [rng.choice(versions[-rng.choice([1, 3, 10, 1000]) :]) for _ in range(2)]
        if rng.random() < 0.6 or not twins.can_merge(*parents):
            parents.pop()
        version = twins.update(parents, rng.choice, rng.choice([0, 1, 2, 6]), abandon=rng.random() < 0.1)
        versions += [version] if version else []
    assert sum(len(version.parents) == 2 for version in versions) > 10
    for version in versions:
        twins.verify(version)
    twins.graph.check()


@pytest.mark.parametrize("max_listed", [1, 3, 8])
@pytest.mark.parametrize("seed", range(2))
def test_much_forked_histories_agree_with_the_model(seed, max_listed, monkeypatch):
    monkeypatch.setattr(vertices, "MAX_LISTED_CHILDREN", max_listed)
    monkeypatch.setattr(SortedList, "DEFAULT_LOAD_FACTOR", 4)
    monkeypatch.setattr("persistence.versions.ADDRESSED_DEPTH", 16**seed)
    rng, twins = random.Random(seed), Twins(seed)
    versions = [twins.update([], rng.choice, 8)]
    for _ in range(200):
        parents = [rng.choice(versions[: rng.choice([1, 5, 1000])]) for _ in range(2)]
        if rng.random() < 0.6 or not twins.can_merge(*parents):
            parents.pop()
        version = twins.update(parents, rng.choice, rng.choice([0, 1, 2]), abandon=rng.random() < 0.1)
        versions += [version] if version else []
    for version in versions:
        twins.verify(version)
    twins.graph.check()
    assert len(list(twins.graph.root(versions[0])._vertex.children)) > max_listed + 8


class Histories(RuleBasedStateMachine):
    versions = Bundle("versions")
    steps = st.integers(0, 8)

    def __init__(self):
        super().__init__()
        self.twins = Twins()

    def update(self, parents, data, steps, abandon=False):
        def pick(items):
            return items[data.draw(st.integers(0, len(items) - 1))]

        return self.twins.update(parents, pick, steps, abandon)

    @rule(target=versions, data=st.data(), steps=steps)
    def start(self, data, steps):
        return self.update([], data, steps)

    @rule(target=versions, parent=versions, data=st.data(), steps=steps)
    def branch(self, parent, data, steps):
        return self.update([parent], data, steps)

    @rule(target=versions, one=versions, other=versions, data=st.data(), steps=steps)
    def merge(self, one, other, data, steps):
        return self.update([one, other], data, steps) if self.twins.can_merge(one, other) else multiple()

    @rule(parents=st.lists(versions, max_size=2), data=st.data(), steps=steps)
    def abandon(self, parents, data, steps):
        graph = self.twins.graph
        before = graph.vertex_count, graph.version_count
        self.update(parents, data, steps, abandon=True)
        assert (graph.vertex_count, graph.version_count) == before

    @rule(version=versions)
    def read(self, version):
        self.twins.verify(version)

    def teardown(self):
        for version in self.twins.roots:
            self.twins.verify(version)
        self.twins.graph.check()


TestHistories = Histories.TestCase
TestHistories.settings = settings(
    max_examples=40,
    stateful_step_count=30,
    deadline=None,
    derandomize=True,
    database=None,
    suppress_health_check=list(HealthCheck),
)
