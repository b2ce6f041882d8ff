"""Downloads on an office's network: through a proxy, under its own certificate authority."""

import logging
import socket
import sys

import pytest

from premia.core.errors import FetchError, OfflineError, UnavailableError
from premia.sources.fetch import Fetcher
from support.office import HOST, Proxy, behind_proxy, certified
from support.publisher import Publisher

NAME = "TB3MS.csv"


@pytest.fixture(scope="module")
def authority(tmp_path_factory):
    return certified(tmp_path_factory.mktemp("authority"))


@pytest.fixture(params=["http", "https"])
def scheme(request):
    return request.param


@pytest.fixture
def get(scheme, sample_mirror, authority, tmp_path, monkeypatch):
    monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(authority[1]))
    with Publisher(sample_mirror, tls=authority[0] if scheme == "https" else None) as publisher:

        def download(rewrite=behind_proxy):
            fetcher = Fetcher(tmp_path, publisher.network())
            return fetcher.download(rewrite(publisher.url(NAME)), NAME).path.read_bytes()

        yield download


@pytest.fixture
def proxy():
    with Proxy(login="ann:hunter2") as running:
        yield running


@pytest.fixture
def closed_port():
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        yield ours.getsockname()[1]


@pytest.mark.parametrize("spell", [str.lower, str.upper], ids=["lower", "upper"])
@pytest.mark.parametrize("variable", ["{}_proxy", "all_proxy"])
def test_each_variable_is_honoured(get, scheme, proxy, sample_mirror, monkeypatch, variable, spell):
    monkeypatch.setenv(spell(variable.format(scheme)), proxy.url)
    assert get() == (sample_mirror / NAME).read_bytes()
    assert proxy.asked == [HOST]


def test_a_refused_login_is_named_once_without_its_password(get, proxy, monkeypatch, caplog):
    caplog.set_level(logging.DEBUG)
    monkeypatch.setenv("ALL_PROXY", proxy.url.replace("hunter2", "hunter3"))
    with pytest.raises(FetchError, match=rf"proxy at {proxy.place} \(ALL_PROXY\).*407") as failure:
        get()
    assert "hunter" not in f"{failure.value} {caplog.text}"
    assert not isinstance(failure.value, UnavailableError)
    assert len(proxy.asked) == 1


def test_a_host_that_the_proxy_forbids_names_the_proxy(get, proxy, monkeypatch):
    monkeypatch.setenv("ALL_PROXY", proxy.url)
    with pytest.raises(FetchError, match=rf"(?=.*403).*proxy at {proxy.place}"):
        get(rewrite=str)


def test_a_publisher_that_the_proxy_cannot_reach_is_down(
    get, scheme, proxy, closed_port, monkeypatch
):
    monkeypatch.setenv("ALL_PROXY", proxy.url)
    with pytest.raises(UnavailableError, match=r"502.*4 attempts"):
        get(lambda _: f"{scheme}://{HOST}:{closed_port}/{NAME}")


def test_a_proxy_that_is_down_is_named(get, scheme, closed_port, monkeypatch):
    monkeypatch.setenv(f"{scheme}_proxy", f"127.0.0.1:{closed_port}")
    with pytest.raises(OfflineError, match=rf"{closed_port} \({scheme}_proxy\) gave no connection"):
        get()


@pytest.mark.parametrize(
    "written",
    ["http://ann:hun/ter2@{}", "http://ann:hun#ter2@{}", "htp://ann:ter2@{}", "http://ter2@{}x"],
)
def test_a_mistyped_proxy_is_named_without_its_password(get, proxy, monkeypatch, written):
    monkeypatch.setenv("ALL_PROXY", written.format(proxy.place))
    with pytest.raises(FetchError, match=r"ALL_PROXY\) is not written as a proxy") as failure:
        get()
    assert "ter2" not in str(failure.value)


def test_a_socks_proxy_is_named_as_such(get, closed_port, monkeypatch):
    monkeypatch.setitem(sys.modules, "socks", None)
    monkeypatch.setenv("ALL_PROXY", f"socks5h://ann:hunter2@127.0.0.1:{closed_port}")
    with pytest.raises(FetchError, match=r"SOCKS proxy at 127.*pip install pysocks"):
        get()


@pytest.mark.parametrize("scheme", ["https"])
@pytest.mark.parametrize("variable", ["REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"])
@pytest.mark.parametrize(("text", "cause"), [(None, "does not exist"), ("?", "holds no certif")])
def test_a_mistyped_bundle_is_named(get, tmp_path, monkeypatch, variable, text, cause):
    if text:
        (tmp_path / "ca.pem").write_text(text)
    monkeypatch.delenv("REQUESTS_CA_BUNDLE")
    monkeypatch.setenv(variable, str(tmp_path / "ca.pem"))
    with pytest.raises(
        FetchError, match=rf"{variable} names the CA bundle .*ca.pem, which {cause}"
    ):
        get(rewrite=str)


@pytest.mark.parametrize("scheme", ["https"])
def test_an_unknown_authority_points_to_the_bundle(get, proxy, monkeypatch):
    monkeypatch.setenv("HTTPS_PROXY", proxy.url)
    for variable in ("REQUESTS_CA_BUNDLE", "CURL_CA_BUNDLE"):
        monkeypatch.delenv(variable, raising=False)
    with pytest.raises(FetchError, match="set REQUESTS_CA_BUNDLE to its certificate"):
        get()
