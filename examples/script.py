"""The example site without QGIS: from its table to the parcels in each zone. Run: python script.py"""

from pathlib import Path

import geopandas
from effectzones import api

HERE = Path(__file__).parent
sources, walls, site, parcels = (
    geopandas.read_file(HERE / f"{name}.geojson") for name in ("sources", "walls", "site", "parcels")
)

phenomena = api.importtable(HERE / "phenomena.csv", sources)
zones = api.zones(phenomena, walls)
zoning = api.zoning(api.hazard(zones), site)
exposed = api.stakes(zoning, parcels)

print(zones.query("intensity == 4")[["phenomenon", "effect", "zone", "distance_m"]].round(1).to_string(index=False))
print(exposed.groupby("ez_worst").size().rename("parcels").to_string())
print("Highest flux:", api.flux(phenomena.query("model in ('fire', 'pool')"), walls, cell_size=2).values.max(), "kW/m²")
