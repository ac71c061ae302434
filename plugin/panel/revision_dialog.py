"""The dialog that issues a revision of the dossier."""

from __future__ import annotations

from collections.abc import Callable

from qgis.PyQt.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QMenu, QToolButton, QWidget

from ...engine.messages.errors import InputError
from ...engine.messages.text import tr
from ...processing_provider.dossier import FILES, revision_history
from ..help_buttons import with_help
from ..help_topics import Topic
from ..outputs.dossier_task import dossier_folder
from ..site.open_site import OpenSite
from .form import plain_label


class RevisionButton(QToolButton):
    """A button of the toolbar. Its menu offers the revision that comes next."""

    def __init__(self, opened: Callable[[], OpenSite], issue: Callable[[], None]) -> None:
        super().__init__(text=tr("Revision"), toolTip=tr("Issue a revision"))
        self._opened, menu = opened, QMenu(self)
        self.issue_action = menu.addAction(tr("Issue a revision"), issue)
        menu.aboutToShow.connect(self._name_action)
        self.setMenu(menu)
        self.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)

    def _name_action(self) -> None:
        history = revision_history.read(dossier_folder(self._opened()))
        self.issue_action.setText(tr("Issue revision {label}…", label=revision_history.next_label(history)))


class RevisionDialog(QDialog):
    """Asks for the label and the purpose, and says what becomes of the dossier that is in the folder."""

    def __init__(self, site: OpenSite, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("Issue a revision"))
        self._folder = dossier_folder(site)
        self._history = revision_history.read(self._folder)
        self.label = QLineEdit(revision_history.next_label(self._history), maxLength=8)
        self.subject = QLineEdit(placeholderText=tr("Optional. It is printed in the revision history."))
        self.outcome = plain_label("")
        kinds, layout = QDialogButtonBox.StandardButton, QFormLayout(self)
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, accepted=self.accept, rejected=self.reject)
        with_help(buttons, Topic.REVISION)
        self.issue_button = buttons.button(kinds.Ok)
        self.issue_button.setText(tr("Issue"))
        layout.addRow(tr("Revision"), self.label)
        layout.addRow(tr("Purpose of the revision"), self.subject)
        layout.addRow(self.outcome)
        layout.addRow(buttons)
        self.label.textChanged.connect(self._refresh)
        self.subject.setFocus()
        self.resize(560, 190)
        self._refresh()

    def parameters(self) -> dict[str, str]:
        """Those of `study`."""
        return {"REVISION": self.label.text().strip(), "SUBJECT": self.subject.text().strip()}

    def _refresh(self) -> None:
        label = self.label.text().strip()
        try:
            revision_history.check_label(label, self._folder, self._history)
        except InputError as error:
            self.outcome.setText(str(error))
            self.issue_button.setEnabled(False)
        else:
            self.outcome.setText(self._consequence(label))
            self.issue_button.setEnabled(True)

    def _consequence(self, label: str) -> str:
        revisions, has_dossier = self._history.revisions, (self._folder / FILES["PACKAGE"]).is_file()
        previous = revisions[-1].label if revisions else has_dossier and revision_history.stepped(label, -1)
        if previous:
            kept = revision_history.kept_folder(self._folder, previous)
            sentence = tr("Revision {label} is kept, read-only, in {path}.", label=previous, path=kept.name)
            return f"{sentence} {tr('The new dossier lists what changed since.')}"
        sentence = tr("Once issued, a revision is never replaced: the next dossier keeps it.")
        if has_dossier:
            sentence += " " + tr("This one replaces the dossier in the folder. To keep that as revision A, issue B.")
        return sentence
