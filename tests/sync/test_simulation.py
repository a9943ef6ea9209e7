"""PLAIT_SYNC_SEEDS=200 runs more seeds, and PLAIT_SYNC_STEPS=150 longer ones."""

import os
import shutil

import pytest

from tests.sync.simulation import Simulation

SEED_COUNT = int(os.environ.get("PLAIT_SYNC_SEEDS", "3"))
STEP_COUNT = int(os.environ.get("PLAIT_SYNC_STEPS", "50"))


@pytest.mark.parametrize("seed", range(SEED_COUNT))
def test_machines_that_share_a_file_converge_and_lose_nothing(tmp_path, seed):
    Simulation(tmp_path, seed, is_book=False).run(STEP_COUNT)


@pytest.mark.parametrize("seed", range(SEED_COUNT // 3))
def test_machines_that_share_a_book_converge_and_lose_nothing(tmp_path, seed):
    Simulation(tmp_path, seed, is_book=True).run(STEP_COUNT)


@pytest.mark.skipif(not shutil.which("git"), reason="needs git")
@pytest.mark.parametrize("seed", range(max(1, SEED_COUNT // 10)))
def test_machines_that_share_a_git_repository_converge_and_lose_nothing(tmp_path, seed, monkeypatch):
    monkeypatch.setenv("GIT_CONFIG_GLOBAL", os.devnull)
    Simulation(tmp_path, seed, is_book=seed % 3 == 2, through_git=True).run(STEP_COUNT * 2 // 3)
