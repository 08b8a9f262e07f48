"""What becomes of a shift once it is over."""

from PySide6.QtWidgets import QWidget

from stationlimits.desktop.widgets.basic import busy, show_message
from stationlimits.desktop.widgets.reporting import reporting
from stationlimits.training.shifts.journal import discard
from stationlimits.training.shifts.marking import debrief_of
from stationlimits.training.shifts.run import Run


def hand_over(parent: QWidget, run: Run) -> None:
    """Takes a run that is over. Its journal is discarded last, so a failure here loses nothing."""
    with reporting(parent, "The shift could not be marked. Resume it to try again."):
        with busy():
            debrief = debrief_of(run)
        faults = [f"{run.shift.time_of(each.at)} {each.what} {' '.join(each.why)}" for each in debrief.unsafe]
        delay = f"Delay: {debrief.delay_minutes:g} min. Faultless: {debrief.faultless_delay_minutes:g} min."
        show_message(parent, debrief.headline, "\n".join([*faults, *debrief.undone, delay]), warning=False)
        journal = run.journal
        run.close()
        if journal:
            discard(journal)
