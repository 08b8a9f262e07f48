"""The words that say whether the Desk is live, and on which register."""

from stationlimits.desk.register_sync import RegisterSync
from stationlimits.desktop.shell.examples import is_example
from stationlimits.desktop.shell.going_live import has_edits_to_commission
from stationlimits.desktop.shell.session import Session
from stationlimits.register.location import Location


def _name(sync: RegisterSync, location: Location, private: str = "PRIVATE") -> str:
    name = (sync.latest.policy.name if sync.latest else "") or location.default_name
    return f"{name} ({private})" if location.is_own else name


def caption_of(session: Session) -> tuple[str, str]:
    """The line above the Desk's diagram, and the role that the theme styles it by."""
    sync = session.desk.sync
    if sync.live:
        latest, name = sync.latest, _name(sync, session.location)
        if latest is None or session.desk.entries.unreachable:
            return f"NOT CONNECTED to {name}.", "complaint"
        last = f" Last change {latest.at.astimezone():%d %b %H:%M}, by {latest.actor}." if latest.at else ""
        if not sync.in_service:
            return f"NOT IN SERVICE on {name}.", "complaint"
        if sync.own_rules_unused:
            last = f" This workstation's own local rules are not in service.{last}"
        if has_edits_to_commission(session):
            last = f" Your edits to the layout are not in service.{last}"
        elif session.differs_from_service:
            last = f" Layout has another version open than the one in service.{last}"
        return f"LIVE on {name}. On the desk: {sync.controller()}.{last}", "live"
    if not session.editor.drawing.id:
        return "", "muted"
    if is_example(session.layout_path) and not session.saved_at:
        modified = session.case_modified or session.layout_modified or bool(session.desk.entries.feed_view)
        return (
            f"PRACTICE at a fictional station. {'' if modified else session.case.title}".strip(),
            "practice",
        )
    saved = f" Saved {session.saved_at:%d %b %Y, %H:%M}." if session.saved_at else ""
    return f"PRACTICE: real authorities are not counted.{saved}", "practice"


def footer_of(session: Session) -> tuple[str, str]:
    """The same in brief, for the foot of every workspace."""
    sync = session.desk.sync
    if not sync.live:
        return "Desk: PRACTICE", "practice"
    name = _name(sync, session.location, "PRIVATE: no other login sees it")
    if sync.latest is None or session.desk.entries.unreachable:
        return f"Desk: NOT CONNECTED to {name}", "complaint"
    return f"Desk: LIVE on {name}", "live"
