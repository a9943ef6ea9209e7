import pytest


@pytest.fixture(autouse=True)
def spelling_is_on(plait_home, monkeypatch):
    pytest.importorskip("hunspell")
    monkeypatch.delenv("PLAIT_NO_SPELLING")
    monkeypatch.delenv("DICPATH", raising=False)
    monkeypatch.setattr("editor.spelling.languages._SYSTEM_FOLDERS", ())


@pytest.fixture
def install(plait_home):
    """Makes a dictionary of a few words."""

    def install(name, words, charset="UTF-8", codec="utf-8"):
        folder = plait_home.parent / "dictionaries"
        folder.mkdir(exist_ok=True)
        (folder / f"{name}.aff").write_text(
            f"SET {charset}\nTRY {''.join(sorted(set(words) - {' '}))}\n", codec
        )
        (folder / f"{name}.dic").write_text("\n".join([str(len(words.split())), *words.split(), ""]), codec)
        return folder / f"{name}.dic"

    return install
