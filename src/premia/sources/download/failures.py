"""Why a request failed, and the cure. No message quotes a library's, as those hold the address."""

import errno
import re
import socket
import ssl
from collections.abc import Iterator
from contextlib import suppress
from importlib.util import find_spec

import requests
import urllib3
from urllib3.util import Url, parse_url

from premia.core.errors import FetchError, OfflineError

from .addresses import public
from .certificates import bundle_variable, download_bundle_fault
from .proxies import Proxy, proxy_for

WITHOUT_NETWORK = "Without a network, use --mirror DIR for downloaded files, or --sample."
_PROXY_FORM = "http://USER:PASSWORD@HOST:PORT, with any @, / or # in the password as %40, %2F, %23"
_NO_ROUTE = {errno.ENETUNREACH, errno.ENETDOWN, errno.EHOSTUNREACH}


class Transient(Exception):
    """A failure that another attempt may not meet."""

    def __init__(self, cause: str, retry_after: float = 0) -> None:
        super().__init__(cause)
        self.retry_after = retry_after


def explained(error: Exception, url: str) -> FetchError | Transient:
    """What an error of `requests` or urllib3 means for the request of `url`."""
    causes, origin, proxy = list(_causes(error)), public(url), None
    with suppress(ValueError):
        proxy = proxy_for(url)

    def any_is(*kinds: type[BaseException]) -> bool:
        return any(isinstance(cause, kinds) for cause in causes)

    if proxy and (fault := proxy_fault(proxy)):
        return FetchError(f"{origin}: {fault}")
    # For a bundle that is not there, `requests` raises a bare OSError.
    is_untrusted = any_is(requests.exceptions.SSLError)
    if (is_untrusted or type(error) is OSError) and (fault := download_bundle_fault()):
        return FetchError(f"{origin}: {fault}")
    if proxy and any_is(requests.exceptions.ProxyError, urllib3.exceptions.NewConnectionError):
        return proxy_refusal(proxy, _tunnel_status(causes), origin)
    if any_is(socket.gaierror) or _NO_ROUTE & {getattr(one, "errno", 0) for one in causes}:
        return OfflineError(
            f"{origin}: there is no network, or no such host. If your network has a proxy, set "
            f"HTTPS_PROXY. {WITHOUT_NETWORK}"
        )
    if is_untrusted and not any_is(ssl.SSLEOFError):
        variable = bundle_variable()
        cure = f"add its certificate to the file in {variable}"
        return FetchError(
            f"{origin}: no trusted connection could be made. If your network inspects traffic, "
            f"{cure if variable else 'set REQUESTS_CA_BUNDLE to its certificate'}."
        )
    if any_is(requests.TooManyRedirects):
        return FetchError(f"{origin}: the server redirects in a circle. Check the address.")
    if any_is(ConnectionRefusedError):
        return Transient("the server refused the connection")
    if any_is(TimeoutError, requests.Timeout, urllib3.exceptions.ReadTimeoutError):
        return Transient("the server fell silent")
    if isinstance(error, ValueError):
        return FetchError(f"{origin}: this is no web address. Write one that starts with https://.")
    return Transient("the connection broke before the file was complete")


def proxy_fault(proxy: Proxy) -> str | None:
    """What keeps a proxy from being used at all, and the cure."""
    try:
        parts = parse_url(proxy.url if "://" in proxy.url else f"http://{proxy.url}")
    except ValueError:
        parts = Url()
    schemes = ("socks4", "socks4a", "socks5", "socks5h") if proxy.is_socks else ("http", "https")
    is_cut_short = "@" in f"{parts.request_uri}{parts.fragment}"
    if parts.scheme not in schemes or not parts.host or is_cut_short:
        form = "socks5h://HOST:PORT" if proxy.is_socks else _PROXY_FORM
        return f"{proxy} is not written as a proxy's address. Write it as {form}."
    if proxy.is_socks and not find_spec("socks"):
        return (
            f"{proxy} needs one more package: pip install pysocks. "
            "Or set HTTP_PROXY and HTTPS_PROXY to an HTTP proxy."
        )
    return None


def proxy_refusal(proxy: Proxy, status: int | None, origin: str) -> FetchError | Transient:
    """For a proxy that answered with a status of its own, or not at all."""
    if status is None:
        return OfflineError(
            f"{origin}: {proxy} gave no connection. Check that setting. {WITHOUT_NETWORK}"
        )
    if status == 407:
        return FetchError(
            f"{origin}: {proxy} wants a user and password, or refused those given (407). "
            f"Set HTTPS_PROXY and HTTP_PROXY to {_PROXY_FORM}."
        )
    if status >= 500:
        return Transient(f"{proxy} could not reach the server ({status})")
    return FetchError(
        f"{origin}: {proxy} forbids this address ({status}). Ask its administrator to allow it."
    )


def _tunnel_status(causes: list[BaseException]) -> int | None:
    """The proxy's answer to CONNECT, which the standard library gives only as text."""
    found = re.search(r"Tunnel connection failed: (\d{3})", " ".join(map(str, causes)))
    return int(found[1]) if found else None


def _causes(error: BaseException | None) -> Iterator[BaseException]:
    while error is not None:
        yield error
        error = error.__cause__ or error.__context__
