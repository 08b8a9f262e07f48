"""What a trainee or an instructor can do just now, in words, for buttons and menus."""

from stationlimits.desk.reports import points_to_report
from stationlimits.railway.kinds import Equipment, MarkerKind, State
from stationlimits.railway.situation import equipment_of, train_id
from stationlimits.training.shifts import actions as act
from stationlimits.training.shifts.actions import Question
from stationlimits.training.shifts.calls import MAINTAINER, Party, Role
from stationlimits.training.shifts.run import Run
from stationlimits.training.shifts.shift import FAILS_AS
from stationlimits.training.shifts.working import question_words

Offer = tuple[str, act.Action]
_LIES = (State.NORMAL, State.REVERSE)
_FAILING = {State.FAILED: "Fail it", State.STUCK_RAISED: "Stick it up", State.STUCK_LOWERED: "Stick it down"}


def _asking(run: Run, *asks: act.Ask) -> list[Offer]:
    return [(question_words(run.scene, ask), ask) for ask in asks]


def offers_for_party(run: Run, party: Party) -> list[Offer]:
    """They rest only on what the desk shows and what has been said."""
    name, entries = party.name, run.desk.entries
    if party not in run.parties:
        return []
    if party.role is Role.MAINTAINER:
        layout, whole = entries.analysis.layout, entries.whole
        doubted = [id for id in layout.nodes if whole.stated.get(id) is State.FAILED]
        doubted += [id for id in layout.nodes if id in entries.situation.stated and id not in doubted]
        doubted += [id for id in layout.tracks if whole.may_hide_train(id)]
        return [offer for id in doubted for offer in _on_the_ground(run, id)]
    waiting: list[Offer] = [("Wait, and I will call you", act.TellToWait(name))]
    if party.role is Role.WORK_PARTY:
        told = (said.tracks for said in reversed(run.transcript) if said.party == party and said.tracks)
        tracks, offers = next(told, ()), _asking(run, act.Ask(name, Question.WHERE))
        if held := tuple(track for track, each in entries.blocking.items() if each.is_held_by(name)):
            offers.append((f"Take back {run.scene.names(held)}", act.TakeBackBlocking(name, held)))
        elif tracks:
            offers.append((f"Block {run.scene.names(tracks)} for them", act.GrantBlocking(name, tracks)))
        return offers + waiting
    train, crew = entries.whole.trains_by_id.get(train_id(name)), run.crews[train_id(name)]
    staying = crew.told_to_stay or (crew.stays_after_trip and not crew.has_authority)
    near = points_to_report(entries.analysis.layout, train) if train else []
    asks = (act.Ask(name, Question.WHERE), act.Ask(name, Question.COMPLETE))
    offers = _asking(run, *asks, *(act.Ask(name, Question.CLEAR_OF, points) for points in near))
    stay = "You need no longer stay" if staying else "Stop, and go no further"
    return [*offers, (stay, act.TellToStay(name, not staying)), *waiting]


def _on_the_ground(run: Run, id: str) -> list[Offer]:
    equipment, what = equipment_of(run.scene.layout.thing(id)), run.scene.say(id)
    if equipment is Equipment.TRACKS:
        return _asking(run, act.Ask(MAINTAINER, Question.TRACK_CLEAR, id))
    if equipment not in (Equipment.POINTS, Equipment.CATCHPOINTS):
        return []
    offers = _asking(run, act.Ask(MAINTAINER, Question.LIE, id))
    if equipment is Equipment.POINTS:
        offers += [(f"Have {what} secured {lie}", act.SecurePoints(id, lie)) for lie in _LIES]
        offers.append((f"Have {what} released", act.SecurePoints(id, None)))
    return offers


def offers_for_thing(run: Run, id: str) -> list[Offer]:
    """For a signal, points, a track or a train. The interlocking may still refuse."""
    layout = run.scene.layout
    if crew := run.crews.get(id):
        return offers_for_party(run, crew.party)
    equipment = equipment_of(layout.thing(id))
    if equipment is Equipment.SIGNALS and layout.markers[id].kind is not MarkerKind.AUTOMATIC:
        return [("Clear the signal", act.ClearSignal(id)), ("Put it back to STOP", act.ReplaceSignal(id))]
    positions = {Equipment.POINTS: _LIES, Equipment.CATCHPOINTS: (State.CLOSED, State.OPEN)}
    moves: list[Offer] = [
        (f"Set {to}", act.MovePoints(id, to)) for to in (positions.get(equipment, ()) if equipment else ())
    ]
    return moves + _on_the_ground(run, id)


def instructor_offers(run: Run, id: str) -> list[Offer]:
    if id in run.scene.railway.ground.failed:
        return [("Mend it", act.Mend(id))]
    equipment = equipment_of(run.scene.layout.thing(id))
    states = FAILS_AS.get(equipment, ()) if equipment else ()
    return [(_FAILING[state], act.Fail(id, state)) for state in states]
