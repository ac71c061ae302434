"""Writes examples/consultant/: a table of invented distances, and a CAD plan of the fictional site."""

from __future__ import annotations

import numpy as np
import shapely
from make_example import EXAMPLES, ORIGIN
from openpyxl import Workbook
from openpyxl.styles import Font
from osgeo import ogr

FOLDER = EXAMPLES / "consultant"
PLAN = {
    "Entrepot": shapely.box(65, -35, 165, 15),
    "Cuvette": shapely.box(-150, 72, -112, 100),
    "Chaufferie": shapely.box(-20, -90, 0, -78),
    "Local froid": shapely.box(20, 60, 32, 70),
}
HEADERS = ("N° PhD", "Phénomène dangereux", "Repère", "Type d’effet", "Face", "Proba", "Cinétique")
DISTANCES = ("SELS (m)", "SEL (m)", "SEI (m)", "Bris de vitres (m)")
ROWS = [
    ("PhD1", "Incendie de l’entrepôt", "Entrepot", "Thermique", "Nord", "C", "Rapide", 18, 29, 43),
    ("PhD1", "Incendie de l’entrepôt", "Entrepot", "Thermique", "Est", "C", "Rapide", "Non atteint", 21, 37),
    ("PhD1", "Incendie de l’entrepôt", "Entrepot", "Thermique", "Sud", "C", "Rapide", 18, 29, 43),
    ("PhD1", "Incendie de l’entrepôt", "Entrepot", "Thermique", "Ouest", "C", "Rapide", 15, 24, 35),
    ("PhD2", "Feu de cuvette", "Cuvette", "Thermique", None, "D", "Rapide", 25, 35, 45),
    ("PhD3", "Explosion de la chaufferie", "Chaufferie", "Surpression", None, "D", "Rapide", 20, 30, 70, 140),
    ("PhD4", "Fuite d’ammoniac", "Local froid", "Toxique", None, "E", "Rapide", 60, 75, 230),
]


def write_table() -> None:
    book = Workbook()
    sheet = book.active
    sheet.title = "Distances fictives"
    for row in [(*HEADERS, *DISTANCES), *ROWS]:
        sheet.append(row)
    for cell in sheet[1]:
        cell.font = Font(bold=True)
        sheet.column_dimensions[cell.column_letter].width = 26 if cell.column == 2 else 15
    book.save(FOLDER / "tableau.xlsx")


def write_plan() -> None:
    """A closed polyline for each source, on a CAD layer of its name. Like any DXF, it tells no CRS."""
    ogr.UseExceptions()
    drawing = ogr.GetDriverByName("DXF").CreateDataSource(str(FOLDER / "plan.dxf"))
    entities = drawing.CreateLayer("entities")
    for name, outline in PLAN.items():
        entity = ogr.Feature(entities.GetLayerDefn())
        entity.SetField("Layer", name)
        line = shapely.LineString(np.array(outline.exterior.coords) + ORIGIN)
        entity.SetGeometry(ogr.CreateGeometryFromWkb(line.wkb))
        entities.CreateFeature(entity)


if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    write_table()
    write_plan()
