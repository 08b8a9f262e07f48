"""The words of a menu item or a button, with what it does."""

from collections.abc import Callable

Action = tuple[str, Callable[[], object]]
Actions = list[Action]
