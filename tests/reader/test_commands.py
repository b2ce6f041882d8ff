"""`premia inspect`, and the file flags of `premia estimate`."""

import argparse
import tomllib

import numpy as np
import pandas as pd
import pytest

from premia.core.settings import settings_from
from premia.sources.direct import loaded
from premia.sources.files.series import Portfolios
from premia.sources.flags import add_file_options, file_source
from premia.sources.recognition import file_kinds, recognise
from premia.sources.tabular import ReaderOptions
from support.tables import saved

SALES = "Sales export\nid;sold;paid\n007;01/02/2020;1.000,5\n007;03/04/2021;2.000,5\n"
MARKET = "date,total,price only,bill\n2020-01,0.01,0.008,0.1\n2020-02,-0.02,-0.022,0.1\n"


def test_the_printed_block_reads_the_file_as_inspect_did(premia, tmp_path):
    saved(tmp_path, SALES, 'Q1 "new" sales.csv')
    flags = ("--columns", "asset=id,date=sold,price=paid", "--date-order", "dmy")
    ran = premia("inspect", 'Q1 "new" sales.csv', *flags)
    for words in (
        "kind sales",
        "decimal comma",
        "day first",
        'line 1 "Sales export"',
        "2021-04-03",
    ):
        assert words in ran.out
    [block] = tomllib.loads(ran.out.partition("# For premia.toml:")[2])["sources"].values()
    source = settings_from(file_kinds()[block.pop("kind")], block, "premia.toml", tmp_path)
    with loaded({"x": source}) as datasets:
        query = f"SELECT asset, date::VARCHAR, price FROM {datasets['x'].table('sales')}"
        rows = datasets["x"].connection.execute(query).fetchall()
    assert rows == [("007", "2020-02-01", 1000.5), ("007", "2021-04-03", 2000.5)]


def test_any_key_of_a_kind_can_be_set_and_reaches_the_block(premia, tmp_path):
    (tmp_path / "in").mkdir()
    saved(tmp_path, "permno,date,ret\n1,20200131,0.2\n1,20200228,-0.6\n", "in/msf.csv")
    saved(tmp_path, "permno,dlstdt,dlret\n1,20200228,-0.6\n", "in/ends.csv")
    keys = ("--set", "delistings=in/ends.csv", "--set", "common_only=false")
    rows = premia("inspect", "in/msf.csv", *keys, "--config", "in/p.toml", "--format", "json").json
    assert rows[0]["median"] == pytest.approx(-0.84)
    assert tomllib.loads(rows[0]["toml"])["sources"]["msf"] == {
        "kind": "crsp_stocks",
        "path": "msf.csv",
        "delistings": "ends.csv",
        "common_only": False,
    }


def test_a_candidate_discount_factor_may_be_negative(premia, tmp_path):
    random, months = np.random.default_rng(3), pd.period_range("2000-01", periods=60, freq="M")
    factor = np.tile([2.5, -0.5], 30)
    pd.DataFrame(random.normal(0, 0.05, (60, 2)), months, ["a", "b"]).to_csv(tmp_path / "r.csv")
    pd.DataFrame({"linear": factor}, months).to_csv(tmp_path / "m.csv")
    words = ("r.csv", "--no-risk-free", "--candidate-file", "m.csv", "--format", "json")
    rows = {row["bound"]: row for row in premia("estimate", "hj", *words).json}
    assert (rows["unconstrained"]["std"], rows["unconstrained"]["verdict"]) == (1.5, "satisfied")
    assert rows["constrained_mle"]["status"] == "negative_candidate"


def test_inspect_lists_a_gap_as_a_problem(premia, tmp_path):
    saved(tmp_path, "date,price\n2020-01,10\n2020-02,11\n2020-03,12\n2020-05,13\n")
    [row] = premia("inspect", "data.csv", "--format", "json").json
    assert (row["kind"], row["frequency"], row["last"]) == ("prices", "monthly", "2020-05-01")
    assert "2020-04" in row["problems"]


@pytest.mark.parametrize(
    ("words", "status", "message"),
    [
        (["data.csv", "--columns", "asset=id,date=sold,price=paid"], 1, "(--date-order dmy)"),
        (["absent.csv"], 1, "there is no such file"),
        (["https://example.org/a.csv"], 2, "url in premia.toml"),
        (["data.csv", "--set", "indno"], 2, "KEY=VALUE"),
        (["data.csv", "--set", "sheet=A"], 2, "Use --sheet"),
        (["data.csv", "--set", "indno=3"], 2, 'no use for "indno"'),
        (["."], 1, "it is a folder"),
        (["data.csv", "--columns", "asset"], 2, "ROLE=NAME"),
        (["data.csv", "--kind", "sale"], 2, 'Did you mean "sales"'),
        (["data.csv", "--encoding", "rot13"], 2, "is no encoding"),
    ],
)
def test_inspect_says_what_to_change(premia, tmp_path, words, status, message):
    saved(tmp_path, SALES)
    ran = premia("inspect", *words)
    assert (ran.status, ran.out) == (status, "")
    assert message in ran.err


@pytest.fixture
def parser():
    parser = argparse.ArgumentParser()
    for name in ("file", "--risk-free"):
        parser.add_argument(name)
    add_file_options(parser, has_risk_free=True)
    return parser


def test_every_reading_key_has_a_flag(parser):
    keys = {*ReaderOptions.model_fields, "units", "measure", "frequency", "select"}
    assert keys <= Portfolios.model_fields.keys()
    assert all(f"--{key.replace('_', '-')}" in parser.format_help() for key in keys)


def test_flags_reach_only_the_file_that_they_describe(parser, tmp_path):
    market, bill, other = (saved(tmp_path, MARKET, name) for name in "abc")
    words = (
        "a --risk-free b --columns vwretd=total,rf=bill --units decimal --risk-free-units percent"
    )
    arguments = parser.parse_args(words.split())
    arguments.file = market
    sources = [file_source(market, "market", arguments), file_source(bill, "risk_free", arguments)]
    assert [(one.columns, one.units) for one in sources] == [
        ({"vwretd": "total"}, "decimal"),
        ({"rf": "bill"}, "percent"),
    ]
    assert file_source(other, "any", arguments).model_fields_set == {"path"}


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("date,vwretd,vwretx\n2020-01-31,0.01,0.01\n", "market"),
        ("date,rf\n2020-01-31,0.001\n", "risk_free"),
        ("date,return\n2020-01-31,0.01\n", "returns"),
        ("date,price\n2020-01-31,10\n", "prices"),
        ("date,a,b,rf\n2020-01-31,0.01,0.02,0.001\n", "portfolios"),
        ("asset,date,price\n1,2020-01-31,10\n", "sales"),
        ("observation_date,UNRATE\n2020-01-01,3.6\n", "fred"),
        ("PERMNO,date,RET,PRC,SHROUT\n10001,20200131,0.01,5,9\n", "crsp_stocks"),
        ("PERMNO,date,PRC\n10001,20200131,5\n", "crsp_stocks"),
        ("caldt,vwretd,vwretx,ewretd\n20200131,0.01,0.01,0.02\n", "crsp_index"),
        ("Major,Minor,DocumentDate,SalePrice\n000001,0001,01/31/2020,5\n", "king_county"),
    ],
)
def test_a_kind_is_told_from_the_content(tmp_path, text, kind):
    assert recognise(saved(tmp_path, text, "download")).kind == kind


# The ranges and counts were read off the files themselves.
REAL = {
    "49_Industry_Portfolios_CSV.zip": ("french", "return", "1926-07-01", "2025-12-01", 1194),
    "DowJones30.csv.gz": ("portfolios", "price", "1990-12-31", "2001-01-02", 2529),
    "GSPC.csv": ("yahoo", "price", "1927-12-30", "2023-12-28", 24114),
    "PredictorData2024.xlsx": ("goyal_welch", "return", "1926-01-01", "2024-12-01", 1188),
    "api_observations_UNRATE.json": ("fred_api", "other", "1948-01-01", "2020-04-01", 868),
    "pp_complete_head_1995.csv": ("land_registry", "price", "1995-01-01", "1995-12-30", 10298),
    "seattle_sales.csv": ("sales", "price", "2010-01-02", "2016-12-28", 43313),
    "shiller.xls": ("shiller", "return", "1871-02-01", "2023-06-01", 1829),
}


@pytest.mark.parametrize("name", REAL)
def test_real_files_are_inspected_with_no_options(premia, real_data, name):
    row = premia("inspect", real_data / "files" / name, "--format", "json").json[0]
    assert tuple(row[key] for key in ("kind", "measure", "first", "last", "values")) == REAL[name]


def test_goyal_welch_gives_the_reference_premium(premia, real_data):
    """0.324410% a month, from an independent implementation of Avdis and Wachter's estimator."""
    book = real_data / "files" / "PredictorData2024.xlsx"
    span = ("--start", "1953-01", "--end", "2011-12")
    [row] = premia("estimate", "premium", book, "--risk-free", book, *span, "--format", "json").json
    assert row["mle"] == pytest.approx(0.00324410, abs=5e-9)
