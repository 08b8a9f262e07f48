"""A shift's offers as menu items."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from stationlimits.desktop.widgets.basic import HintLine, menu_text
from stationlimits.support.errors import InputError
from stationlimits.training.shifts.actions import Action
from stationlimits.training.shifts.run import Run

Act = Callable[[Action], bool]


def act(run: Run, hint: HintLine, action: Action) -> bool:
    """Says whether it was done. A refusal, such as the interlocking's, is put on the hint line."""
    try:
        run.do(action)
    except InputError as error:
        hint.say(error.cause, error=True)
        return False
    return True


def offer_items(menu: QMenu, offers: Iterable[tuple[str, Action]], do: Act) -> list[QAction]:
    items = []
    for words, action in offers:
        items.append(item := QAction(menu_text(words), menu))
        item.triggered.connect(partial(lambda chosen, *_: do(chosen), action))
    return items
