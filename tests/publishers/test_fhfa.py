"""FHFA's layouts. Expected values are the files' own."""

import pytest

from premia.core.errors import InputError
from premia.sources.recognition import recognise
from support.loading import staged

MASTER = """hpi_type,hpi_flavor,frequency,level,place_name,place_id,yr,period,index_nsa,index_sa
traditional,all-transactions,quarterly,State,Washington,WA,2020,1,500,
traditional,all-transactions,quarterly,State,Washington,WA,2020,2,510,
non-metro,all-transactions,quarterly,State,Washington,WA,2020,1,300,
traditional,purchase-only,quarterly,State,Washington,WA,2020,1,200,201
traditional,purchase-only,quarterly,State,Washington,WA,2020,2,204,203
traditional,purchase-only,monthly,USA or Census Division,United States,USA,2020,11,150,151
traditional,purchase-only,monthly,USA or Census Division,United States,USA,2020,12,152,153
traditional,purchase-only,quarterly,USA or Census Division,United States,USA,2020,4,151,152
traditional,all-transactions,quarterly,MSA,"Portland, ME",38860,2020,1,100,
traditional,all-transactions,quarterly,MSA,"Portland, OR-WA",38900,2020,1,110,
"""
METRO = """"Abilene, TX",10180,1994,4,-,-
"Abilene, TX",10180,1995,1,100.00,(0.00)
"Abilene, TX",10180,1995,2,101.50,(2.10)
"""


@pytest.fixture
def read(tmp_path):
    def load(text, **keys):
        (tmp_path / "hpi.csv").write_text(text)
        return staged(recognise(tmp_path / "hpi.csv", "any", keys))

    return load


def test_each_place_gives_its_most_usual_index(read):
    result = read(MASTER)
    assert result.values == {
        "WA": [200, 204],
        "USA": [150, 152],
        "Portland, ME": [100],
        "Portland, OR-WA": [110],
    }
    periods = [str(one.periods[-1]) for one in result.dataset.series[:2]]
    assert periods == ["2020-04-01", "2020-12-01"]


def test_a_place_flavor_and_adjustment_can_be_chosen(read):
    assert read(MASTER, select=["washington"], flavor="all-transactions").values == {
        "WA": [500, 510]
    }
    assert read(MASTER, select=["WA"], seasonally_adjusted=True).values == {"WA": [201, 203]}
    with pytest.raises(InputError, match="38860 for Portland, ME; 38900"):
        read(MASTER, select=["Portland"])


def test_the_file_of_metro_areas_has_no_header(read):
    assert read(METRO, select=["abilene"]).values == {"Abilene, TX": [100, 101.5]}


def test_the_publishers_own_files_are_read_whole(real_data):
    for name, n_places in (("HPI_AT_state.csv", 51), ("HPI_master_first_499_rows.csv", 2)):
        path = real_data / "files" / name
        values = staged(recognise(path)).values
        n_rows = sum(line[-1].isdigit() for line in path.read_text().splitlines())
        assert (len(values), sum(map(len, values.values()))) == (n_places, n_rows)
