"""The manual, and the About box."""

import platform
import re
from pathlib import Path

from PySide6 import __version__ as pyside_version
from PySide6.QtCore import QSize, Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QKeySequence, QShortcut, QTextCursor
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)

from talusnet.app.window.widgets import button, column, fill, icon, label, row, theme, tr
from talusnet.core import __version__
from talusnet.resources import resource_path

_FIRST_PAGES = (
    "walkthrough",
    "window",
    "input-files",
    "fence-and-playback",
    "solver",
    "reliability",
    "design-questions",
    "yearly-risk",
    "report",
    "study",
    "command-line",
    "cluster",
    "verification",
    "installing",
)
_PICTURE_WIDTH = 720


def manual_pages() -> list[Path]:
    """Return the manual's pages: those of a built package, else those of the checkout."""
    folders = (resource_path("manual"), resource_path().resolve().parent / "docs")
    pages = next((found for folder in folders if (found := sorted(folder.glob("*.md")))), [])
    return sorted(pages, key=lambda page: (*_FIRST_PAGES, page.stem).index(page.stem))


def _title_of(page: Path) -> str:
    heading = re.search(r"^# (.+)", page.read_text("utf-8"), re.MULTILINE)
    return heading[1].replace("`", "") if heading else page.stem


class _Page(QTextBrowser):
    """Shows Markdown through HTML, since Qt applies no style sheet to Markdown of its own reading."""

    def __init__(self) -> None:
        super().__init__()
        self.setOpenLinks(False)
        self.document().setDocumentMargin(22)
        self._folder = Path()

    def show_page(self, page: Path) -> None:
        from markdown_it import MarkdownIt

        self._folder = page.parent
        wash, border, link = (theme.colour(role).name() for role in ("hover", "border", "accent"))
        self.document().setDefaultStyleSheet(
            f"h1, h2, h3, th {{ font-weight: 600; }} h2 {{ margin-top: 22px; }} li {{ margin-bottom: 4px; }}"
            f"a {{ color: {link}; }} pre {{ background: {wash}; white-space: pre-wrap; }}"
            f"table {{ border-collapse: collapse; margin: 8px 0; }}"
            f"td, th {{ border: 1px solid {border}; padding: 4px 8px; text-align: left; }}"
        )
        html = MarkdownIt("commonmark", {"html": False}).enable("table").render(page.read_text("utf-8"))
        html = re.sub(r"<(h[1-4])>(.*?)</\1>", lambda m: f'<{m[1]}><a name="{_anchor(m[2])}"></a>{m[2]}</{m[1]}>', html)
        self.setHtml(html)

    def loadResource(self, kind: int, name: QUrl | str) -> object:
        image = QImage(str(self._folder / QUrl(name).path()))
        ratio = self.devicePixelRatioF()
        if image.width() > _PICTURE_WIDTH:
            image = image.scaledToWidth(int(_PICTURE_WIDTH * ratio), Qt.TransformationMode.SmoothTransformation)
            image.setDevicePixelRatio(ratio)
        return image


def _anchor(heading: str) -> str:
    return re.sub(r"<[^>]*>|&\w+;|[^\w\- ]", "", heading.lower()).replace(" ", "-")


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("Talusnet manual"))
        self.resize(1040, 660)
        self._pages = manual_pages()
        self.contents, self.page, self.search = QListWidget(), _Page(), QLineEdit()
        self.contents.addItems([_title_of(page) for page in self._pages])
        self.contents.setWordWrap(True)
        self.contents.setSpacing(3)
        self.search.setPlaceholderText(tr("Search the manual"))
        side = column(self.search, self.contents)
        side.setFixedWidth(220)
        fill(QHBoxLayout(self), side, self.page, margin=10)
        self.contents.currentRowChanged.connect(self._show_current)
        self.search.returnPressed.connect(self._find_next)
        self.page.anchorClicked.connect(self._follow)
        theme.changed.connect(self._show_current)
        QShortcut(QKeySequence.StandardKey.Find, self, self.search.setFocus)
        self.page.setPlaceholderText(tr("This copy of Talusnet has no manual."))
        self.contents.setCurrentRow(0)

    def _show_current(self) -> None:
        if self._pages:
            self.page.show_page(self._pages[self.contents.currentRow()])

    def _find_next(self) -> None:
        """Go to the next match, on this page or a later one."""
        words, here = self.search.text().strip(), self.contents.currentRow()
        if not words or self.page.find(words):
            return
        for step in range(1, len(self._pages) + 1):
            index = (here + step) % len(self._pages)
            if words.lower() in self._pages[index].read_text("utf-8").lower():
                self.contents.setCurrentRow(index)
                self.page.moveCursor(QTextCursor.MoveOperation.Start)
                if self.page.find(words):
                    return

    def _follow(self, link: QUrl) -> None:
        names = [page.name for page in self._pages]
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif link.fileName() in names or not link.path():
            if link.path():
                self.contents.setCurrentRow(names.index(link.fileName()))
            self.page.scrollToAnchor(link.fragment())


class About(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(tr("About Talusnet"))
        self.setFixedWidth(520)
        logo = QLabel()
        logo.setPixmap(icon("talusnet").pixmap(QSize(56, 56), self.devicePixelRatioF()))
        versions = label(
            f"Python {platform.python_version()}, PySide6 {pyside_version}, {platform.platform()}", "small"
        )
        versions.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        purpose = tr("Designs rockfall fences: from trajectories, through simulated impacts, to a failure probability.")
        caution = tr(
            "Its figures come from a model. The manual says what that model has been checked against, and what it "
            "has not. They support an engineer's judgement and do not replace it."
        )
        credit = tr(
            "Built on Qt and PySide6 (GNU LGPL 3), VTK, pyqtgraph, NumPy and SciPy. The typeface is Inter (SIL Open "
            "Font License 1.1)."
        )
        fill(
            QVBoxLayout(self),
            row(logo, label(f"Talusnet {__version__}", "title", False), None, spacing=14),
            label(purpose),
            label(caution),
            label(credit, "muted"),
            versions,
            row(None, button(tr("Close"), self.accept, primary=True)),
            spacing=12,
            margin=20,
        )
