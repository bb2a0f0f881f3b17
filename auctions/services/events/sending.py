"""One signed request to a webhook's receiver, as Standard Webhooks specifies it."""

import ipaddress
import json
import ssl
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from typing import Any

import requests
from django.conf import settings
from requests.adapters import HTTPAdapter
from requests_hardened.ip_filter import InvalidIPAddress, filter_host
from requests_hardened.ip_filter_adapter import IPFilterAdapter
from standardwebhooks import Webhook as Signer
from urllib3.exceptions import HTTPError
from urllib3.util import parse_url

TIMEOUT_SECONDS = 10
PRIVATE = "The address is on a private network, which this market does not send to."


@dataclass(frozen=True, slots=True)
class Reply:
    status: int | None
    fault: str = ""


def address_fault(url: str) -> str | None:
    """What can be told without looking the name up. Where it leads is checked again at each request."""
    schemes = ("https", "http") if settings.VERTIPORT_WEBHOOKS_PRIVATE else ("https",)
    try:
        parts = parse_url(str(requests.Request("POST", url).prepare().url))
    except (ValueError, requests.RequestException):
        parts = None
    if not (parts and parts.host and url.isprintable() and " " not in url):
        return "Give a whole address, such as https://dispatch.example.org/events."
    if not settings.VERTIPORT_WEBHOOKS_PRIVATE and _is_private(parts.host.strip("[]")):
        return PRIVATE
    return None if parts.scheme in schemes else "The address must start with https://."


def _is_private(host: str) -> bool:
    try:
        filter_host(str(ipaddress.ip_address(host)), 443, allow_loopback=False)
    except ValueError:
        return host.rstrip(".").rpartition(".")[2] == "localhost"
    except requests.RequestException:
        return True
    return False


class Line:
    """A connection to one receiver. A bare adapter follows no redirect, and uses no proxy or stored login."""

    def __init__(self, url: str, secret: str) -> None:
        self.url, self.signer = url, Signer(secret)
        self.adapter = (
            HTTPAdapter()
            if settings.VERTIPORT_WEBHOOKS_PRIVATE
            else IPFilterAdapter(is_https_proto=url.lower().startswith("https:"))
        )

    def close(self) -> None:
        self.adapter.close()

    def send(self, message_id: str, message: dict[str, Any], now: datetime) -> Reply:
        body = json.dumps(message, separators=(",", ":"))
        headers = {
            "Content-Type": "application/json",
            "User-Agent": "Vertiport Exchange",
            "webhook-id": message_id,
            "webhook-timestamp": str(int(now.timestamp())),
            "webhook-signature": self.signer.sign(message_id, now, body),
        }
        try:
            status = self._post(requests.Request("POST", self.url, headers, data=body).prepare())
        except InvalidIPAddress:
            return Reply(None, PRIVATE)
        except requests.exceptions.SSLError:
            return Reply(None, "Its certificate is not trusted, or TLS failed.")
        except requests.Timeout:
            return Reply(None, f"It gave no answer in {TIMEOUT_SECONDS} seconds.")
        except (OSError, ValueError, HTTPError):
            return Reply(None, "It could not be reached.")
        if 300 <= status < 400:
            return Reply(status, f"It answered {status}, and redirects are not followed.")
        return Reply(status, "" if 200 <= status < 300 else f"It answered {status}.")

    def _post(self, request: requests.PreparedRequest) -> int:
        trusted = ssl.get_default_verify_paths().cafile or True
        with self.adapter.send(request, stream=True, timeout=TIMEOUT_SECONDS, verify=trusted) as response:
            # A short body is read only to keep the connection. It is never shown or stored.
            with suppress(OSError, HTTPError):
                response.raw.read(4096, decode_content=False)
            return response.status_code
