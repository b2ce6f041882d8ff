"""An office's network on loopback: a proxy, the one host that only it can find, and its CA."""

import base64
import select
import socket
import ssl
import threading
from contextlib import suppress
from socketserver import StreamRequestHandler, ThreadingTCPServer
from urllib.parse import urlsplit

import trustme

HOST = "publisher.invalid"

SYSTEM_PROXY = """
import urllib.request as urllib

# As the standard library does on Windows: any variable hides the registry's settings.
urllib.getproxies_registry = lambda: dict.fromkeys(("http", "https"), {url!r})
urllib.proxy_bypass_registry = lambda host: host in {exceptions!r}
urllib.getproxies = lambda: urllib.getproxies_environment() or urllib.getproxies_registry()
urllib.proxy_bypass = lambda host: (
    urllib.proxy_bypass_environment(host)
    if urllib.getproxies_environment()
    else urllib.proxy_bypass_registry(host)
)
"""


def behind_proxy(text):
    return text.replace("127.0.0.1", HOST)


def certified(folder):
    """A server's SSL context for that host and for loopback, and the bundle that trusts it."""
    authority, context = trustme.CA(), ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    authority.issue_cert(HOST, "127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(folder / "office.pem")
    return context, folder / "office.pem"


class Proxy:
    """Passes requests for `HOST` to the same port on loopback, and forbids all others."""

    def __init__(self, login=None):
        self.login, self.asked = login, []
        self._server = ThreadingTCPServer(("127.0.0.1", 0), _Handler)
        self._server.proxy, self._server.daemon_threads = self, True
        self.place = f"127.0.0.1:{self._server.server_address[1]}"
        self.url = f"http://{login}@{self.place}" if login else f"http://{self.place}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()

    def system_settings(self, folder, exceptions=()):
        """The variables that make a new Python take this for the system's proxy."""
        (folder / "site").mkdir()
        code = SYSTEM_PROXY.format(url=self.url, exceptions=exceptions)
        (folder / "site" / "sitecustomize.py").write_text(code)
        return {"PYTHONPATH": str(folder / "site")}


class _Handler(StreamRequestHandler):
    rbufsize = 0

    def handle(self):
        proxy, head = self.server.proxy, b""
        while not head.endswith(b"\r\n\r\n") and (line := self.rfile.readline()):
            head += line
        method, target, _ = head.decode().split(" ", 2)
        address = urlsplit(f"//{target}" if method == "CONNECT" else target)
        proxy.asked.append(address.hostname)
        if proxy.login and base64.b64encode(proxy.login.encode()) not in head:
            return self._answer(407)
        if address.hostname != HOST:
            return self._answer(403)
        try:
            server = socket.create_connection(("127.0.0.1", address.port))
        except OSError:
            return self._answer(502)
        with server, suppress(OSError):
            if method == "CONNECT":
                self._answer(200)
            else:
                server.sendall(head)
            other = {server: self.connection, self.connection: server}
            while (ready := select.select(other, [], [])[0][0]) and (data := ready.recv(1 << 16)):
                other[ready].sendall(data)
        return None

    def _answer(self, status):
        self.wfile.write(f"HTTP/1.0 {status} From the proxy\r\n\r\n".encode())
