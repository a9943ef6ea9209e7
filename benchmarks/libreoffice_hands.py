"""Edits in a running LibreOffice as a person would. Run by the system's Python, which has `uno`.

Each line of input is a JSON job, and each line of output its result. `libreoffice.py` is the other end.
"""

import json
import sys
import time

import uno
from com.sun.star.awt.FontSlant import ITALIC
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.text.ControlCharacter import PARAGRAPH_BREAK


def options(**values):
    return tuple(PropertyValue(Name=name, Value=value) for name, value in values.items())


def connect(pipe):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(1200):
        try:
            return resolver.resolve(f"uno:pipe,name={pipe};urp;StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.1)
    raise TimeoutError("LibreOffice did not start")


class Hands:
    """Each edit finds its place by a word that stands once in the document."""

    def __init__(self, context, path):
        self.create = lambda name: context.ServiceManager.createInstanceWithContext(name, context)
        desktop, url = self.create("com.sun.star.frame.Desktop"), uno.systemPathToFileUrl(path)
        self.document = desktop.loadComponentFromURL(url, "_blank", 0, options(Hidden=True))

    def find(self, words):
        search = self.document.createSearchDescriptor()
        search.SearchString, search.SearchCaseSensitive = words, True
        if (found := self.document.findFirst(search)) is None:
            raise LookupError(f"LibreOffice does not show {words!r}")
        return found.Text.createTextCursorByRange(found)

    def after(self, word):
        cursor = self.find(word)
        cursor.collapseToEnd()
        return cursor

    def command(self, name):
        frame = self.document.CurrentController.Frame
        self.create("com.sun.star.frame.DispatchHelper").executeDispatch(frame, f".uno:{name}", "", 0, ())

    def track(self, is_on):
        self.document.RecordChanges = is_on

    def author(self, name):
        node = options(nodepath="/org.openoffice.UserProfile/Data")
        provider = self.create("com.sun.star.configuration.ConfigurationProvider")
        user = provider.createInstanceWithArguments(
            "com.sun.star.configuration.ConfigurationUpdateAccess", node
        )
        user.givenname, user.sn = name, ""
        user.commitChanges()

    def replace(self, word, text):
        self.find(word).String = text

    def insert(self, word, text):
        cursor = self.after(word)
        cursor.Text.insertString(cursor, text, False)

    def italic(self, word):
        self.find(word).CharPosture = ITALIC

    def bold(self, word):
        self.find(word).CharWeight = 150.0

    def underline(self, word):
        self.find(word).CharUnderline = 1

    def split(self, word):
        cursor = self.after(word)
        cursor.Text.insertControlCharacter(cursor, PARAGRAPH_BREAK, False)

    def paragraph(self, word, text):
        """A new one after the word's."""
        cursor = self.after(word)
        cursor.gotoEndOfParagraph(False)
        cursor.Text.insertControlCharacter(cursor, PARAGRAPH_BREAK, False)
        cursor.Text.insertString(cursor, text, False)

    def join(self, word):
        """The word's paragraph and the next."""
        cursor = self.after(word)
        cursor.gotoEndOfParagraph(False)
        cursor.Text.insertString(cursor, " ", False)
        cursor.goRight(1, True)
        cursor.String = ""

    def cut(self, word):
        cursor = self.after(word)
        cursor.gotoStartOfParagraph(False)
        cursor.gotoNextParagraph(True)
        cursor.String = ""

    def move(self, word):
        """The word's paragraph, to after the next."""
        self.document.CurrentController.select(self.after(word))
        self.command("MoveDown")

    def footnote(self, word, text):
        cursor, note = self.after(word), self.document.createInstance("com.sun.star.text.Footnote")
        cursor.Text.insertTextContent(cursor, note, False)
        note.String = text

    def comment(self, word, author, text):
        cursor, field = (
            self.find(word),
            self.document.createInstance("com.sun.star.text.textfield.Annotation"),
        )
        field.Author, field.Content = author, text
        cursor.Text.insertTextContent(cursor, field, True)

    def save(self, path):
        kind = "writer_pdf_Export" if path.endswith(".pdf") else "MS Word 2007 XML"
        self.document.storeToURL(uno.systemPathToFileUrl(path), options(FilterName=kind))

    def text(self):
        notes = self.document.Footnotes
        return "\n".join(
            [self.document.Text.String, *(notes.getByIndex(at).String for at in range(notes.Count))]
        )


def main():
    context = connect(sys.argv[1])
    for line in sys.stdin:
        path, steps = json.loads(line)
        try:
            hands = Hands(context, path)
            try:
                reply = {"results": [getattr(hands, name)(*arguments) for name, *arguments in steps]}
            finally:
                hands.document.close(True)
        except Exception as error:
            reply = {"error": repr(error)}
        print(json.dumps(reply), flush=True)


if __name__ == "__main__":
    main()
