"""Outlines are ground-true, never too small, and within the tolerance."""

import numpy as np
import pyproj
import pytest
import shapely
from effectzones.engine.geometry.outlines import outline
from harness import GEOD, layer, one, output, refusal, whole
from qgis.core import QgsGeometry

PLACES = {"Dunkerque": (2.377, 51.034), "Ajaccio": (8.738, 41.927), "La Réunion": (55.45, -20.88)}
CASES = [
    *((place, crs) for place in PLACES for crs in (4326, 3857)),
    ("Dunkerque", 2154),
    ("Ajaccio", 2154),
    ("Dunkerque", 32631),
    ("Ajaccio", 32632),
    ("La Réunion", 32740),
    ("La Réunion", 2975),
    ("Dunkerque", 27572),
]


def tolerance(radius):
    return max(0.10, 5e-4 * radius)


def converted(geometry, source, target):
    transformer = pyproj.Transformer.from_crs(source, target, always_xy=True)
    return shapely.transform(
        geometry, lambda xy: np.column_stack(transformer.transform(*np.tile(xy, (2, 1)).T))[: len(xy)]
    )


def along(geometry, count):
    """Its vertices, and points along its edges as they are drawn in its own CRS."""
    return shapely.multipoints(shapely.get_coordinates(shapely.segmentize(geometry, geometry.length / count)))


def assert_between(distances, radius):
    assert radius <= distances.min() and distances.max() <= radius + tolerance(radius)


@pytest.mark.parametrize("widest", [900, 50_000])  # the vertices of small discs are not converted one by one
@pytest.mark.parametrize(("place", "crs"), CASES)
def test_discs_against_geodesics(place, crs, widest):
    radii = {"Z1": 0.5, "Z2": 12.5, "Z3": 200, "Z4": 800, "Z5": widest}
    source = one(converted(shapely.Point(PLACES[place]), 4326, crs), f"EPSG:{crs}")
    zones = whole("radii", INPUT=source, EFFECT="projection", **radii)
    for zone, radius in radii.items():
        lon, lat = shapely.get_coordinates(converted(along(zones[zone].boundary, 3000), crs, 4326)).T
        assert_between(GEOD.inv(*np.broadcast_arrays(*PLACES[place], lon, lat))[2], radius)


@pytest.mark.parametrize(("place", "crs"), CASES)
def test_lines_and_polygons_against_geodesics(place, crs):
    lon, lat = PLACES[place]
    flat = f"+proj=aeqd +lon_0={lon} +lat_0={lat} +datum=WGS84"  # true to 1e-7 within these few kilometres
    shapes = [
        shapely.LineString([(-3000, 0), (0, 300), (40, -200), (2500, 900)]),
        shapely.Polygon([(0, 0), (90, 0), (90, 30), (30, 30), (30, 80), (0, 80)]),
    ]
    for shape in shapes:
        source = converted(shape, flat, crs)
        zones = whole("radii", INPUT=one(source, f"EPSG:{crs}"), EFFECT="toxic", SEL=20, SEI=900)
        truth = converted(shapely.segmentize(source, source.length / 500), crs, flat)
        for zone, radius in (("SEL", 20), ("SEI", 900)):
            points = shapely.get_parts(converted(along(zones[zone].boundary, 2000), crs, flat))
            assert_between(shapely.distance(points, truth), radius)


@pytest.mark.parametrize("radius", [0.5, 8.0, 60.0, 700.0])
@pytest.mark.parametrize("noise_m", [0.005, 0.6])
def test_sources_of_many_vertices(radius, noise_m):
    """Their edges are swept in runs: short ones where they are jagged, and long ones where they are smooth."""
    angles = np.linspace(0, 2 * np.pi, 700, endpoint=False)
    radii = 40 + 9 * np.sin(4 * angles) + np.random.default_rng(0).uniform(-noise_m, noise_m, 700)
    xy = radii[:, None] * np.column_stack([np.cos(angles), np.sin(angles)])
    for source in (shapely.Polygon(xy, [xy[::5] / 2]), shapely.MultiLineString([xy[:300], xy[320:] * (8, 1)])):
        zone = outline(source, radius)
        assert zone.contains(source) and zone.boundary.distance(source) >= radius
        assert_between(shapely.distance(shapely.get_parts(along(zone.boundary, 1000)), source), radius)


def test_a_pipeline_across_the_country():
    pipeline = shapely.LineString([(150_000, 6_800_000), (1_000_000, 6_820_000)])
    zone = whole("radii", INPUT=one(pipeline, "EPSG:2154"), EFFECT="thermal", SEI=600)["SEI"]
    for share in (0, 0.3, 1):
        foot = pipeline.interpolate(share, normalized=True)
        ends = converted(shapely.shortest_line(foot, zone.boundary), 2154, 4326)
        assert_between(np.array([GEOD.geometry_length(ends)]), 600)


@pytest.mark.parametrize("seed", range(12))
def test_random_shapes(seed):
    """Shallow notches included, which a plain buffer smooths away."""
    chance = np.random.default_rng(seed)
    xy = np.cumsum(chance.normal(0, [300, 300 if seed % 2 else 3], (chance.integers(2, 12), 2)), axis=0)
    source = [shapely.LineString(xy), shapely.MultiPoint(xy), shapely.LineString(xy).buffer(8, quad_segs=1)][seed % 3]
    radii = np.sort(chance.uniform(1, 700, 3)).tolist()
    rings = output("radii", INPUT=one(source), EFFECT="toxic", **dict(zip(("SELS", "SEL", "SEI"), radii)))
    assert all(row["geometry"].is_valid and row["geometry"].geom_type == "MultiPolygon" for row in rings)
    for count, radius in enumerate(radii, 1):
        zone = shapely.union_all([row["geometry"] for row in rings[:count]])
        assert zone.area == pytest.approx(sum(row["geometry"].area for row in rings[:count]))
        assert_between(shapely.distance(shapely.get_parts(along(zone.boundary, 3000)), source), radius)


def test_curves_and_heights():
    tank = "CurvePolygonZ (CircularStringZ (-20 0 5, 0 20 5, 20 0 5, 0 -20 5, -20 0 5))"
    measured = "LineStringZM (0 0 10 1, 0.001 0 50 2)"
    for wkt, radius in ((tank, 120), (measured, 100), ("PointZ (0 0 35)", 100)):
        assert not QgsGeometry.fromWkt(wkt).isNull()
        zone = whole("radii", INPUT=one(wkt), EFFECT="thermal", SEI=100)["SEI"]
        assert not zone.has_z
        assert_between(np.hypot(*shapely.get_coordinates(along(zone.boundary, 1000)).T), radius)


def test_a_bow_tie_keeps_both_halves():
    zone = whole("radii", INPUT=one("Polygon ((0 0, 100 100, 100 0, 0 100, 0 0))"), EFFECT="thermal", SEI=5)["SEI"]
    assert zone.contains(shapely.MultiPoint([(10, 50), (90, 50)])) and not zone.contains(shapely.Point(50, 10))


def test_a_closed_line_has_no_hole():
    zone = whole(
        "radii",
        INPUT=one(shapely.box(0, 0, 100, 100).exterior.wkt.replace("LINEARRING", "LineString")),
        EFFECT="thermal",
        SEI=5,
    )
    assert zone["SEI"].contains(shapely.Point(50, 50))


def test_sources_far_apart_each_have_their_own_plane():
    sources = layer([(place, {"id": name}) for name, place in PLACES.items()], "EPSG:4326")
    for row in output("radii", INPUT=sources, EFFECT="toxic", SEI=1000):
        lon, lat = shapely.get_coordinates(along(row["geometry"].boundary, 500)).T
        assert_between(GEOD.inv(*np.broadcast_arrays(*PLACES[row["phenomenon"]], lon, lat))[2], 1000)


@pytest.mark.parametrize(
    ("xy", "crs"),
    [
        ((2.35, 48.85), 2154),
        ((2.35, 48.85), 3857),
        ((2.35, 48.85), 32631),
        ((652_000, 6_862_000), 4326),
        ((6_862_000, 652_000), 2154),
        ((1200, 900), 2154),
    ],
)
def test_coordinates_that_cannot_be_in_their_crs(xy, crs):
    assert f"far outside the area of EPSG:{crs}" in refusal(
        "radii", INPUT=one(xy, f"EPSG:{crs}"), EFFECT="toxic", SEI=10
    )


def test_lambert_93_is_refused_at_la_reunion():
    source = one(converted(shapely.Point(PLACES["La Réunion"]), 4326, 2154), "EPSG:2154")
    assert "far outside" in refusal("radii", INPUT=source, EFFECT="toxic", SEI=10)


def test_no_crs():
    assert "has no CRS" in refusal("radii", INPUT=one(crs=None), EFFECT="toxic", SEI=10)
