"""The Layout workspace's commands."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication, QInputDialog, QMenu, QWidget

from stationlimits.desktop.layout import underlay
from stationlimits.desktop.layout.canvas import Canvas
from stationlimits.desktop.layout.length_dialogs import KilometrageDialog, ScaleDialog
from stationlimits.desktop.layout.model import LayoutModel
from stationlimits.desktop.layout.output import Output
from stationlimits.desktop.layout.toolbox import Toolbox
from stationlimits.desktop.layout.tools import Paste, PlacePlan
from stationlimits.desktop.widgets.basic import choose_file, run_dialog, show_message
from stationlimits.desktop.widgets.commands import Command, Commands
from stationlimits.desktop.widgets.painting import box_of
from stationlimits.engineering.overrun.measuring import can_study, measure
from stationlimits.knowledge.ontology.layout_reader import parse_layout
from stationlimits.knowledge.ontology.layout_writer import layout_text
from stationlimits.layouts.editing import arranging, blocks, clipboard
from stationlimits.layouts.editing.scanned_plan import Tracing, with_tracing
from stationlimits.layouts.editing.short_names import short_names, with_names
from stationlimits.railway.layout import Layout
from stationlimits.support.errors import InputError

# These act on the selection, and are in its right-click menu.
_ON_SELECTION = (
    "rename",
    "copy",
    "cut",
    "delete",
    "flip",
    "flip-vertically",
    "swap-ends",
    "label",
    "split",
    "merge",
)


def editor_commands(
    canvas: Canvas,
    tools: Toolbox,
    find: Callable[[], object],
    add_station: Callable[[], object],
    prove: Callable[[], object],
) -> list[Command]:
    model, output = canvas.model, Output(canvas, canvas.model)

    def on_selection(words: str, edit: Callable[[Layout, Collection[str]], Layout]) -> Callable[[], bool]:
        return lambda: model.edit(words, lambda layout: edit(layout, model.selection))

    def cut() -> None:
        if _copy(model):
            on_selection("cut", arranging.delete)()

    return [
        Command(
            "diagram",
            "File",
            "&Print the limits diagram, or save it as PDF…",
            output.print_limits,
            "Ctrl+P",
            "printer",
        ),
        Command("svg", "File", "Export the limits diagram as S&VG…", partial(output.export, "svg")),
        Command("turtle", "File", "Export RDF as &Turtle…", partial(output.export, "ttl")),
        Command("json-ld", "File", "Export RDF as &JSON-LD…", partial(output.export, "jsonld")),
        Command("cut", "Edit", "Cu&t", cut, "Ctrl+X"),
        Command("copy", "Edit", "&Copy", partial(_copy, model), "Ctrl+C"),
        Command("paste", "Edit", "&Paste", partial(_paste, canvas, tools), "Ctrl+V"),
        Command("delete", "Edit", "&Delete", on_selection("delete", arranging.delete), "Del Backspace"),
        Command(
            "all",
            "Edit",
            "Select &all",
            lambda: model.select([*model.layout.tracks, *model.layout.nodes]),
            "Ctrl+A",
        ),
        Command("line", "Edit", "Select the w&hole line", partial(_select_lines, model), "Ctrl+L"),
        Command("rename", "Edit", "Re&name", canvas.wants_rename.emit, "F2"),
        Command("find", "Edit", "&Find by name", find, "Ctrl+F", "magnify"),
        Command("tool", "Layout", "Draw&ing tool", canvas.setFocus),
        Command("station", "Layout", "&Add a station…", add_station),
        Command("overrun", "Layout", "&Overrun protection…", partial(_overrun, canvas), "Ctrl+Shift+O"),
        Command("prove", "Layout", "Pro&ve the rules…", prove, "Ctrl+Shift+P"),
        Command("mapping", "Layout", "Mapping table for a f&eed…", partial(_edit_mapping, canvas)),
        Command("flip", "Layout", "&Flip", on_selection("flip", arranging.flip), "Ctrl+R"),
        Command(
            "flip-vertically",
            "Layout",
            "Flip &upside down",
            on_selection("flip", partial(arranging.flip, vertical=True)),
            "Ctrl+Shift+R",
        ),
        Command(
            "swap-ends", "Layout", "S&wap Up and Down ends", on_selection("swap ends", arranging.swap_ends)
        ),
        Command("label", "Layout", "Put &labels back", on_selection("put labels back", _reset_labels)),
        Command(
            "split",
            "Layout",
            "Make a &block of these tracks",
            on_selection("make a block", blocks.split_block),
        ),
        Command("merge", "Layout", "&Merge their blocks", on_selection("merge blocks", blocks.merge_blocks)),
        Command(
            "propose", "Layout", "&Propose blocks", on_selection("propose blocks", blocks.propose_blocks)
        ),
        Command(
            "discard",
            "Layout",
            "&Discard what could not be read",
            on_selection("discard unread entries", arranging.discard_unread),
        ),
        Command(
            "kilometrages",
            "Layout",
            "Lengths from &kilometrages…",
            lambda: KilometrageDialog(canvas, model).run(),
        ),
        Command("scale", "Layout", "Lengths from a s&caled plan…", lambda: ScaleDialog(canvas, model).run()),
        Command("shorten", "Layout", "Shorten &names that are hard to say", partial(_shorten_names, model)),
        Command("trace", "Layout", "Trace over a &scanned plan…", partial(_trace, canvas, tools)),
        Command(
            "place-plan", "Layout", "Move or si&ze the scanned plan", lambda: tools.use(PlacePlan(canvas))
        ),
        Command(
            "remove-plan",
            "Layout",
            "&Remove the scanned plan",
            lambda: model.edit("remove the plan", lambda layout: with_tracing(layout, None)),
        ),
    ]


def enable_commands(commands: Commands, canvas: Canvas) -> None:
    """Greys each command that has nothing to act on."""
    layout, ids = canvas.model.layout, set(canvas.model.selection)
    things = [layout.thing(id) for id in ids]
    tracks = any(id in layout.tracks for id in ids)
    wanted = {
        "swap-ends": tracks,
        "split": tracks,
        "merge": len(ids) > 1,
        "label": any(getattr(thing, "label_x", None) is not None for thing in things),
    }
    for key in _ON_SELECTION:
        commands[key].setEnabled(wanted.get(key, bool(ids)))
    commands["discard"].setEnabled(any(s.problem and s.subject in ids for s in layout.other_statements))
    commands["place-plan"].setEnabled(canvas.underlay.area is not None)
    commands["remove-plan"].setEnabled(canvas.underlay.tracing is not None)


def open_context_menu(parent: QWidget, commands: Commands, model: LayoutModel, at: QPoint) -> None:
    menu = QMenu(parent)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    if _overrun_subject(model):
        menu.addAction(commands["overrun"])
        menu.addSeparator()
    offered = (commands[key] for key in (_ON_SELECTION if model.selection else ("paste", "all")))
    menu.addActions([action for action in offered if action.isEnabled()])
    menu.popup(at)


def _reset_labels(layout: Layout, ids: Collection[str]) -> Layout:
    for id in (id for id in ids if getattr(layout.thing(id), "label_x", None) is not None):
        layout = arranging.move_label(layout, id, None)
    return layout


def _shorten_names(model: LayoutModel) -> None:
    """Renames those that are selected, or with nothing selected, all."""
    model.commit()
    before, chosen = model.layout, set(model.selection)
    names = {id: name for id, name in short_names(before).items() if id in chosen or not chosen}
    if not names:
        model.say("No name is hard to say.")
    elif model.edit("shorten names", lambda layout: with_names(layout, names)):
        changes = ", ".join(f"{before.name_of(id)} to {name}" for id, name in names.items())
        model.say(f"Renamed {len(names)}: {changes}.")


def _select_lines(model: LayoutModel) -> None:
    if tracks := arranging.whole_lines(model.layout, model.selection):
        model.select(tracks)
    else:
        model.complain("Select one track of the line first.")


def _copy(model: LayoutModel) -> bool:
    try:
        copied = clipboard.copy(model.layout, model.selection)
    except InputError as error:
        model.complain(error.cause)
        return False
    # As text, since a QMimeData made in Python crashes the exit if the clipboard still holds it.
    QApplication.clipboard().setText(layout_text(copied))
    model.say("Copied. Paste with Ctrl+V.")
    return True


def _paste(canvas: Canvas, tools: Toolbox) -> None:
    try:
        copied = parse_layout(QApplication.clipboard().text())
        tools.use(Paste(canvas, clipboard.copy(copied, copied.tracks)))
    except InputError:
        canvas.model.complain("There are no tracks to paste. Select some and copy them first.")


def _overrun_subject(model: LayoutModel) -> str | None:
    """The one running signal, set of catchpoints or buffer stop that is selected."""
    found = [id for id in model.selection if can_study(model.layout, id)]
    return found[0] if len(found) == 1 else None


def _edit_mapping(canvas: Canvas) -> None:
    from stationlimits.desktop.layout.mapping_dialog import MappingDialog  # Kept out of the launch.

    canvas.model.commit()
    run_dialog(MappingDialog(canvas, canvas.model))


def _overrun(canvas: Canvas) -> None:
    from stationlimits.desktop.layout.overrun.dialog import OverrunDialog  # Slow to import.

    model = canvas.model
    model.commit()
    try:
        site = measure(model.layout, _overrun_subject(model) or "")
    except InputError as error:
        model.complain(error.cause)
        return
    dialog = OverrunDialog(canvas, model.layout, site, model.folder)
    run_dialog(dialog)
    if made := dialog.made:
        changed = [id for id in made.markers if id not in model.layout.markers]
        model.edit("protect against overrun", lambda _: made)
        canvas.go_to(changed or [site.subject])
    elif dialog.wanted:
        canvas.go_to(dialog.wanted)


def _trace(canvas: Canvas, tools: Toolbox) -> None:
    model = canvas.model
    file = choose_file(canvas, "Choose a scanned plan", model.folder, underlay.KINDS)
    if file is None:
        return
    page, pages = 1, underlay.page_count(file) if file.suffix.lower() == ".pdf" else 1
    if pages > 1:
        page, chosen = QInputDialog.getInt(canvas, "Scanned plan", f"Which page, of {pages}?", 1, 1, pages)
        if not chosen:
            return
    shown = canvas.shown
    tracing = Tracing(file.as_posix(), page, shown.left, shown.top, max(100, shown.width))
    try:
        canvas.underlay.show(tracing, model.folder)
    except InputError as error:
        canvas.show_underlay()
        show_message(canvas, "The plan was not opened.", error)
        return
    model.edit("add a scanned plan", lambda layout: with_tracing(layout, tracing))
    tools.use(PlacePlan(canvas))
    if area := canvas.underlay.area:
        canvas.fit(box_of(area).grown(30))
