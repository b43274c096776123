"""The private links of drivers and customers. Each opens one page, until it expires or is revoked."""

import secrets
from collections.abc import Mapping
from typing import Literal, NamedTuple

from minlat.desk.store import Store
from minlat.model.clock import DAY

Kind = Literal["driver", "customer"]
LIFE: dict[Kind, int] = {"driver": 7 * DAY, "customer": 2 * DAY}  # after the last visit that was published for it
TOKEN_BYTES = 18


class Link(NamedTuple):
    token: str
    kind: Kind
    subject: str
    made: int
    expires: int
    is_revoked: bool

    def is_live(self, now: int) -> bool:
        return not self.is_revoked and now < self.expires

    @property
    def path(self) -> str:
        return f"/{self.kind}/{self.token}"


def subject_of(store: Store, kind: Kind, token: str, now: int) -> str | None:
    found = store.one("SELECT * FROM links WHERE token = ? AND kind = ?", token, kind)
    return link.subject if found and (link := Link(*found)).is_live(now) else None


def latest(store: Store, kind: Kind) -> dict[str, Link]:
    """By subject."""
    rows = store.db.execute("SELECT * FROM links WHERE kind = ? ORDER BY rowid", (kind,))
    return {link.subject: link for link in (Link(*row) for row in rows)}


def provide(store: Store, kind: Kind, visits: Mapping[str, float], now: int, reopened: Mapping[str, int]) -> None:
    """A link for each subject, which has its last visit then. One that was revoked gets none until it is renewed.

    A job that was `reopened` may be another customer's, so its old link ends.
    """
    links = latest(store, kind)
    for subject, last in visits.items():
        link = links.get(subject)
        if link is None or link.made < reopened.get(subject, 0) or not (link.is_revoked or link.is_live(now)):
            renew(store, kind, subject, now, last)
        elif not link.is_revoked:
            query = "UPDATE links SET expires = max(expires, ?) WHERE token = ?"
            store.db.execute(query, (_expiry(kind, last, now), link.token))


def renew(store: Store, kind: Kind, subject: str, now: int, last: float) -> None:
    revoke(store, kind, subject)
    store.insert(
        "links", [Link(secrets.token_urlsafe(TOKEN_BYTES), kind, subject, now, _expiry(kind, last, now), False)]
    )


def revoke(store: Store, kind: Kind, subject: str) -> None:
    store.db.execute("UPDATE links SET is_revoked = 1 WHERE kind = ? AND subject = ?", (kind, subject))


def _expiry(kind: Kind, last: float, now: int) -> int:
    return int(max(last, now)) + LIFE[kind]
