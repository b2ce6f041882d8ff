"""Which proxy a request goes through, and keeping a host off it.

Every HTTP library reads the same variables. With none set, they take the proxy from the settings
of Windows or macOS; but any variable, even NO_PROXY alone, hides those settings.
"""

import os
import threading
import urllib.request
from dataclasses import dataclass
from urllib.parse import urlsplit

import requests

_SCHEMES = ("http", "https", "all")
_ORIGIN = "PREMIA_PROXY_ORIGIN"
"""Set while the proxy variables hold a copy of the system's settings."""

VARIABLES = (_ORIGIN, "NO_PROXY", "no_proxy", *(f"{scheme}_proxy" for scheme in _SCHEMES))
"""All that `exempt` may set."""

_editing = threading.Lock()


@dataclass(frozen=True, repr=False)
class Proxy:
    """`setting` says where the user gave it. Printed, it shows no user or password."""

    url: str
    setting: str

    @property
    def is_socks(self) -> bool:
        return self.url.lower().startswith("socks")

    def __str__(self) -> str:
        # Not by `urlsplit`, which takes part of a password that holds "/" or "#" for the host.
        place = self.url.rpartition("@")[2].rpartition("://")[2].rstrip("/")
        return f"the {'SOCKS proxy' if self.is_socks else 'proxy'} at {place} ({self.setting})"


def proxy_for(url: str) -> Proxy | None:
    """The proxy that `requests` will use."""
    proxies = requests.utils.get_environ_proxies(url)
    for scheme in (urlsplit(url).scheme, "all"):
        if scheme in proxies:
            return Proxy(proxies[scheme], _setting(scheme))
    return None


def _setting(scheme: str) -> str:
    given = [name for name in (f"{scheme}_proxy", f"{scheme.upper()}_PROXY") if os.getenv(name)]
    return given[0] if given and _ORIGIN not in os.environ else "the system's proxy settings"


def exempt(*hosts: str) -> None:
    """Have these hosts reached directly, here and in child processes, and all others as before."""
    with _editing:
        proxies = urllib.request.getproxies()
        listed = os.getenv("no_proxy") or os.getenv("NO_PROXY") or ""
        if listed == "*" or not proxies.keys() - {"no"}:
            return
        if not urllib.request.getproxies_environment():
            os.environ[_ORIGIN] = "system"
            os.environ.update({f"{one}_proxy": proxies[one] for one in _SCHEMES if one in proxies})
        entries = ",".join(dict.fromkeys(filter(None, [*listed.split(","), *hosts])))
        os.environ.update(NO_PROXY=entries, no_proxy=entries)


def honour_exceptions(host: str | None) -> None:
    """Call this before a request: NO_PROXY cannot hold a copy of the system's own exceptions."""
    if not host or _ORIGIN not in os.environ:
        return
    for name in ("proxy_bypass_registry", "proxy_bypass_macosx_sysconf"):
        if (is_exception := getattr(urllib.request, name, None)) and is_exception(host):
            exempt(host)
