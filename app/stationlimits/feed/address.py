"""Where a broker is. Its password goes to the MQTT client and nowhere else."""

import os
from dataclasses import dataclass, field
from pathlib import Path
from urllib.parse import quote, unquote

from stationlimits.support.error_log import never_log
from stationlimits.support.errors import InputError
from stationlimits.support.login_urls import split_login_url

PASSWORD_VARIABLE = "STATIONLIMITS_FEED_PASSWORD"
_PORTS = {"mqtt": 1883, "mqtts": 8883}


@dataclass(frozen=True)
class FeedAddress:
    """A broker and a login. As text it has no password, so it may be shown and stored."""

    host: str
    port: int
    secure: bool = False
    user: str = ""
    password: str = field(default="", repr=False, compare=False)
    # The certificates to trust instead of the system's.
    ca_file: Path | None = None

    def __post_init__(self) -> None:
        never_log(self.password)

    def __str__(self) -> str:
        account = f"{quote(self.user, safe='')}@" if self.user else ""
        host = f"[{self.host}]" if ":" in self.host else self.host
        options = f"?cafile={quote(self.ca_file.as_posix(), safe='/:')}" if self.ca_file else ""
        return f"{'mqtts' if self.secure else 'mqtt'}://{account}{host}:{self.port}{options}"


def parse_address(text: str) -> FeedAddress:
    scheme, _, rest = text.strip().partition("://")
    scheme, url = scheme.lower(), split_login_url(rest) if text.strip().isprintable() else None
    if scheme not in _PORTS or not url or not (host := url.place.hostname) or url.place.port == 0:
        raise InputError("A feed's address must be like mqtt://host:1883 or mqtts://user@host:8883.")
    options = {key.lower(): value for key, value in url.options}
    if url.place.path.strip("/") or url.place.query or url.place.fragment or options.keys() - {"cafile"}:
        raise InputError("Only ?cafile=FILE may follow the host and port in a feed's address.")
    if options and scheme == "mqtt":
        raise InputError("A file of certificates is used only with mqtts://.")
    if url.password and not url.user:
        raise InputError("A feed's address has a password but no user.")
    password = url.password or (os.environ.get(PASSWORD_VARIABLE, "") if url.user else "")
    ca_file = Path(os.path.expanduser(options["cafile"])).absolute() if options else None  # noqa: PTH111
    port = url.place.port or _PORTS[scheme]
    return FeedAddress(host, port, scheme == "mqtts", unquote(url.user), password, ca_file)
