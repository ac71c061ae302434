"""The steps from phenomena and walls to their zones, whatever their shapes: prepare, solve, report."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Any

from ..discovery import modules_in
from ..geometry.cache import Cache
from ..geometry.crs import Crs
from ..geometry.digest import digest
from ..geometry.layers import Layer
from ..inputs.thresholds import UNITS, read_thresholds
from ..messages.errors import InputError, RowErrors
from ..messages.log import Log, group_by_remark
from ..messages.text import Text, tr
from ..models.model import Shape
from ..sources.effect_geometry import EffectGeometry, RunContext
from ..sources.phenomena import Phenomenon
from ..sources.retention import LeftOutRow
from ..sources.settings import Settings
from . import detonation, outline_check
from .zones_layer import build_zones_layer, reach_title


@dataclass
class EffectGeometries:
    """The drawn phenomena of a run, and the CRS of their sources."""

    items: list[EffectGeometry[Any]]
    crs: Crs | None
    left_out: Sequence[LeftOutRow] = ()  # the rows that are not retained

    @cached_property
    def detonations(self) -> list[detonation.Detonation]:
        """What each mass explosion sets off."""
        phenomena = [item.phenomenon for item in self.items]
        if not phenomena:
            return []
        return detonation.simultaneous_detonations(phenomena, self.items[0].run_context.walls, self.crs)

    def layer(self, as_rings: bool = True, log: Log = Log()) -> Layer:  # noqa: B008
        """The zones layer, as rings or as whole zones."""
        layer = self.lazy_layer(as_rings, log)
        layer.geometries = list(layer.geometries)
        return layer

    def lazy_layer(self, as_rings: bool, log: Log) -> Layer:
        """The zones layer in far less memory: its discs are made each time that they are read."""
        return build_zones_layer(self.items, self.crs, as_rings, log)


@cache
def _geometry_classes() -> dict[type[Shape], type[EffectGeometry[Any]]]:
    """The class that draws each shape. A class registers itself when its module is imported."""
    for package in modules_in(f"{__name__.rsplit('.', 2)[0]}.effects"):
        modules_in(package.__name__)
    return EffectGeometry.by_shape


def prepare_geometry(
    phenomenon: Phenomenon, run_context: RunContext, extras: Sequence[float] = ()
) -> EffectGeometry[Any]:
    """The geometry of a phenomenon, checked but not yet drawn. `extras` are more thresholds, in kW/m² or mbar."""
    return _geometry_classes()[type(phenomenon.outcome.shape)](phenomenon, run_context, extras)


def draw_prepared(effect_geometries: Sequence[EffectGeometry[Any]], log: Log, cache: Cache | None = None) -> None:
    """Give each its checked zones, from `cache` where it holds them."""
    if cache and len(effect_geometries) > cache.capacity:  # each would be dropped before it is asked for again
        cache = None
    for kind, step in log.steps(list(dict.fromkeys(map(type, effect_geometries)))):
        of_kind = [effect_geometry for effect_geometry in effect_geometries if type(effect_geometry) is kind]
        if cache:
            _solve_uncached(of_kind, step, cache)
        else:
            solve(of_kind, step)
    for effect_geometry in effect_geometries:
        if effect_geometry.run_context.walls:
            effect_geometry.report_walls()


def solve(of_kind: Sequence[EffectGeometry[Any]], log: Log) -> None:
    """Compute and check the zones of effects of one class."""
    type(of_kind[0]).draw(of_kind, log)
    outline_check.check_outlines(of_kind, log.step(1, 1))


def _solve_uncached(of_kind: Sequence[EffectGeometry[Any]], log: Log, cache: Cache) -> None:
    """Restore the zones that the cache holds, then solve and store the others."""
    unsolved, keys = [], []
    for effect_geometry, screening in zip(of_kind, type(of_kind[0]).screening_inputs(of_kind)):
        log.check()
        key = _solution_key(effect_geometry, screening)
        solution = cache.get(key)
        if solution is None:
            unsolved.append(effect_geometry)
            keys.append(key)
        else:
            effect_geometry.restore(solution)
    if unsolved:
        solve(unsolved, log)
    for key, effect_geometry in zip(keys, unsolved):
        cache.put(key, effect_geometry.solution())


def _solution_key(effect_geometry: EffectGeometry[Any], screening: object) -> str:
    settings = effect_geometry.run_context.settings
    return digest(effect_geometry.phenomenon.physical_inputs, effect_geometry.reaches, settings, screening)


def is_unsolved_among_walls(effect_geometry: EffectGeometry[Any], cache: Cache | None) -> bool:
    """Whether walls may screen a prepared effect, and `cache` lacks its zones. Those are slow to draw."""
    (screening,) = type(effect_geometry).screening_inputs([effect_geometry])
    return bool(screening) and (cache is None or _solution_key(effect_geometry, screening) not in cache)


def prepare_all(
    phenomena: list[Phenomenon],
    run_context: RunContext,
    crs: Crs | None,
    extras: dict[str, list[float]],
    errors: RowErrors,
    log: Log,
) -> list[EffectGeometry[Any]]:
    """The checked, undrawn geometry of each phenomenon. It raises `InputError` if there is any error."""
    effect_geometries = []
    for phenomenon in log.step(0, 0).each(phenomena):
        with errors.of(phenomenon.id):
            effect_geometries.append(prepare_geometry(phenomenon, run_context, extras.get(phenomenon.effect, ())))
    errors.check()
    blasts = {
        effect.phenomenon.id: effect for effect in effect_geometries if effect.phenomenon.effect == "overpressure"
    }
    for name, warning in detonation.detonation_warnings(phenomena, run_context.walls, crs):
        blasts[name].remarks.append(warning)
    return effect_geometries


def extra_thresholds(settings: Settings, phenomena: list[Phenomenon]) -> dict[str, list[float]]:
    """The extra thresholds of a run by effect, in kW/m² or mbar. A bare number is refused if it could be either."""
    effects = {p.effect for p in phenomena if p.effect in UNITS and p.outcome.shape.has_field}
    extras: dict[str, list[float]] = {}
    for value, effect in read_thresholds(settings.thresholds):  # type: ignore[arg-type]
        if effect is None and len(effects) > 1:
            raise InputError(
                tr(
                    "THRESHOLDS: this run holds fires and explosions, so say whether {value} is in mbar or in kW/m².",
                    value=value,
                )
            )
        for name in [effect] if effect else effects or UNITS:
            extras.setdefault(name, []).append(value)
    return extras


def refuse_larger_readings(effect_geometries: Sequence[EffectGeometry[Any]], errors: RowErrors) -> None:
    """Refuse the rows whose unused cells give larger zones than those drawn. A fire's are known only by now."""
    by_id: dict[str, list[EffectGeometry[Any]]] = {}
    for drawn in effect_geometries:
        if drawn.phenomenon.other_readings:
            by_id.setdefault(drawn.phenomenon.id, []).append(drawn)
    for name, effects in by_id.items():
        own = [(drawn.phenomenon.effect, reach) for drawn in effects for reach in drawn.reaches]
        for drawn in effects:
            for reading in drawn.phenomenon.other_readings:
                conflict = reading.conflict(own, drawn.run_context.settings.round_up or 0)
                if conflict:
                    errors.add(name, conflict)
    errors.check()


def report_drawn(effect_geometries: list[EffectGeometry[Any]], log: Log) -> None:
    """Log the thresholds that are not reached, and the warnings, each once with the phenomena concerned."""
    missed = [
        (effect.phenomenon.id, Text("{zone} is not reached: no zone", zone=reach_title(reach)))
        for effect in effect_geometries
        for reach, is_reached in zip(effect.reaches, effect.reached())
        if not is_reached and reach.zone not in effect.phenomenon.outcome.not_given
    ]
    for line in group_by_remark(missed):
        log.info(line)
    for line in group_by_remark(
        (effect.phenomenon.id, text) for effect in effect_geometries for text in (*effect.warnings, *effect.remarks)
    ):
        log.warn(line)
