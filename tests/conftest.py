from pathlib import Path

import pytest

SHARED_DATA = Path(__file__).resolve().parents[2] / "shared" / "data"


@pytest.fixture(autouse=True)
def plait_home(tmp_path_factory, monkeypatch):
    """Keep every test away from the user's own history and config."""
    home = tmp_path_factory.mktemp("home")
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
