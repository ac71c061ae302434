"""The changes between two dossiers in words, tables and maps."""

from __future__ import annotations

from ... import schemas
from ...messages.document_blocks import Block, Heading, Paragraph, Table
from ...messages.text import tr
from ...models.risk import notice_rules, plan_zones
from ..note import Note
from . import parcel_changes
from .change import MODEL, Change
from .comparison import Comparison
from .outline_map import outline_map

_MOST_MAPS = 12  # of single phenomena


def summary(found: Comparison) -> str:
    """How many phenomena and parcels changed, in a line."""
    phenomena = {change.id for change in found.changes if change.subject == "phenomenon"}
    parcels = {parcel.change.id for parcel in found.parcels}
    sentences = []
    if phenomena:
        sentences.append(tr("Phenomena that changed: {count}.", count=len(phenomena)))
    elif found.envelopes:
        sentences.append(tr("The envelopes changed."))
    if parcels:
        sentences.append(tr("Parcels that changed: {count}.", count=len(parcels)))
    sentences += map(str, found.findings)
    if not sentences and found.changes:
        sentences.append(tr("Only the inputs of equipment changed."))
    return " ".join([*(sentences or [tr("No change in the results.")]), *found.remarks])


def sentences(found: Comparison) -> list[Paragraph]:
    """A paragraph for each item of equipment and each phenomenon that changed."""
    by_id: dict[tuple[str, str], list[Change]] = {}
    for change in found.changes:
        by_id.setdefault((change.subject, change.id), []).append(change)
    paragraphs = []
    for (_, name), changes in by_id.items():
        own = [change.words for change in changes if change.cause != MODEL]
        corrected = [change.words for change in changes if change.cause == MODEL]
        text = f"{_joined(own)}." if own else ""
        if corrected:
            text += " " + tr("From a corrected model, not from the inputs: {changes}.", changes=_joined(corrected))
        title = " – ".join(filter(None, (name, found.names.get(name))))
        paragraphs.append(Paragraph(text.strip(), tr("{name}: {detail}", name=title, detail="").strip()))
    return paragraphs


def _joined(phrases: list[str]) -> str:
    return tr("{first}; {second}", first="", second="").join(phrases)


def blocks(found: Comparison, level: int) -> list[Block]:
    """The summary, then the phenomena, the maps and the parcels, under headings of that level."""
    content: list[Block] = [Paragraph(summary(found))]
    if found.limits:
        content.append(Paragraph(" ".join(map(str, found.limits)), kind="aside"))
    if found.changes:
        content += [Heading(tr("Phenomena"), level), *sentences(found)]
    shown = [*found.envelopes, *found.zones[:_MOST_MAPS]]
    if shown:
        content += [Heading(tr("Old and new outlines"), level), *(outline_map(own, found) for own in shown)]
    if len(found.zones) > _MOST_MAPS:
        remark = tr("Only the first {count} phenomena have a map of their own.", count=_MOST_MAPS)
        content.append(Paragraph(remark, kind="aside"))
    if found.parcels:
        content += [Heading(tr("Parcels"), level), *_parcels(found)]
    return content


def _parcels(found: Comparison) -> list[Block]:
    changes = [parcel.change for parcel in found.parcels]
    rows: list[list[object]] = [
        [own.id, own.words, parcel_changes.shown(own, own.before), parcel_changes.shown(own, own.after)]
        for own in changes
    ]
    headers = [tr("Parcel"), tr("Change"), tr("Before"), tr("After")]
    remark = tr("A parcel's zone is the strictest one that it touches.")
    if changes[0].cause == MODEL:
        remark += " " + tr("These changes come from a corrected model, not from the inputs.")
    return [Paragraph(remark), *_zone_key(found), Table(tr("Parcels that change"), headers, rows)]


def _zone_key(found: Comparison) -> list[Block]:
    """What the letters of the table mean, from the strictest zone."""
    dossiers = (found.before, found.after)
    are_notices = {schemas.IN_SETBACK.name in own.layers["exposed_parcels"].columns for own in dossiers}
    if len(are_notices) > 1:  # a plan and a porter à connaissance give one letter two meanings
        return []
    names = notice_rules.LABELS if all(are_notices) else plan_zones.ZONE_TYPES
    changes = [parcel.change for parcel in found.parcels]
    used = {zone for own in changes if own.field == "zone" for zone in (own.before, own.after)}
    rows: list[list[object]] = [[zone, str(name)] for zone, name in names.items() if zone in used]
    return [Table(tr("The letters of the zones"), [tr("Zone"), tr("Meaning")], rows)] if rows else []


def title_of(found: Comparison) -> str:
    """The two dossiers."""
    return f"{found.before.label} → {found.after.label}"


def in_report(found: Comparison) -> list[Block]:
    """The chapter of a dossier's report."""
    return [Paragraph("", title_of(found)), *blocks(found, 2)]


def note_of(found: Comparison) -> Note:
    """The changes as a document of their own."""
    notice = "" if found.is_public else tr("Not for the public")
    return Note(title_of(found), results=blocks(found, 1), notice=notice, name=tr("List of changes"))
