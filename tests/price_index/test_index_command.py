"""`premia estimate index`, and Seattle against values computed independently of Premia."""

import numpy as np
import pytest

from support.sales import simulated_sales

COLUMNS = ("--columns", "asset=pinx,date=sale_date,price=sale_price")

# 2010-02, 2010-12, 2013-12 and 2016-12. The R package rsmatrix gives the same bmn and ars.
SEATTLE = {
    "bmn": [96.1714, 97.3704, 117.1255, 178.1384],
    "ars": [96.6526, 96.9997, 121.0432, 171.8447],
    "rsr_interval": [87.7731, 117.1139, 132.4290, 247.6103],
    "gmm_price": [93.9892, 118.8726, 139.0421, 229.8798],
    "gmm_equal": [84.6496, 123.8830, 143.9314, 299.9614],
}


@pytest.fixture
def index(premia):
    return lambda *words: premia("estimate", "index", *words, "--format", "json")


@pytest.fixture
def three_pairs(tmp_path):
    path = tmp_path / "sales.csv"
    path.write_text(
        "asset,date,price\na,2020-01-15,100\na,2020-02-15,110\na,2020-03-15,99\n"
        "b,2020-01-20,50\nb,2020-03-20,70\n"
    )
    return path


def test_seattle_without_filters_gives_the_reference_values(index, real_data):
    path = real_data / "files/seattle_sales.csv"
    rows = index(path, *COLUMNS, "--no-filters", "--method", ",".join(SEATTLE)).json
    for method, expected in SEATTLE.items():
        own = [row for row in rows if row["method"] == method]
        assert [own[at]["level"] for at in (1, 11, 47, 83)] == pytest.approx(expected, abs=5e-5)
        assert (len(own), sum(row["n_pairs"] for row in own)) == (84, 2 * 4823)


def test_seattle_by_default_rises_within_8_percent_of_the_hedonic_152(index, real_data):
    rows = index(real_data / "files/seattle_sales.csv", *COLUMNS, "--method", "all").json
    headline = [row["level"] for row in rows if row["is_headline"]]
    gmm = [row["level"] for row in rows if row["method"] == "gmm_price"]
    for level in (headline, gmm):
        assert 100 * np.mean(level[72:]) / np.mean(level[:12]) == pytest.approx(152, rel=0.08)
    assert {row["status"] for row in rows if row["is_headline"]} == {"ok"}


def test_a_plain_file_needs_no_options(index, three_pairs):
    rows = index(three_pairs, "--method", "gmm_price", "--no-filters").json
    assert (rows[-1]["period"], rows[-1]["level"]) == ("2020-03-01", pytest.approx(100 * 169 / 150))


def test_when_the_filters_leave_nothing_it_says_what_they_took(index, three_pairs):
    ran = index(three_pairs)
    assert (ran.status, ran.out) == (1, "")
    assert "5 quick_resale" in ran.err
    assert "--no-filters" in ran.err
    assert sum(row["n_sales"] for row in index(three_pairs, "--table", "accounting").json) == 5


def test_an_unknown_method_is_a_wrong_call(index, three_pairs):
    ran = index(three_pairs, "--method", "bnm")
    assert ran.status == 2
    assert '"bmn"' in ran.err


def test_groups_are_read_from_the_file_and_deflated(index, tmp_path):
    sales = simulated_sales(0, np.full(24, 100.0), 1500, noise=0.01, drift=0)
    sales.assign(kind=sales["asset"].astype(int) % 2).to_csv(tmp_path / "sales.csv", index=False)
    (tmp_path / "cpi.csv").write_text(
        "date,price\n"
        + "".join(f"{2010 + at // 12}-{at % 12 + 1:02}-01,{100 + at}\n" for at in range(24))
    )
    rows = index("sales.csv", "--groups", "kind", "--deflator", "cpi.csv", "--table", "groups").json
    last = {row["group_name"]: row["real_level"] for row in rows}
    assert last == pytest.approx({"0": 100 / 1.23, "1": 100 / 1.23}, rel=0.02)
