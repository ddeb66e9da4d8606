"""What a route needs: the store, the caller's records, and links."""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar
from urllib.parse import urlencode

from celery import Celery
from flask import current_app, g, request, url_for

from sandboil.core.messages import Message
from sandboil_gateway.errors import ProblemError
from sandboil_schemas.queries import MOST_ITEMS
from sandboil_workers.records import Kind, Record
from sandboil_workers.settings import Settings
from sandboil_workers.store import Store
from sandboil_workers.submitting import Submitter

JSON = "application/json"
Link = dict[str, str]
T = TypeVar("T")


@dataclass(frozen=True)
class Services:
    """Made once for each app."""

    settings: Settings
    store: Store
    celery: Celery


def services() -> Services:
    """The current app's."""
    found: Services = current_app.extensions["sandboil"]
    return found


def submitter() -> Submitter:
    """Submits work in the caller's name."""
    key = request.headers.get("Idempotency-Key")
    return Submitter(services().store, services().celery, g.owner, g.request_id, key)


def owned(kind: Kind, work_id: str) -> Record:
    """The caller's dataset or job, or a 404."""
    record = services().store.find(work_id, kind, g.owner)
    if record is None:
        raise ProblemError(404, f"no-such-{kind}", Message(f"request.no_{kind}"))
    g.logged[f"{kind}_id"] = work_id
    return record


def renew(record: Record) -> None:
    """Note a use of the record, which puts off its expiry."""
    services().store.touch(record.id)


def link(rel: str, endpoint: str, media_type: str = JSON, title: str = "", **values: Any) -> Link:
    """A link to a route."""
    found = {"href": url_for(endpoint, _external=True, **values), "rel": rel, "type": media_type}
    return found | ({"title": title} if title else {})


def page_links(query: dict[str, Any], more: bool, media_type: str = JSON) -> list[Link]:
    """`self`, and `next` if there is more."""
    links = [{"href": request.url, "rel": "self", "type": media_type}]
    if more:
        arguments = request.args.copy()
        arguments["offset"] = str(query["offset"] + page_size(query))
        href = f"{request.base_url}?{urlencode(list(arguments.items(multi=True)))}"
        links.append({"href": href, "rel": "next", "type": media_type})
    return links


def page_size(query: dict[str, Any]) -> int:
    """The `limit` that is granted."""
    return int(min(query["limit"], MOST_ITEMS))


def page_of(items: Iterable[T], query: dict[str, Any]) -> tuple[list[T], list[Link]]:
    """The items that `offset` and `limit` ask for, and the page's links."""
    size = page_size(query)
    found = list(islice(items, query["offset"], query["offset"] + size + 1))
    return found[:size], page_links(query, len(found) > size)
