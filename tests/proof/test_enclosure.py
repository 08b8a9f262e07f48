"""The proof's own limits, against the model-labelled ones and the engine's."""

from dataclasses import replace
from itertools import combinations

import pytest

from stationlimits.proof.enclosure import enclosed
from stationlimits.proof.ground import Ground
from stationlimits.railway.specified import SPECIFIABLE
from stationlimits.railway.survey import Survey
from tests.support.plan import label
from tests.support.situations import survey_from, survey_of
from tests.support.stations import STATIONS, plan_of


@pytest.mark.parametrize("mirrored", [False, True])
@pytest.mark.parametrize("name", STATIONS)
def test_the_limits_of_every_shape_of_station(name, mirrored):
    plan = plan_of(name)
    layout = (survey_from(plan.mirrored().turtle()) if mirrored else survey_of(name)).layout
    found = {
        station.name: sorted(map(layout.name_of, enclosed(Ground(layout), station)))
        for station in layout.stations.values()
    }
    assert found == {station: sorted(map(label, tracks)) for station, tracks in plan.inside.items()}


@pytest.mark.parametrize("name", ["outer-home", "jarrah", "wandoo", "banksia", "mallee"])
def test_any_limit_that_the_railway_may_specify(name):
    layout, compared = survey_of(name).layout, 0
    (station,) = layout.stations.values()
    signals = [id for id, marker in layout.markers.items() if marker.kind in SPECIFIABLE]
    for markers in (chosen for count in (1, 2, 3) for chosen in combinations(signals, count)):
        specified = replace(station, specified_limits=markers)
        survey = Survey(replace(layout, stations={station.id: specified}))
        if not survey.limit_faults(station.id):
            compared, names = compared + 1, [*map(layout.name_of, markers)]
            proofs, engines = enclosed(Ground(layout), specified), survey.limits[station.id].tracks
            # Where a limit is met through Banksia's scissors, the engine takes in less.
            assert engines <= proofs if name == "banksia" else engines == proofs, names
    assert compared
