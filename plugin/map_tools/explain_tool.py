"""The map tool: click a place, and see its hazard level and why."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any

from qgis.core import QgsProject
from qgis.gui import QgsMapToolEmitPoint, QgsVertexMarker
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QTextBrowser

from ...engine.messages.text import tr
from ..site.open_site import OpenSite
from .explanation import explanation


class ExplainTool(QgsMapToolEmitPoint):
    """Shows, in a dock, the hazard level at the clicked point and the phenomena behind it."""

    def __init__(self, iface: Any, open_site: Callable[[], OpenSite | None]) -> None:
        super().__init__(iface.mapCanvas())
        self._iface, self._open_site = iface, open_site
        self.browser = QTextBrowser()
        self.browser.setMinimumWidth(340)
        self._dock = QDockWidget(tr("Hazard level at a place"), iface.mainWindow())
        self._dock.setObjectName("EffectZonesExplanation")
        self._dock.setWidget(self.browser)
        iface.addDockWidget(Qt.DockWidgetArea.RightDockWidgetArea, self._dock)
        self._marker = QgsVertexMarker(iface.mapCanvas())
        self._marker.setPenWidth(3)
        self._forget()
        QgsProject.instance().cleared.connect(self._forget)
        self.canvasClicked.connect(self._explain)
        self.activated.connect(self._forget)  # the last answer has lost its marker, and may be of another site
        self.activated.connect(self._dock.show)
        self.deactivated.connect(self._marker.hide)

    def _forget(self) -> None:
        self.browser.setPlainText(tr("Click a place on the map."))
        self._marker.hide()

    def _explain(self, point: Any, _: Any) -> None:
        self._marker.setCenter(point)
        self._marker.show()
        crs = self.canvas().mapSettings().destinationCrs()
        self.browser.setHtml(
            explanation(QgsProject.instance(), self._iface.activeLayer(), point, crs, self._open_site())
        )
        self._dock.show()

    def remove(self) -> None:
        QgsProject.instance().cleared.disconnect(self._forget)
        self.canvas().unsetMapTool(self)
        self.canvas().scene().removeItem(self._marker)
        self._iface.removeDockWidget(self._dock)
        sip.delete(self._dock)
        self.deleteLater()
