"""Downloads from a loopback server. Expected bytes are the served file's own."""

import errno
import logging
import socket
import tracemalloc
from dataclasses import replace

import pytest
import requests

from premia import __version__
from premia.core.errors import FetchError, InputError, OfflineError, UnavailableError, UsageError
from premia.core.settings import settings_from
from premia.sources.download.addresses import public
from premia.sources.fetch import Fetcher, Network
from support.nights import Time
from support.publisher import Publisher, compressed, dropped, stall, status, trickle, without_length

NAME = "TB3MS.csv"


@pytest.fixture
def time():
    return Time()


@pytest.fixture
def get(publisher, time, tmp_path):
    def download(url=None, known=None, **settings):
        network = publisher.network(**{"backoff_seconds": 1} | settings)
        known = {known.origin: known} if known else {}
        fetcher = time.fetcher(tmp_path, network, known=known)
        return fetcher.download(url or publisher.url(NAME), NAME)

    return download


def is_whole(file, publisher):
    return file.path.read_bytes() == (publisher.folder / NAME).read_bytes()


def test_a_download_keeps_the_bytes(get, publisher):
    file = get()
    assert is_whole(file, publisher)
    assert (file.name, file.origin) == (NAME, publisher.url(NAME))


def test_the_user_agent_leads_with_the_librarys_token_and_is_a_setting(get, publisher):
    get()
    get(user_agent="python-requests/2 research/1 (+https://example.com)")
    assert [request.headers["User-Agent"] for request in publisher.requests] == [
        f"python-requests/{requests.__version__} premia/{__version__}",
        "python-requests/2 research/1 (+https://example.com)",
    ]


@pytest.mark.parametrize("agent", ["", "two\nlines", "Prémia"])
def test_a_user_agent_that_no_header_could_hold_is_refused(agent):
    with pytest.raises(UsageError, match=r"user_agent.*one line of ASCII"):
        settings_from(Network, {"user_agent": agent}, "[network]")


@pytest.mark.parametrize(
    ("code", "is_outage"), [(401, True), (429, True), (503, True), (400, False), (404, False)]
)
def test_an_outage_is_told_from_a_mistake_by_its_type(get, publisher, code, is_outage):
    publisher.misbehave(NAME, status(code), forever=True)
    with pytest.raises(FetchError) as failure:
        get()
    assert isinstance(failure.value, UnavailableError) == is_outage


def test_compression_for_the_journey_is_undone(get, publisher):
    publisher.misbehave(NAME, compressed())
    assert is_whole(get(), publisher)


def test_back_off_doubles_up_to_its_bound(get, publisher, time):
    publisher.misbehave(NAME, status(500), status(502), status(504), status(408))
    assert is_whole(get(attempts=5, max_wait_seconds=5), publisher)
    assert time.waits == [1, 2, 4, 5]


def test_attempts_run_out(get, publisher):
    publisher.misbehave(NAME, status(503), forever=True)
    with pytest.raises(FetchError, match=r"503 \(3 attempts\)"):
        get(attempts=3)
    assert len(publisher.requests) == 3


@pytest.mark.parametrize("code", [400, 401, 403, 404, 410])
def test_a_refusal_is_not_retried(get, publisher, code):
    publisher.misbehave(NAME, status(code))
    with pytest.raises(FetchError, match=f"answered {code}"):
        get()
    assert len(publisher.requests) == 1


@pytest.mark.parametrize(
    ("asked", "wait"),
    [("17", 17), ("Thu, 01 Jan 2026 00:00:45 GMT", 45), ("soon", 1), ("-5", 1), ("nan", 1)],
)
def test_retry_after_is_honoured(get, publisher, time, asked, wait):
    publisher.misbehave(NAME, status(503, asked, Date="Thu, 01 Jan 2026 00:00:00 GMT"))
    assert is_whole(get(), publisher)
    assert time.waits == [wait]


def test_a_long_retry_after_fails_without_waiting_or_asking_early(get, publisher, time):
    publisher.misbehave(NAME, status(503, 86_400))
    with pytest.raises(FetchError, match="wait of 86,400 s"):
        get()
    assert (time.waits, len(publisher.requests)) == ([], 1)


def test_no_wait_passes_the_deadline(get, publisher, time):
    publisher.misbehave(NAME, status(503, 40), forever=True)
    with pytest.raises(FetchError, match="deadline of 100 s"):
        get(deadline_seconds=100, attempts=20)
    assert time.waits == [40, 40]


def test_a_slow_body_meets_the_deadline(get, time, tmp_path):
    time.tick = 40
    with pytest.raises(FetchError, match="too slowly"):
        get(deadline_seconds=100)
    assert not list(tmp_path.iterdir())


def test_headers_that_trickle_meet_the_deadline(publisher, tmp_path):
    publisher.misbehave(NAME, trickle(), forever=True)
    fetcher = Fetcher(tmp_path, publisher.network(deadline_seconds=0.1))
    with pytest.raises(FetchError, match=r"deadline of 0\.1 s"):
        fetcher.download(publisher.url(NAME), NAME)


@pytest.mark.parametrize("midway", [False, True])
def test_a_silent_server_is_given_up(get, publisher, tmp_path, midway):
    publisher.misbehave(NAME, stall(midway), forever=True)
    with pytest.raises(FetchError, match=r"fell silent \(2 attempts\)"):
        get(timeout_seconds=0.03, attempts=2)
    assert not list(tmp_path.iterdir())


def test_a_dropped_connection_is_fetched_again_from_the_start(get, publisher):
    publisher.misbehave(NAME, dropped())
    assert is_whole(get(), publisher)
    assert len(publisher.requests) == 2


@pytest.mark.parametrize("faults", [(), (without_length(),), (compressed(),)])
def test_the_size_limit_holds_whatever_the_server_declares(get, publisher, tmp_path, faults):
    publisher.misbehave(NAME, *faults)
    with pytest.raises(FetchError, match="max_download_mb"):
        get(max_download_mb=0.01)
    assert not list(tmp_path.iterdir())


def test_a_large_file_is_never_held_in_memory(get, publisher):
    large = bytes(40_000_000)
    get()
    publisher.misbehave(NAME, lambda reply: replace(reply, body=large))
    tracemalloc.start()
    try:
        file = get()
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert file.path.stat().st_size == len(large)
    assert peak < len(large) / 5
    file.path.unlink()


@pytest.mark.parametrize("validator", ["ETag", "Last-Modified"])
def test_an_unchanged_file_is_not_sent_again(get, publisher, validator):
    publisher.validators = (validator,)
    first = get()
    assert get(known=first) == first
    assert [request.status for request in publisher.requests] == [200, 304]


def test_a_changed_or_lost_file_is_sent_again(get, publisher):
    first = get()
    assert get(known=replace(first, etag='"old"')).path != first.path
    first.path.unlink()
    assert is_whole(get(known=first), publisher)


def test_addresses_that_differ_only_in_hidden_values_share_no_download(get, publisher):
    publisher.validators = ("Last-Modified",)
    first = get(publisher.url(NAME) + "?ticker=A")
    assert get(publisher.url(NAME) + "?ticker=B", known=first).path != first.path
    first = get(publisher.url(NAME) + "?token=A")
    assert get(publisher.url(NAME) + "?token=B", known=first) == first


def test_a_redirect_is_followed_but_not_in_circles(get, publisher):
    publisher.misbehave("moved", status(302, Location=publisher.url(NAME)))
    assert is_whole(get(publisher.url("moved")), publisher)
    publisher.misbehave(NAME, status(302, Location=publisher.url(NAME)), forever=True)
    with pytest.raises(FetchError, match="circle"):
        get()


@pytest.mark.parametrize(
    "failure",
    [socket.gaierror(socket.EAI_AGAIN, "no resolver"), OSError(errno.ENETUNREACH, "no route")],
    ids=["no resolver", "no route"],
)
def test_no_network_fails_at_once_and_points_to_the_ways_round(get, time, monkeypatch, failure):
    def fail(*_, **__):
        raise failure

    monkeypatch.setattr(socket, "getaddrinfo", fail)
    with pytest.raises(OfflineError, match=r"--mirror.*--sample"):
        get()
    assert time.waits == []


def test_a_refused_connection_is_named(get):
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        with pytest.raises(FetchError, match=r"refused the connection.*--mirror"):
            get(f"http://127.0.0.1:{ours.getsockname()[1]}/{NAME}")


@pytest.mark.parametrize("faults", [(), (status(404),), (status(503),) * 4, (dropped(),) * 4])
def test_secrets_reach_no_origin_log_or_error(get, publisher, caplog, faults):
    url = publisher.url(NAME).replace("//", "//ann:hush1@") + "?token=hush2&x=hush3&hush4#hush5"
    publisher.misbehave(NAME, *faults)
    caplog.set_level(logging.DEBUG)
    try:
        said = repr(get(url))
    except FetchError as error:
        said = str(error)
        assert error.__cause__ is None
        assert error.__context__ is None or error.__suppress_context__
    assert publisher.requests[0].query["token"] == "hush2"
    assert NAME in said
    assert NAME in caplog.text
    assert "hush" not in said + caplog.text


def test_harmless_query_values_stay_in_the_origin():
    assert public("https://u:p@h/x?id=GDP&api_key=k") == "https://h/x?id=GDP&api_key=***"


def test_a_bad_address_is_refused_in_the_configuration():
    with pytest.raises(UsageError, match=r"fred_url.*https://"):
        settings_from(Network, {"fred_url": "fred.example"}, "[network]")


@pytest.mark.parametrize(
    ("wanted", "held"),
    [
        ("6_Portfolios_2x3_CSV.zip", "6_portfolios_2X3_csv.ZIP"),
        ("6_Portfolios_2x3_CSV.zip", "6_Portfolios_2x3.CSV"),
        ("SP500.csv", "sp500.CSV"),
        ("SP500.csv", "SP500.zip"),
        ("Sales.zip", "extract.csv"),
    ],
)
def test_a_mirror_is_searched_in_any_case_packed_or_not(tmp_path, wanted, held):
    for name in (held, "6_Portfolios_2x3_Wout_Div.CSV", "SP5000.csv"):
        (tmp_path / name).write_text(name)
    with Publisher(tmp_path) as publisher:
        fetcher = Fetcher(tmp_path, mirror=tmp_path)
        file = fetcher.download(publisher.url(wanted), wanted, also=["EXTRACT.csv"])
    assert (file.path.read_text(), publisher.requests) == (held, [])


def test_a_mirror_says_which_of_two_copies_it_used(tmp_path, caplog):
    for name in ("X_CSV.zip", "x.csv"):
        (tmp_path / name).touch()
    assert Fetcher(tmp_path, mirror=tmp_path).download("", "X_CSV.zip").name == "X_CSV.zip"
    assert "using X_CSV.zip, not x.csv" in caplog.text


def test_absent_files_and_folders_are_named(tmp_path):
    with pytest.raises(FetchError, match=r"no X_CSV\.zip or X\.csv"):
        Fetcher(tmp_path, mirror=tmp_path).download("", "X_CSV.zip")
    with pytest.raises(FetchError, match="cannot be listed"):
        Fetcher(tmp_path, mirror=tmp_path / "absent").download("", "X.csv")
    with pytest.raises(InputError, match="this is a folder"):
        Fetcher(tmp_path).local(tmp_path)
