"""The points that the author of a study has to check, and those that were accepted with a reason."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from ..geometry.digest import digest
from ..messages.document_blocks import Block, Heading, Paragraph, Table
from ..messages.remarks import Assumption, Remark, Review
from ..messages.text import Text, natural_order, tr
from ..sources.effect_geometry import EffectGeometry
from ..sources.phenomena import Phenomenon, is_covered, studied_with
from . import odt, warning_words
from .study_results import Study

TITLE = Text("Points to check")
_KEY_LENGTH = 16
# The values of a sentence that hold names, which the user may change.
_NAMES = frozenset(("accident", "building", "id", "ids", "layer", "name", "names", "store", "wall", "walls"))


def study_review(study: Study) -> Review:
    """The warnings of a study: those of its site, those that it logged, and the remarks of its models."""
    review = study.inputs.equipment.review
    remarks = [*review.remarks, *study.remarks]
    return with_phenomena(replace(review, remarks=remarks), [drawn.phenomenon for drawn in study.effect_geometries])


def remarks_of(effect_geometries: Iterable[EffectGeometry[Any]]) -> list[Remark]:
    """The warnings of these zones."""
    return [Remark(own.phenomenon.id, text) for own in effect_geometries for text in (*own.warnings, *own.remarks)]


def with_phenomena(review: Review, phenomena: Sequence[Phenomenon]) -> Review:
    """The review, with these phenomena and the remarks of their models."""
    rows: dict[str, list[str]] = {}
    labels: dict[str, dict[str, object]] = {}
    models = {own.model.name: own.model for own in phenomena}
    of_models = {name: warning_words.labels_of(model.inputs) for name, model in models.items()}
    remarks = list(review.remarks)
    for own in phenomena:
        rows.setdefault(own.id, []).append(own.identity)
        labels.setdefault(own.id, {}).update(of_models[own.model.name])
        remarks += [Remark(own.id, text) for text in (*own.proba_warnings, *own.outcome.remarks)]
    studied = studied_with(phenomena)
    remarks = [remark for remark in remarks if not is_covered(remark.text, studied.get(remark.subject, set()))]
    identities = {name: digest(sorted(own)) for name, own in rows.items()}
    return replace(review, remarks=remarks, identities={**review.identities, **identities}, labels=labels)


def points_of(review: Review) -> list[Point]:
    """Every warning but the assumptions, in the current language."""
    found = []
    for remark in review.remarks:
        if not isinstance(remark.text, Assumption):
            content = _content(review, warning_words.rounded(remark.text))
            key = digest(review.identities.get(remark.subject, remark.subject), content)[:_KEY_LENGTH]
            words = warning_words.worded(remark.text, review.labels.get(remark.subject))
            found.append(Point(key, remark.text.template, remark.subject, words, remark))
    return list(dict.fromkeys(found))


def _content(review: Review, value: object, is_name: bool = False) -> object:
    """What a sentence says, without what its language or the names of its rows could change."""
    if isinstance(value, Text):
        return [value.template, {name: _content(review, own, name in _NAMES) for name, own in value.values.items()}]
    if isinstance(value, str):
        parts = value.split(", ")
        return sorted(review.identities.get(part, "" if is_name else re.sub(r"\D", "", part)) for part in parts)
    if isinstance(value, list):
        return sorted(digest(_content(review, own, is_name)) for own in value)
    return value


@dataclass(frozen=True)
class Point:
    """One warning on one row. Its `key` changes with its figures, and with the row's inputs and place."""

    key: str
    topic: str
    subject: str
    words: str
    remark: Remark = field(compare=False)


@dataclass(frozen=True)
class PointGroup:
    """The points of one topic, with a line for each wording. They are open if `reason` is empty."""

    points: Sequence[Point]
    reason: str

    @property
    def lines(self) -> list[str]:
        subjects: dict[str, list[str]] = {}
        for point in sorted(self.points, key=lambda point: natural_order(point.subject)):
            subjects.setdefault(point.words, []).append(point.subject)
        return [warning_words.sentence(words, names) for words, names in subjects.items()]

    @property
    def statements(self) -> list[str]:
        """Its lines for a reader who is not the author: without their orders, where they have a statement."""
        return warning_words.statements(point.remark for point in self.points) or self.lines


def grouped(points: Iterable[Point], reasons: Mapping[str, str]) -> list[PointGroup]:
    """The points by topic and by the reason for which they were accepted; the open ones first."""
    groups: dict[tuple[str, str], list[Point]] = {}
    for point in points:
        groups.setdefault((point.topic, reasons.get(point.key, "")), []).append(point)
    found = [PointGroup(own, reason) for (_, reason), own in groups.items()]
    return sorted(found, key=lambda group: bool(group.reason))


def report_blocks(review: Review) -> list[Block]:
    """For the report: how many points are open, and the reasons for which the others were accepted."""
    groups = grouped(points_of(review), review.reasons)
    count = sum(not group.reason for group in groups)
    blocks: list[Block] = [Paragraph(tr("Points to check that are still open: {count}.", count=count))]
    rows: list[list[object]] = []
    for group in groups:
        if group.reason:
            rows.append(["\n".join(group.statements), group.reason])
    if rows:
        blocks.append(Table(tr("Accepted points"), [tr("Point"), tr("Accepted, because")], rows))
    return blocks


def document(review: Review, title: str, made: str) -> odt.Document:
    """The author's list, in the current language. `made` gives its date and the plugin's version."""
    groups = grouped(points_of(review), review.reasons)
    still_open = [group for group in groups if not group.reason]
    advice = tr(
        "This list is for the author and the checker, and is no part of the report. Settle each point by changing "
        "the inputs, or accept it with a reason in the panel."
    )
    blocks: list[Block] = [Heading(str(TITLE), 0), Paragraph(title, kind="subtitle"), Paragraph(made)]
    blocks.append(Paragraph(advice, kind="aside"))
    if still_open:
        rows: list[list[object]] = [[rank, "\n".join(group.lines)] for rank, group in enumerate(still_open, 1)]
        blocks += [Heading(tr("Open points"), 1), Table("", [tr("No."), tr("Point")], rows, main_column=1)]
    else:
        blocks.append(Paragraph(tr("No point is left to check.")))
    accepted: list[list[object]] = [["\n".join(group.lines), group.reason] for group in groups if group.reason]
    if accepted:
        blocks += [Heading(tr("Accepted points"), 1), Table("", [tr("Point"), tr("Accepted, because")], accepted)]
    footer = f"{tr('Not for the public')} – {title}"
    return odt.Document(str(TITLE), [odt.Part(TITLE, blocks, has_captions=False)], footer, is_numbered=False)
