"""The settings that a site remembers for its maps and its dossier: those of `study`."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import QgsVectorLayer
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QLineEdit,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...engine.inputs.declarations import Number
from ...engine.messages.text import tr
from ...engine.report.report_texts import TEXTS
from ...engine.site import forms
from ...engine.site.content import from_stored_text, to_stored_text
from ...processing_provider.about import ROLE
from ...processing_provider.algorithms.study import Study
from ...processing_provider.running import study_parameters
from ...processing_provider.site import stored_settings
from ..help_buttons import with_help
from ..help_topics import Topic
from ..site.open_site import OpenSite
from .form import Form


class DossierSettingsDialog(QDialog):
    """Edits the parameters of `study` that the site file stores."""

    def __init__(self, site: OpenSite, parent: QWidget) -> None:
        super().__init__(parent, windowTitle=tr("Settings of the dossier"))
        self._site, self._stored, self._readers = site, site.settings(), dict[str, Callable[[], Any]]()
        study = Study()
        study.initAlgorithm()
        written_apart = {text.name for text in TEXTS}
        definitions = [d for d in study_parameters.settings_of(study) if d.name() not in written_apart]
        definitions.append(study.parameterDefinition("OUTPUT"))
        self._specs = [study.specs[d.name()] for d in definitions if d.name() in study.specs]
        self._texts = {spec.name: to_stored_text(self._stored.get(spec.name.upper())) for spec in self._specs}
        self.form, self.fields, body = Form(), dict[str, Any](), QWidget()
        self.form.edited.connect(self._on_edited)
        rows, inner = QFormLayout(), QVBoxLayout(body)
        for definition in (d for d in definitions if d.name() not in study.specs):
            field = self.fields[definition.name()] = self._field(definition, self._stored.get(definition.name()))
            field.setToolTip(definition.help())
            rows.addRow(*([] if isinstance(field, QCheckBox) else [definition.description()]), field)
        inner.addWidget(self.form)
        inner.addLayout(rows)
        inner.addStretch()
        scroll, layout = QScrollArea(widgetResizable=True), QVBoxLayout(self)
        scroll.setWidget(body)
        kinds = QDialogButtonBox.StandardButton
        layout.addWidget(scroll)
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel, accepted=self.accept, rejected=self.reject)
        layout.addWidget(with_help(buttons, Topic.DOSSIER_SETTINGS))
        self.resize(620, 680)
        self._refresh()

    def _refresh(self) -> bool:
        """Refresh the form, and return whether every field is valid."""
        entries, _ = forms.form_fields(self._specs, self._texts)
        self.form.present(entries, False)
        return not any(entry.problem_text for entry in entries)

    def _on_edited(self, name: str, text: str | None) -> None:
        self._texts[name] = text
        self._refresh()

    def _field(self, definition: Any, value: Any) -> QWidget:
        name, kind, path = definition.name(), definition.type(), self._site.path
        if kind == "boolean":
            field = QCheckBox(definition.description(), checked=bool(value))
            self._readers[name] = lambda: field.isChecked() or None
        elif kind in study_parameters.LAYER_TYPES:
            field = self._layer_list(name, value)
        elif kind in ("file", "folderDestination"):
            field = QgsFileWidget()
            if kind == "file":
                field.setFilter(definition.fileFilter() or f"*.{definition.extension()}")
            else:
                field.setStorageMode(QgsFileWidget.StorageMode.GetDirectory)
            field.setFilePath(str(stored_settings.path_of(value, path)) if value else "")
            self._readers[name] = lambda: (
                stored_settings.of_path(Path(field.filePath()), path) if field.filePath() else None
            )
        else:
            field = QLineEdit(str(value or ""))
            self._readers[name] = lambda: field.text().strip() or None
        return field

    def _layer_list(self, name: str, value: Any) -> QComboBox:
        """A list of the project's layers. A stored "" means no layer; no setting means the map's layer."""
        box, records = QComboBox(), [value if value == "" else None, *([value] if value else [])]
        box.addItems(["", *([value.get("name") or value.get("table") or Path(value["path"]).name] if value else [])])
        records[0] = "" if value else records[0]
        for layer in self._site.project.layerTreeRoot().layerOrder():
            is_background = name == "BACKGROUND"
            fits = not layer.customProperty(ROLE) and (is_background or isinstance(layer, QgsVectorLayer))
            if fits and (record := stored_settings.of_layer(layer, self._site.path, is_background)) and record != value:
                box.addItem(layer.name())
                records.append(record)
        box.setCurrentIndex(1 if value else 0)
        self._readers[name] = lambda: records[box.currentIndex()]
        return box

    def accept(self) -> None:
        self.form.flush()
        if self._refresh():
            texts = {
                s.name.upper(): from_stored_text(s if isinstance(s, Number) else None, self._texts[s.name])
                for s in self._specs
            }
            self._site.remember({**texts, **{name: read() for name, read in self._readers.items()}})
            super().accept()
