"""Where a register is. Its password goes to the database driver and nowhere else."""

import os
import re
import sys
from dataclasses import dataclass, field, replace
from pathlib import Path
from urllib.parse import quote, unquote, urlencode, urlsplit

from platformdirs import site_config_path

from stationlimits.register.identity import system_login
from stationlimits.support.error_log import never_log
from stationlimits.support.errors import InputError
from stationlimits.support.files import data_folder, write_whole
from stationlimits.support.login_urls import split_login_url
from stationlimits.support.text_files import read_text

_SECRET_KEYS = ("password", "sslpassword")
_SETTING = "register-location.txt"


class RegisterError(InputError):
    """The register cannot be used."""


class Unreachable(RegisterError):
    """The register cannot be reached now, but may be usable again later."""


class Missing(Unreachable):
    """No register has been started at a location, or it has been taken away."""


class NotRecorded(RegisterError):
    """The register did not take an entry. The desk keeps it, and gives no permit, until it has."""


class NotAllowed(RegisterError):
    """The database does not let this login do what was asked."""


class Damaged(RegisterError):
    """The register has been altered or damaged since this product last wrote to it."""


class Empty(Damaged):
    """A file or a database is there, but has none of a register's tables."""


@dataclass(frozen=True)
class Location:
    """A SQLite file, or a PostgreSQL URL with its secrets held apart."""

    file: Path | None = None
    url: str = ""
    secrets: tuple[tuple[str, str], ...] = field(default=(), repr=False, compare=False)

    def __post_init__(self) -> None:
        for _, secret in self.secrets:
            never_log(secret)

    def __str__(self) -> str:
        return self.url or str(self.file)

    @property
    def is_own(self) -> bool:
        """Whether it is the file in this user's data folder, which nobody else's desk sees."""
        return self.file is not None and self.file.absolute() == own_file().absolute()

    @property
    def default_name(self) -> str:
        """What the register is called until it is named."""
        if self.file is None:
            parts = urlsplit(self.url)
            return f"{unquote(parts.path[1:])} on {parts.hostname or 'this machine'}"
        if self.is_own:
            return f"{system_login()}'s own register"
        return f"{self.file.name} in {self.file.absolute().parent.name or self.file.anchor}"

    def as_login(self, login: str) -> "Location":
        """The same database, reached as another role."""
        parts = urlsplit(self.url)
        account = f"{quote(login, safe='')}@" if login else ""
        query = f"?{parts.query}" if parts.query else ""
        return replace(
            self, url=f"postgresql://{account}{parts.netloc.rpartition('@')[2]}{parts.path}{query}"
        )

    def without_secrets(self, text: str) -> str:
        for _, secret in self.secrets:
            text = text.replace(secret, "***") if secret else text
        return text


def own_file() -> Path:
    return data_folder() / "register.sqlite"


def looks_like_url(text: str) -> bool:
    """Whether text is a URL, even a mistyped one, which must not be repeated or taken for a file."""
    return bool(
        re.search(r"^[\w+]{2,}:/|^postgres(ql)?(:|//)|password=|[^/\\@]{2,}:[^\\]*@", text, re.IGNORECASE)
    )


def parse_location(text: str | None) -> Location:
    text = (text or "").strip()
    if not text:
        return Location(own_file())
    if text.lower().startswith("sqlite:///"):
        return Location(Path(text[len("sqlite:///") :]))
    # No message repeats the text, since a mistyped URL may hold a password anywhere.
    wrong = RegisterError("The register must be a file, or a URL like postgresql://user@host:5432/database.")
    if not looks_like_url(text):
        return Location(Path(text).expanduser())
    scheme, _, rest = text.partition("://")
    if not re.fullmatch(r"postgres(ql)?(\+psycopg2?)?", scheme, re.IGNORECASE):
        raise wrong
    if not (login := split_login_url(rest)) or len(login.place.path) < 2:
        raise wrong
    user, password, parts, options = login
    secrets = [("password", password)] if password else []
    secrets += [(key.lower(), value) for key, value in options if key.lower() in _SECRET_KEYS]
    query = urlencode([(key, value) for key, value in options if key.lower() not in _SECRET_KEYS])
    url = f"postgresql://{user + '@' if user else ''}{parts.netloc}{parts.path}{'?' + query if query else ''}"
    return Location(url=url, secrets=tuple(secrets))


def machine_setting() -> Path:
    """The file that names the register for everyone who logs in to this machine."""
    if folder := os.environ.get("STATIONLIMITS_MACHINE"):
        return Path(folder) / _SETTING
    # Linux's own folder for this differs from one user's desktop session to another's.
    on_linux = sys.platform == "linux"
    return (Path("/etc/stationlimits") if on_linux else site_config_path("stationlimits", False)) / _SETTING


def machine_location() -> Location | None:
    """A setting that is there but cannot be used is an error, or the user would get a private register."""
    setting = machine_setting()
    try:
        setting.lstat()
    except (FileNotFoundError, NotADirectoryError):
        return None
    except OSError as error:
        raise RegisterError(f"The register setting cannot be read: {error.strerror}.", setting) from None
    lines = read_text(setting, "register setting", 4096).strip().splitlines()
    if len(lines) != 1:
        raise RegisterError("This setting must have one line: the register's file or URL.", setting)
    try:
        location = parse_location(lines[0].strip().strip('"'))
    except RegisterError as error:
        raise RegisterError(error.cause, setting) from None
    return Location(setting.parent / location.file) if location.file else location


def chosen_location(given: str | None) -> Location:
    """The register on the command line, or else the machine's setting, the user's, or the user's own file."""
    if given is None:
        if location := machine_location():
            return location
        if (data_folder() / _SETTING).exists():
            given = read_text(data_folder() / _SETTING, "register setting", 4096)
    return parse_location(given)


def remember_location(location: Location) -> None:
    data_folder().mkdir(parents=True, exist_ok=True)
    write_whole(data_folder() / _SETTING, f"{location.url or (location.file or Path()).resolve()}\n".encode())
