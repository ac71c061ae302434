"""The inputs and the results of a study, which the sections of a dossier read."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

from ..equipment.record import EquipmentRecord
from ..geometry.layers import Layer
from ..geometry.rasters import Raster
from ..messages.document_blocks import Block
from ..messages.remarks import Remark
from ..messages.text import Text
from ..pipeline import Caches, HazardStudy, PreventionPlan
from ..planning.notice_zones import Notice
from ..planning.people_count import CountingOptions
from ..reading import cadastre
from ..sources.effect_geometry import EffectGeometry
from ..zones.zone_drawing import EffectGeometries
from .kept_by_products import KeptByProducts
from .phenomenon_entries import PhenomenonEntry

R = TypeVar("R")


@dataclass
class Inputs:
    """The layers and the options that a dossier is made from."""

    phenomena: Layer
    walls: Layer | None = None
    site: Layer | None = None
    parcels: Layer | None = None
    buildings: Layer | None = None
    population: Layer | None = None
    polygons: str | None = None
    new_site: bool = False
    public: bool = False
    cell_size: float | None = None  # of the rasters, in m
    counting: CountingOptions = field(default_factory=CountingOptions)
    kind: str = "pprt"
    roads: Layer | None = None  # to draw; those whose people are counted are in `counting`
    per_phenomenon: bool = False  # whether a prevention plan has a map of each phenomenon
    sheet_scale: float = 2000.0  # the denominator of the cadastral sheets' scale
    stakes: Layer | None = None  # the assets of the siting rules
    equipment: EquipmentRecord = field(default_factory=EquipmentRecord)  # that of a site file
    zoning: Layer | None = None  # as the planners reworked it
    targets: Layer | None = None  # of domino effects, beside the sources
    neighbours: Layer | None = None  # those of a site file
    setbacks: Layer | None = None  # the flat-rate ones of a porter à connaissance

    @property
    def counts_people(self) -> bool:
        return self.population is not None or self.counting.counts

    @cached_property
    def parcels_with_references(self) -> Layer | None:
        return self.parcels and cadastre.with_references(self.parcels)


@dataclass
class Study:
    """The pipeline's results, and the layers that the sections get from them."""

    inputs: Inputs
    drawn: EffectGeometries
    zones: Layer
    sources: Layer  # the table of phenomena, with its geometries repaired
    result: PreventionPlan | HazardStudy | Notice  # by the kind of dossier
    caches: Caches | None = None
    caveats: list[Text] = field(default_factory=list)  # the warnings on the whole study, which its documents print
    remarks: list[Remark] = field(default_factory=list)  # every warning that its computing logged
    layers: dict[str, Layer] = field(default_factory=dict)  # by table name
    rasters: list[Raster] = field(default_factory=list)
    entries: list[PhenomenonEntry] = field(default_factory=list)
    changes: list[Block] = field(default_factory=list)  # since the last revision that was issued
    kept: KeptByProducts | None = None  # if it has caches

    def result_as(self, kind: type[R]) -> R:
        """The pipeline's result, for a section that belongs to one kind of dossier."""
        if not isinstance(self.result, kind):
            raise TypeError(f"a dossier of kind {self.kind} has no {kind.__name__}")
        return self.result

    @property
    def public(self) -> bool:
        return self.inputs.public

    @property
    def kind(self) -> str:
        return self.inputs.kind

    @property
    def effect_geometries(self) -> list[EffectGeometry[Any]]:
        """One for each phenomenon and effect."""
        return self.drawn.items
