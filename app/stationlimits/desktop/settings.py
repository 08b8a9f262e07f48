"""What the app remembers between launches."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings

from stationlimits.register.location import Location, own_file
from stationlimits.support.files import data_folder

_RECENT = 8


def _reachable(text: str) -> Path | None:
    """Nothing for a path that the system refuses to look up, which must not stop the app from starting."""
    try:
        Path(text).resolve().exists()
    except (OSError, ValueError, RuntimeError):
        return None
    return Path(text) if text else None


class Settings:
    """The user's choices and recent files, kept in settings.ini."""

    def __init__(self) -> None:
        self._store = QSettings(str(data_folder() / "settings.ini"), QSettings.Format.IniFormat)
        # A newer release's settings keep their version, along with every key that is unknown here.
        if not self._store.contains("formatVersion"):
            self._store.setValue("formatVersion", 1)

    @property
    def dark(self) -> bool:
        return str(self._store.value("theme", "dark")) != "light"

    @dark.setter
    def dark(self, dark: bool) -> None:
        self._store.setValue("theme", "dark" if dark else "light")

    @property
    def controller(self) -> str:
        return str(self._store.value("controller", ""))

    @controller.setter
    def controller(self, name: str) -> None:
        self._store.setValue("controller", " ".join(name.split()))

    @property
    def speaks_calls(self) -> bool:
        """Whether a training shift's calls are spoken aloud."""
        return str(self._store.value("speakCalls", "yes")) != "no"

    @speaks_calls.setter
    def speaks_calls(self, speaks: bool) -> None:
        self._store.setValue("speakCalls", "yes" if speaks else "no")

    @property
    def used_register(self) -> str:
        """A register that has been used must not be made afresh if it goes missing."""
        return str(self._store.value("usedRegister", ""))

    @used_register.setter
    def used_register(self, location: str) -> None:
        self._store.setValue("usedRegister", location)

    def has_no_register(self, location: Location) -> bool:
        """Whether nothing names a register, and the user has never had one of their own."""
        return location.is_own and not own_file().exists() and self.used_register != str(location)

    @property
    def braking_table(self) -> Path | None:
        """The table that trip braking comes from, or None if it is assumed."""
        return Path(text) if (text := str(self._store.value("brakingTable", ""))) else None

    @braking_table.setter
    def braking_table(self, file: Path | None) -> None:
        self._store.setValue("brakingTable", str(file.resolve()) if file else "")
        self._store.sync()

    @property
    def braking_assumption(self) -> str:
        """The deceleration and the delay, with a space between. Empty until the user gives their own."""
        return str(self._store.value("brakingAssumption", ""))

    @braking_assumption.setter
    def braking_assumption(self, figures: str) -> None:
        self._store.setValue("brakingAssumption", figures)
        self._store.sync()

    @property
    def geometry(self) -> QByteArray:
        value = self._store.value("geometry")
        return value if isinstance(value, QByteArray) else QByteArray()

    @geometry.setter
    def geometry(self, geometry: QByteArray) -> None:
        self._store.setValue("geometry", geometry)

    @property
    def diagram_place(self) -> str:
        return str(self._store.value("diagramPlace", ""))

    @diagram_place.setter
    def diagram_place(self, place: str) -> None:
        self._store.setValue("diagramPlace", str(place))

    @property
    def diagram_window(self) -> tuple[str | None, QByteArray]:
        """The name of the screen that the diagram's own window was last on, and its geometry."""
        screen, geometry = self._store.value("diagramScreen"), self._store.value("diagramGeometry")
        return None if screen is None else str(screen), geometry if isinstance(
            geometry, QByteArray
        ) else QByteArray()

    @diagram_window.setter
    def diagram_window(self, window: tuple[str | None, QByteArray]) -> None:
        self._store.setValue("diagramScreen", window[0])
        self._store.setValue("diagramGeometry", window[1])

    @property
    def last_layout(self) -> Path | None:
        return _reachable(str(self._store.value("lastLayout", "")))

    @last_layout.setter
    def last_layout(self, file: Path | None) -> None:
        self._store.setValue("lastLayout", str(file.resolve()) if file else "")
        self._store.sync()

    @property
    def live_railway(self) -> str:
        """The register's key for the railway that the last layout was worked as, if it was live."""
        return str(self._store.value("liveRailway", ""))

    @live_railway.setter
    def live_railway(self, railway: str) -> None:
        self._store.setValue("liveRailway", railway)
        self._store.sync()

    @property
    def feed(self) -> tuple[str, str]:
        """The last broker, with no password, and the id of the layout to follow it for again, if any."""
        return str(self._store.value("feed", "")), str(self._store.value("feedLayout", ""))

    @feed.setter
    def feed(self, feed: tuple[str, str]) -> None:
        self._store.setValue("feed", feed[0])
        self._store.setValue("feedLayout", feed[1])
        self._store.sync()

    @property
    def recent(self) -> list[Path]:
        return [*filter(None, map(_reachable, str(self._store.value("recent", "")).splitlines()))]

    def remember(self, file: Path) -> None:
        files = list(dict.fromkeys([file.resolve(), *self.recent]))[:_RECENT]
        self._store.setValue("recent", "\n".join(map(str, files)))
        self._store.sync()

    @property
    def folder(self) -> Path:
        """Where a file dialog starts."""
        return next((file.parent for file in self.recent if file.parent.is_dir()), Path.home())
