"""Saving, and the questions that it may raise. Each handler says whether it saved."""

import os
from pathlib import Path
from typing import TYPE_CHECKING

from editor.errors import BadRequest, CannotEncode, FileChanged, ReadOnlyFile
from editor.text.encodings import UTF8, Encoding, named
from editor.ui.actions.files import ask_encoding, complete_path, short_path, typed_path
from editor.ui.kit.dialogs import Prompt, Question
from editor.ui.outside_edits import keeping_places
from editor.ui.tabs import is_same_file

if TYPE_CHECKING:
    from editor.types import Buffer
    from editor.ui.app import PlaitApp
    from editor.ui.book.desk import Desk


async def save(app: "PlaitApp") -> bool:
    if app.desk and app.document.path:
        return await _save_book(app, app.desk)
    return await (_write(app, None) if app.document.path else save_as(app))


async def _save_book(app: "PlaitApp", desk: "Desk") -> bool:
    """A chapter that raises a question is brought on screen to be asked about."""
    if not (app.document.is_saved(app.buffer) and desk.unsaved_elsewhere) and not await _write(app, None):
        return False
    try:
        for path in desk.book.unsaved():
            document = desk.book.document(path)
            _end_last_line(app, document.buffer, document.path)
            try:
                document.save(merge=True)
            except (CannotEncode, FileChanged, ReadOnlyFile):
                for mode in app.modes[::-1]:
                    mode.leave()
                desk.go_to(app, path)
                if not await _write(app, None):
                    return False
    finally:
        desk.relist()
    return True


async def save_as(app: "PlaitApp", reason: str = "") -> bool:
    document = app.document

    def check(text: str) -> None:
        path = typed_path(text)
        if app.desk and document.path and not is_same_file(document, path):
            raise BadRequest("A chapter keeps its file. To rename it, use the command Rename this chapter.")
        if os.path.isdir(path):
            raise BadRequest("That is a folder; add the name of a file.")
        if not os.path.isdir(path.parent):
            raise BadRequest(f"There is no folder {path.parent}.")
        if any(other is not document and is_same_file(other, path) for other in app.documents):
            raise BadRequest("That file is open in another tab; close it first, or choose another name.")

    offered = short_path(document.path) if document.path else ""
    text = await app.ask(Prompt("Save as", offered, hint=reason, check=check, complete=complete_path))
    if text is None:
        return False
    path = typed_path(text)
    return await _write(app, None if is_same_file(document, path) else path)


async def save_in_encoding(app: "PlaitApp") -> bool:
    name = await ask_encoding(app, "Save in")
    return await _write_in(app, named(name), None) if name else False


async def _write_in(
    app: "PlaitApp", encoding: Encoding, path: Path | None, *, overwrite: bool = False
) -> bool:
    """The buffer keeps its old encoding unless the save succeeds."""
    buffer, saved = app.buffer, False
    before = buffer.commit()
    buffer.set_encoding(encoding)
    changed = buffer.head
    try:
        saved = await (_write(app, path, overwrite=overwrite) if path or app.document.path else save_as(app))
    finally:
        if not saved and before != changed == buffer.head:
            buffer.undo()
    return saved


async def _write(app: "PlaitApp", path: Path | None, *, overwrite: bool = False) -> bool:
    """Save to `path`, or to the document's own file if that is None."""
    document = app.document
    held = document.file_fork
    _end_last_line(app, app.buffer, path or document.path)
    app.status_line.announce("Saving…")
    try:
        if path:
            document.save_as(path, overwrite=overwrite)
        else:
            with keeping_places(app):
                document.save(overwrite=overwrite, merge=True)
    except ReadOnlyFile as error:
        if app.desk:
            raise
        return await save_as(app, str(error))
    except CannotEncode as error:
        if app.buffer.encoding == UTF8:
            raise
        question = f"{_sentence(error)} The file has not been touched."
        answer = await app.ask(
            Question("Cannot save in this encoding", question, {"u": "Save as UTF-8", "c": "Cancel"})
        )
        return answer == "u" and await _write_in(app, UTF8, path, overwrite=overwrite)
    except FileChanged:
        if overwrite:
            raise
        return await _settle_clash(app, path)
    if held != app.buffer.fork and any(fork.name == held for fork in document.forks()):
        app.tell(f"Saved. The file now holds “{app.buffer.fork}”; “{held}” is kept as a fork.")
    if path and app.preview_label is None:
        app.buffer_changed()  # The new name may call for another syntax.
    return True


def _end_last_line(app: "PlaitApp", buffer: "Buffer", path: Path | None) -> None:
    """Add a final newline if the user has asked for one in such files. It is an edit like any other."""
    wanted = app.config.final_newline
    if isinstance(wanted, list):
        wanted = path is not None and any(
            path.absolute().match(pattern) for pattern in wanted if pattern.strip("./")
        )
    if wanted and buffer.end[1]:
        buffer.commit()
        buffer.edit(buffer.end, buffer.end, buffer.newline)


async def _settle_clash(app: "PlaitApp", path: Path | None) -> bool:
    if path:
        title, question = "The file exists", f"There is already a file named {path.name}."
    else:
        title, question = (
            "The file has changed",
            f"Something else has written {app.tab.file_name} since you opened or saved it.",
        )
        question += " Both texts are kept in the history." if app.document.keeps_history else ""
    options = {"o": "Overwrite it with this text", "a": "Save under another name", "c": "Cancel"}
    if app.desk and not path:
        del options["a"]
    if not path:
        options = {"m": "Merge the two", **options}
        app.clashes.leave_to_writer()
    answer = await app.ask(Question(title, question, options, first="c"))
    if answer == "m":
        await app.clashes.merge()
    if answer == "o":
        return await _write(app, path, overwrite=True)
    return answer == "a" and await save_as(app)


def _sentence(error: Exception) -> str:
    text = str(error).rstrip(".")
    return f"{text[:1].upper()}{text[1:]}."
