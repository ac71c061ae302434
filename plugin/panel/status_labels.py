"""What the panel says of the whole site: its name, its points to check, what is out of date, and its remarks."""

from __future__ import annotations

from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QToolButton

from ...engine.messages.text import short_list, tr
from ...engine.site.digests import fingerprint
from ..site.freshness import Freshness
from ..site.live_updater import LiveUpdater
from ..site.open_site import OpenSite
from .form import ERROR_STYLE, plain_label

_MAX_REMARKS = 3


class StatusLabels:
    """The panel lays out these widgets."""

    def __init__(self) -> None:
        self.name, self.remarks = plain_label(), plain_label(style="color: #9a5b00")
        self.outdated = plain_label(style=f"{ERROR_STYLE}; font-weight: bold")
        self.points_button = QToolButton(autoRaise=True)

    def show_no_site(self) -> None:
        self.name.setText(tr("Load the cadastre, or any map. Then choose what to add, and place it."))
        for widget in (self.remarks, self.points_button, self.outdated):
            widget.hide()

    def show_site(self, site: OpenSite, updater: LiveUpdater, freshness: Freshness) -> None:
        heading, digest = [site.path.name], site.digest()
        if site.is_modified:
            heading.append(tr("not saved"))
        if digest:
            heading.append(tr("fingerprint {fingerprint}", fingerprint=fingerprint(digest)))
        self.name.setText(" – ".join(heading))
        self.name.setToolTip(str(site.path))
        notices = freshness.notices()
        self.outdated.setText("\n".join(notices))
        self.outdated.setVisible(bool(notices))
        self._show_remarks(updater)
        if not updater.is_busy:
            groups = updater.points_to_check()
            self.points_button.setText(tr("To check: {count}", count=sum(not group.reason for group in groups)))
            self.points_button.show()

    def _show_remarks(self, updater: LiveUpdater) -> None:
        remarks = [*filter(None, [updater.problem]), *updater.remarks.warnings]
        to_supply = updater.state.accidents.to_supply()
        if to_supply and updater.levels is not None:  # the levels may be too low
            remarks.insert(0, tr("Incomplete map: the zones of {names} are not drawn.", names=short_list(to_supply)))
        if updater.outlines:
            names = short_list(updater.outlines)
            remarks.insert(0, tr("Provisional outline, larger than the zones to come: {names}", names=names))
        ellipsis = ["…"] if len(remarks) > _MAX_REMARKS else []
        self.remarks.setText("\n".join(remarks[:_MAX_REMARKS] + ellipsis))
        self.remarks.setToolTip(Qt.convertFromPlainText("\n".join(remarks)))
        self.remarks.setVisible(bool(remarks))
