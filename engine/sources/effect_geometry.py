"""How an effect lies on the ground: the one protocol of zones, rasters, sides, domino, wall sizing and the note.

A model's outcome carries a `Shape`, which holds numbers alone. The `EffectGeometry` that `draws` that shape lays it on
the ground, among the walls. The methods here are the defaults, for an effect that has only zones.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Generic, TypeVar

import numpy as np

from ..geometry.outlines import tolerance
from ..geometry.rasters import SourceField
from ..geometry.rings import NestedZones
from ..geometry.type_aliases import Geometry, Numbers, Points, Row
from ..inputs.thresholds import DOMINO, UNITS
from ..messages.document_blocks import Plot, Sketch, Table
from ..messages.log import Log
from ..messages.remarks import Limitation
from ..messages.text import Text, language, number
from ..models.model import Method, Reach, Shape
from .phenomena import Phenomenon, check_radius
from .settings import Settings
from .walls import Walls

S = TypeVar("S", bound=Shape)
T = TypeVar("T")
DOMINO_ZONES = frozenset(("SELS", "Z2"))


@dataclass
class RunContext:
    """The walls and the settings that all the phenomena of a run share."""

    walls: Walls = field(default_factory=Walls)
    settings: Settings = field(default_factory=Settings)


@dataclass(frozen=True)
class DominoCause:
    """A way to start another accident: its threshold, its distance, and a bound on its reach, in metres."""

    name: str
    threshold: float | None
    unit: str | None
    reach_m: float
    within_m: float


@dataclass(frozen=True)
class SideMark:
    """An edge of the source, on the plane, with the distance of each reach from it; None or 0 where there is none."""

    title: str
    edge: Geometry
    distances_m: Sequence[float | None]


class EffectGeometry(ABC, Generic[S]):
    """A phenomenon, its thresholds from the highest, and, once drawn, the whole zone of each on its plane, or None."""

    by_shape: ClassVar[dict[type[Shape], type[EffectGeometry[Any]]]] = {}
    has_distances: ClassVar[bool] = True  # if not, the reaches only bound the zones, and are not shown
    is_offset: ClassVar[bool] = False  # its zones are drawn from their distances, and not found as contours
    stopped_by: ClassVar[str | None] = None  # what a wall must withstand to screen it; None if no wall does
    follows_joined_walls: ClassVar[bool] = False  # a wall out of its range may close the end of one that screens it
    solved_attributes: ClassVar[tuple[str, ...]] = ("zones", "reaches", "warnings")  # all that `draw` may change
    zones: list[Geometry | None]

    def __init_subclass__(cls, draws: type[Shape] | None = None) -> None:
        if draws:
            EffectGeometry.by_shape[draws] = cls

    def __init__(self, phenomenon: Phenomenon, run_context: RunContext, extras: Sequence[float] = ()) -> None:
        """Check all that can be checked before drawing, or raise `InputError`. `extras` are more thresholds."""
        outcome = phenomenon.outcome
        self.phenomenon, self.run_context = phenomenon, run_context
        self.shape: S = outcome.shape  # type: ignore[assignment]
        self.reaches: list[Reach] = outcome.reaches
        self.walls: list[Row] = []  # the walls that earn credit
        self.warnings, self.remarks = list(outcome.warnings), list(outcome.cautions)
        self.by_products: dict[Hashable, Any] = {}  # see `remembered`
        if extras:
            self._add_thresholds(extras)
        self.reaches = [reach.at(run_context.settings.rounded(reach.distance_m)) for reach in self.reaches]
        for reach in self.reaches:
            check_radius(reach.distance_m)
        if outcome.out_of_range:
            found = (outcome.out_of_range(r.threshold) for r in self.reaches if r.threshold and r.distance_m)
            self.warnings += [warning for warning in found if warning]

    def _add_thresholds(self, extras: Sequence[float]) -> None:
        own, unit = self.reaches, UNITS[self.phenomenon.effect]
        for threshold in sorted(set(extras) - {reach.threshold for reach in own}):
            if not self.shape.has_field:
                self.remarks.append(Limitation("there is no curve to read the extra thresholds on: they are not drawn"))
                return
            band = next((reach for reach in own if (reach.threshold or 0) <= threshold), None)
            # A threshold given as not reached overrules the curve for any higher extra threshold, unless a still
            # higher one is given as reached.
            is_reached = band is None or any(reach.distance_m for reach in own[: own.index(band) + 1])
            with language("en"):
                zone = f"{number(threshold, 6).replace(',', '')} {unit}"
            distance_m = self.distance_to(threshold) if is_reached else 0.0
            added = Reach(zone, band.intensity if band else None, threshold, unit, distance_m)
            self.reaches = sorted([*self.reaches, added], key=lambda reach: -(reach.threshold or 0))

    def distance_to(self, threshold: float) -> float:
        """How far a threshold reaches, in metres, if that is known before drawing; else 0."""
        return 0.0

    @property
    def reach_m(self) -> float:
        """The distance of the outermost zone from the source."""
        return max(reach.distance_m for reach in self.reaches)

    @property
    def north(self) -> float:
        """The bearing of true north on the plane."""
        return self.phenomenon.plane.north(*self.phenomenon.geometry.centroid.coords[0])

    # Zones

    @classmethod
    @abstractmethod
    def draw(cls, effect_geometries: Sequence[Any], log: Log) -> None:
        """Give several of this kind their `zones`, their final `reaches` and their `walls`."""

    @classmethod
    def screening_inputs(cls, effect_geometries: Sequence[Any]) -> list[object]:
        """For each, all that `draw` takes from the walls. A change to any other wall leaves its zones as they are."""
        return [None] * len(effect_geometries)

    @property
    def wall_range_m(self) -> float:
        """The distance from the source beyond which no wall, unless joined, changes its zones or its warnings."""
        return self.reach_m

    def provisional_zone(self) -> Geometry | None:
        """Before it is drawn: an area on its plane that holds all its zones, whatever its walls. None if unknown."""
        return self._around_source(self.reach_m) if self.is_offset else None

    def _around_source(self, distance_m: float) -> Geometry:
        """The ground within a distance of the source, and enough more to cover the tolerance of any outline."""
        return self.phenomenon.geometry.convex_hull.buffer(1.01 * distance_m + 1)

    def solution(self) -> Row:
        """What `draw` found, by attribute."""
        return {name: value for name, value in vars(self).items() if name in self.solved_attributes}

    def restore(self, solution: Row) -> None:
        """Take the `solution` of an effect with the same physical and screening inputs, in place of `draw`."""
        vars(self).update(solution)

    def report_walls(self) -> None:
        """Once it is drawn, add a remark for each wall in reach that earns no credit."""
        plane, source = self.phenomenon.plane, self.phenomenon.geometry
        self.remarks += self.run_context.walls.ignored_wall_warnings(plane, source, self.reach_m, self.stopped_by)

    def reached(self) -> list[bool]:
        """Whether each reach has a zone."""
        return [zone is not None for zone in self.zones]

    def nested_zones(self) -> NestedZones:
        """The whole zones that are reached, from the innermost, ready to be cut into rings."""
        return NestedZones(
            self.phenomenon.plane, [zone for zone in self.zones if zone is not None], name=self.phenomenon.id
        )

    def may_lack_ring(self, index: int) -> bool:
        """Whether a zone may lie no farther out than the one inside it."""
        inside = [reach for reach, zone in zip(self.reaches[:index], self.zones) if zone is not None]
        distance_m = self.reaches[index].distance_m
        return bool(inside) and distance_m <= inside[-1].distance_m + 2 * float(tolerance(distance_m))

    def run_inputs(self) -> Row:
        """What shaped the zones beside the model's own inputs."""
        return {"walls": self.walls} if self.walls else {}

    # The effect at points

    @property
    def has_computed_outlines(self) -> bool:
        """Whether a search or a wall shaped the zones. Such zones are checked against `effect_at`."""
        return False

    def effect_at(self, points: Points) -> Numbers:
        """The effect at points of the plane, in the unit of the thresholds, computed without the zones."""
        raise NotImplementedError

    def redraw(self, missed: Sequence[Points], log: Log) -> None:
        """Draw the zones again in a safer way, if there is one. `missed` are the points that each zone should hold."""
        return

    def source_field(self) -> SourceField | None:
        """The effect at any point, for the raster that the shape names; None if it is not known."""
        return None

    def domino_causes(self) -> Iterator[DominoCause]:
        """The SELS or Z2. Under a fireball or a flash fire, for which no threshold is set, it stands in for 8 kW/m²."""
        for reach, zone in zip(self.reaches, self.zones):
            if zone is not None and reach.zone in DOMINO_ZONES and self.phenomenon.effect in DOMINO:
                yield DominoCause(
                    self.phenomenon.effect, reach.threshold, reach.unit, reach.distance_m, 1.0001 * reach.distance_m
                )

    @property
    def is_domino_assessed(self) -> bool:
        """False if the zone that starts other accidents was not given."""
        return self.phenomenon.effect not in DOMINO or DOMINO_ZONES.isdisjoint(self.phenomenon.outcome.not_given)

    def domino_reach(
        self, cause: DominoCause, place: Geometry, height_m: float | None
    ) -> tuple[float | None, Text | None]:
        """How far a cause reaches, in metres, or None if it misses the target; and a warning if that is unsure."""
        return cause.reach_m if self.zone_touches(cause, place) else None, None

    def zone_touches(self, cause: DominoCause, place: Geometry) -> bool:
        """Whether the drawn zone of a cause touches a place. A tall target may be reached though it does not."""
        zone = self.zones[[reach.threshold for reach in self.reaches].index(cause.threshold)]
        return zone is not None and zone.intersects(place)

    @property
    def full_screening_height_m(self) -> float | None:
        """The height from which a wall hides all that it can; None if it cannot be sized."""
        return None

    # By-products, on the plane

    def remembered(self, key: Hashable, compute: Callable[[], T]) -> T:
        """A by-product of the drawn zones, computed once. A dossier keeps it for the next.

        `key` names it, with all that it depends on beside the effect's physical inputs, the walls and the settings.
        """
        if key not in self.by_products:
            self.by_products[key] = compute()
        return self.by_products[key]

    def sides(self) -> list[tuple[Row, Geometry]]:
        """Rows of the layer of distances by side."""
        return []

    def side_marks(self) -> list[SideMark]:
        """The sides to label on the map of the phenomenon."""
        return []

    def shadows(self) -> list[tuple[Row, Geometry]]:
        """Rows of the layer of wall shadows."""
        return []

    # The note

    def methods(self) -> list[Method]:
        """The methods that the zones rest on."""
        return [self.phenomenon.outcome.method, *self.phenomenon.outcome.also]

    def tables(self) -> list[Table]:
        """The tables that the note adds to the inputs and the distances."""
        return []

    def plot(self) -> Plot | None:
        """The effect against distance, if it is known."""
        return None

    def sketch(self) -> Sketch | None:
        """A plan of the source with its distances, where they differ by side."""
        return None

    def marks(self) -> list[tuple[float, float]]:
        """Each threshold that is reached, with its distance in metres."""
        return [(reach.threshold, reach.distance_m) for reach in self.reaches if reach.threshold and reach.distance_m]

    def plotted_distances(self) -> Numbers:
        """The distances, in metres, at which the plot gives the effect."""
        return np.linspace(0, 1.15 * max(distance for _, distance in self.marks()), 161)[1:]
