"""A site file in the project. Its layers stay in edit mode, so nothing reaches the file until it is saved."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from qgis.core import QgsDefaultValue, QgsFeature, QgsGeometry, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, QTimer, pyqtSignal

from ...engine.geometry.layers import Layer
from ...engine.geometry.type_aliases import Row
from ...engine.inputs.declarations import read_setting
from ...engine.messages.errors import InputError
from ...engine.messages.text import Text, tr
from ...engine.models.risk.rulebook import Rulebook, applied
from ...engine.site.content import Site
from ...engine.site.digests import site_digest
from ...engine.site.tables import SITE_TABLES
from ...engine.sources.settings import Settings
from ...processing_provider import compat
from ...processing_provider.about import ROLE
from ...processing_provider.site import file, formats, rulebooks, storage, stored_settings
from ...processing_provider.styles.site_plan import style_table
from ...processing_provider.writing import geopackage, staging
from .stored_site import StoredSite
from .undo_history import UndoHistory
from .unsaved_edits import Edits, edits_of

_WATCH_MS = 1000  # between two looks at the file, which another program may change


class OpenSite(QObject):
    """The layers of a site file, with their edits and undo history. `changed` is emitted after each edit."""

    invalidated = pyqtSignal()  # at once, at each edit; `changed` follows when the event loop turns
    changed = pyqtSignal()
    migrated = pyqtSignal(object)  # the file is now in format 2: the path of its copy in format 1
    lost = pyqtSignal()  # one of its layers is leaving the project

    def __init__(self, path: Path, project: QgsProject) -> None:
        super().__init__()
        file.read(path, project.transformContext())  # an invalid file adds nothing to the project
        self.path, self.project = path, project
        self.stored = StoredSite(path, project.transformContext())
        found = {layer.customProperty(ROLE): layer for layer in project.mapLayers().values()}
        layers = {name: found.get(name) or self._load(name) for name in self.stored.tables}
        nodes = [project.layerTreeRoot().findLayer(layer.id()) for layer in layers.values()]
        self.group = (
            next(filter(None, nodes)).parent() if any(nodes) else project.layerTreeRoot().insertGroup(0, path.stem)
        )
        # The project may be later than the file, and have the layer of a table that is not there.
        project.removeMapLayers([found[name].id() for name in SITE_TABLES if name in found and name not in layers])
        self.layers: dict[str, QgsVectorLayer] = {}  # those of `SITE_TABLES` come with their first row
        self._tables: dict[str, Layer] = {}
        self._content: Site | None = None
        self._digest: str | None = None
        self._is_saving = self._is_in_journal = self._is_released = False
        self._renamed: set[str] = set()  # the tables in which a column was renamed, even if that was undone
        self._change_timer = QTimer(self, singleShot=True, interval=0, timeout=self.changed)
        self.history = UndoHistory()
        for name, layer in layers.items():
            self._follow(name, layer)
        self.stored.read_again({})  # with the columns that were just added
        self._forget()
        self._committing: dict[str, Layer] = {}  # the edited tables, just before QGIS's own Save
        self._rulebook_stamp = rulebooks.stamp_of(self.settings(), path)
        self._watch = QTimer(self, interval=_WATCH_MS, timeout=self._refresh_if_stale)
        self.lost.connect(self.release)
        self._watch.start()

    def _follow(self, name: str, layer: QgsVectorLayer) -> None:
        """Put a table's layer in the project, in edit mode, and follow its edits."""
        if self.project.layerTreeRoot().findLayer(layer.id()) is None:
            place = min(len(self.layers), len(self.group.children()))
            self.group.insertLayer(place, self.project.addMapLayer(layer, False)).setExpanded(False)
        _add_missing_columns(layer, file.text_columns(name))
        layer.startEditing()
        self.layers[name] = layer
        for signal in (layer.undoStack().indexChanged, layer.updatedFields, layer.dataChanged):
            signal.connect(self._invalidate)
        layer.updatedFields.connect(self._note_renamed_columns)
        layer.beforeCommitChanges.connect(self._before_commit)
        layer.afterCommitChanges.connect(self._after_commit)
        layer.willBeDeleted.connect(self.lost)
        if name in file.SOURCES:  # a shape that is drawn with QGIS's own tools needs a name too
            layer.setDefaultValueDefinition(
                layer.fields().indexOf("source"), QgsDefaultValue("'S' || rand(1000, 999999)")
            )
        self.history.follow(layer)

    def _add_table(self, name: str) -> None:
        """Add an empty table of `SITE_TABLES` to the file, and its layer to the project."""
        self.refresh()
        if name not in self.layers:
            self.check()
            file.add_empty_table(self.path, name, self.stored.tables[file.SOURCES[2]].crs)
            self.refresh()
            self.check()

    def _load(self, name: str) -> QgsVectorLayer:
        layer = QgsVectorLayer(f"{self.path.as_posix()}|layername={name}", str(file.TABLES[name].title), "ogr")
        if not layer.isValid():
            raise InputError(tr("{file} lacks these layers of a site: {names}", file=self.path.name, names=name))
        layer.setCustomProperty(ROLE, name)
        style_table(layer, name)
        return layer

    def _forget(self) -> None:
        self._tables, self._content, self._digest = {}, None, None

    def _invalidate(self) -> None:
        self._forget()
        self.invalidated.emit()
        self._change_timer.start()

    def _note_renamed_columns(self) -> None:
        if self._is_released:
            return
        for name, layer in self.layers.items():
            if set(layer.dataProvider().fields().names()) - set(layer.fields().names()):
                self._renamed.add(name)

    def _refresh_if_stale(self) -> None:
        if self.stored.is_stale():
            self.refresh()
        earlier, self._rulebook_stamp = self._rulebook_stamp, rulebooks.stamp_of(self.settings(), self.path)
        if self._rulebook_stamp and self._rulebook_stamp != earlier:
            self._invalidate()

    def refresh(self) -> None:
        """Read the file again, and take what another program changed in it."""
        problem = self.stored.problem
        self._forget()
        is_other = self.stored.read_again(self.edits())
        if is_other:
            self._is_in_journal = not storage.checkpoint(self.path)
            for layer in self.layers.values():
                layer.reload()
                layer.triggerRepaint()
            for name in [name for name in self.stored.tables if name not in self.layers]:
                self._follow(name, self._load(name))
        if is_other or self.stored.problem != problem:
            self._invalidate()

    def edits(self) -> dict[str, Edits]:
        """The unsaved edits, by table."""
        return {name: edits_of(layer) for name, layer in self.layers.items() if layer.isModified()}

    def _edited(self, name: str) -> Layer:
        if name not in self.layers:
            return file.TABLES[name].layer([])
        if name not in self._tables:
            layer, stored = self.layers[name], self.stored.tables[name]
            self._tables[name] = edits_of(layer).applied_to(stored) if layer.isModified() else stored
        return self._tables[name]

    def tables(self) -> dict[str, Layer]:
        """Each table as it will be once saved, ignoring its layer's filter."""
        return {name: self._edited(name) for name in self.layers}

    def table(self, name: str) -> Layer:
        """One of `tables`, for the panel's widgets: a column that they rely on reads as empty if it is gone."""
        table = self._edited(name)
        relied_on = [*file.needed_columns(name), *file.text_columns(name)]
        missing = dict.fromkeys(set(relied_on) - set(table.columns))
        return replace(table, rows=[{**row, **missing} for row in table.rows]) if missing else table

    def rows_where(self, name: str, /, **wanted: object) -> dict[int, Row]:
        """The rows of a table that have these cells, by key."""
        table = self.table(name).where(**wanted)
        return dict(zip(table.feature_ids, table.rows))

    def site(self) -> Site:
        """The site with its unsaved edits. It is shared until the next edit, so it must not be changed."""
        if self._content is None:
            self._content = file.site_of({name: self.table(name) for name in self.layers})
        return self._content

    def check(self) -> None:
        """Refuse a site that could not be saved and studied as it is."""
        if self.stored.problem:
            raise InputError(
                tr(
                    "{problem} To keep the site as the panel shows it, use “Save the site as…”.",
                    problem=self.stored.problem,
                )
            )
        file.check_columns(self.path, self.tables())

    def digest(self) -> str | None:
        """The digest of the site with its unsaved edits; None while the site is invalid."""
        if self._digest is None:
            with suppress(InputError):
                self.check()
                with applied(self.rulebook()):
                    self._digest = site_digest(self.site(), self.zone_settings())
        return self._digest

    @property
    def crs(self) -> Any:
        return self.layers[file.SOURCES[2]].crs()

    def settings(self) -> dict[str, Any]:
        return stored_settings.settings_of(self.table("settings"))

    def rulebook(self) -> Rulebook:
        """The tables of the site's settings. Raise InputError if their file cannot be used."""
        return rulebooks.of_site(self.settings(), self.path)

    def zone_settings(self) -> Settings:
        own = self.settings()
        return Settings.read(lambda spec: read_setting(spec, own.get(spec.name.upper())))

    # Edits

    @contextmanager
    def _editing(self, name: str, columns: Sequence[str] = ()) -> Iterator[QgsVectorLayer]:
        if name not in self.layers:
            self._add_table(name)
        layer = self.layers[name]
        if not (layer.isEditable() or layer.startEditing()):
            raise InputError(tr("{file} cannot be changed: save the site under another name.", file=self.path.name))
        layer.beginEditCommand(tr("Effect Zones"))
        try:
            for column in (column for column in columns if layer.fields().lookupField(column) < 0):
                layer.addAttribute(compat.field(column, str))
            yield layer
        finally:
            layer.endEditCommand()
            layer.triggerRepaint()

    def add(self, name: str, row: Row, geometry: QgsGeometry | None = None) -> None:
        with self._editing(name, list(row)) as layer:
            feature = QgsFeature(layer.fields())
            for column, value in row.items():
                feature[column] = value
            if geometry is not None:
                geometry.convertToMultiType()
                feature.setGeometry(geometry)
            layer.addFeature(feature)

    def change(self, name: str, keys: Sequence[int], values: Row) -> None:
        if not keys:
            return
        with self._editing(name, list(values)) as layer:
            for key in keys:
                for column, value in values.items():
                    layer.changeAttributeValue(key, layer.fields().lookupField(column), value)

    def reshape(self, name: str, key: int, geometry: QgsGeometry) -> None:
        with self._editing(name) as layer:
            geometry.convertToMultiType()
            layer.changeGeometry(key, geometry)

    def delete(self, name: str, keys: Sequence[int]) -> None:
        if keys:
            with self._editing(name) as layer:
                layer.deleteFeatures(list(keys))

    def delete_unused_sources(self, names: Sequence[object]) -> None:
        unused = set(names) - self.site().used_sources()
        for table in file.SOURCES:
            own = self.table(table)
            self.delete(table, [key for key, row in zip(own.feature_ids, own.rows) if row["source"] in unused])

    def remember(self, settings: Mapping[str, Any]) -> None:
        """Store settings, as one undo step. None removes a setting."""
        known, table = self.settings(), self.table("settings")
        changed = {name: value for name, value in settings.items() if value != known.get(name)}
        with self.history.step():
            self.delete("settings", [key for key, row in zip(table.feature_ids, table.rows) if row["key"] in changed])
            for name in (name for name, value in changed.items() if value is not None):
                self.add("settings", {"key": name, "value": stored_settings.encode(changed[name])})

    # Saving

    @property
    def is_modified(self) -> bool:
        """Whether a copy of the file would lack something."""
        is_edited = any(layer.isModified() for layer in self.layers.values())
        return is_edited or self.stored.has_lost_edits or self._is_in_journal

    def save(self) -> None:
        """Save the edits. Raise InputError unless the file alone then holds the whole site."""
        self.refresh()
        try:
            self.check()
        except InputError as error:
            raise _not_saved(self.path, str(error)) from None
        wanted = {name: self._edited(name) for name in self.edits()}
        self._raise_format()
        self._is_saving = True
        try:
            # Walls last: if it stops halfway, no zone is shrunk by a wall that was meant for sources that are missing.
            for name in sorted(wanted, key=lambda name: name == "walls"):
                self._commit(name)
        finally:
            self._is_saving = False
            self._read_saved()
        self.check()
        check_saved(wanted, self.stored.tables, self.path)
        if self._is_in_journal:
            raise InputError(storage.journal_warning(self.path))

    def _raise_format(self) -> None:
        """Before rows are saved in a table of format 2, mark the file, so that no older plugin can ignore them."""
        listed, filled = formats.listed_tables(self.path), formats.filled_tables(self.tables())
        if filled <= listed:
            return
        has_content = any(len(table) for name, table in self.stored.tables.items() if name != "settings")
        copy = formats.keep_format_1_copy(self.path) if has_content and not listed else None
        with staging.writing(self.path):
            formats.record(self.path, listed | filled)
        if copy:
            self.migrated.emit(copy)

    def _commit(self, name: str) -> None:
        layer = self.layers[name]
        if name not in self._renamed:
            if not layer.commitChanges(False):
                raise _not_saved(self.path, " ".join(" ".join(layer.commitErrors()).split()))
            return
        # QGIS fails to commit once a column has got its name back: it renames that column to its own name.
        with staging.writing(self.path), geopackage.Transaction(self.path) as transaction, geopackage.gdal_errors():
            edits_of(layer).write_to(transaction.package.GetLayerByName(name))
            transaction.commit()
        layer.rollBack()
        layer.reload()
        layer.startEditing()
        self._renamed.discard(name)

    def _read_saved(self) -> None:
        self.stored.read_again({})
        if not self.stored.problem:
            with suppress(OSError):  # `_raise_format` has run: at worst, an emptied file stays in format 2
                formats.record(self.path, formats.filled_tables(self.stored.tables))
        self._is_in_journal = not storage.checkpoint(self.path)
        self._invalidate()

    def _before_commit(self) -> None:
        if not (self._is_saving or self._is_released):
            self._refresh_if_stale()
            self._committing = {name: self._edited(name) for name in self.edits()}
            if not self.stored.problem:
                with suppress(InputError):  # QGIS's own Save cannot be refused; `_read_saved` tries again
                    self._raise_format()

    def _after_commit(self) -> None:
        """QGIS's own Save cannot be refused, and succeeds even if the file is gone."""
        if self._is_saving or self._is_released:
            return
        if not self.stored.problem:
            self._read_saved()
            return
        for name, table in self._committing.items():
            if not self.layers[name].isModified():
                self.stored.keep_lost_edits(name, table)
        self._invalidate()

    def release(self) -> None:
        """Stop following the layers and the file."""
        self.blockSignals(True)
        self._watch.stop()
        self._is_released = True

    def close(self) -> None:
        """Remove the site's layers from the project, dropping unsaved edits."""
        self.release()
        if not self.stored.problem:  # to leave edit mode, QGIS opens the file again
            for layer in self.layers.values():
                layer.rollBack()
        self.project.removeMapLayers([key for key, own in self.project.mapLayers().items() if own.customProperty(ROLE)])
        if self.group.parent() and not self.group.children():
            self.group.parent().removeChildNode(self.group)


def _not_saved(path: Path, reason: str) -> InputError:
    return InputError(tr("{file} could not be saved: {reason}", file=path.name, reason=reason))


def check_saved(wanted: Mapping[str, Layer], written: Mapping[str, Layer], path: Path) -> None:
    """Refuse tables that were read back without some of their rows, cells or shapes."""
    for name, table in wanted.items():
        if len(table) != len(written[name]):
            raise _not_saved(path, tr("rows are missing from the table {table}", table=name))
        if _count_filled(table) - _count_filled(written[name]):
            raise _not_saved(path, tr("QGIS dropped the values of a new column: type them again"))


def _count_filled(table: Layer) -> Counter[object]:
    """How many cells of each column hold something, and how many rows have a shape."""
    counts = Counter[object](name for row in table.rows for name, cell in row.items() if cell not in (None, ""))
    counts[None] = sum(shape is not None and not shape.is_empty for shape in table.geometries)
    return counts


def _add_missing_columns(layer: QgsVectorLayer, labels: Mapping[str, Text]) -> None:
    """Add the declared columns that are newer than the file.

    They are written at once, as QGIS does not save the value of a column that is newer than its unsaved row.
    """
    missing = [name for name in labels if layer.fields().indexOf(name) < 0]
    if missing:
        layer.dataProvider().addAttributes([compat.field(name, str) for name in missing])
        layer.updateFields()
    for index, name in enumerate(layer.fields().names()):
        if name in missing:
            layer.setFieldAlias(index, str(labels[name]))
