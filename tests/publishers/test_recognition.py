"""Publishers' files are told from plain ones by their content alone."""

import pytest

from premia.sources.publishers.fred import Fred
from premia.sources.recognition import recognise
from premia.sources.splice import Splice
from support.nights import night

FILES = {
    "preamble": ("From the 202402 CRSP database.\n\n,A\n202401,1.5\n202402,2.5\n", "french"),
    "bare factors": (",Mkt-RF,RF\n202401,1.5,0.4\n202402,2.5,0.4\n", "french"),
    "saved by pandas": (",A,B\n202401,0.01,0.02\n202402,0.02,-0.01\n", "portfolios"),
    "fred": ("observation_date,XYZ\n2024-01-01,1\n2024-02-01,2\n", "fred"),
    "older fred": ("DATE,TB3MS,Note\n2024-01-01,1,high\n2024-02-01,2,low\n", "fred"),
    "fred's columns swapped": ("XYZ,observation_date\n1,2024-01-01\n2,2024-02-01\n", "fred"),
    "plain in capitals": ("DATE,PRICE\n2024-01-01,1\n2024-02-01,2\n", "prices"),
    "reply": ('{"count": 0, "offset": 0, "observations": []}', "fred_api"),
}


@pytest.mark.parametrize("name", FILES)
def test_the_kind_is_recognised(tmp_path, name):
    text, kind = FILES[name]
    (tmp_path / "data").write_text(text)
    assert recognise(tmp_path / "data").kind == kind


def test_freds_real_sp500_splices_onto_yahoos(real_data):
    yahoo = night(recognise(real_data / "files/GSPC.csv"))
    fred = night(Fred(series="SP500"), mirror=real_data / "mirror")
    inputs = {"yahoo": yahoo.dataset, "fred": fred.dataset}
    got = night(Splice(earlier="yahoo", later="fred"), inputs=inputs)
    assert got.errors == {}
    assert [str(day)[:4] for day in got["SP500"].periods[[0, -1]]] == ["1927", "2026"]
