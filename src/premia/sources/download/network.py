"""Where the publishers are, and how patient to be with them."""

from typing import Annotated
from urllib.parse import urlsplit

from pydantic import AfterValidator, Field

from premia.core.settings import Settings


def _web_address(address: str) -> str:
    parts = urlsplit(address)
    if parts.scheme not in ("http", "https") or not parts.hostname:
        raise ValueError("write an address that starts with https:// or http://")
    return address


def _header_text(text: str) -> str:
    if not (text.strip() and text.isascii() and text.isprintable()):
        raise ValueError("write one line of ASCII, or remove the key")
    return text.strip()


WebAddress = Annotated[str, AfterValidator(_web_address)]


class Network(Settings):
    """The `[network]` block."""

    french_url: WebAddress = "https://mba.tuck.dartmouth.edu/pages/faculty/ken.french/ftp/"
    """The folder of French's data library that holds the `NAME_CSV.zip` files."""
    fred_url: WebAddress = "https://fred.stlouisfed.org/graph/fredgraph.csv"
    """FRED's keyless CSV address; `?id=SERIES` is added to it."""
    fred_api_url: WebAddress = "https://api.stlouisfed.org/fred/series/observations"
    """The observations address of FRED's keyed API."""
    user_agent: Annotated[str, AfterValidator(_header_text)] | None = None
    """The name under which files are asked for. By default `python-requests/VERSION
    premia/VERSION`. FRED is reported to hang on a browser's name, and on a bare project's."""
    timeout_seconds: float = Field(default=20, gt=0, le=3600)
    """How long a server may stay silent before the attempt is given up."""
    deadline_seconds: float = Field(default=300, gt=0, le=86_400)
    """The time for one file, with all attempts and waits. Each megabyte received adds 4 s."""
    attempts: int = Field(default=4, ge=1, le=20)
    """How often to try a file whose server stalls, drops the line, or answers 408, 429 or 5xx."""
    backoff_seconds: float = Field(default=1, ge=0, le=600)
    """The wait before the second attempt. It doubles each time, up to `max_wait_seconds`.
    After a 429 with no Retry-After, the wait is twenty times this."""
    max_wait_seconds: float = Field(default=120, ge=0, le=3600)
    """The longest wait between attempts. A longer Retry-After fails the source for this run."""
    max_download_mb: float = Field(default=16_000, gt=0, le=1_000_000)
    """The largest download, in megabytes. The Land Registry's complete file has about 5,500."""
