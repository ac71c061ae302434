"""Draws the fictional site of examples/, with its fictional cadastre. Run it again only to change them."""

from __future__ import annotations

import json
import random
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely import affinity

EXAMPLES = Path(__file__).resolve().parent.parent / "examples"
ORIGIN = np.array([612_000, 6_770_000])  # Lambert-93
SITE = shapely.Polygon([(-170, -110), (150, -110), (190, -60), (190, 70), (140, 115), (-170, 115)])
Features = list[tuple[dict[str, Any], Any]]


def save(name: str, features: Features) -> None:
    lines = [
        json.dumps(
            {
                "type": "Feature",
                "properties": properties,
                "geometry": shapely.transform(geometry, lambda xy: np.round(xy + ORIGIN, 2)).__geo_interface__,
            },
            ensure_ascii=False,
            separators=(",", ":"),
        )
        for properties, geometry in features
    ]
    crs = '{"type":"name","properties":{"name":"urn:ogc:def:crs:EPSG::2154"}}'
    head = f'{{"type":"FeatureCollection","crs":{crs},"features":[\n'
    (EXAMPLES / f"{name}.geojson").write_text(head + ",\n".join(lines) + "\n]}\n", encoding="utf-8")


def bend(geometry: Any) -> Any:
    return shapely.transform(
        geometry, lambda xy: xy + 14 * np.sin(xy[:, ::-1] / 190 + [0.5, 2]) + 0.08 * xy[:, ::-1] * [1, -1]
    )


def cadastre() -> tuple[Features, Features]:
    """Blocks of houses to the east and south, and fields elsewhere."""
    chance, parcels, buildings = random.Random(1), [], []
    counts = dict.fromkeys(("AA", "AB", "AC", "AD"), 0)
    for west in range(-650, 650, 130):
        for south in range(-500, 500, 100):
            is_built = (west > 100 or south < -150) and abs(west) < 500 and abs(south) < 400 and chance.random() < 0.8
            cuts = np.linspace(west + 4, west + 126, chance.choice((5, 6)) if is_built else chance.choice((2, 3)))
            for low, high in (
                ((south + 4, south + 50), (south + 50, south + 96)) if is_built else ((south + 4, south + 96),)
            ):
                for left, right in zip(cuts, cuts[1:]):
                    plot = bend(shapely.box(left, low, right, high)).difference(SITE.buffer(6, join_style="mitre"))
                    if plot.geom_type != "Polygon" or plot.area < 150:
                        continue
                    section = list(counts)[2 * (south < 0) + (west >= 0)]
                    counts[section] += 1
                    parcels.append(
                        (
                            {
                                "id": f"00000000{section}{counts[section]:04}",
                                "section": section,
                                "numero": str(counts[section]),
                            },
                            plot,
                        )
                    )
                    y = low + 10 if low == south + 4 else high - 10
                    house = bend(
                        affinity.translate(shapely.box(-6, -4, chance.uniform(4, 8), 5), (left + right) / 2, y)
                    )
                    if is_built and plot.contains(house):
                        buildings.append(({"habitants": chance.choice((1, 2, 2, 3, 4))}, house))
    return [({"id": "00000000AE0001", "section": "AE", "numero": "1"}, SITE), *parcels], buildings


def main() -> None:
    warehouse = shapely.Polygon([(-150, -95), (-70, -95), (-70, -65), (-115, -65), (-115, -35), (-150, -35)])
    save(
        "sources",
        [
            ({"source": name}, geometry)
            for name, geometry in {
                "Entrepôt": warehouse,
                "Cuvette": shapely.box(-150, 72, -112, 100),
                "Bac 1": shapely.Point(-70, 82).buffer(10, quad_segs=8),
                "Unité": shapely.box(-55, -12, -35, 4),
                "Dépôt": shapely.box(20, -98, 36, -86),
                "Dépotage": shapely.box(-105, 14, -91, 20),
                "Sphère": shapely.Point(0, 62).buffer(6, quad_segs=8),
            }.items()
        ],
    )
    save(
        "walls",
        [
            ({"id": "M1", "height": 10, "stops": "fire"}, shapely.LineString([(-150, -35), (-150, -95), (-110, -95)])),
            ({"id": "M2", "height": 10, "stops": "blast"}, shapely.LineString([(186, -50), (186, 50)])),
        ],
    )
    save("site", [({"name": "Site fictif"}, SITE)])
    (EXAMPLES / "practice").mkdir(exist_ok=True)
    places = {"A": shapely.box(69, -35, 169, 15), "B": shapely.box(-80, -5, -65, 5), "C": shapely.box(-10, 45, 0, 53)}
    save("practice/places", [({"source": name}, outline) for name, outline in places.items()])
    parcels, buildings = cadastre()
    save("parcels", parcels)
    save("buildings", buildings)


if __name__ == "__main__":
    main()
