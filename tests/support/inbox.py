"""A loopback server that keeps the JSON posted to it. A path with "broken" in it gets a 500."""

import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer


class Inbox:
    def __init__(self):
        self.received = []
        self._server = HTTPServer(("127.0.0.1", 0), _Handler)
        self._server.inbox = self
        self.port = self._server.server_port
        self.address = f"http://127.0.0.1:{self.port}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()


class _Handler(BaseHTTPRequestHandler):
    def do_POST(self):
        body = self.rfile.read(int(self.headers["Content-Length"]))
        self.server.inbox.received.append(json.loads(body))
        self.send_response_only(500 if "broken" in self.path else 200)
        self.end_headers()
