"""Taking a site's neighbours from a layer of BD TOPO or OpenStreetMap that is in the project."""

from __future__ import annotations

from qgis.core import QgsCoordinateTransform, QgsFeatureRequest, QgsRectangle, QgsVectorLayer
from qgis.PyQt.QtWidgets import QComboBox, QDialog, QDialogButtonBox, QDoubleSpinBox, QFormLayout, QSpinBox, QWidget

from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.models.risk.siting import KIND
from ...engine.site import neighbours
from ...processing_provider.about import ROLE
from ...processing_provider.reading.geometries import qgis_geometry
from ...processing_provider.reading.layers import read_layer
from ..help_buttons import with_help
from ..help_topics import Topic
from ..site.open_site import OpenSite
from .form import plain_label

_LEAST_WITHIN_M, _MARGIN_M = 200, 50  # the margin beyond the zones leaves room for a change of design


class NeighboursDialog(QDialog):
    """Tells what a layer would add, and adds it on OK as one undo step."""

    def __init__(self, site: OpenSite, reach_m: float, parent: QWidget) -> None:
        """`reach_m` is the distance of the farthest zone."""
        super().__init__(parent, windowTitle=tr("Neighbours from BD TOPO or OpenStreetMap"), minimumWidth=460)
        self._site, self._found = site, neighbours.Imported()
        self.layers, self.summary = QComboBox(), plain_label()
        for layer in site.project.mapLayers().values():
            if (
                isinstance(layer, QgsVectorLayer)
                and layer.isSpatial()
                and layer.customProperty(ROLE) in (None, "BUILDINGS")
            ):
                self.layers.addItem(layer.name(), layer.id())
        self.within = QSpinBox(minimum=10, maximum=50_000, singleStep=50, suffix=" m", keyboardTracking=False)
        self.within.setValue(max(_LEAST_WITHIN_M, round(reach_m) + _MARGIN_M))
        kinds, layout = QDialogButtonBox.StandardButton, QFormLayout(self)
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, accepted=self.accept, rejected=self.reject)
        with_help(buttons, Topic.NEIGHBOURS)
        self.ok_button = buttons.button(kinds.Ok)
        layout.addRow(tr("Layer"), self.layers)
        layout.addRow(tr("Distance from the site"), self.within)
        self.people = QDoubleSpinBox(minimum=-1, maximum=10_000, decimals=1, specialValueText=tr("leave empty"))
        self.people.setValue(-1)
        layout.addRow(tr("People in a building that gives none"), self.people)
        layout.addRow(self.summary)
        layout.addRow(buttons)
        self.layers.currentIndexChanged.connect(self._read)
        self.people.valueChanged.connect(self._read)
        self.within.valueChanged.connect(self._read)
        self._read()

    def _read(self, *_: object) -> None:
        self._found = neighbours.Imported()
        try:
            self._found = self._imported()
            if self.people.value() >= 0:
                self._found.assume_people(self.people.value())
            self.summary.setText("\n".join(_summary(self._found)))
        except InputError as error:
            self.summary.setText(str(error))
        self.ok_button.setEnabled(bool(self._found.rows))
        self.resize(self.width(), self.layout().totalHeightForWidth(max(self.width(), self.minimumWidth())))

    def _imported(self) -> neighbours.Imported:
        site, layer = self._site, self._site.project.mapLayer(self.layers.currentData() or "")
        if layer is None:
            raise InputError(tr("Add a layer of BD TOPO or OpenStreetMap to the project first."))
        box = QgsRectangle(*neighbours.surroundings(site.site(), self.within.value()).bounds)
        request = QgsFeatureRequest(
            QgsCoordinateTransform(site.crs, layer.crs(), site.project).transformBoundingBox(box)
        )
        near = read_layer(layer, layer.name(), site.project.transformContext(), Log(), request=request)
        return neighbours.read_neighbours(near, site.site(), self.within.value(), Log())

    def accept(self) -> None:
        try:
            with self._site.history.step():
                for table, cells, shape in self._found.rows:
                    self._site.add(table, cells, qgis_geometry(shape.wkb))
        except InputError as error:
            self.summary.setText(str(error))
        else:
            super().accept()


def _summary(found: neighbours.Imported) -> list[str]:
    kinds = [kind for _, cells, _ in found.rows for kind in cells["kind"].split(";")]
    lines = [tr("Neighbours to add: {count}", count=len(found.rows))]
    lines += [
        "– " + tr("{name}: {detail}", name=KIND.shown(kind), detail=kinds.count(kind)) for kind in dict.fromkeys(kinds)
    ]
    uncounted = sum("people" not in cells for _, cells, _ in found.rows)
    for count, line in (
        (found.assumed, tr("Of unknown use, and taken as occupied by third parties: {count}", count=found.assumed)),
        (
            uncounted,
            tr("Without people or traffic, which you must give where a zone reaches: {count}", count=uncounted),
        ),
        (found.on_site, tr("Left out, as they are on the site: {count}", count=found.on_site)),
        (found.known, tr("Left out, as the site has them already: {count}", count=found.known)),
        (
            found.unrecognised,
            tr("Left out, as their kind is unknown or has no rule: {count}", count=found.unrecognised),
        ),
    ):
        lines += [line] if count else []
    return [*lines, tr("These sources do not say which building is an ERP, or which road is a trunk road: check them.")]
