"""The panel's second tab: the siting rules in sentences, the severity, and the remedies with their preview."""

from __future__ import annotations

import html
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from qgis.core import QgsCoordinateTransform
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtGui import QColor, QPalette
from qgis.PyQt.QtWidgets import QHBoxLayout, QMenu, QPushButton, QTextBrowser, QVBoxLayout, QWidget

from ...engine.geometry import shapes
from ...engine.geometry.type_aliases import Geometry
from ...engine.messages.text import Text, as_sentence, format_value, short_list, tr
from ...engine.models.given.directions import SIDE
from ...engine.planning.severity_detail import rounded_people
from ...engine.planning.verdicts import NOT_A_PROOF, merged
from ...engine.report.domino_table import cause_in_words
from ...engine.site.findings import SiteFindings
from ...engine.site.live_zones import SiteSnapshot
from ...engine.site.proposals import Proposer
from ...engine.warehouse.layout import COMPASS
from ...processing_provider import compat
from ...processing_provider.reading.geometries import qgis_geometry
from ..site.live_findings import LiveFindings, Remedy
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from .form import plain_label
from .list_lines import severity_in_words

_RED, _AMBER, _GREEN, _PREVIEW = "#c62828", "#9a5b00", "#2e7d32", "#0057d9"
_MOST_SENTENCES = 60  # under one heading; the dossier has them all
_NOT_CHECKED_HERE = {
    "flumilog": NOT_A_PROOF,
    "head_count": Text("The head count of art. 18 is made in the dossier, if the site has a population"),
}


class ComplianceView(QWidget):
    """Shows the findings of the site that it follows. `guarded` runs a callback and shows its errors."""

    def __init__(self, canvas: Any, guarded: Callable[..., None]) -> None:
        super().__init__()
        self._canvas, self._guarded, self._html = canvas, guarded, ""
        self._followed: tuple[OpenSite, LiveUpdater, LiveFindings] | None = None
        self._choices: dict[str, list[tuple[str, Remedy]]] = {}
        self.bands: list[Any] = []
        self.text, self.answer, self.menu = QTextBrowser(), plain_label(), QMenu(self)
        self.remedies = {
            "height": QPushButton(tr("Wall height"), toolTip=tr("The lowest fire wall that meets every rule")),
            "move": QPushButton(tr("Set-back"), toolTip=tr("The least move of the building that meets every rule")),
            "mass": QPushButton(tr("Largest mass"), toolTip=tr("The largest charge or mass that meets every rule")),
        }
        self.apply = QPushButton(tr("Apply"), clicked=lambda: self._on_findings(LiveFindings.apply))
        self.dismiss = QPushButton(tr("Close"), clicked=lambda: self._on_findings(LiveFindings.dismiss))
        remedies, decision, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        self._invitation = plain_label(tr("Find the least change that meets every rule:"))
        for key, button in self.remedies.items():
            button.clicked.connect(partial(self._choose, key))
            remedies.addWidget(button)
        decision.addWidget(self.apply)
        decision.addWidget(self.dismiss)
        layout.setContentsMargins(0, 2, 0, 2)
        layout.setSpacing(3)
        layout.addWidget(self.text, 1)
        layout.addWidget(self._invitation)
        layout.addLayout(remedies)
        layout.addWidget(self.answer)
        layout.addLayout(decision)

    def follow(self, followed: tuple[OpenSite, LiveUpdater, LiveFindings] | None) -> None:
        self._followed = followed
        self.refresh()

    def title(self) -> str:
        """The title of its tab, which tells the outcome while the user draws."""
        findings = self._followed[2].findings if self._followed else SiteFindings()
        if findings is None:
            return tr("Compliance: {outcome}", outcome=tr("computing…"))
        if findings.breached():
            return tr("Compliance: {outcome}", outcome=tr("rules are breached"))
        if findings.problems:
            return tr("Compliance: {outcome}", outcome=tr("to complete"))
        if any(verdict.status == "unchecked" for verdict in findings.verdicts):
            return tr("Compliance: {outcome}", outcome=tr("no breach, partly checked"))
        return tr("Compliance: {outcome}", outcome=tr("no breach")) if findings.verdicts else tr("Compliance")

    def colour(self) -> QColor:
        findings = self._followed[2].findings if self._followed else None
        return QColor(_RED) if findings and findings.breached() else self.palette().color(QPalette.ColorRole.WindowText)

    def search(self, remedy: Remedy) -> None:
        self._on_findings(LiveFindings.search, remedy)

    def _on_findings(self, action: Callable[..., None], *arguments: object) -> None:
        if self._followed:
            self._guarded(action, self._followed[2], *arguments)

    def _choose(self, key: str, *_: object) -> None:
        """With one subject, a remedy starts at once. With several, a menu asks which."""
        choices, button = self._choices[key], self.remedies[key]
        if len(choices) == 1:
            self.search(choices[0][1])
            return
        self.menu.clear()
        for title, remedy in choices:
            self.menu.addAction(title.replace("&", "&&"), partial(self.search, remedy))
        self.menu.popup(button.mapToGlobal(button.rect().bottomLeft()))

    def refresh(self) -> None:
        live = self._followed[2] if self._followed else None
        findings, proposal = (live.findings, live.proposal) if live else (SiteFindings(), None)
        parents = self._followed[1].state.accidents.warehouses.parents if self._followed else {}
        page = _paragraph(tr("computing…")) if findings is None else _page(findings, parents)
        if page != self._html:
            self._html = page
            self.text.setHtml(page)
        self._choices = _choices(self._followed[1].state, findings) if self._followed and findings else {}
        for key, button in self.remedies.items():
            button.setVisible(bool(self._choices.get(key)))
        self._invitation.setVisible(any(self._choices.values()))
        lines = [tr("Searching…")] if live and live.is_searching else []
        if proposal:
            lines = [_without_preamble(proposal.sentence), *proposal.warnings]
            lines += (
                [tr("The map shows the new zones in blue dashes. Unchecked rules are left out.")]
                if proposal.edits
                else []
            )
        self.answer.setText("\n".join(lines))
        self.answer.setStyleSheet(f"color: {_PREVIEW if proposal and proposal.edits else _AMBER}")
        self.answer.setVisible(bool(lines))
        self.dismiss.setVisible(bool(lines))
        self.apply.setVisible(bool(proposal and proposal.edits))
        while self.bands:
            self._canvas.scene().removeItem(self.bands.pop())
        if proposal:
            for zone in proposal.zones.values():
                self._draw(zone, 2, Qt.PenStyle.DashLine)
            for shape in proposal.shapes:
                self._draw(shape, 4, Qt.PenStyle.SolidLine)

    def _draw(self, geometry: Geometry, width_px: int, style: Any) -> None:
        if self._followed is None or geometry.is_empty:
            return
        site, band = self._followed[0], QgsRubberBand(self._canvas, compat.LINES)
        transform = QgsCoordinateTransform(site.crs, self._canvas.mapSettings().destinationCrs(), site.project)
        points = [
            point.buffer(2 * self._canvas.mapUnitsPerPixel()) for point in shapes.parts_of(geometry, shapes.POINT)
        ]
        for line in shapes.lines_of([geometry, *points]):
            shown = qgis_geometry(line.wkb)
            shown.transform(transform)
            band.addGeometry(shown, None)
        band.setColor(QColor(_PREVIEW))
        band.setWidth(width_px)
        band.setLineStyle(style)
        self.bands.append(band)


def _choices(state: SiteSnapshot, findings: SiteFindings) -> dict[str, list[tuple[str, Remedy]]]:
    """For each remedy, what it can be asked for, with a title."""
    if not findings.verdicts:
        return {}
    warehouses, walls = state.accidents.warehouses, []
    for design in warehouses.designs:
        facades = [wall for wall in design.walls if wall.side]
        walls.append((tr("{name}: {detail}", name=design.id, detail=tr("all façades")), [wall.id for wall in facades]))
        for side in sorted({wall.side for wall in facades}, key=COMPASS.index):
            title = tr("{name}: façade {side}", name=design.id, side=SIDE.shown(side).lower())
            walls.append((title, [wall.id for wall in facades if wall.side == side]))
    built_in = {wall.id for design in warehouses.designs for wall in design.walls}
    for row in state.site.walls.rows if state.site.walls else []:
        if row["id"] and row["id"] not in built_in and row["stops"] in (None, "fire", "both"):
            walls.append((row["id"], [row["id"]]))
    rows = {name: [state.site.rows[key] for key in state.ids.get(name, [])] for name in findings.rule_sets}
    has_fire = any(row.get("model") == "fire" for own in rows.values() for row in own)
    buildings = {warehouses.parents.get(name, name): name for name in findings.breached()}
    stores = [name for name, own in rows.items() if any("mass_kg" in row for row in own)]
    return {
        "height": [(title, partial(Proposer.lowest_height, ids=ids)) for title, ids in walls if has_fire],
        "move": [(title, partial(Proposer.least_move, name=name)) for title, name in buildings.items()],
        "mass": [(name, partial(Proposer.largest_mass, name=name)) for name in stores],
    }


def _without_preamble(message: str) -> str:
    """The errors of rows come under a line which says that nothing was written. Here, nothing was to be."""
    _, bullet, errors = message.partition("\n•")
    return tr("To fix first:") + bullet + errors if bullet else message


def _paragraph(text: str, colour: str = "") -> str:
    style = f"; color: {colour}" if colour else ""
    return f'<p style="margin: 0 0 4px 0{style}">{html.escape(text).replace(chr(10), "<br>")}</p>'


def _subjects(names: list[str], everyone: set[str]) -> str:
    return (
        tr("all {count} phenomena", count=len(everyone))
        if len(everyone) > 2 and everyone <= set(names)
        else short_list(names, 6)
    )


def _each_once(lines: Sequence[tuple[str, str]], everyone: set[str]) -> list[tuple[str, str]]:
    """From phenomena with their sentences: each sentence once, with the phenomena that it holds for."""
    by_sentence: dict[str, list[str]] = {}
    for name, sentence in lines:
        by_sentence.setdefault(sentence, []).append(name)
    return [(sentence, _subjects(names, everyone)) for sentence, names in by_sentence.items()]


def _section(title: str, colour: str, lines: Sequence[tuple[str, str]]) -> str:
    """A heading, then sentences, each with its subjects in grey."""
    items = [
        f'<p style="margin: 0 0 3px 8px">{html.escape(sentence)} '
        f'<span style="color: gray">{html.escape(subjects)}</span></p>'
        for sentence, subjects in lines[:_MOST_SENTENCES]
    ]
    if len(lines) > _MOST_SENTENCES:
        items.append(_paragraph(tr("The dossier has the others.")))
    heading = f'<p style="margin: 4px 0 2px 0; color: {colour}"><b>{html.escape(title)}</b></p>'
    return heading + "".join(items) if items else ""


def _page(findings: SiteFindings, parents: Mapping[str, str]) -> str:
    parts = [_paragraph(_without_preamble(problem), _RED) for problem in findings.problems]
    if findings.verdicts and not findings.breached():
        parts.append(f"<b>{_paragraph(tr('No rule that could be checked is breached.'), _GREEN)}</b>")
    elif not (findings.rule_sets or findings.problems):
        parts.append(_paragraph(tr("The siting rules concern warehouses and explosives. This site has none yet.")))
    by_status: dict[str, list[tuple[str, str]]] = {"breached": [], "unchecked": [], "met": []}
    everyone = {*findings.rule_sets, *findings.severity}
    verdicts = [replace(own, sentence=_NOT_CHECKED_HERE.get(own.rule, own.sentence)) for own in findings.verdicts]
    for finding in merged(verdicts, parents):
        subjects = _subjects(finding.phenomena, everyone)
        if finding.shorter:
            subjects = tr("{names}; by less for {others}", names=subjects, others=short_list(finding.shorter, 6))
        by_status[finding.status].append((as_sentence(str(finding.sentence).removesuffix(".")), subjects))
    severities = []
    for name, row in findings.severity.items():
        counts = " / ".join(format_value(rounded_people(row[zone])) for zone in ("n_sels", "n_sel", "n_sei"))
        sentence = tr(
            "{severity}; people in SELS / SEL / SEI: {counts}", severity=severity_in_words(row), counts=counts
        )
        severities.append((name, as_sentence(sentence)))
    links = [
        (
            row["phenomenon"],
            tr("{name}: {detail}", name=row["target"], detail=cause_in_words(row["cause"], [row])) + ".",
        )
        for row in findings.domino
    ]
    for title, colour, lines in (
        (tr("Breached"), _RED, by_status["breached"]),
        (tr("Unchecked"), _AMBER, by_status["unchecked"]),
        (tr("Met"), _GREEN, by_status["met"]),
        (tr("Severity"), "gray", _each_once(severities, everyone)),
        (tr("Domino effects"), "gray", _each_once(links, everyone)),
    ):
        parts.append(_section(title, colour, lines))
    return "".join([*parts, *(_paragraph(text, _AMBER) for text in findings.warnings)])
