"""A proof in a process of its own, for the window."""

import multiprocessing
from dataclasses import replace
from functools import partial

from stationlimits.proof.proving import prove
from stationlimits.proof.result import Claim, Proof
from stationlimits.proof.workers import STOPPED
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.railway.layout import Layout
from stationlimits.support.child_process import ChildProcess, Report


def start_proof(layout: Layout, claim: Claim, on_progress: Report) -> ChildProcess[Proof]:
    """Starts a proof. It reports its progress as a `Stage`."""
    # The copy has none of the indexes, which the window may be adding to.
    work = partial(_prove, replace(layout), claim)
    return ChildProcess("proof", lambda: work, STOPPED, on_progress=on_progress)


def _prove(layout: Layout, claim: Claim, report: Report) -> Proof:
    # A daemon may not start processes, lest they be orphaned. Ours end themselves when their parent does.
    multiprocessing.current_process().daemon = False
    return prove(LayoutAnalysis(layout), claim, report)
