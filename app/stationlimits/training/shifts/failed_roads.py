"""Noticing that the road ahead of a train has failed while it runs under a verbal authority."""

from collections.abc import Mapping
from dataclasses import replace

from stationlimits.authority.in_force import InForce
from stationlimits.railway.kinds import State
from stationlimits.training.shifts.crews import Crew
from stationlimits.training.shifts.examiner import Examiner
from stationlimits.training.shifts.objections import Objection, judged
from stationlimits.training.shifts.scene import Scene

# Our assumption: the seconds that a controller needs to see an indication and call the driver.
TIME_TO_ACT = 20


def failures_ahead(scene: Scene, crew: Crew, authority: InForce) -> list[str]:
    """What the indications show to have failed on the rest of the road of a train that is free to run."""
    driver, ground = crew.driver, scene.railway.ground
    if not (ground.failed and driver and driver.order) or driver.held or driver.run.finished:
        return []
    steps, front = authority.steps, driver.run.under[-1]
    rest = steps[steps.index(front) + 1 :] if front in steps else ()
    ids = (id for step in rest for id in (scene.layout.node_ahead(step.reversed()), step.track))
    failed = [id for id in ids if id in ground.failed and id not in (*ground.secured, *scene.learned.proved)]
    shown = scene.railway.indicated() if failed else {}
    return [id for id in failed if shown.get(id) in (State.FAILED, State.OCCUPIED)]


class FailedRoads:
    """To leave a train running towards a failure that is on show is unsafe, whether or not harm follows."""

    def __init__(self, scene: Scene, crews: Mapping[str, Crew], examiner: Examiner) -> None:
        self._scene, self._crews, self._examiner = scene, crews, examiner
        # When each failure was first on show ahead of a train, by its authority's number and its own id.
        self._since: dict[tuple[int, str], int] = {}
        self._judged: set[tuple[int, str]] = set()

    def watch(self) -> None:
        """One second."""
        scene = self._scene
        for authority in scene.desk.entries.in_force:
            crew = self._crews[authority.train.id]
            for id in failures_ahead(scene, crew, authority):
                since = self._since.setdefault(key := (authority.number, id), scene.now)
                if scene.now >= since + TIME_TO_ACT and key not in self._judged:
                    self._judged.add(key)
                    self._judge(crew, authority.number, id, since)

    def _judge(self, crew: Crew, number: int, id: str, since: int) -> None:
        scene = self._scene
        # An authority that was given with the failure already there has been marked for that.
        if against := self._examiner.dangers_since_issue(number):
            when = scene.shift.time_of(since, seconds=True)
            shown = Objection(
                f"The indications had shown the failure of {scene.say(id)} since {when}.", thing=id
            )
            what = f"Left {crew.name} to run on under authority {number}."
            better = (
                "Tells the driver to stop at once, and cancels the authority when the train is at a stand."
            )
            scene.moments.append(replace(judged(scene, what, crew.name, [shown, *against]), faultless=better))
