"""DXF files for tests, in Lambert-93 round X and Y."""

from qgis.core import QgsCoordinateReferenceSystem, QgsVectorLayer

X, Y = 843_000, 6_510_000


def line(name, points, paper=False):
    vertices = "".join(f"10\n{X + x}\n20\n{Y + y}\n" for x, y in points)
    return f"0\nLWPOLYLINE\n8\n{name}\n67\n{int(paper)}\n90\n{len(points)}\n70\n0\n{vertices}"


def box(name, west, south, east, north):
    return line(name, [(west, south), (east, south), (east, north), (west, north), (west, south)])


def text(name, words, x, y):
    return f"0\nTEXT\n8\n{name}\n10\n{X + x}\n20\n{Y + y}\n40\n2\n1\n{words}\n"


def write(path, entities):
    header = "0\nSECTION\n2\nHEADER\n9\n$ACADVER\n1\nAC1027\n9\n$DWGCODEPAGE\n3\nANSI_1252\n0\nENDSEC\n"
    path.write_text(f"{header}0\nSECTION\n2\nENTITIES\n{''.join(entities)}0\nENDSEC\n0\nEOF\n", "utf-8")


def load(path, option=""):
    plan = QgsVectorLayer(f"{path}{option}", path.stem, "ogr")
    plan.setCrs(QgsCoordinateReferenceSystem("EPSG:2154"))
    return plan


def dxf(path, *entities, option=""):
    write(path, entities)
    return load(path, option)
