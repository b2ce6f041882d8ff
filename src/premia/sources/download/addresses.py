"""Web addresses with their secrets taken out, for origins, logs and errors."""

import re
from collections.abc import Mapping
from urllib.parse import urlencode, urlsplit, urlunsplit

HIDDEN = "***"

# A token can go by any name, so values are hidden unless their name is known to be harmless.
_HARMLESS = re.compile(
    r"id|series_id|file_type|offset|limit|realtime_start|realtime_end|format|gid|dl|raw|download"
)
_CREDENTIAL = re.compile(r"api_?key|token|secret|passw|signature|credential|^sig$|^auth", re.I)


def with_query(url: str, values: Mapping[str, object]) -> str:
    parts = urlsplit(url)
    query = "&".join(filter(None, [parts.query, urlencode(values)]))
    return urlunsplit(parts._replace(query=query))


def public(url: str) -> str:
    """The address without its user, password, fragment and any query value that may be secret."""
    try:
        parts = urlsplit(url)
    except ValueError:
        return HIDDEN
    query = "&".join(_public_item(item) for item in parts.query.split("&") if item)
    return urlunsplit((parts.scheme, parts.netloc.rpartition("@")[2], parts.path, query, ""))


def identifies_file(url: str) -> bool:
    """Whether all that `public` hides is a credential, so that equal origins mean one file."""
    names = [item.partition("=")[0] for item in urlsplit(url).query.split("&") if item]
    return all(_HARMLESS.fullmatch(name) or _CREDENTIAL.search(name) for name in names)


def without_secrets(text: str, url: str) -> str:
    """A server's words, less anything that they repeat of the address's secrets."""
    parts = urlsplit(url)
    hidden = [item for item in parts.query.split("&") if _public_item(item) != item]
    for secret in [parts.username, parts.password, *(item.split("=", 1)[-1] for item in hidden)]:
        if secret:
            text = text.replace(secret, HIDDEN)
    return text


def _public_item(item: str) -> str:
    name, equals, _ = item.partition("=")
    if not equals:
        return HIDDEN
    return item if _HARMLESS.fullmatch(name) else f"{name}={HIDDEN}"
