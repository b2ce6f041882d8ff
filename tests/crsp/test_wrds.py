"""Against a real PostgreSQL that holds the simulated CRSP of `support.crsp`."""

import sys

import pandas as pd
import pytest

from premia.core.errors import FetchError, UnavailableError, UsageError
from premia.core.settings import settings_from
from premia.sources.fetch import Fetcher
from premia.sources.publishers.crsp import Wrds
from support import crsp
from support.loading import staged
from support.postgres import free_port, postgres  # noqa: F401

pytestmark = pytest.mark.slow

MONTHS, DAYS = crsp.history(n_securities=15), crsp.history(daily=True, n_securities=15)


def tables():
    for period, prefix, rows in (("m", "mth", MONTHS), ("d", "dly", DAYS)):
        ends = rows[rows["dlret"].notna()].rename(columns={"date": "dlstdt"})
        spans = rows.groupby(["permno", "shrcd"])["date"].agg(namedt="min", nameendt="max")
        yield f"{period}sf", rows.drop(columns=["dlret", "shrcd"])
        yield f"{period}sedelist", ends[["permno", "dlstdt", "dlret"]]
        yield f"{period}senames", spans.reset_index()
        yield f"{period}sf_v2", crsp.as_ciz(rows, prefix).join(crsp.listings(rows))
        dates = rows["date"].drop_duplicates().sort_values().iloc[:3]
        index = pd.DataFrame({"date": dates, "vwretd": [None, 0.02, -0.01], "vwretx": -0.012})
        yield f"{period}si", index
        index.columns = [f"{prefix}caldt", f"{prefix}totret", f"{prefix}prcret"]
        other = index.assign(indno=1000502, **{f"{prefix}totret": 0.3})
        yield f"ind{prefix}seriesdata", pd.concat([index.assign(indno=1000200), other])


def sql_type(name, values):
    if name.endswith(("date", "dt")):
        return "date"
    return {"i": "integer", "f": "double precision"}.get(values.dtype.kind, "text")


@pytest.fixture(scope="module")
def server(postgres):  # noqa: F811
    postgres.create_database("wrds")
    with postgres.connect("wrds") as connection:
        connection.execute("CREATE SCHEMA crsp")
        for table, rows in tables():
            columns = ", ".join(f"{name} {sql_type(name, one)}" for name, one in rows.items())
            connection.execute(f"CREATE TABLE crsp.{table} ({columns})")
            with connection.cursor().copy(f"COPY crsp.{table} FROM STDIN (FORMAT csv)") as copy:
                copy.write(rows.to_csv(index=False, header=False))
        connection.execute("DROP ROLE IF EXISTS guest; CREATE ROLE guest LOGIN PASSWORD 'guest'")
    return postgres


@pytest.fixture
def wrds(server, tmp_path, monkeypatch):
    """Makes sources that reach the test's server, whose login is in a .pgpass of the test's own."""
    for name in ("WRDS_USERNAME", "WRDS_PASSWORD", "PGUSER", "PGPASSWORD", "PGSERVICE"):
        monkeypatch.delenv(name, raising=False)
    passwords = tmp_path / "pgpass"
    passwords.write_text(f"{server.host}:{server.port}:wrds:{server.user}:{server.password}\n")
    passwords.chmod(0o600)
    monkeypatch.setenv("PGPASSFILE", str(passwords))
    local = {"host": server.host, "port": server.port, "sslmode": "disable"}
    return lambda table, **keys: Wrds(table=table, **local | keys)


@pytest.mark.parametrize("table", ["msf", "dsf", "msf_v2", "dsf_v2"])
def test_each_stock_table_gives_the_markets_of_the_definition(wrds, tmp_path, table):
    result = staged(wrds(table), tmp_path)
    crsp.assert_markets(result.dataset, crsp.markets(MONTHS if table[0] == "m" else DAYS))
    assert list(result.warnings) == ([] if table.endswith("v2") else ["table_is_updated"])


def test_tidyfinances_filter_asks_for_its_columns_only_when_it_is_on(wrds, tmp_path):
    result = staged(wrds("msf_v2", listed_only=True), tmp_path)
    crsp.assert_markets(result.dataset, crsp.markets(crsp.as_tidyfinance_sees(MONTHS)))
    [file] = wrds("msf_v2").fetch(Fetcher(tmp_path))
    assert "primaryexch" not in file.path.read_text()


def test_a_probe_logs_in_and_finds_the_table_but_takes_no_row(wrds, tmp_path):
    (folder := tmp_path / "probe").mkdir()
    wrds("msf").probe(Fetcher(folder))
    assert not list(folder.iterdir())
    with pytest.raises(FetchError, match="Check `table` and `library`") as failure:
        wrds("msf", library="crspq").probe(Fetcher(folder))
    assert not isinstance(failure.value, UnavailableError)
    with pytest.raises(UnavailableError):
        wrds("msf", port=free_port()).probe(Fetcher(folder))


@pytest.mark.parametrize("table", ["msi", "dsi", "indmthseriesdata", "inddlyseriesdata"])
def test_each_index_table_gives_its_own_returns(wrds, tmp_path, table):
    result = staged(wrds(table), tmp_path)
    assert result.values == {"return": [0.02, -0.01], "return_ex_dividends": [-0.012] * 3}


def test_a_legacy_table_is_warned_of_unless_the_sample_ends_in_time(wrds, tmp_path):
    assert "stop at 2024-12-31" in staged(wrds("msi"), tmp_path).warnings["table_is_updated"]
    assert not staged(wrds("msi", end="2024"), tmp_path).warnings


def test_only_the_securities_and_dates_asked_for_are_fetched(wrds, tmp_path):
    result = staged(wrds("msf", permnos=[10001, 10007], start="2020", end="2020-06"), tmp_path)
    counts = result.rows("SELECT security, count(*) FROM securities GROUP BY 1 ORDER BY 1")
    assert counts == [("10001", 6), ("10007", 6)]
    assert not result.warnings


def test_unchanged_data_gives_the_same_bytes_however_the_server_holds_it(wrds, server, tmp_path):
    def fetched():
        return [file.path.read_bytes() for file in wrds("msf").fetch(Fetcher(tmp_path))]

    before = fetched()
    with server.connect("wrds") as connection:
        connection.execute("UPDATE crsp.msf SET ret = ret WHERE permno = 10001")
        connection.execute("ALTER DATABASE wrds SET DateStyle = 'German'")
        connection.execute("ALTER DATABASE wrds SET extra_float_digits = -12")
    assert fetched() == before


def test_the_login_can_come_from_the_environment(wrds, server, tmp_path, monkeypatch):
    (tmp_path / "pgpass").unlink()
    monkeypatch.setenv("WRDS_USERNAME", server.user)
    monkeypatch.setenv("WRDS_PASSWORD", server.password)
    [file] = wrds("msi").fetch(Fetcher(tmp_path))
    assert file.origin == f"postgresql://{server.host}:{server.port}/wrds/crsp.msi"


@pytest.mark.parametrize("password", ["", "not-the-password"], ids=["none", "wrong"])
def test_a_failed_login_never_prompts_or_shows_the_password(wrds, tmp_path, monkeypatch, password):
    (tmp_path / "pgpass").unlink()
    monkeypatch.setenv("WRDS_PASSWORD", password)
    with pytest.raises(FetchError, match=r"never prompts.*\.pgpass") as raised:
        wrds("msi", user="analyst").fetch(Fetcher(tmp_path))
    assert "not-the-password" not in str(raised.value)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"library": "crsp_m_stock"}, "does not exist. Check `table` and `library`"),
        ({"start": "2030"}, "has no such rows"),
        ({"sslmode": "require"}, "SSL"),
    ],
)
def test_a_refusal_says_what_to_check(wrds, tmp_path, keys, message):
    with pytest.raises(FetchError, match=message):
        wrds("msi", **keys).fetch(Fetcher(tmp_path))


def test_a_missing_subscription_is_named(wrds, tmp_path, monkeypatch):
    monkeypatch.setenv("WRDS_PASSWORD", "guest")
    with pytest.raises(FetchError, match="subscription does not cover"):
        wrds("msi", user="guest").fetch(Fetcher(tmp_path))


def test_a_server_that_is_down_is_a_failed_fetch(wrds, tmp_path):
    with pytest.raises(FetchError, match="Check host, port"):
        wrds("msi", port=free_port()).fetch(Fetcher(tmp_path))


def test_a_mirror_is_refused_before_any_login(wrds, tmp_path):
    with pytest.raises(FetchError, match="cannot be read from a mirror"):
        wrds("msi").fetch(Fetcher(tmp_path, mirror=tmp_path))


def test_a_missing_driver_names_the_extra(wrds, tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(FetchError, match=r"pip install .*\[wrds\]"):
        wrds("msi").fetch(Fetcher(tmp_path))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"password": "secret"}, 'unknown key "password"'),
        ({"permnos": [10001]}, "holds indexes"),
        ({"indno": 1000502}, "no column indno"),
        ({"start": "2021", "end": "2020"}, "start is after end"),
        ({"library": "crsp; DROP"}, "library"),
    ],
)
def test_keys_that_cannot_apply_are_refused(keys, message):
    with pytest.raises(UsageError, match=message):
        settings_from(Wrds, {"table": "msi"} | keys, "premia.toml")
