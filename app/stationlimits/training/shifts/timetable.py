"""A running shift's timetable, as a trainee sees it."""

from typing import NamedTuple

from stationlimits.training.shifts.crews import Progress
from stationlimits.training.shifts.run import Run


class Row(NamedTuple):
    """One move. `id` is its train's. A train's next move has `late`, the whole minutes lost so far."""

    train: str
    booked: int
    move: str
    late: int
    state: Progress
    id: str


def timetable_rows(run: Run) -> list[Row]:
    scene, ways, rows = run.scene, run.desk.entries.rulebook.ours.directions, []
    for crew in run.crews.values():
        start = scene.names(crew.service.train.tracks)
        for index, move in enumerate(crew.service.moves):
            end = scene.say(move.journey.to).removeprefix("track ")
            words = f"{'Shunt ' * move.shunt}{ways[move.journey.direction]}, {start} to {end}"
            words += f", detach {move.detaches.name}" if move.detaches else ""
            late = int(crew.delay // 60) if index == crew.moves_done else 0
            rows.append(Row(crew.name, move.at, words, late, crew.progress(index), crew.id))
            start = end
    return sorted(rows, key=lambda row: row.booked)
