"""The light and dark looks: colours by role, the font and the style sheet."""

from string import Template

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontDatabase, QGuiApplication, QIcon, QPalette
from PySide6.QtWidgets import QApplication

from talusnet.resources import resource_path

# Each role as (light, dark).
_ROLES = {
    "window": ("#f3f5f7", "#171a1e"),
    "surface": ("#ffffff", "#21252b"),
    "field": ("#ffffff", "#191c21"),
    "stripe": ("#f8f9fb", "#252a30"),
    "hover": ("#eef2f6", "#2b3139"),
    "selection": ("#e1eefa", "#213a52"),
    "border": ("#dfe3e8", "#323841"),
    "outline": ("#c3cad3", "#48515c"),
    "text": ("#1b232c", "#e5e9ee"),
    "muted": ("#5a6673", "#9ca7b3"),
    "faint": ("#939da8", "#6b7581"),
    "accent": ("#0b67b2", "#6cb6f5"),
    "primary": ("#0b67b2", "#2375bd"),
    "primary_hover": ("#095795", "#2f84cf"),
    "ready": ("#00795a", "#35c29a"),
    "warning": ("#935f00", "#e9b44c"),
    "warning_wash": ("#fdf3dc", "#3a3120"),
    "error": ("#b9321a", "#ff917a"),
    "error_wash": ("#fdebe7", "#412723"),
    "safe": ("#0072b2", "#56b4e9"),
    "failed": ("#d55e00", "#f5843c"),
    "undecided": ("#cc79a7", "#d991b9"),
    "data": ("#8b98a6", "#7f8c9a"),
}

# The colour-blind-safe palette of Okabe and Ito, lightened for dark surfaces.
_SERIES = (
    ("#0072b2", "#56b4e9"),
    ("#e69f00", "#f0b030"),
    ("#009e73", "#2fc198"),
    ("#d55e00", "#f5843c"),
    ("#cc79a7", "#d991b9"),
    ("#56b4e9", "#3585c9"),
    ("#1b232c", "#f0e442"),
)

_PALETTE = {
    "window": ("Window",),
    "surface": ("Base", "Button", "ToolTipBase", "Light"),
    "stripe": ("AlternateBase",),
    "text": ("WindowText", "Text", "ButtonText", "ToolTipText"),
    "faint": ("PlaceholderText", "Dark"),
    "border": ("Mid", "Midlight"),
    "primary": ("Highlight", "Accent"),
    "accent": ("Link", "LinkVisited"),
}


class Theme(QObject):
    """The application's look. `mode` is "system", "light" or "dark"."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode = "system"
        self.is_dark = False
        self._installed = False

    def colour(self, role: str | int | QColor) -> QColor:
        """Return the colour of a role, or that of the series with this index. A colour passes through."""
        if isinstance(role, QColor):
            return QColor(role)
        if isinstance(role, str):
            return QColor(_ROLES[role][self.is_dark] if role in _ROLES else role)
        return QColor(_SERIES[role % len(_SERIES)][self.is_dark])

    def apply(self, mode: str = "system") -> None:
        """Dress the application."""
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        self.mode = mode
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = mode == "dark" or (mode != "light" and system_is_dark)
        if self._installed and dark == self.is_dark:
            return
        if not self._installed:
            self._install(application)
        self.is_dark = dark
        application.setPalette(self._palette())
        values = {role: pair[dark] for role, pair in _ROLES.items()} | {"icons": resource_path("icons").as_posix()}
        application.setStyleSheet(Template(resource_path("theme.qss").read_text("utf-8")).substitute(values))
        self.changed.emit()

    def _install(self, application: QApplication) -> None:
        self._installed = True
        application.setStyle("Fusion")
        for path in resource_path("fonts").glob("*.ttf"):
            QFontDatabase.addApplicationFont(str(path))
        font = QFont("Inter")
        font.setPixelSize(13)
        font.setHintingPreference(QFont.HintingPreference.PreferVerticalHinting)
        application.setFont(font)
        application.setWindowIcon(icon("talusnet"))
        application.styleHints().colorSchemeChanged.connect(self._follow_system)

    def _follow_system(self) -> None:
        self.apply(self.mode)

    def _palette(self) -> QPalette:
        palette = QPalette(self.colour("surface"), self.colour("window"))
        for role, names in _PALETTE.items():
            for name in names:
                palette.setColor(QPalette.ColorRole[name], self.colour(role))
        palette.setColor(QPalette.ColorRole.HighlightedText, QColor("white"))
        for name in ("WindowText", "Text", "ButtonText"):
            palette.setColor(QPalette.ColorGroup.Disabled, QPalette.ColorRole[name], self.colour("faint"))
        return palette


def icon(name: str) -> QIcon:
    return QIcon(str(resource_path("icons", f"{name}.svg")))


def font_of(pixels: int, *, bold: bool = False) -> QFont:
    """Return the application's font at another size."""
    font = QFont(QApplication.font())
    font.setPixelSize(pixels)
    font.setWeight(QFont.Weight.DemiBold if bold else QFont.Weight.Normal)
    return font


theme = Theme()
