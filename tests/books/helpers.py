from pathlib import Path

CHAPTERS = {
    "1.md": "# One\n\nThe harbour lay still in the early fog.\n\nNobody on the quay had slept that night.\n",
    "2.md": "# Two\n\nWe cleared the bar a little after noon.\n\nThe cook sang badly and without rest.\n",
    "10.md": "# Ten\n\nThe island rose out of the sea at last.\n\nAnd so we all came home again.\n",
}


def write(folder, texts):
    for path, text in texts.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(text if isinstance(text, bytes) else text.encode())
    return folder


def on_disk(folder):
    """Every file, hidden ones too, except for git's."""
    files = (path for path in Path(folder).rglob("*") if path.is_file() and ".git" not in path.parts)
    return {path.relative_to(folder).as_posix(): path.read_bytes().decode() for path in files}


def change(folder, path, old, new):
    """As another program would."""
    text = (folder / path).read_bytes().decode()
    assert old in text
    write(folder, {path: text.replace(old, new)})


def retype(document, old, new):
    line = next(number for number, text in enumerate(document.lines(0, 10**6)) if old in text)
    column = document.lines(line, line + 1)[0].index(old)
    document.edit((line, column), (line, column + len(old)), new)
