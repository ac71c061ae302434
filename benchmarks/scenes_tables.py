"""A workbook by façade, from its cells to its zones."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import shapely
import sheets
from scenes import Work, run, save


def by_side(count: int) -> Work:
    corners = [(300 * (i % 40), 300 * (i // 40)) for i in range(count // 4)]
    halls = [(shapely.box(x, y, x + 100, y + 60), {"source": f"H{i}"}) for i, (x, y) in enumerate(corners)]
    header = ["Installation", "Scénario", "Face", "Effet", "Proba", "8 kW/m²", "5 kW/m²", "3 kW/m²"]
    body = [
        [f"H{i}", "Incendie", side, "Thermique", "D", 5 + (i + 3 * k) % 17, 25 + (i + 5 * k) % 13, 40 + (i + k) % 23]
        for i in range(len(halls))
        for k, side in enumerate(("Nord", "Est", "Sud", "Ouest"))
    ]
    table, sources = str(sheets.write_xlsx(Path("sides.xlsx").absolute(), [header, *body])), save("halls", halls)
    return lambda feedback: run(
        "zones", feedback, INPUT=run("importtable", feedback, "phenomena.gpkg", TABLE=table, SOURCES=sources)
    )


SCENES = {"table-sides": ("A workbook of 5,000 rows by façade, imported and drawn", 15, None, partial(by_side, 5000))}
