"""The benchmarks. Each makes its inputs as files, and gives back the work to time: from files to files."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import shapely
import sheets
from checkout import ROOT
from osgeo import ogr, osr
from qgis import processing
from qgis.core import QgsProcessingFeedback

Work = Callable[[QgsProcessingFeedback], object]
Features = list[tuple[Any, dict[str, Any]]]
ORIGIN = np.array([650_000, 6_841_900])  # in the real cadastre of the last benchmark
CADASTRE = ROOT.parent / "shared" / "data" / "cadastre-91216-parcelles.json"
_KINDS = {0: ogr.wkbPoint, 1: ogr.wkbLineString, 3: ogr.wkbPolygon}  # by shapely's number
CHANCE = np.random.default_rng(1)


def save(name: str, items: Features) -> str:
    kinds = {key: str if isinstance(value, str) else float for _, row in items for key, value in row.items()}
    package, crs = ogr.GetDriverByName("GPKG").CreateDataSource(f"{name}.gpkg"), osr.SpatialReference()
    crs.ImportFromEPSG(2154)
    geometries = shapely.transform([geometry for geometry, _ in items], lambda xy: xy + ORIGIN)
    shapes = set(shapely.get_type_id(geometries).tolist())
    table = package.CreateLayer(
        name, crs, _KINDS.get(shapes.pop(), ogr.wkbUnknown) if len(shapes) == 1 else ogr.wkbUnknown
    )
    for key, kind in kinds.items():
        table.CreateField(ogr.FieldDefn(key, ogr.OFTString if kind is str else ogr.OFTReal))
    table.StartTransaction()
    for wkb, (_, row) in zip(shapely.to_wkb(geometries), items):
        feature = ogr.Feature(table.GetLayerDefn())
        feature.SetGeometry(ogr.CreateGeometryFromWkb(wkb))
        for key, value in row.items():
            feature[key] = kinds[key](value)
        table.CreateFeature(feature)
    table.CommitTransaction()
    return str(Path(f"{name}.gpkg").absolute())


def run(
    algorithm: str, feedback: QgsProcessingFeedback | None = None, to: str = "out.gpkg", **parameters: object
) -> Any:
    name = algorithm if ":" in algorithm else f"effectzones:{algorithm}"
    return processing.run(name, {"OUTPUT": str(Path(to).absolute()), **parameters}, feedback=feedback)["OUTPUT"]


def discs(count: int, side_m: float, classes: str = "EEEEEEDDC", sources: int = 0, size_m: float = 0) -> str:
    places = CHANCE.uniform(0, side_m, (sources or count, 2))[np.arange(count) % (sources or count)]
    shapes = shapely.box(*places.T, *(places + size_m).T) if size_m else shapely.points(places)
    return save(
        "sources",
        [
            (
                shape,
                {
                    "id": f"P{i}",
                    "effect": "thermal",
                    "proba": classes[i % len(classes)],
                    "sels": r,
                    "sel": 1.4 * r,
                    "sei": 2 * r,
                },
            )
            for i, (shape, r) in enumerate(zip(shapes, CHANCE.uniform(20, 150, count).tolist()))
        ],
    )


def radii(count: int, size_m: float = 0) -> Work:
    return partial(run, "radii", INPUT=discs(count, 20_000, size_m=size_m))


def _native_buffers(sources: str) -> list[str]:
    """As many segments as keep each outline within the same tolerance."""
    from qgis.core import QgsProperty

    return [
        run(
            "native:buffer",
            to=f"{field}.gpkg",
            INPUT=sources,
            SEGMENTS=segments,
            DISTANCE=QgsProperty.fromExpression(f"{field} / cos(pi() / {4 * segments})"),
        )
        for field, segments in (("sels", 22), ("sel", 25), ("sei", 25))
    ]


def native_buffers(count: int) -> Work:
    sources = discs(count, 20_000)
    return lambda _: _native_buffers(sources)


def hazard(count: int, side_m: float, **kinds: Any) -> Work:
    sources = discs(count, side_m, **kinds)
    return lambda feedback: run(
        "hazard",
        feedback,
        INPUT=run("radii", feedback, "zones.gpkg", INPUT=sources),
        PERIMETER=str(Path("perimeter.gpkg").absolute()),
    )


def native_overlay(count: int, side_m: float) -> Work:
    """Buffers, then the union of the outer ones alone: a third of the zones, and no counting yet."""
    sources = discs(count, side_m)
    return lambda _: run("native:union", INPUT=_native_buffers(sources)[-1])


def _concave(sides: int, place: Any = 0) -> Any:
    angles = np.arange(sides) * 2 * math.pi / sides
    return shapely.Polygon(
        place + CHANCE.uniform(15, 35, (sides, 1)) * np.column_stack([np.cos(angles), np.sin(angles)])
    )


def _walls(count: int, radius_m: float, place: Any = 0) -> Features:
    angles = np.arange(count) * 2 * math.pi / count + 0.3
    return [
        (
            shapely.LineString(place + radius_m * np.column_stack([np.cos([a, a + 0.8]), np.sin([a, a + 0.8])])),
            {"height": 4 + i, "stops": "both"},
        )
        for i, a in enumerate(angles)
    ]


def flux(cells: float, concave: bool) -> Work:
    from osgeo import gdal

    screens = (
        _walls(5, 44)
        if concave
        else [(shapely.LineString(line), {"height": 5}) for line in ([(10, -10), (60, -10)], [(78, 0), (78, 30)])]
    )
    given = {
        "INPUT": save("fire", [(_concave(20) if concave else shapely.box(0, 0, 70, 18), {"flame_m": 14.7})]),
        "WALLS": save("walls", screens),
        "RASTER": str(Path("flux.tif").absolute()),
    }
    run("fire", CELL_SIZE=1, to="trial.gpkg", **given)
    trial = gdal.Open(given["RASTER"])
    size = math.sqrt((trial.RasterXSize - 4) * (trial.RasterYSize - 4) / cells)
    return partial(run, "fire", CELL_SIZE=size, **given)


def fire_zones(count: int) -> Work:
    """Half are rectangles and half concave; each has two walls."""
    places = [np.array([400.0 * (i % 10), 400.0 * (i // 10)]) for i in range(count)]
    fires = [
        (
            _concave(10, p) if i % 2 else shapely.box(*np.subtract(p, [30, 10]), *np.add(p, [30, 10])),
            {"burn_rate": 0.03},
        )
        for i, p in enumerate(places)
    ]
    return partial(
        run, "fire", INPUT=save("fires", fires), WALLS=save("walls", [w for p in places for w in _walls(2, 44, p)])
    )


def blast_walls(count: int, walls: int) -> Work:
    sources = [(shapely.Point(CHANCE.uniform(0, 3000, 2)), {"mass_kg": CHANCE.uniform(20, 500)}) for _ in range(count)]
    screens = [
        (
            shapely.LineString(CHANCE.uniform(0, 3000, 2) + CHANCE.uniform(-60, 60, (2, 2))),
            {"height": CHANCE.uniform(4, 12)},
        )
        for _ in range(walls)
    ]
    return partial(run, "tnt", INPUT=save("sources", sources), WALLS=save("walls", screens))


def stakes(count: int, of_zones: bool = False) -> Work:
    side = math.isqrt(count) + 1
    x, y = np.divmod(np.arange(count), side)
    parcels = save(
        "parcels",
        [(box, {"id": str(i)}) for i, box in enumerate(shapely.box(20 * x, 20 * y, 20 * x + 20, 20 * y + 20))],
    )
    zones = run("radii", to="zones.gpkg", INPUT=discs(200, 20 * side))
    source = zones if of_zones else run("hazard", to="hazard.gpkg", INPUT=zones)
    return partial(run, "stakes", INPUT=source, STAKES=parcels, DETAIL=str(Path("detail.gpkg").absolute()))


def table(count: int, kind: str) -> Work:
    header = [
        "N° du PhD",
        "Commentaire",
        "X",
        "Y",
        "Proba Indice",
        "Type d'effet",
        "Effet Très Grave",
        "Effet Grave",
        "Effet Significatif",
        "Cinétique",
    ]
    body = [
        [
            f"{i:06}",
            f"Feu de cuvette n° {i}",
            650_000 + i % 999,
            6_840_000 + i // 99,
            "D",
            "Thermique",
            f"{i % 40},5",
            50 + i % 30,
            90 + i % 70,
            "Rapide",
        ]
        for i in range(count)
    ]
    return partial(
        run,
        "importtable",
        TABLE=str(sheets.WRITERS[kind](Path(f"table.{kind}").absolute(), [header, *body])),
        CRS="EPSG:2154",
    )


def target_risk(targets: int, segments: int, roads: int) -> Work:
    """Each road is cut into features; with as many roads as segments, each segment is a source of its own."""
    lines = [
        (
            shapely.LineString([(10 * (i % 500), 250 * (i // 500)), (10 * (i % 500) + 10, 250 * (i // 500))]),
            {
                "id": f"R{i * roads // segments}",
                "family": "traffic",
                "frequency": 1e-7,
                "mass_kg": 1000 * (1 + i // 500 % 5),
            },
        )
        for i in range(segments)
    ]
    places = [
        (shapely.box(*xy, *(xy + 40)), {"id": f"T{i}"}) for i, xy in enumerate(CHANCE.uniform(0, 4700, (targets, 2)))
    ]
    return partial(
        run,
        "targetrisk",
        INPUT=save("roads", lines),
        TARGETS=save("targets", places),
        DETAIL=str(Path("detail.gpkg").absolute()),
        STRETCHES=str(Path("stretches.gpkg").absolute()),
    )


def study(count: int, fires: int) -> Work:
    places = CHANCE.uniform(-300, 300, (count, 2))
    rows: Features = [
        (shapely.box(*p, *np.add(p, [50, 20])), {"model": "fire", "burn_rate": 0.03}) for p in places[:fires]
    ]
    for i, p in enumerate(places[fires:]):
        r = CHANCE.uniform(30, 200)
        kinds = (
            {"model": "tnt", "mass_kg": 10 * r},
            {"effect": "thermal", "sels": r, "sel": 1.4 * r, "sei": 2 * r},
            {"effect": "toxic", "sel": r, "sei": 4 * r},
        )
        rows.append((shapely.Point(p), kinds[i % 3]))
    phenomena = save(
        "phenomena",
        [(shape, {"id": f"PhD{i}", "proba": "EEED"[i % 4], **row}) for i, (shape, row) in enumerate(rows, 1)],
    )
    return partial(
        run,
        "study",
        to="dossier",
        INPUT=phenomena,
        WALLS=save("walls", _walls(5, 200)),
        PARCELS=str(CADASTRE),
        SITE=save("site", [(shapely.box(-320, -320, 360, 330), {})]),
    )


# Each has its title, the seconds and megabytes aimed at, and its scene.
SCENES: dict[str, tuple[str, float | None, int | None, Callable[[], Work]]] = {
    "radii": ("10,000 points, three zones each", 10, None, partial(radii, 10_000)),
    "radii-native": ("Peer: three native buffers of them", None, None, partial(native_buffers, 10_000)),
    "radii-x10": ("100,000 points", None, None, partial(radii, 100_000)),
    "radii-polygons": ("10,000 polygons", None, None, partial(radii, 10_000, 30)),
    "flux-rectangle": ("A million cells, a rectangle and two walls", 3, None, partial(flux, 1e6, False)),
    "flux-concave": ("A million cells, 20 sides and five walls", 15, None, partial(flux, 1e6, True)),
    "flux-x10": ("Ten million cells", None, 500, partial(flux, 1e7, False)),
    "fire-zones": ("Zones of 100 fires, each with two walls", 20, None, partial(fire_zones, 100)),
    "blast-walls": ("1,000 explosions among 200 walls", 15, None, partial(blast_walls, 1000, 200)),
    "hazard": ("Radii to hazard levels, 2,000 phenomena on 2 km", 5, None, partial(hazard, 2000, 2000)),
    "hazard-e": ("The same, all of class E", 5, None, partial(hazard, 2000, 2000, classes="E")),
    "hazard-shared": ("The same, all E, on 10 sources", 5, None, partial(hazard, 2000, 600, classes="E", sources=10)),
    "hazard-x10": ("20,000 phenomena of class E on 6 km", 60, None, partial(hazard, 20_000, 6300, classes="E")),
    "hazard-small": ("30 phenomena on 250 m", None, None, partial(hazard, 30, 250)),
    "hazard-native": ("Peer: native buffers and union of those 30", None, None, partial(native_overlay, 30, 250)),
    "stakes": ("100,000 parcels under hazard levels, with the detail", 10, None, partial(stakes, 100_000)),
    "stakes-zones": ("The same under the zones, with their names", 10, None, partial(stakes, 100_000, True)),
    "table-csv": ("100,000 rows from CSV", 20, None, partial(table, 100_000, "csv")),
    "table-xlsx": ("100,000 rows from XLSX", 20, None, partial(table, 100_000, "xlsx")),
    "targetrisk": ("50 targets, 10,000 segments of 20 roads", 10, None, partial(target_risk, 50, 10_000, 20)),
    "targetrisk-apart": (
        "The same, each segment a source: 500,000 rows of detail",
        10,
        None,
        partial(target_risk, 50, 10_000, 10_000),
    ),
    "study": ("A dossier: 200 phenomena, 20 fires, 4,241 parcels", 60, None, partial(study, 200, 20)),
}
# The most of the last release's time that each may take.
SHARES = {"study": 0.6, "radii": 1.0}
SHARES |= dict.fromkeys(("blast-walls", "stakes", "stakes-zones", "table-csv", "table-xlsx"), 0.85)
