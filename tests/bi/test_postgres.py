"""The PostgreSQL target, against a real server and as a role with no special powers."""

import os
import shutil
import socket
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import duckdb
import pytest

from premia.core.errors import UsageError, WarehouseError
from premia.core.settings import settings_from
from premia.sql import script
from premia.warehouse import read_only
from premia.warehouse.home import Home
from premia.warehouse.postgres import Postgres, deliver, probe
from premia.warehouse.postgres_tables import Destination
from support.postgres import postgres  # noqa: F401

pytestmark = pytest.mark.slow

PASSWORD = "sender-pass-9024"
STATE = (
    "SELECT (SELECT max(release_id) FROM meta.releases), (SELECT max(release_id) FROM bi.latest), "
    "(SELECT max(release_id) FROM meta.delivery), (SELECT count(*) FROM results.equity_premium)"
)
FIRST, SECOND = [(1, 1, 1, 108)], [(2, 2, 2, 109)]
"""The market's 120 and 121 months, less the year that the first dividend yield takes."""


@pytest.fixture(scope="module")
def server(postgres):  # noqa: F811
    postgres.create_database("dashboards")
    with postgres.connect() as admin:
        admin.execute(f"CREATE ROLE sender LOGIN PASSWORD '{PASSWORD}'; CREATE ROLE viewer")
    return postgres


@pytest.fixture
def admin(server, monkeypatch, tmp_path):
    """A superuser's connection to the emptied database. Premia's password is in a `.pgpass`."""
    for name in [name for name in os.environ if name.startswith("PG")]:
        monkeypatch.delenv(name)
    passwords = tmp_path / "pgpass"
    passwords.write_text(f"{server.host}:{server.port}:dashboards:sender:{PASSWORD}\n")
    passwords.chmod(0o600)
    monkeypatch.setenv("PGPASSFILE", str(passwords))
    with server.connect("dashboards") as connection:
        connection.execute(
            "DROP OWNED BY sender CASCADE; "
            "DROP SCHEMA IF EXISTS results, bi, meta CASCADE; "
            "GRANT CREATE ON DATABASE dashboards TO sender"
        )
        yield connection


@pytest.fixture
def send(server, admin):
    def sending(home, **keys):
        login = {"host": server.host, "port": server.port, "user": "sender"}
        return deliver(home, Postgres(**{"database": "dashboards"} | login | keys))

    return sending


@pytest.fixture
def altered(tmp_path):
    """Makes a home whose published file is another's, changed by SQL."""

    def make(workspace, statements, name="altered"):
        home = Home(tmp_path / name)
        home.published.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(workspace.home.database, home.database)
        with duckdb.connect(home.database) as connection:
            connection.execute(statements)
        return home

    return make


def rows(connection, query):
    return connection.execute(query).fetchall()


def assert_same(admin, home, prefix=""):
    """Every table sent has the published file's rows, to the last bit, and its comments."""
    names = [name for (name,) in rows(admin, f"SELECT table_name FROM {prefix}meta.delivery")]
    assert {"bi.latest", "results.hj_bounds", "meta.lineage"} <= set(names)
    with closing(read_only.connect(home)) as file:
        for name in names:
            named = f"WHERE schema_name || '.' || table_name = '{name}'"
            comments = dict(
                rows(file, f"SELECT column_name, comment FROM duckdb_columns() {named}")
            )
            query = f"""SELECT "{'", "'.join(comments)}" FROM """
            assert Counter(rows(admin, query + prefix + name)) == Counter(rows(file, query + name))
            there = rows(
                admin,
                "SELECT attname, col_description(attrelid, attnum) FROM pg_attribute "
                f"WHERE attrelid = '{prefix}{name}'::regclass",
            )
            assert comments.items() <= dict(there).items()


def comment_on(admin, name):
    return rows(admin, f"SELECT obj_description('{name}'::regclass)")[0][0]


def test_a_release_arrives_exactly_and_only_once(send, admin, first_night):
    assert send(first_night.home) is True
    assert send(first_night.home) is False
    assert_same(admin, first_night.home)
    assert comment_on(admin, "bi.latest") == first_night.value(
        "SELECT comment FROM duckdb_views() WHERE view_name = 'latest'"
    )
    assert rows(admin, "SELECT to_regnamespace('data')") == [(None,)]
    for name in ("cost_of_equity", "lineage", "price_growth", "needs_attention"):
        query = script(f"examples/{name}").replace("current_date", "DATE '2030-01-01'")
        assert rows(admin, query) == first_night.sql(query)


def test_simulated_data_is_labelled_on_every_table(send, admin, first_night, altered):
    send(altered(first_night, "UPDATE meta.releases SET is_simulated = true"), include_data=True)
    comments = rows(admin, "SELECT obj_description(table_name::regclass) FROM meta.delivery")
    assert {comment.partition(".")[0] for (comment,) in comments} == {"SIMULATED DATA"}
    assert rows(admin, "SELECT DISTINCT is_simulated FROM data.observations") == [(True,)]


def test_grants_views_and_indexes_outlive_a_release(send, admin, first_night, second_night):
    send(first_night.home)
    admin.execute(
        "CREATE VIEW bi.mine AS SELECT max(as_of)::text FROM results.equity_premium; "
        "CREATE UNIQUE INDEX by_month ON results.equity_premium (study, scheme, as_of); "
        "GRANT USAGE ON SCHEMA bi TO viewer; GRANT SELECT ON bi.mine, bi.latest TO viewer"
    )
    writer = "SELECT DISTINCT xmin::text FROM results.wealth_quantiles"
    before = rows(admin, writer)
    assert send(second_night.home) is True
    assert_same(admin, second_night.home)
    assert rows(admin, writer) == before, "a table that did not change was written again"
    assert rows(admin, "SELECT to_regclass('results.by_month') IS NOT NULL") == [(True,)]
    admin.execute("SET ROLE viewer")
    assert rows(admin, "SELECT * FROM bi.mine") == [("2000-01-01",)]
    assert rows(admin, "SELECT DISTINCT release_id FROM bi.latest") == [(2,)]


def test_readers_neither_wait_nor_block_nor_see_half_a_release(
    send, admin, server, first_night, second_night, monkeypatch
):
    send(first_night.home)
    fill, looks = Destination.fill, []

    def fill_and_look(there, name, given):
        fill(there, name, given)
        looks.append(rows(admin, STATE))

    monkeypatch.setattr(Destination, "fill", fill_and_look)
    admin.execute("SET lock_timeout = '5s'")
    with server.connect("dashboards") as slow, server.connect("dashboards") as late:
        slow.execute("BEGIN ISOLATION LEVEL REPEATABLE READ")
        assert rows(slow, STATE) == FIRST
        # This one has its snapshot, but first touches the tables after the release.
        late.execute("BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1")
        send(second_night.home)
        assert rows(slow, STATE) == rows(late, STATE) == FIRST
    assert len(looks) > 5
    assert looks == [FIRST] * len(looks)
    assert rows(admin, STATE) == SECOND


def test_a_connection_lost_midway_leaves_the_last_release(
    send, admin, first_night, second_night, monkeypatch
):
    send(first_night.home)
    fill = Destination.fill

    def fill_and_hang_up(there, name, given):
        fill(there, name, given)
        if name == "results.equity_premium":
            there.run("SELECT pg_terminate_backend(pg_backend_pid())")

    with monkeypatch.context() as patch:
        patch.setattr(Destination, "fill", fill_and_hang_up)
        with pytest.raises(WarehouseError, match="next refresh tries again"):
            send(second_night.home)
    assert rows(admin, STATE) == FIRST
    assert send(second_night.home) is True
    assert rows(admin, STATE) == SECOND


def test_rows_that_a_users_constraint_refuses_cost_the_whole_release(
    send, admin, first_night, second_night
):
    send(first_night.home)
    admin.execute("ALTER TABLE results.equity_premium ADD CHECK (as_of < '2000-01-01')")
    with pytest.raises(WarehouseError, match=r"equity_premium.*Remove the constraint"):
        send(second_night.home)
    assert rows(admin, STATE) == FIRST


def test_a_lock_is_not_waited_for_without_end(send, admin, first_night, second_night):
    send(first_night.home)
    with admin.transaction():
        admin.execute("LOCK results.equity_premium IN SHARE MODE")
        with pytest.raises(WarehouseError, match="Another session holds a lock"):
            send(second_night.home, timeout_seconds=1)
    assert rows(admin, STATE) == FIRST


def test_a_new_column_is_added_under_a_users_view(send, admin, first_night, altered):
    send(first_night.home)
    admin.execute("CREATE VIEW bi.mine AS SELECT * FROM results.wealth_means")
    upgraded = altered(
        first_night,
        "ALTER TABLE results.wealth_means ADD COLUMN extra DOUBLE DEFAULT 0.5; "
        "COMMENT ON COLUMN results.wealth_means.extra IS '50% isn''t \\ much. Unit: none.'; "
        "UPDATE meta.edition SET digest = 'later'; "
        "INSERT INTO meta.columns SELECT * REPLACE ('extra' AS column_name, 99 AS position, "
        "'50% isn''t \\ much.' AS meaning, 'none' AS unit) FROM meta.columns "
        "WHERE (schema_name, table_name, column_name) = ('results', 'wealth_means', 'unbiased')",
    )
    assert send(upgraded) is True
    assert_same(admin, upgraded)
    assert rows(admin, "SELECT DISTINCT extra FROM results.wealth_means") == [(0.5,)]
    assert rows(admin, "SELECT DISTINCT series FROM bi.mine") == [("fund",)]


def test_tables_that_were_dropped_or_emptied_come_back(send, admin, first_night):
    send(first_night.home)
    admin.execute("DROP TABLE bi.latest; TRUNCATE results.equity_premium")
    assert send(first_night.home) is True
    assert rows(admin, STATE) == FIRST


def test_awkward_text_and_extreme_numbers_arrive_as_they_are(send, admin, first_night, altered):
    texts = ["", "NULL", "\\N", "a\n\\.\nb\r", '"; DROP TABLE x; --', "Zürich, 東京 %s", None]
    numbers = [float("inf"), float("-inf"), 5e-324, 1.7976931348623157e308, 0.1 + 0.2, -1e-7, None]
    home = altered(first_night, "DELETE FROM data.observations")
    with duckdb.connect(home.database) as file:
        file.executemany(
            "INSERT INTO data.observations (series, value) VALUES (?, ?)",
            [*zip(texts, numbers, strict=True), ("a\0b", 1.0)],
        )
    send(home, include_data=True)
    assert Counter(rows(admin, "SELECT series, value FROM data.observations")) == Counter(
        [*zip(texts, numbers, strict=True), ("a\ufffdb", 1.0)]
    )


def test_inputs_are_sent_on_request_and_emptied_when_it_ends(send, admin, first_night):
    query = "SELECT count(*), bool_or(is_simulated) FROM data.observations"
    held = first_night.value("SELECT count(*) FROM data.observations")
    for is_wanted, expected in ((True, (held, False)), (False, (0, None)), (True, (held, False))):
        assert send(first_night.home, include_data=is_wanted) is True
        assert send(first_night.home, include_data=is_wanted) is False
        assert rows(admin, query) == [expected]


ANOTHER = "UPDATE meta.releases SET published_at = published_at + INTERVAL 1 MICROSECOND"


def test_another_home_is_refused_until_told_what_to_replace(send, admin, first_night, altered):
    other = altered(first_night, ANOTHER + "; DELETE FROM results.wealth_means")
    send(first_night.home)
    with pytest.raises(WarehouseError, match="not among this home's releases") as refusal:
        send(other)
    assert str(first_night.home.root) in str(refusal.value)
    send(other, prefix="other_")
    wealth = "SELECT count(*) > 0 FROM {}results.wealth_means"
    assert [rows(admin, wealth.format(p)) for p in ("", "other_")] == [[(True,)], [(False,)]]

    code = str(refusal.value).split('"')[-2]
    assert send(other, replaces=code) is True
    assert rows(admin, wealth.format("")) == [(False,)]
    # The code names one release, so it is no standing licence to overwrite.
    with pytest.raises(WarehouseError, match="not among"):
        send(first_night.home, replaces=code)


def test_of_two_homes_that_send_at_once_one_is_refused(send, first_night, altered):
    with ThreadPoolExecutor(2) as pool:
        both = [
            pool.submit(send, home) for home in (first_night.home, altered(first_night, ANOTHER))
        ]
    [refusal] = [one.exception() for one in both if one.exception()]
    assert "not among this home's releases" in str(refusal)


def test_a_home_restored_from_an_older_backup_does_not_turn_the_target_back(
    send, admin, first_night, second_night, altered
):
    send(altered(second_night, "SELECT 1"))
    with pytest.raises(WarehouseError, match="holds release 2"):
        send(altered(first_night, "SELECT 1"))
    assert rows(admin, STATE) == SECOND


def test_a_home_catches_up_even_if_it_has_pruned_the_targets_release(
    send, admin, first_night, second_night, altered
):
    prune = "DELETE FROM meta.releases WHERE release_id = 1"
    send(altered(first_night, "SELECT 1"))
    with pytest.raises(WarehouseError, match="not among"):
        send(altered(second_night, prune, "elsewhere"))
    send(altered(second_night, prune))
    assert rows(admin, STATE) == SECOND


@pytest.mark.parametrize("name", ["bi.latest", "meta.delivery"])
def test_a_table_of_the_same_name_that_is_not_premias_is_left_alone(send, admin, first_night, name):
    admin.execute(f"CREATE SCHEMA {name.split('.')[0]}; CREATE TABLE {name} AS SELECT 7 AS mine")
    with pytest.raises(WarehouseError, match=f"{name} that Premia did not make.*prefix"):
        send(first_night.home)
    assert rows(admin, f"SELECT *, to_regnamespace('results') FROM {name}") == [(7, None)]


def test_a_role_needs_only_the_schemas_made_for_it(send, admin, first_night):
    admin.execute("REVOKE CREATE ON DATABASE dashboards FROM sender")
    with pytest.raises(WarehouseError, match=r"permission denied.*have CREATE"):
        send(first_night.home)
    for schema in ("results", "bi", "meta"):
        admin.execute(
            f"CREATE SCHEMA {schema} AUTHORIZATION sender; GRANT USAGE ON SCHEMA {schema} TO viewer"
        )
    admin.execute("ALTER DEFAULT PRIVILEGES FOR ROLE sender GRANT SELECT ON TABLES TO viewer")
    send(first_night.home)
    admin.execute("SET ROLE viewer")
    assert rows(admin, STATE) == FIRST


def test_a_night_publishes_while_the_server_is_out_of_reach_and_the_next_catches_up(
    workspace, server, admin, monkeypatch, caplog, capfd
):
    block = '\n[postgres]\ndatabase = "dashboards"\nuser = "sender"\nhost = "{}"\nport = {}\n'
    monkeypatch.setenv("PGPASSWORD", PASSWORD)
    (workspace.folder / "pgpass").unlink()
    workspace.write_market(months=121)
    with socket.socket() as deaf:
        deaf.bind((server.host, 0))
        workspace.configure(block.format(*deaf.getsockname()))
        down = workspace.refresh()
    assert (down.release_id, down.exit_status) == (2, 3)
    assert down.failures[0].startswith("PostgreSQL did not get release 2: database dashboards")
    workspace.configure(block.format(server.host, server.port))
    assert workspace.refresh().kind == "unchanged"
    assert rows(admin, STATE) == SECOND

    assert PASSWORD not in caplog.text + str(capfd.readouterr())
    assert PASSWORD not in str(rows(admin, "SELECT * FROM meta.delivery"))
    files = [path for path in workspace.home.root.rglob("*") if path.is_file()]
    assert not [path for path in files if PASSWORD.encode() in path.read_bytes()]


def test_a_wrong_password_is_explained_and_not_repeated(send, first_night, monkeypatch):
    monkeypatch.setenv("PGPASSWORD", "wrong-pass-1188")
    with pytest.raises(WarehouseError, match=r"authentication failed.*\.pgpass") as refusal:
        send(first_night.home)
    assert "wrong-pass" not in str(refusal.value)


def test_without_the_driver_the_error_names_the_extra(first_night, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    with pytest.raises(WarehouseError, match=r"pip install .*\[postgres\]"):
        deliver(first_night.home, Postgres(database="dashboards"))


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"password": "secret"}, "pgpass"),
        ({"host": "postgresql://me:secret@server/db"}, "not a connection string"),
        ({"host": "me:secret@server"}, "not a connection string"),
        ({"database": "dbname=db password=secret"}, "not a connection string"),
        ({"url": "postgresql://me:secret@server/db"}, "unknown key"),
        ({"prefix": 'a"; DROP'}, "small letters"),
        ({"prefix": "pg_"}, "small letters"),
    ],
)
def test_settings_are_refused_without_echoing_a_secret(keys, words):
    with pytest.raises(UsageError, match=words) as refusal:
        settings_from(Postgres, {"database": "db"} | keys, "[postgres]")
    assert "secret" not in str(refusal.value)


def test_a_probe_tells_whether_the_role_could_take_a_release(admin, server):
    target = Postgres(host=server.host, port=server.port, database="dashboards", user="sender")
    probe(target)
    assert not admin.execute("SELECT 1 FROM pg_namespace WHERE nspname = 'results'").fetchall()
    admin.execute("REVOKE CREATE ON DATABASE dashboards FROM sender")
    with pytest.raises(WarehouseError, match="CREATE on the database"):
        probe(target)
    admin.execute("CREATE SCHEMA results AUTHORIZATION sender")
    probe(target)
