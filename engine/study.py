"""Every result of a study, from its phenomena to the parcels concerned."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from .geometry.layers import Layer
from .geometry.rasters import Raster
from .messages.faults import Faults, InputError
from .messages.log import Log
from .messages.text import fold, language, tr
from .planning import hazard
from .planning.envelopes import envelopes
from .planning.gravity import gravity
from .planning.stakes import stakes
from .planning.zoning import zoning
from .reading import cad, cadastre, plans, plausibility
from .report import entries
from .schemas import ZONING_WORST
from .sources.settings import Settings
from .zones import by_products
from .zones.domino import domino
from .zones.drawings import draw
from .zones.whole_zones import ZoneSet

# What a public dossier keeps. The rest names phenomena, or lets their inputs be worked out.
PUBLIC_LAYERS = frozenset(
    {
        "site",
        "parcels",
        "buildings",
        "envelopes",
        "hazard",
        "slow",
        "perimeter",
        "zoning",
        "exposed_parcels",
        "parcels_detail",
        "exposed_buildings",
        "buildings_detail",
    }
)


@dataclass
class Inputs:
    phenomena: Layer
    walls: Layer | None = None
    site: Layer | None = None
    parcels: Layer | None = None
    buildings: Layer | None = None
    population: Layer | None = None
    polygons: str | None = None
    new_site: bool = False
    public: bool = False
    cell_size: float | None = None


@dataclass
class Study:
    """`layers` go by their names in study.gpkg."""

    public: bool
    layers: dict[str, Layer] = field(default_factory=dict)
    rasters: list[Raster] = field(default_factory=list)
    entries: list[entries.Entry] = field(default_factory=list)


def compute(inputs: Inputs, settings: Settings, log: Log, note_language: str) -> Study:
    if inputs.population is not None and inputs.site is None:
        raise InputError(tr("Gravity counts the people outside the site: give SITE as well."))
    quiet = Log(is_cancelled=log.is_cancelled)
    drawings = draw(inputs.phenomena, inputs.walls, settings, log.step(0, 0.4))
    zones = drawings.layer(True, log.step(0.4, 0.45))
    zone_set = hazard.classed_zones(zones, log.step(0.45, 0.5))
    levels = hazard.hazard(zone_set, log.step(0.5, 0.6))
    layers = {
        "zones": zones,
        "hazard": levels.levels,
        "slow": levels.slow,
        "perimeter": levels.perimeter,
        "envelopes": envelopes(zone_set, None, True, log.step(0.6, 0.65)),
        "zoning": zoning(levels.levels, inputs.site, log.step(0.65, 0.7)),
    }
    parcels = inputs.parcels and cadastre.with_references(inputs.parcels)
    for name, layer, step in (
        ("parcels", parcels, log.step(0.7, 0.8)),
        ("buildings", inputs.buildings, log.step(0.8, 0.85)),
    ):
        if layer is not None:
            layers[name] = layer = _anonymous(layer, name) if inputs.public else layer
            layers[f"exposed_{name}"], layers[f"{name}_detail"] = _exposed(
                layers, layer, None if inputs.public else zone_set, step
            )
    if inputs.site is not None:
        layers["site"] = Layer("site", [], [{}], [plans.site_outline(inputs.site, zones, quiet)], zones.crs)
    if "exposed_parcels" in layers:
        cadastre.report_references(replace(layers["exposed_parcels"], name=layers["parcels"].name), log)
    sources = plans.prepare(inputs.phenomena, Faults(), quiet)
    site = inputs.site and replace(layers["site"], name=inputs.site.name)
    plausibility.check_places(sources, site, parcels and cad.on_the_ground(parcels, quiet), log)
    if inputs.public:
        return Study(True, {name: layer for name, layer in layers.items() if name in PUBLIC_LAYERS})

    layers["phenomena"] = sources
    if inputs.walls is not None:
        layers["walls"] = plans.prepare(inputs.walls, Faults(), quiet, fill=False)
    layers["shadows"] = by_products.shadows(drawings, log.step(0.85, 0.86))
    layers["sides"] = by_products.sides(drawings, log.step(0.86, 0.89))
    layers["domino"] = domino(drawings, None, log.step(0.89, 0.9))
    if inputs.population is not None and inputs.site is not None:
        layers["population"] = inputs.population
        layers["gravity"] = gravity(
            zone_set, inputs.population, inputs.site, inputs.polygons, inputs.new_site, log.step(0.9, 0.95)
        )
    rasters = by_products.rasters(drawings, {"flux": inputs.cell_size})
    with language(note_language):
        return Study(False, layers, rasters, entries.entries(drawings, log.step(0.95, 1)))


def _anonymous(layer: Layer, name: str) -> Layer:
    """Without the user's own names and columns, which may tell what a building holds; a parcel keeps its references."""
    layer = plans.prepare(layer, None, Log(), fill=plans.is_drawing(layer))
    kept = [field for field in layer.fields if name == "parcels" and fold(field.name) in cadastre.PUBLIC_COLUMNS]
    return replace(layer, name=name, fields=kept, rows=[{f.name: row[f.name] for f in kept} for row in layer.rows])


def _exposed(results: dict[str, Layer], layer: Layer, zones: ZoneSet | None, log: Log) -> tuple[Layer, Layer]:
    """Everything inside the study perimeter, with its worst hazard level and its zoning."""
    touched, detail = stakes(results["hazard"], layer, log.step(0, 0.5), zones, results["perimeter"].geometries)
    zoned, zoned_detail = stakes(results["zoning"], layer, Log(is_cancelled=log.is_cancelled))
    worst = dict(zip(zoned.feature_ids, zoned.rows))
    for feature, row in zip(touched.feature_ids, touched.rows):
        row["ez_zone"] = worst[feature]["ez_worst"] if feature in worst else None
    touched.fields.append(ZONING_WORST)
    detail.rows += [{**row, "effect": "zoning"} for row in zoned_detail.rows]
    return touched, detail
