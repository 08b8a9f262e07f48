"""Taking apart a URL that may hold a password, so that the password can be kept out of sight."""

import re
from typing import NamedTuple
from urllib.parse import SplitResult, parse_qsl, unquote, urlsplit


class LoginUrl(NamedTuple):
    """What follows a URL's scheme. `user` is as it was written, and `place` has the host, port and path."""

    user: str
    password: str
    place: SplitResult
    options: list[tuple[str, str]]


def split_login_url(after_scheme: str) -> LoginUrl | None:
    """None if it cannot be read. Never repeat such a text: it may hold a password anywhere."""
    # The last @ before the options ends the password, whatever else it holds.
    address, *option_text = re.split(r"\?(?=\w+=)", after_scheme, maxsplit=1)
    account, _, place = address.rpartition("@")
    user, _, password = account.partition(":")
    try:
        parts = urlsplit(f"//{place}")
        _ = parts.port
    except ValueError:
        return None
    return LoginUrl(user, unquote(password), parts, parse_qsl("".join(option_text)))
