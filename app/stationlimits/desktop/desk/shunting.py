"""What can be done to trains that share a track, from a menu or by dragging."""

from collections.abc import Iterator
from functools import partial

from PySide6.QtWidgets import QWidget

from stationlimits.desk.desk import Desk
from stationlimits.desk.shunting import shared_tracks
from stationlimits.desktop.desk.actions import Action
from stationlimits.desktop.desk.diagram import DeskDiagram
from stationlimits.desktop.desk.dialogs.shunting_dialogs import (
    DivideDialog,
    JoinDialog,
    OrderDialog,
    VehiclesDialog,
)
from stationlimits.desktop.widgets.basic import ask, show_message
from stationlimits.desktop.widgets.reporting import recording
from stationlimits.diagram.plates import order_is_unknown
from stationlimits.diagram.shapes import Point
from stationlimits.railway.situation import Train


def shunting_actions(diagram: DeskDiagram, train: Train) -> Iterator[Action]:
    desk, layout = diagram.desk, diagram.desk.entries.analysis.layout
    if not train.movement:
        yield "Divide…", partial(_divide, diagram, desk, train)
        for other in desk.shunting.neighbours(train.id):
            yield f"Join to {other.name}…", partial(_join, diagram, desk, train, other)
    for track in shared_tracks(desk.entries, train):
        drawn = list(diagram.picture.places_on(track))
        yield f"Order on {layout.name_of(track)}…", partial(_ask_order, diagram, track, drawn, train)


def vehicles_actions(parent: QWidget, desk: Desk, track: str) -> Iterator[Action]:
    """For a track that has unnamed vehicles on it."""
    yield "Name and place the vehicles…", lambda: VehiclesDialog(parent, desk, track).ask()
    yield "No unnamed vehicles are here…", partial(_none_there, parent, desk, track)


def drop_into_order(diagram: DeskDiagram, train: Train, track: str, point: Point) -> None:
    """Puts a train where it was dropped among the others on its own track."""
    entries, picture = diagram.desk.entries, diagram.picture
    plate = picture.plate(train)
    if not shared_tracks(entries, train) or (plate and plate.grown(6, 40).holds(point)):
        return  # A slip of the hand must not say that the order drawn is the true one.
    trains = picture.order_if_dropped(train, track, point)
    if len(trains) > 2 and order_is_unknown(entries.shown, track):
        _ask_order(diagram, track, trains, train)  # Placing one says nothing of the others.
    elif len(trains) > 1:
        with recording(diagram, "The order was not changed."):
            diagram.desk.shunting.set_order(track, [each.id for each in trains])


def _ask_order(diagram: DeskDiagram, track: str, trains: list[Train], chosen: Train) -> None:
    OrderDialog(diagram, diagram.desk, track, trains, chosen.id).ask()


def _divide(parent: QWidget, desk: Desk, train: Train) -> None:
    if cause := desk.shunting.why_not(train.id, "divided"):
        show_message(parent, cause)
    else:
        DivideDialog(parent, desk, train).ask()


def _join(parent: QWidget, desk: Desk, train: Train, other: Train) -> None:
    if cause := desk.shunting.why_not(train.id, "joined") or desk.shunting.why_not(other.id, "joined"):
        show_message(parent, cause)
    else:
        JoinDialog(parent, desk, train, other).ask()


def _none_there(parent: QWidget, desk: Desk, track: str) -> None:
    name = desk.entries.analysis.layout.name_of(track)
    question = f"Is there nothing on {name} but the trains and rakes that are named?"
    detail = "The track was marked as occupied, or vehicles were left on it. Say so only once you know."
    if ask(parent, question, detail, ["Nothing else is there"], careful=True):
        with recording(parent):
            desk.shunting.account_for_vehicles(track, None)
