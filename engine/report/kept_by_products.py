"""Keeping, from one dossier to the next, what each phenomenon gives beside its zones."""

from __future__ import annotations

from ..geometry.cache import Cache
from ..geometry.digest import digest
from ..geometry.rasters import Raster
from ..messages.text import current_wording
from ..models.risk import rulebook
from ..sources.walls import Walls
from ..zones.zone_drawing import EffectGeometries


class KeptByProducts:
    """The `by_products` of a study's drawn effects, by the digest of each effect among all the walls."""

    def __init__(self, drawn: EffectGeometries, cache: Cache) -> None:
        """Give each effect the by-products that the cache holds."""
        self._effects, self._cache = drawn.items, cache
        walls = drawn.items[0].run_context.walls if drawn.items else Walls()
        shared = digest(walls.walls, walls.crs, drawn.crs, current_wording(), rulebook.current())
        self._keys = []
        for effect in self._effects:
            phenomenon, settings = effect.phenomenon, effect.run_context.settings
            key = digest(shared, phenomenon.physical_inputs, phenomenon.source, effect.reaches, settings)
            effect.by_products.update(cache.get(key) or {})
            self._keys.append(key)

    def keep(self) -> None:
        """Store what the effects have found so far."""
        for key, effect in zip(self._keys, self._effects):
            if effect.by_products:
                self._cache.put(key, effect.by_products)

    def digest_of(self, raster: Raster) -> str:
        """The digest of a raster's file: its grid, and every effect of its kind."""
        keys = [key for key, effect in zip(self._keys, self._effects) if effect.shape.raster == raster.kind]
        grid = raster.crs, raster.west, raster.north, raster.cell_size, raster.width, raster.height
        return digest(raster.kind, grid, keys)
