"""Telling people of a bad night: through Apprise, and by a plain webhook.

An address is a secret, so none is ever logged, nor any library's message that may hold it.
"""

import json
import logging
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any
from urllib.parse import urlsplit

import requests
from pydantic import SecretStr

from premia.config.loading import load_alerts
from premia.config.operation import Alerts
from premia.core.errors import PremiaError
from premia.core.progress import log
from premia.sources.download.certificates import download_bundle_fault
from premia.sources.download.proxies import honour_exceptions, proxy_for
from premia.warehouse.runs import Outcome

from .request import Request

if TYPE_CHECKING:
    from apprise import NotifyBase

_WEBHOOK_SECONDS = 10
_CHAT_CHARACTERS = 1800
"""Discord refuses a message of more than 2,000."""
_AT_START = "PREMIA_ALERTS_AT_START"
_WEBHOOK = "[alerts] webhook"


def as_fallback(alerts: Alerts) -> dict[str, str]:
    """Variables that let a child process alert on a night when the file cannot be read."""
    webhook = alerts.webhook and alerts.webhook.get_secret_value()
    urls = [url.get_secret_value() for url in alerts.urls]
    return {_AT_START: json.dumps({"webhook": webhook, "urls": urls})}


def addresses(config_file: Path | None) -> dict[str, str]:
    """Each address, under a name that is safe to print. The file overrides the environment."""
    block = Alerts.model_validate_json(os.environ.get(_AT_START, "{}"))
    with suppress(PremiaError, OSError):
        block = load_alerts(config_file) if config_file else block
    webhook = block.webhook or SecretStr(os.environ.get("PREMIA_WEBHOOK", ""))
    urls = block.urls or map(SecretStr, os.environ.get("PREMIA_ALERT_URLS", "").split())
    named = {f"[alerts] urls, number {number}": url for number, url in enumerate(urls, start=1)}
    named = {_WEBHOOK: webhook} | named
    return {name: url.get_secret_value().strip() for name, url in named.items() if url}


def send(request: Request, outcome: Outcome) -> bool:
    """Tell every address, warn of each that was not reached, and say whether any was."""
    is_told = False
    for name, url in addresses(request.config_file).items():
        if fault := deliver(name, url, request.home.root, outcome):
            log.warning("%s: %s", name, fault)
        else:
            is_told = True
    return is_told


def address_fault(name: str, url: str) -> str | None:
    if _is_plain(name, url) or _service(url):
        return None
    return (
        "Apprise does not know this address. Write it as docs/operating.md shows; "
        "an address that takes plain JSON goes in the key webhook."
    )


def deliver(name: str, url: str, home: Path, outcome: Outcome) -> str | None:
    """Tell one address, and return what went wrong, if anything."""
    title = f"Premia's refresh of {home}: {outcome.kind}."
    if _is_plain(name, url):
        return _post(url, "\n".join([title, *outcome.failures]), home, outcome)
    service = _service(url)
    if service is None:
        return address_fault(name, url)
    import apprise

    honour_exceptions(service.host)
    body = "\n".join(outcome.failures) or "Run `premia refresh --resume` to go on."
    kind = apprise.NotifyType.FAILURE if outcome.kind == "failed" else apprise.NotifyType.WARNING
    if apprise.Apprise(service).notify(_brief(body), title, kind, apprise.NotifyFormat.TEXT):
        return None
    return f"the alert was not delivered to {service.service_name}. {_cure()}"


def _is_plain(name: str, url: str) -> bool:
    return name == _WEBHOOK and url.lower().startswith(("http://", "https://"))


def _service(url: str) -> "NotifyBase | None":
    import apprise

    logging.getLogger("apprise").disabled = True
    # With no images, a message loads nothing from a third party.
    asset = apprise.AppriseAsset(
        app_id="Premia", app_desc="Premia", app_url="", image_url_mask="", image_url_logo=""
    )
    with suppress(ValueError):
        return apprise.Apprise.instantiate(url, asset=asset)
    return None


def _post(url: str, text: str, home: Path, outcome: Outcome) -> str | None:
    body = {
        "text": text,
        "outcome": outcome.kind,
        "release_id": outcome.release_id,
        "home": str(home),
        "failures": outcome.failures,
    }
    proxy = None
    try:
        address = urlsplit(url)
        honour_exceptions(address.hostname)
        proxy = proxy_for(url)
        body |= _for_chat(address.path, _brief(text))
        requests.post(url, json=body, timeout=_WEBHOOK_SECONDS).raise_for_status()
    except (OSError, ValueError) as error:
        reply = getattr(error, "response", None)
        cause = type(error).__name__ if reply is None else reply.status_code
        route = f" through {proxy}" if proxy else ""
        return f"the alert was not delivered{route} ({cause}). {_cure()}"
    return None


def _for_chat(path: str, text: str) -> dict[str, Any]:
    """What Discord or a Teams workflow needs in order to show a message, beside the usual keys."""
    if re.fullmatch(r"/api(/v\d+)?/webhooks/[^/]+/[^/]+/?", path):
        return {"content": text, "allowed_mentions": {"parse": []}}
    if re.search(r"/workflows/[^/]+/triggers/", path):
        lines = [{"type": "TextBlock", "text": line, "wrap": True} for line in text.splitlines()]
        card = {"type": "AdaptiveCard", "version": "1.4", "body": lines}
        attachment = {"contentType": "application/vnd.microsoft.card.adaptive", "content": card}
        return {"type": "message", "attachments": [attachment]}
    return {}


def _brief(text: str) -> str:
    if len(text) <= _CHAT_CHARACTERS:
        return text
    return f"{text[:_CHAT_CHARACTERS]}...\n`premia status` has the rest."


def _cure() -> str:
    return download_bundle_fault() or "Check the address, and the network's way to it."
