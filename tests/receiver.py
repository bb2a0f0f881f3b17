"""A webhook's receiver on loopback, which checks each request with the standardwebhooks library."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from standardwebhooks import Webhook, WebhookVerificationError

from auctions.services.events.webhooks import add_webhook


class Receiver:
    """`events` holds what it took, `requests` the headers of all that came, and `forged` what did not verify.

    It answers with the statuses in `answers` first, and then with 204. It stays silent while `open` is clear.
    """

    def __init__(self, certificate=None):
        self.events, self.requests, self.forged, self.answers = [], [], [], []
        self.secret, self.open, self.called = None, threading.Event(), threading.Event()
        self.open.set()
        self.server = ThreadingHTTPServer(("127.0.0.1", 0), _Handler)
        self.server.receiver, self.port = self, self.server.server_port
        if certificate:
            self.server.socket = certificate.server_context().wrap_socket(
                self.server.socket, server_side=True
            )
        self.url = f"{'https' if certificate else 'http'}://127.0.0.1:{self.port}/events"

    def __enter__(self):
        threading.Thread(target=self.server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *error):
        self.open.set()
        self.server.shutdown()
        self.server.server_close()

    def subscribe(self, user, now):
        """It needs the setting VERTIPORT_WEBHOOKS_PRIVATE, here and in the worker."""
        webhook = add_webhook(user, self.url, now=now)
        self.secret = webhook.secret
        return webhook

    @property
    def types(self):
        return [event["type"] for event in self.events]


class _Handler(BaseHTTPRequestHandler):
    protocol_version = "HTTP/1.1"

    def do_POST(self):
        receiver, body = self.server.receiver, self.rfile.read(int(self.headers["Content-Length"]))
        receiver.requests.append(dict(self.headers))
        receiver.called.set()
        receiver.open.wait()
        status = receiver.answers.pop(0) if receiver.answers else 204
        try:
            event = Webhook(receiver.secret).verify(body, dict(self.headers))
        except WebhookVerificationError:
            receiver.forged.append(body)
            status = 401
        if status < 300:
            receiver.events.append(event)
        self.send_response(status)
        self.send_header("Location", receiver.url)
        self.send_header("Content-Length", "0")
        self.end_headers()

    def log_message(self, *args):
        pass
