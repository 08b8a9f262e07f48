"""Going live, and commissioning from the window. Each asks for whatever is still needed."""

from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QPushButton

from stationlimits.desk.register_sync import CONNECTING
from stationlimits.desktop.register.workspace import RegisterView
from stationlimits.desktop.shell.examples import FIRST, is_example
from stationlimits.desktop.shell.session import Session
from stationlimits.desktop.widgets.basic import ask, show_message
from stationlimits.desktop.widgets.blocking import load_modules

if TYPE_CHECKING:
    from stationlimits.desktop.register.commissioning import CommissioningActions

_OPEN, _DRAW, _SAVE = "Open a layout…", "Draw a new one…", "Save this layout…"
_IN_SERVICE = "One that is in service…"
_JOIN, _START = "Join a register…", "Start my own…"


def start(session: Session, file: Path | None) -> None:
    """Opens the file, or else comes back to what is in service, or else shows an example."""
    settings, last = session.settings, session.settings.last_layout
    railway = settings.live_railway
    if (file and session.open(file)) or (last and last.is_file() and session.open(last, railway)):
        return
    live = not settings.has_no_register(session.location) and session.open_in_service(railway)
    if not live:
        session.open(FIRST)
    if last and not last.is_file():
        shown = "The Desk is on the register's own copy." if live else "This is only an example."
        show_message(session.window, "The layout's file has been moved or deleted.", f"{last}\n\n{shown}")
        settings.last_layout = None


def show_way_to_go_live(button: QPushButton, session: Session) -> None:
    words = _next_step(session)
    button.setVisible(bool(words))
    button.setText(words)


def has_edits_to_commission(session: Session) -> bool:
    """Whether Layout has been edited. An unedited layout that differs may just be out of date."""
    return session.differs_from_service and session.editor.drawing is not session.case.analysis.layout


def _next_step(session: Session) -> str:
    sync, entries = session.desk.sync, session.desk.entries
    if not sync.live:
        return "Go live…"
    if sync.latest is None:
        return "" if entries.unreachable == CONNECTING else "Choose the register…"
    if not sync.in_service or has_edits_to_commission(session):
        return "Commission the layout…"
    return "Commission the rules…" if sync.own_rules_unused else ""


def go_live(session: Session, register: RegisterView) -> None:
    sync = session.desk.sync
    if not sync.live:
        ready = _has_layout(session) and _has_register(session, register)
        # Opening it again leaves whatever was being practised.
        if ready and session.layout_path and session.open(session.layout_path) and not sync.live:
            commission_layout(session, register)
    elif sync.latest is None:
        register.commands["connect"].trigger()
    elif not sync.in_service or has_edits_to_commission(session):
        commission_layout(session, register)
    else:
        commission_rules(session, register)


def commission_layout(session: Session, register: RegisterView) -> None:
    """Only a saved layout is commissioned, so that what is in service is always in a file too."""
    session.editor.commit()
    if session.layout_modified or session.layout_path is None or is_example(session.layout_path):
        detail = "Only a saved layout of your own can be put in service."
        if not (ask(session.window, "Save the layout first?", detail, ["Save"]) and session.save_layout()):
            return
    if not _has_register(session, register):
        return
    railway, sync = _actions(session).layout(session.editor.analysis), session.desk.sync
    if railway and not (sync.live and sync.railway == railway) and session.layout_path:
        session.open(session.layout_path, railway)


def commission_rules(session: Session, register: RegisterView) -> None:
    if _has_register(session, register):
        _actions(session).rules()


def show_versions(session: Session) -> bool:
    """Says whether one was chosen, and is now being worked at the Desk."""
    railway, sync = _actions(session).versions(), session.desk.sync
    if not railway or (sync.live and sync.railway == railway):
        return bool(railway)
    leaving = not (sync.live and sync.recorded.in_force) or session.may_leave("for another", "Go on")
    return leaving and session.open_in_service(railway)


def _actions(session: Session) -> "CommissioningActions":
    load_modules("desktop.register.commissioning")
    from stationlimits.desktop.register.commissioning import CommissioningActions  # SQLModel is slow.

    return CommissioningActions(session.window, session.location, session.desk.sync, session.settings)


def _has_layout(session: Session) -> bool:
    if session.can_go_live:
        return True
    detail = (
        "A live Desk records real authorities in a register, and counts those that other desks have given. "
        "It needs a saved layout of your own railway: an example is only for practice. You can draw one, or "
        "use File > Import railML. Then press Go live again."
    )
    answers = [] if session.settings.has_no_register(session.location) else [_IN_SERVICE]
    answers += [_OPEN, _DRAW] if session.layout_path else [_SAVE, _OPEN]
    answer = ask(session.window, "To go live, first open your railway's layout.", detail, answers)
    if answer == _IN_SERVICE:
        show_versions(session)
    elif answer == _DRAW:
        session.new_layout()
    elif answer == _OPEN:
        session.ask_to_open()
    elif answer == _SAVE:
        session.save_layout()
    return answer is not None and session.can_go_live


def _has_register(session: Session, register: RegisterView) -> bool:
    if not session.settings.has_no_register(session.location):
        return True
    detail = (
        "None is set for this machine or for your login. If anyone else controls this railway, or has on "
        "another shift, join the register that they use: one of your own would not know of their authorities."
    )
    answer = ask(session.window, "Which register will this desk work?", detail, [_JOIN, _START])
    if answer == _JOIN:
        register.commands["connect"].trigger()
    elif answer == _START:
        register.start_own()
    return not session.settings.has_no_register(session.location)
