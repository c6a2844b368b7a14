"""The manual, read offline from the Markdown pages that come with the program."""

import re
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextCursor, QTextDocument, QTextFrame, QTextTable
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

from tmadesk.gui import theme
from tmadesk.gui.widgets import boxed, column, row

FIRST_PAGES = ("tutorial.md", "window.md", "map.md", "importing.md")
PICTURE_PX = 720


def manual_folder() -> Path:
    """The wheel carries the pages among its resources; a checkout has them in docs/."""
    packed = theme.RESOURCES / "manual"
    return packed if packed.is_dir() else theme.RESOURCES.parents[1] / "docs"


def show_manual(window: QWidget, page: str = "window.md") -> "Manual":
    manual = window.findChild(Manual) or Manual(window)
    manual.show_page(page)
    manual.show()
    manual.raise_()
    return manual


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle("tmadesk manual")
        self.resize(1040, 700)
        texts = {path.name: path.read_text(encoding="utf-8") for path in sorted(manual_folder().glob("*.md"))}
        self._texts = {name: texts[name] for name in (*FIRST_PAGES, *texts) if name in texts}
        self.search = QLineEdit(placeholderText="Search the manual", clearButtonEnabled=True)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.addItems([text.partition("\n")[0].lstrip("# ") for text in self._texts.values()])
        self.page = QTextBrowser(openLinks=False, searchPaths=[str(manual_folder())])
        side = boxed(column(self.search, self.contents))
        side.setFixedWidth(230)
        self.setLayout(row(side, self.page, margin=10))
        self.contents.currentRowChanged.connect(self._render)
        self.page.anchorClicked.connect(self._follow)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        theme.on_change(self._render)

    def show_page(self, name: str) -> None:
        self.contents.setCurrentRow(list(self._texts).index(name) if name in self._texts else 0)

    def _render(self) -> None:
        document = self.page.document()
        document.setDefaultFont(theme.font(14))
        document.setMarkdown(text := list(self._texts.values())[self.contents.currentRow()])
        document.setDocumentMargin(18)
        _style_tables(document.rootFrame())
        _style_blocks(document)
        _shrink_pictures(document, text, self.devicePixelRatioF())
        self.page.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _filter(self, words: str) -> None:
        hits = [words.casefold() in text.casefold() for text in self._texts.values()]
        for index, hit in enumerate(hits):
            self.contents.setRowHidden(index, not hit)
        if any(hits) and not hits[self.contents.currentRow()]:
            self.contents.setCurrentRow(hits.index(True))
        self.page.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _find_next(self) -> None:
        if (words := self.search.text()) and not self.page.find(words):
            self.page.moveCursor(QTextCursor.MoveOperation.Start)
            self.page.find(words)

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
            return
        if link.fileName() in self._texts:
            self.show_page(link.fileName())
        block = self.page.document().begin()
        while block.isValid():
            if block.blockFormat().headingLevel() and _slug(block.text()) == _slug(link.fragment()):
                top = self.page.document().documentLayout().blockBoundingRect(block).top()
                self.page.verticalScrollBar().setValue(round(top))
            block = block.next()


def _slug(heading: str) -> str:
    return "".join(filter(str.isalnum, heading.casefold()))


def _style_tables(frame: QTextFrame) -> None:
    for table in frame.childFrames():
        if isinstance(table, QTextTable):
            style = table.format()
            style.setBorderCollapse(True)
            style.setBorder(1)
            style.setBorderStyle(style.BorderStyle.BorderStyle_Solid)
            style.setBorderBrush(theme.current().border)
            style.setCellPadding(5)
            table.setFormat(style)


def _style_blocks(document: QTextDocument) -> None:
    """Qt's Markdown comes with cramped headings."""
    block = document.begin()
    while block.isValid():
        cursor, style = QTextCursor(block), block.blockFormat()
        if style.headingLevel():
            style.setTopMargin(20)
            style.setBottomMargin(6)
        elif style.nonBreakableLines():
            style.setBackground(theme.current().raised)
        cursor.setBlockFormat(style)
        block = block.next()


def _shrink_pictures(document: QTextDocument, markdown: str, pixel_ratio: float) -> None:
    for name in re.findall(r"!\[.*?\]\((.+?)\)", markdown):
        picture = QImage(str(manual_folder() / name))
        if picture.width() > PICTURE_PX:
            picture = picture.scaledToWidth(round(PICTURE_PX * pixel_ratio), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(pixel_ratio)
            document.addResource(QTextDocument.ResourceType.ImageResource, QUrl(name), picture)
    document.markContentsDirty(0, document.characterCount())
