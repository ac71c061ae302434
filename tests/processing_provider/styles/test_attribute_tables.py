"""What the attribute table shows."""

import pytest
from effectzones.engine import schemas
from effectzones.engine.messages.text import language
from effectzones.processing_provider.styles.tables import style_table
from effectzones.processing_provider.writing.features import in_memory
from harness import one, rows, run
from qgis.core import QgsApplication, QgsVectorLayer


def shown(layer, name):
    index = layer.fields().indexOf(name)
    setup = layer.editorWidgetSetup(index)
    formatter = QgsApplication.fieldFormatterRegistry().fieldFormatter(setup.type())
    return [formatter.representValue(layer, index, setup.config(), None, row[index]) for row in layer.getFeatures()]


@pytest.mark.parametrize("file", [None, "zones.gpkg", "zones.shp"])
def test_french_words_over_the_stored_values(tmp_path, file):
    with language("fr"):
        result = run(
            "radii", INPUT=one(), EFFECT="overpressure", SEI=80, **({"OUTPUT": tmp_path / file} if file else {})
        )
    zones = QgsVectorLayer(result["OUTPUT"]) if file else result["OUTPUT"]
    assert shown(zones, "zone") == ["SEI", "Bris de vitres"]
    assert (shown(zones, "effect")[0], shown(zones, "kinetics")[0]) == ("Surpression", "rapide")
    assert shown(zones, "method")[0].startswith("Distances ") and shown(zones, "distance_m") == ["80", "160"]
    assert [(row["effect"], row["zone"]) for row in rows(zones)] == [("overpressure", "SEI"), ("overpressure", "GLASS")]


@pytest.mark.parametrize(
    ("name", "values", "expected"),
    [
        ("distance_m", [46.4159, 0.31234], ["46.4", "0.3"]),
        ("mbar", [154.4821, 20.0], ["154.5", "20.0"]),
        ("p", [4.9012e-7, 2e-5], ["0.000000490", "0.000020000"]),
        ("p", [1e-20], ["1e-20"]),
        ("family", ["traffic", None], ["traffic", ""]),
    ],
)
def test_figures_are_rounded_and_a_probability_is_never_nil(name, values, expected):
    schema = schemas.TARGET_DETAIL
    layer = schema.layer([{**dict.fromkeys(field.name for field in schema.fields), name: value} for value in values])
    style_table(target := in_memory(layer, ""), layer)
    assert shown(target, name) == expected
