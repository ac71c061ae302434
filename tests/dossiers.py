"""A page to print on, and the tables of a dossier."""

import sqlite3

from harness import rows
from qgis.core import (
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsPrintLayout,
    QgsProject,
    QgsReadWriteContext,
)
from qgis.PyQt.QtCore import QRectF


def template(folder):
    layout = QgsPrintLayout(QgsProject.instance())
    layout.initializeDefaults()
    for item, name, place in (
        (QgsLayoutItemMap(layout), "", (10, 30, 150, 150)),
        (QgsLayoutItemLegend(layout), "", (170, 30, 110, 90)),
        (QgsLayoutItemLabel(layout), "title", (10, 5, 200, 10)),
        (own := QgsLayoutItemLabel(layout), "", (10, 190, 200, 10)),
    ):
        item.setId(name)
        layout.addLayoutItem(item)
        item.attemptSetSceneRect(QRectF(*place))
    own.setText("Préfecture fictive")
    assert layout.saveAsTemplate(str(folder / "page.qpt"), QgsReadWriteContext())
    return folder / "page.qpt"


def table(folder, name):
    return rows(f"{folder / 'study.gpkg'}|layername={name}")


def tables(folder):
    with sqlite3.connect(f"file:{folder / 'study.gpkg'}?immutable=1", uri=True) as package:
        return {name for (name,) in package.execute("select table_name from gpkg_contents")}
