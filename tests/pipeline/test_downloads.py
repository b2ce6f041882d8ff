"""Nights against publishers replayed on loopback, when they behave and when they do not."""

import io
import socket
import zipfile

import pytest

from premia.core.errors import InputError
from premia.sources.sample import write_mirror
from support import publisher as faults
from support.inbox import Inbox
from support.publisher import Publisher
from support.workspace import Workspace

pytestmark = pytest.mark.slow

CONFIG = """
defaults = false
[sources.french_factors]
[sources.french_6_portfolios]
[sources.french_6_portfolios_ex_dividends]
[sources.french]
[sources.sp500]
[sources.cpi]

[[equity_premium]]
start = "2015-01"
rolling_years = []
simulations = 0

[[wealth]]
series = "sp500"
horizon_years = [1]
history = "newest"

[[wealth]]
series = "french_factors"
deflator = "cpi"
horizon_years = [1]
history = "newest"
"""
FACTORS = "F-F_Research_Data_Factors_CSV.zip"


@pytest.fixture(scope="module")
def nights(tmp_path_factory):
    folders = {through: tmp_path_factory.mktemp("mirror") for through in ("2025-06", "2025-09")}
    for through, folder in folders.items():
        write_mirror(folder, through=through)
    # FRED holds ten years of the S&P 500, so the oldest days go as new ones come.
    rolling = folders["2025-09"] / "SP500.csv"
    header, *days = rolling.read_text().splitlines(keepends=True)
    rolling.write_text("".join([header, *days[65:]]))
    return folders


@pytest.fixture(scope="module")
def served(nights, tmp_path_factory):
    workspace = Workspace(tmp_path_factory.mktemp("served"))
    with Publisher(nights["2025-06"]) as publisher:
        workspace.config.write_text(CONFIG + publisher.toml())
        assert workspace.refresh().kind == "published"
        yield workspace, publisher, workspace.results()


@pytest.fixture
def workspace(served, tmp_path):
    return served[0].copy_to(tmp_path)


@pytest.fixture
def publisher(served, nights):
    served[1].behave()
    served[1].requests.clear()
    served[1].folder = nights["2025-06"]
    return served[1]


def test_files_that_the_server_says_are_unchanged_are_not_sent_again(workspace, publisher):
    assert workspace.refresh().kind == "unchanged"
    assert [request.status for request in publisher.requests] == [304] * 5


def in_percent(reply):
    with zipfile.ZipFile(io.BytesIO(reply.body)) as packed:
        lines = packed.read(packed.namelist()[0]).decode("cp1252").splitlines()
    for at, line in enumerate(lines):
        key, *cells = line.split(",")
        if key.strip().isdigit():
            lines[at] = ",".join([key, *(f"{100 * float(cell):.2f}" for cell in cells)])
    return faults.Reply(200, "\n".join(lines).encode("cp1252"))


def edited(change):
    return lambda reply: faults.Reply(200, b"".join(change(reply.body.splitlines(keepends=True))))


FAILURES = {
    "not found": ("cpi", "CPIAUCNS.csv", faults.status(404)),
    "down": ("cpi", "CPIAUCNS.csv", faults.status(503)),
    "html with status 200": ("french_factors", FACTORS, faults.html()),
    "truncated": ("french_factors", FACTORS, faults.truncated()),
    "a hundred times too large": ("french_factors", FACTORS, in_percent),
    "history that shrank": ("cpi", "CPIAUCNS.csv", edited(lambda lines: lines[:-24])),
    "a period twice": (
        "cpi",
        "CPIAUCNS.csv",
        edited(lambda lines: [*lines, lines[-1][:11] + b"1\n"]),
    ),
    "periods missing": ("cpi", "CPIAUCNS.csv", edited(lambda lines: lines[:200] + lines[300:])),
    "a missing code": ("cpi", "CPIAUCNS.csv", edited(lambda lines: [*lines, b"2025-07-01,-999\n"])),
    "the wrong series": (
        "cpi",
        "CPIAUCNS.csv",
        edited(lambda lines: [b"observation_date,UNRATE\n", *lines[1:]]),
    ),
}


@pytest.mark.parametrize("failure", FAILURES)
def test_a_bad_download_leaves_the_last_good_numbers_and_marks_them(
    workspace, publisher, served, failure
):
    source, file, fault = FAILURES[failure]
    publisher.misbehave(file, fault, forever=True)
    outcome = workspace.refresh()
    assert outcome.exit_status == 3
    assert outcome.down == ([source] if failure in ("down", "html with status 200") else [])
    failed = "SELECT DISTINCT subject FROM meta.checks WHERE severity = 'error' AND NOT passed"
    assert workspace.sql(failed) == [(source,)]
    assert workspace.results(release=1) == served[2]
    assert workspace.sql("FROM meta.changes WHERE release_id = 2") == []
    stale = "SELECT DISTINCT series, basis FROM results.wealth_quantiles WHERE is_stale ORDER BY 2"
    bases = ["real"] if source == "cpi" else ["nominal", "real"]
    assert workspace.sql(stale) == [("french_factors", basis) for basis in bases]


def test_twins_of_different_vintages_stale_only_the_market_made_from_them(
    workspace, publisher, nights
):
    publisher.folder = nights["2025-09"]
    twin = "6_Portfolios_2x3_Wout_Div_CSV.zip"
    publisher.misbehave(twin, faults.body((nights["2025-06"] / twin).read_bytes()))
    assert "vintage" in workspace.refresh().failures[0]
    assert workspace.sql("SELECT source FROM meta.sources WHERE is_stale") == [("french",)]
    newest = "SELECT max(as_of)::VARCHAR, bool_or(is_stale) FROM results.equity_premium"
    assert workspace.sql(newest) == [("2025-06-01", True)]
    assert workspace.refresh().exit_status == 0
    assert workspace.sql(newest) == [("2025-09-01", False)]


def test_history_that_rolls_off_is_kept_and_survives_pruning(workspace, publisher, nights, premia):
    first = "SELECT min(period) FROM data.observations WHERE source = 'sp500'"
    began = workspace.value(first)
    publisher.folder = nights["2025-09"]
    assert str(began).encode() not in (nights["2025-09"] / "SP500.csv").read_bytes()
    workspace.refresh()
    assert workspace.value(first) == began
    assert (
        workspace.value("SELECT causes FROM meta.studies WHERE study = 'wealth:sp500'")
        == "new data"
    )
    assert workspace.value("SELECT count(*) FROM meta.lineage WHERE source = 'sp500'") == 2
    assert premia("prune", "--keep", 1).status == 0
    assert premia("verify", 2).status == 0


def test_history_that_rolls_off_survives_a_night_out_of_the_configuration(
    workspace, publisher, nights
):
    first = "SELECT min(period) FROM data.observations WHERE source = 'sp500'"
    began, whole = workspace.value(first), workspace.config.read_text()
    workspace.config.write_text(whole.replace("[sources.sp500]", "").replace('"sp500"', '"cpi"'))
    workspace.refresh()
    assert workspace.value(first) is None
    workspace.config.write_text(whole)
    publisher.folder = nights["2025-09"]
    workspace.refresh()
    assert workspace.value(first) == began


def test_with_no_network_a_first_night_points_to_the_mirror_and_the_sample(
    tmp_path, publisher, monkeypatch
):
    def unreachable(*_):
        raise socket.gaierror(socket.EAI_AGAIN, "Temporary failure in name resolution")

    monkeypatch.setattr(socket, "getaddrinfo", unreachable)
    workspace = Workspace(tmp_path)
    workspace.config.write_text(CONFIG + publisher.toml())
    with pytest.raises(InputError, match=r"--mirror.*--sample"):
        workspace.refresh()


@pytest.fixture
def webhook():
    with Inbox() as inbox:
        yield f"{inbox.address}/hooks/hunter2", inbox.received


def test_the_webhook_hears_of_stale_and_failed_nights_only(
    workspace, publisher, webhook, monkeypatch
):
    url, received = webhook
    monkeypatch.setenv("PREMIA_WEBHOOK", url)
    workspace.refresh()
    publisher.misbehave("SP500.csv", faults.status(404))
    workspace.refresh()
    workspace.config.write_text("typo = 1")
    with pytest.raises(Exception, match="typo"):
        workspace.refresh()
    assert [(call["outcome"], call["release_id"]) for call in received] == [
        ("stale", 2),
        ("failed", None),
    ]
    assert "sp500" in received[0]["text"]


def test_a_mistake_in_another_block_does_not_silence_the_webhook(workspace, webhook):
    url, received = webhook
    workspace.config.write_text(f'typo = 1\n[alerts]\nwebhook = "{url}"')
    with pytest.raises(Exception, match="typo"):
        workspace.refresh()
    assert [call["outcome"] for call in received] == ["failed"]


def test_secrets_in_addresses_reach_no_file_and_no_log(
    workspace, publisher, webhook, caplog, capfd
):
    address = publisher.url("SP500.csv").replace("//", "//ann:hunter2@") + "?token=hunter2"
    workspace.config.write_text(
        workspace.config.read_text()
        + f'[alerts]\nwebhook = "{webhook[0]}/broken"\n'
        + f'[sources.good]\nkind = "prices"\nurl = "{address}"\n'
        + f'[sources.gone]\nkind = "prices"\nurl = "{address.replace("SP500", "none")}"\n'
    )
    outcome = workspace.refresh()
    assert len(outcome.failures) == len(webhook[1]) == 1
    tables = [
        workspace.sql(f"FROM meta.{name}") for name in ("snapshots", "files", "downloads", "checks")
    ]
    assert "hunter2" not in f"{outcome} {webhook[1]} {tables} {caplog.text} {capfd.readouterr()}"
    files = [path for path in workspace.home.root.rglob("*") if path.is_file()]
    assert [path for path in files if b"hunter2" in path.read_bytes()] == []
