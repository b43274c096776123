"""Publish, follow the day, and look after the links and the earlier plans. Undo takes none of this back."""

import msgspec

from minlat.desk import links, publishing, visits
from minlat.desk.actions.registry import Outcome, Text, action
from minlat.desk.desk import MAP, Desk
from minlat.desk.draft import draft_of
from minlat.desk.state import Proposal
from minlat.desk.store import Stale
from minlat.errors import InputError


@action(is_of_routes=True)
def publish(desk: Desk, overrules: bool = False) -> Outcome:
    """A plan that breaks rules goes out only if the dispatcher `overrules` them."""
    if desk.state.routes is None:
        raise InputError("there is no plan to publish yet.")
    draft, is_first = draft_of(desk, desk.state), not desk.head.published
    if draft.plan.violations and not overrules:
        raise InputError(f"this plan breaks a rule: {draft.plan.violations[0].message} Look at it again.")
    publishing.publish(desk, draft)
    if is_first:
        return Outcome("Published. Give each driver their link.", "links")
    return Outcome("Published. The drivers' and customers' pages now show it.")


@action(is_of_routes=True)
def accept(desk: Desk, at: int, overrules: bool = False) -> Outcome:
    """The proposal that was made then."""
    proposal = desk.store.proposal()
    if proposal is None or proposal.routes is None or (proposal.at, proposal.under) != (at, desk.head.published):
        raise Stale
    with desk.store.writing():
        desk.change("accepting a replan", routes=proposal.routes, choices={}, planned_at=proposal.at)
        return publish(desk, overrules)


@action(overwrites=False)
def decline(desk: Desk) -> None:
    proposal: Proposal | None = desk.store.proposal()
    if proposal is not None:
        with desk.store.writing():
            desk.store.propose(msgspec.structs.replace(proposal, routes=None))


@action(is_of_routes=True)
def withdraw(desk: Desk) -> Outcome:
    publishing.withdraw(desk)
    return Outcome("Nothing is published now.")


@action(overwrites=False)
def report(desk: Desk, job: Text, vehicle: Text, day: Text, status: visits.Report) -> None:
    """For a driver who rang."""
    with desk.store.writing():
        if not visits.report(desk.store, (job, vehicle, day), status, desk.now, desk.now, is_timed=False):
            raise Stale


@action(overwrites=False)
def revoke_link(desk: Desk, kind: links.Kind, subject: Text) -> Outcome:
    with desk.store.writing():
        links.revoke(desk.store, kind, subject)
        desk.store.announce()
    return Outcome(f"The link of {subject} no longer works.")


@action(overwrites=False)
def renew_link(desk: Desk, kind: links.Kind, subject: Text) -> Outcome:
    own = (each.start for each in desk.visits if subject == (each.vehicle if kind == "driver" else each.job))
    with desk.store.writing():
        links.renew(desk.store, kind, subject, desk.now, max(own, default=0))
        desk.store.announce()
    return Outcome(f"{subject} has a new link, and no earlier one works.")


@action(overwrites=False)
def delete_plan(desk: Desk, plan: Text) -> Outcome:
    if plan == desk.head.published:
        raise InputError("that is the published plan. Withdraw it first.")
    with desk.store.writing():
        desk.store.db.execute("DELETE FROM plans WHERE id = ?", (plan,))
        desk.store.announce()
    return Outcome("That plan is deleted.")


@action()
def remove_map(desk: Desk) -> Outcome:
    with desk.store.writing():
        desk.store.advance(desk.head.version)
        (desk.site.folder / MAP).unlink(missing_ok=True)
    return Outcome("The map is removed.")
