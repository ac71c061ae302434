"""The six maps, against a plain count; and their PDF file, read back by GDAL."""

import dossiers
import numpy as np
import pytest
import shapely
from harness import layer, one, pdf_pages, refusal, rows, run
from osgeo import gdal, ogr, osr
from point_counts import CENTRE, disc, mapped, points_of, seeded, worst_intensity, zones_of
from qgis import processing
from qgis.core import QgsProcessingContext, QgsProject, QgsVectorLayer

NAMES = ["thermal_ad", "thermal_e", "overpressure_ad", "overpressure_e", "toxic_ad", "toxic_e"]


@pytest.mark.parametrize("seed", range(3))
def test_the_maps_equal_a_point_by_point_count(seed, tmp_path):
    features, points = seeded(seed, 40 + 5 * seed), points_of(seed)
    zones = zones_of(features, RINGS=seed != 1)
    if seed:
        crs = ("EPSG:4326", "EPSG:3857")[seed - 1]
        zones = processing.run("native:reprojectlayer", {"INPUT": zones, "TARGET_CRS": crs, "OUTPUT": "memory:"})[
            "OUTPUT"
        ]
    results = run("sixmaps", INPUT=zones, OUTPUT=tmp_path / "six.gpkg", MAPS=None)
    assert "leave out projections" in results.warnings
    for name in NAMES:
        effect, classes = name.split("_")
        expected, clear = worst_intensity(
            features,
            points,
            lambda row, e=effect, c=classes: row["effect"] == e and (row["proba"] == "E") == (c == "e"),
        )
        source = f"{results['OUTPUT']}|layername={name}"
        found = rows(source)
        assert QgsVectorLayer(source).crs().authid() == "EPSG:2154" and all(row["geometry"].is_valid for row in found)
        assert clear.mean() > 0.8 and (expected < 9).any()
        assert (mapped(found, points, lambda row: row["intensity"], 9) == expected)[clear].all()


def dark_centre(path, page):
    """Of the one thermal SELS, where GDAL says that it lies."""
    file = gdal.OpenEx(f"PDF:{page}:{path}", open_options=["DPI=120"])
    assert osr.SpatialReference(file.GetProjection()).GetProjParm("false_northing") == 6_600_000
    image = np.frombuffer(file.ReadRaster(band_list=[1, 2, 3]), np.uint8).reshape(3, file.RasterYSize, -1).astype(int)
    inside = (
        np.abs(image[:, :, : int(0.55 * file.RasterXSize)] - np.array([0xE5, 0x6F, 0x45])[:, None, None]).max(0) < 9
    )
    down, across = np.nonzero(inside)
    disc = shapely.minimum_bounding_circle(shapely.multipoints(np.c_[across, down] + 0.5))  # a label bites its edge
    return gdal.ApplyGeoTransform(file.GetGeoTransform(), *disc.centroid.coords[0])


@pytest.mark.parametrize("paper", ["A3", "template"])
def test_gdal_reads_each_page_back_within_a_metre(paper, tmp_path):
    features = [disc(-200, 170, sels=60), disc(-150, -210, sels=70, proba="E"), disc(90, 0, sei=320, effect="toxic")]
    page = {"TEMPLATE": dossiers.template(tmp_path)} if paper == "template" else {"PAPER": paper}
    path = run("sixmaps", INPUT=zones_of(features), MAPS=tmp_path / "six.pdf", LANGUAGE="en", **page)["MAPS"]
    assert not list(tmp_path.glob("*.xml"))
    for number in (1, 2):
        assert shapely.Point(dark_centre(path, number)).distance(features[number - 1][0]) < 1
    frames = [gdal.Open(f"PDF:{number}:{path}").GetGeoTransform() for number in range(1, 7)]
    assert np.allclose(frames, frames[0], atol=0.01, rtol=0)
    if paper != "template":
        pages = pdf_pages(path)
        assert ["(no zone)" in text for text in pages] == [False, False, True, True, False, True]
        assert "Thermal: classes A to D" in pages[0] and "8 kW/m²" in pages[0] and "Toxic: class E" in pages[5]


def test_a_second_run_keeps_other_layers_and_leaves_no_old_zone(tmp_path):
    path = tmp_path / "l’étude.gpkg"
    zones = zones_of([disc(sei=50), disc(9, sei=50, proba="E")], OUTPUT=path)
    run("sixmaps", INPUT=zones, OUTPUT=path, MAPS=None)
    results = run("sixmaps", INPUT=zones_of([disc(sei=80, kinetics="slow")]), OUTPUT=path, MAPS=None)
    file = ogr.Open(results["OUTPUT"])
    assert {own.GetName() for own in file} == {*NAMES, "l’étude", "layer_styles"}
    assert [row["area_m2"] for row in file.GetLayer("thermal_ad")] == [pytest.approx(np.pi * 80**2, rel=0.003)]
    assert file.GetLayer("thermal_e").GetFeatureCount() == 0


def test_the_maps_that_have_a_zone_are_added_to_the_project():
    context = QgsProcessingContext()
    context.setProject(QgsProject.instance())
    given = {"INPUT": zones_of([disc(sei=50)]), "OUTPUT": "TEMPORARY_OUTPUT"}
    processing.run("effectzones:sixmaps", given, context=context)
    assert [details.name for details in context.layersToLoadOnCompletion().values()] == ["Thermal: classes A to D"]


@pytest.mark.parametrize(("place", "crs"), [((55.5, -21.1), "EPSG:2975"), ((13.4, 52.5), "EPSG:32633")])
def test_the_projection_is_that_of_the_place(place, crs):
    zones = run("radii", INPUT=one(place, "EPSG:4326", proba="C"), EFFECT="toxic", SEI=90)["OUTPUT"]
    results = run("sixmaps", INPUT=zones, MAPS=None)
    assert QgsVectorLayer(results["TOXIC_AD"]).crs().authid() == crs
    assert ("No official French projection" in results.warnings) == (crs == "EPSG:32633")


def test_refusals_name_their_cause(tmp_path):
    features = [
        disc(sei=9),
        disc(1, sei=9, proba=None, kinetics="slow"),
        disc(2, sei=9, proba=None, effect="projection"),
    ]
    message = refusal("sixmaps", INPUT=zones_of(features), OUTPUT=tmp_path / "six.gpkg")
    assert "P1-0: proba is missing" in message and "P2-0" not in message
    assert "no thermal, overpressure or toxic zone" in refusal("sixmaps", INPUT=zones_of(features[2:]))
    zones = zones_of(features[:1])
    assert "OUTPUT must end in .gpkg" in refusal("sixmaps", INPUT=zones, OUTPUT=tmp_path / "six.shp")
    line = layer([(shapely.LineString([CENTRE, CENTRE + 9]), {})], "EPSG:2154")
    assert "the site must be a polygon" in refusal("sixmaps", INPUT=zones, SITE=line, OUTPUT=tmp_path / "six.gpkg")
    assert not list(tmp_path.iterdir())
