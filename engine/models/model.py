"""What every model declares, and what it gives back."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import ClassVar, Protocol, TypeVar

from ..inputs.declarations import Input, Values
from ..inputs.rules import Rule
from ..inputs.thresholds import NAMED_LEVELS, Level
from ..inputs.zone_properties import SHOCK
from ..messages.errors import InputError
from ..messages.text import Text

S = TypeVar("S", bound="Shape")
LAST = 1000  # the position of a model or a preset that states none

READ = Text("Read in the source text.")
SECOND_HAND = Text("Taken from open transcriptions of the publication, then recomputed.")
UNCHECKED = Text("The usual statement of the rule: it was not checked against the official text.")
OURS = Text("This plugin's own choice, on the safe side.")
GIVEN = Text("Figures given by the user, who answers for them.")
TOO_EXTREME = Text("these inputs are too extreme to compute with: check their values and their units")


@dataclass(frozen=True, eq=False)
class Method:
    """A rule, where it comes from, and how well it is known."""

    name: Text
    formula: Text
    source: Text | str
    verification: Text


@dataclass(frozen=True)
class Step:
    """An intermediate value. Its name is stored in the zone's `inputs`."""

    name: str
    label: Text
    value: float | str
    unit: str = ""


@dataclass(frozen=True)
class Reach:
    """How far a threshold is reached from the source's edge, in metres; 0 if it is not reached."""

    __slots__ = ("distance_m", "intensity", "threshold", "unit", "zone")

    zone: str
    intensity: int | None
    threshold: float | None
    unit: str | None
    distance_m: float

    def at(self, distance_m: float) -> Reach:
        """The same threshold, reached at this distance."""
        if distance_m == self.distance_m and type(self.distance_m) is float:
            return self
        return Reach(self.zone, self.intensity, self.threshold, self.unit, distance_m)


class Curve(Protocol):
    """An effect against the distance from the source."""

    def value(self, distance_m: float) -> float: ...

    def reach(self, value: float) -> float:
        """The outermost distance at which the value is reached; 0 if it never is."""
        ...


class Wave(Protocol):
    """The length of a blast wave, which never falls with distance."""

    @property
    def limit_m(self) -> float:
        """The distance beyond which the wavelength is not known."""
        ...

    def length_m(self, distance_m: float) -> float: ...

    def within_m(self, length_m: float) -> float:
        """The distance up to which the wavelength is at most `length_m`."""
        ...


@dataclass(frozen=True)
class Footprint:
    """The measures of a source; length and width are those of the smallest rectangle round it."""

    area_m2: float
    perimeter_m: float
    length_m: float
    width_m: float
    bodies: tuple[Footprint, ...] = ()  # each connected part, and the outline without its notches, holes and annexes
    rectangles: tuple[Footprint, ...] = ()  # the largest that fit in it
    without_holes: Footprint | None = None  # if it has any


@dataclass(frozen=True)
class Shape:
    """What the engine needs to draw an effect. Each kind of shape has its `EffectGeometry`, in `effects`."""

    raster: ClassVar[str | None] = None  # the kind of raster that shows its field
    has_sides: ClassVar[bool] = False

    @property
    def has_field(self) -> bool:
        """Whether the effect is known between its thresholds."""
        return False


@dataclass(frozen=True)
class Radial(Shape):
    """An effect that is the same in every direction."""

    curve: Curve | None = None

    @property
    def has_field(self) -> bool:
        return self.curve is not None


@dataclass(frozen=True)
class Blast(Radial):
    """An overpressure, which walls may lower."""

    raster = "overpressure"

    tnt_kg: float | None = None
    wave: Wave | None = None
    takes_walls: bool = True


@dataclass(frozen=True)
class Flame(Shape):
    """An upright prism on the footprint. Its distances depend on that, and on the walls."""

    raster, has_sides, has_field = "flux", True, True

    height_m: float
    power_kw_m2: float
    humidity: float
    target_m: float
    may_tilt: bool


@dataclass
class Outcome:
    """One effect of a phenomenon. Warnings stay in the zone's `method`; the rest goes to the log and the note."""

    effect: str
    method: Method
    reaches: list[Reach]
    steps: list[Step] = field(default_factory=list)
    warnings: list[Text] = field(default_factory=list)
    remarks: list[Text] = field(default_factory=list)
    also: list[Method] = field(default_factory=list)  # the other rules that it rests on
    shape: Shape = field(default_factory=Radial)
    cautions: list[Text] = field(default_factory=list)  # remarks that the log shows as warnings
    # The warning, if any, for a threshold that is reached outside the method's stated range.
    out_of_range: Callable[[float], Text | None] | None = None
    heat_kind: str | None = None  # as a row states it: that of a computed fire follows from its thresholds
    wave: str | None = None
    # The duration of a blast's positive phase: one value, or a function of the distance in metres.
    duration_ms: float | Callable[[float], float] | None = None
    not_given: tuple[str, ...] = ()  # zones whose distance is unknown, which is not the same as not reached
    enlarged: tuple[str, ...] = ()  # zones without a contour, which take the next one outward

    def shape_as(self, kind: type[S]) -> S:
        """The shape, checked to be of the kind that the caller expects."""
        if not isinstance(self.shape, kind):
            raise TypeError(f"{self.method.name.english} gives no {kind.__name__}")
        return self.shape


@dataclass(frozen=True)
class RowAssembly:
    """How rows that each give a piece make one phenomenon."""

    key: Input  # a row that has it is a piece
    varying: tuple[str, ...]  # the inputs in which pieces may differ
    join: Callable[[Sequence[Outcome]], Outcome]
    is_contour: bool = False  # each piece's geometry is a zone, and not the source


@dataclass(frozen=True)
class PhenomenonPreset:
    """A kind of phenomenon that the panel offers to add to a site."""

    title: Text
    position: int = LAST  # in the panel, lowest first
    is_area: bool = False  # usually drawn as a shape, rather than clicked
    first_input: str = ""  # the input that takes the focus, where several would do


@dataclass(frozen=True)
class Model:
    """A published method. Its algorithm, API function, form, columns and reference page all come from this."""

    name: str
    title: Text
    help: Text
    inputs: tuple[Input, ...]
    methods: tuple[Method, ...]
    compute: Callable[[Values, Footprint | None], list[Outcome]]
    effects: tuple[str, ...]
    rules: Rule
    shape: type[Shape] = Blast  # the richest that it gives: its algorithm offers what that one can do
    aliases: tuple[str, ...] = ()
    takes_walls: bool = True
    keywords: tuple[str, ...] = ()  # under which the toolbox finds it, in any language
    presets: tuple[PhenomenonPreset, ...] = ()  # without any, the panel offers the model under its title
    position: int = LAST  # in lists of models, lowest first; the first to declare a column describes it in the manual
    identified_by: tuple[str, ...] = ()  # inputs whose columns identify it in a layer that has no model column
    is_explosive: bool = False  # its mass_kg is a charge, which a neighbouring explosion may set off
    is_given: bool = False  # its zones are given by the user, and not computed
    gives_zones: bool = True  # False if its results are not regulatory zones: it then needs an operation of its own
    needs_footprint: bool = False
    needs_size: bool = False  # it is given the measures of the source's shortest part, even of a point
    assembly: RowAssembly | None = None

    def run(self, values: Values, footprint: Footprint | None) -> list[Outcome]:
        """`compute`, where every numerical failure is an `InputError`, which the caller reports with its row."""
        try:
            outcomes = self.compute(values, footprint)
        except InputError:
            raise
        # Beside overflows: a logarithm of 0, a complex power, an empty range, a solver that does not converge.
        except (ArithmeticError, ValueError, TypeError, IndexError, RuntimeError, StopIteration) as error:
            raise InputError(TOO_EXTREME) from error
        for outcome in outcomes:
            figures = [reach.distance_m for reach in outcome.reaches] + [step.value for step in outcome.steps]
            for figure in figures:
                if isinstance(figure, complex) or (isinstance(figure, float) and math.isnan(figure)):
                    raise InputError(TOO_EXTREME)
        return outcomes


def reaches(
    effect: str, levels: Sequence[Level], distances_m: Sequence[float], heat_kind: str | None = None
) -> list[Reach]:
    """A `Reach` for each level and its distance, with the level's threshold for this effect."""
    return [
        Reach(level.zone, level.intensity, *level.threshold_with_unit(effect, heat_kind), distance)
        for level, distance in zip(levels, distances_m)
    ]


def blast(method: Method, curve: Curve, tnt_kg: float | None = None) -> Outcome:
    """The four regulatory zones of an overpressure curve."""
    distances = [curve.reach(level.mbar) for level in NAMED_LEVELS]
    found = reaches("overpressure", NAMED_LEVELS, distances)
    return Outcome("overpressure", method, found, shape=Blast(curve, tnt_kg), wave=SHOCK)
