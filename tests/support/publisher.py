"""A loopback server that replays a mirror folder at the publishers' addresses, or misbehaves.

with Publisher(mirror) as publisher:
    publisher.misbehave("TB3MS.csv", status(503, retry_after=2), html())
    Fetcher(folder, publisher.network())  # or publisher.toml() in premia.toml
"""

import gzip
import hashlib
import io
import json
import threading
import zipfile
from contextlib import suppress
from dataclasses import dataclass, field, replace
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from urllib.parse import parse_qsl, unquote, urlsplit

from premia.sources.fetch import Network

API_KEY = "0123456789abcdef0123456789abcdef"
MODIFIED = "Thu, 01 Jan 2026 00:00:00 GMT"


@dataclass(frozen=True)
class Reply:
    """`sent` is how much of the body goes out; `hangs` keeps the line open and silent after it."""

    status: int = 200
    body: bytes = b""
    headers: dict = field(default_factory=dict)
    sent: int | None = None
    hangs: bool = False
    declares_length: bool = True
    trickles: bool = False


@dataclass(frozen=True)
class Request:
    name: str
    query: dict
    headers: dict
    status: int | None


# Each fault turns the sound reply into a bad one, or into None for silence.
def status(code, retry_after=None, **headers):
    asked = {} if retry_after is None else {"Retry-After": str(retry_after)}
    return lambda _: Reply(code, b"Sorry", asked | headers)


def html():
    page = b"<!DOCTYPE html>\n<html><body>We will be back soon.</body></html>"
    return lambda _: Reply(200, page, {"Content-Type": "text/html"})


def body(content):
    return lambda _: Reply(200, content)


def truncated(share=0.5):
    """A whole reply that holds only the start of the file."""
    return lambda reply: Reply(200, reply.body[: int(len(reply.body) * share)])


def dropped():
    """The connection closes halfway through the promised length."""
    return lambda reply: replace(reply, sent=len(reply.body) // 2)


def stall(midway=False):
    return lambda reply: replace(reply, sent=len(reply.body) // 2, hangs=True) if midway else None


def trickle():
    """Headers that never end, sent a byte at a time."""
    return lambda _: Reply(trickles=True)


def compressed():
    return lambda reply: Reply(200, gzip.compress(reply.body), {"Content-Encoding": "gzip"})


def without_length():
    return lambda reply: replace(reply, declares_length=False)


class Publisher:
    """Files go by their publishers' names: `TB3MS.csv`, `25_Portfolios_5x5_CSV.zip`.

    FRED's API is served from `SERIES.csv`, or `SERIES_<vintage>.csv`, and its faults are set on
    `SERIES.json`. Any other file is at `publisher.url(name)`. `validators` may hold "ETag" and
    "Last-Modified"; the latter never changes, so use it only with files that do not.
    Like FRED's firewall, it hangs unless the user agent leads with the HTTP library's token.
    With `tls`, a server's SSL context, it speaks HTTPS.
    """

    def __init__(self, folder, validators=("ETag",), tls=None):
        self.folder = Path(folder)
        self.validators = validators
        self.requests = []
        self._faults = {}
        self._closing = threading.Event()
        self._server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self._server.publisher = self
        if tls:
            self._server.socket = tls.wrap_socket(self._server.socket, server_side=True)
        self.address = f"{'https' if tls else 'http'}://127.0.0.1:{self._server.server_port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._closing.set()
        self._server.shutdown()
        self._server.server_close()

    def url(self, name):
        return f"{self.address}/files/{name}"

    def settings(self, **more):
        return {
            "french_url": f"{self.address}/ftp/",
            "fred_url": f"{self.address}/graph/fredgraph.csv",
            "fred_api_url": f"{self.address}/fred/series/observations",
            "backoff_seconds": 0,
        } | more

    def network(self, **more):
        return Network(**self.settings(**more))

    def toml(self, **more):
        keys = (f"{key} = {json.dumps(value)}\n" for key, value in self.settings(**more).items())
        return "[network]\n" + "".join(keys)

    def misbehave(self, name, *faults, forever=False):
        """Answer the next requests with these faults in turn; `forever` repeats the last."""
        self._faults[name.lower()] = (list(faults), forever)

    def behave(self):
        self._faults.clear()

    def asked(self, name):
        return [request for request in self.requests if request.name.lower() == name.lower()]

    def _answer(self, target, headers):
        address = urlsplit(target)
        query = dict(parse_qsl(address.query))
        if address.path == "/fred/series/observations":
            name, reply = f"{query.get('series_id')}.json", self._api(query)
        else:
            is_fred = address.path == "/graph/fredgraph.csv"
            name = f"{query.get('id')}.csv" if is_fred else unquote(address.path.split("/")[-1])
            content = self._content(name)
            reply = Reply(404, b"Not found") if content is None else Reply(200, content)
        faults, forever = self._faults.get(name.lower(), ([], False))
        if not headers.get("User-Agent", "").startswith("python-requests/"):
            reply = None
        elif faults:
            reply = (faults[0] if forever and len(faults) == 1 else faults.pop(0))(reply)
        elif reply.status == 200:
            reply = self._conditional(reply, headers)
        self.requests.append(Request(name, query, dict(headers), reply and reply.status))
        return reply

    def _conditional(self, reply, headers):
        marks = {"ETag": f'"{hashlib.sha256(reply.body).hexdigest()}"', "Last-Modified": MODIFIED}
        marks = {name: marks[name] for name in self.validators}
        given = headers.get("If-None-Match") or headers.get("If-Modified-Since")
        return Reply(304, b"", marks) if given in marks.values() else replace(reply, headers=marks)

    def _content(self, name):
        files = {path.name.lower(): path for path in self.folder.iterdir()}
        if path := files.get(name.lower()):
            return path.read_bytes()
        if name.endswith("_CSV.zip") and (path := files.get(f"{name[:-8].lower()}.csv")):
            packed = io.BytesIO()
            with zipfile.ZipFile(packed, "w") as archive:
                archive.writestr(zipfile.ZipInfo(path.name), path.read_bytes())
            return packed.getvalue()
        return None

    def _api(self, query):
        key, series, vintage = (query.get(k) for k in ("api_key", "series_id", "realtime_end"))
        content = self._content(f"{series}_{vintage}.csv" if vintage else f"{series}.csv")
        if key != API_KEY or content is None:
            cause = "The series does not exist."
            cause = cause if key == API_KEY else f"The api_key {key} is not registered."
            error = {"error_code": 400, "error_message": f"Bad Request.  {cause}"}
            return Reply(400, json.dumps(error).encode())
        rows = [line.split(",") for line in content.decode().splitlines()[1:]]
        offset, limit = int(query.get("offset", 0)), int(query.get("limit", 100_000))
        shown = [{"date": date, "value": value or "."} for date, value in rows[offset:][:limit]]
        page = {"count": len(rows), "offset": offset, "limit": limit, "observations": shown}
        return Reply(200, json.dumps(page).encode())


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        publisher = self.server.publisher
        reply = publisher._answer(self.path, self.headers)
        with suppress(ConnectionError):
            if reply and reply.trickles:
                self.wfile.write(b"HTTP/1.0 200 OK\r\nSlow: ")
                while not publisher._closing.wait(0.005):
                    self.wfile.write(b"z")
            elif reply:
                self.send_response_only(reply.status)
                length = {"Content-Length": len(reply.body)} if reply.declares_length else {}
                for name, value in (length | reply.headers).items():
                    self.send_header(name, str(value))
                self.end_headers()
                self.wfile.write(reply.body[: reply.sent])
        if reply is None or reply.hangs:
            publisher._closing.wait()

    def log_message(self, *_):
        pass
