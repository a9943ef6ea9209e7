import gc
import os
import sys
import tempfile
from pathlib import Path

import pytest

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"

# Hundreds of tests start plait, and without cached bytecode each would compile it afresh.
os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
sys.dont_write_bytecode = False


def pytest_collection_finish():
    """Spare the garbage collector from scanning thousands of collected tests again and again."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def homes(tmp_path_factory):
    """One folder for them all, since pytest lists its own each time that it numbers a new one."""
    return tmp_path_factory.mktemp("homes")


@pytest.fixture(autouse=True)
def plait_home(homes, monkeypatch):
    """Keep every test away from the user's own history and config."""
    home = Path(tempfile.mkdtemp(dir=homes))
    monkeypatch.setenv("PLAIT_HOME", str(home / "history"))
    monkeypatch.setenv("PLAIT_CONFIG", str(home / "config.toml"))
    monkeypatch.setenv("PLAIT_NO_SPELLING", "1")  # or every screen would start Hunspell
    monkeypatch.delenv("NO_COLOR", raising=False)
    return home / "history"


@pytest.fixture
def shared_data():
    if not SHARED_DATA.is_dir():
        pytest.skip("the folder of real data, ../shared/data, is absent")
    return SHARED_DATA
