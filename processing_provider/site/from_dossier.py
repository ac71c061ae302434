"""The inputs that an earlier dossier keeps."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from ...engine.geometry.layers import Layer
from ...engine.messages.errors import InputError
from ...engine.messages.log import Log
from ...engine.messages.text import tr
from ...engine.models.risk.rulebook import Rulebook
from ...engine.reading import site_plans
from ...engine.site.equipment_tables import KEPT_TABLES
from ...engine.sources.settings import OPTIONS
from ..dossier.destination import SETTING
from ..reading import versions
from . import file, rulebooks, stored_settings

_NAMES = (
    "phenomena",
    "walls",
    "site",
    "parcels",
    "buildings",
    "population",
    "roads",
    "stakes",
    "setbacks",
    "given_setbacks",
    "zones",
    "regulatory_zoning",
    *KEPT_TABLES,
)
_PARTS = ("", "_points", "_lines", "_polygons")
PHENOMENA = tuple(f"phenomena{part}" for part in _PARTS)


@dataclass
class EarlierDossier:
    """The input layers and the settings found in a dossier."""

    layers: dict[str, Layer]  # each whole, though the dossier keeps its points, lines and polygons apart
    settings: dict[str, Any]
    rulebook: Rulebook | None = None


def is_dossier(path: Path) -> bool:
    """Whether the file is a dossier's study.gpkg."""
    return "public" in versions.read_metadata(path)


def read(path: Path, transforms: Any, log: Log = Log()) -> EarlierDossier:  # noqa: B008
    """The inputs in a dossier's study.gpkg. Raise InputError for a public dossier, which has none."""
    facts = versions.read_metadata(path)
    tables = file.read_tables(path, [name + part for name in _NAMES for part in _PARTS], transforms) if facts else {}
    parts = {name: [tables[name + part] for part in _PARTS if name + part in tables] for name in _NAMES}
    layers = {
        name: own[0] if len(own) == 1 else site_plans.concatenate_layers(name, own)
        for name, own in parts.items()
        if own
    }
    if "zones" not in layers or "phenomena" not in layers:
        raise InputError(
            tr("{file} holds no phenomena: give the study.gpkg of a dossier that is not public.", file=path.name)
        )
    zones = layers.pop("zones")
    settings = {
        key[len(SETTING) :]: stored_settings.decode(text) for key, text in facts.items() if key.startswith(SETTING)
    }
    if not settings:
        settings = {"LANGUAGE": facts.get("language"), **_settings_from_zones(zones)}
        log.warn(tr("This dossier did not keep its title, its paper or its way to count people: set them again."))
    if "given_setbacks" in layers:
        layers["setbacks"] = layers.pop("given_setbacks")
    elif "setbacks" in layers:  # an earlier dossier has only their outlines, which must not be widened again
        outlines = layers["setbacks"]
        layers["setbacks"] = replace(outlines, rows=[{**row, "distance_m": None} for row in outlines.rows])
    return EarlierDossier(layers, settings, _rulebook(path, log))


def _rulebook(path: Path, log: Log) -> Rulebook | None:
    """The rulebook that a dossier was made with, if it had one and kept it whole."""
    book, checks = rulebooks.of_dossier(path), rulebooks.checks_of_dossier(path)
    if checks:
        return replace(book, checks=checks)
    if book.corrected:
        log.warn(tr("This dossier was made with a rulebook, which it did not keep: give that file to the site again."))
    return None


def _settings_from_zones(zones: Layer) -> dict[str, Any]:
    """The settings recorded in the zones' `inputs` and names."""
    traces = [json.loads(text) for text in {row["inputs"] for row in zones.rows} if text]
    found = {spec.name.upper(): trace[spec.name] for trace in traces for spec in OPTIONS if spec.name in trace}
    if extra := sorted({row["zone"] for row in zones.rows if row["zone"][:1].isdigit()}):
        found["THRESHOLDS"] = "; ".join(extra) + ";"
    return found
