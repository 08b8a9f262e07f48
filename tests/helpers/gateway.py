"""Wandoo, with the mapping table of an invented gateway."""

from stationlimits.formats.case_reader import open_layout
from stationlimits.layouts.editing.mapping_csv import with_mapping_from
from stationlimits.railway.analysis import LayoutAnalysis
from stationlimits.support.files import EXAMPLES

WANDOO = EXAMPLES / "stations" / "wandoo.ttl"
TABLE = """Topic,Payload,Means,Equipment
gw/beat,,alive,Wandoo
gw/2GE,1,proceed,WD2
gw/2GE,0,stop,WD2
gw/11NK,1,normal,WD11
gw/11NK,0,not normal,WD11
gw/11RK,1,reverse,WD11
gw/11RK,0,not reverse,WD11
gw/11T,Up,clear,"11A, 11N, 11R"
gw/11T,Down,occupied,"11A, 11N, 11R"
gw/MT,01,clear,MAIN
gw/MT,=1,occupied,MAIN
gw/bé,*,train,WA
gw/bé,----,no train,WA
"""


def mapped(folder, table=TABLE, encoding="utf-8"):
    (file := folder / "table.csv").write_bytes(table.encode(encoding))
    return LayoutAnalysis(with_mapping_from(file, open_layout(WANDOO)))


def id_of(analysis, name):
    return analysis.named[name.casefold()][0].id
