"""The two rows of one accident, which share its id or its event: a fireball or a flash fire, and its blast."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from typing import Protocol

from ..inputs.declarations import Values
from ..messages.text import Text
from ..models.gases import clouds, flashfire
from ..models.model import Model, Outcome
from ..models.overpressure import burst, cloud
from ..models.thermal import bleve

_REQUESTS: set[Text] = {bleve.NO_BLAST, flashfire.NO_BLAST}
# For each model, the request of another that it meets, if both follow one event of one item of equipment.
_MEETS = {burst.MODEL.name: bleve.NO_BLAST, cloud.MODEL.name: flashfire.NO_BLAST, flashfire.MODEL.name: clouds.NO_BURNS}


class _Phenomenon(Protocol):
    @property
    def id(self) -> str: ...
    @property
    def parent(self) -> str | None: ...
    @property
    def event(self) -> str | None: ...
    @property
    def model(self) -> Model: ...
    @property
    def values(self) -> Values: ...
    @property
    def outcome(self) -> Outcome: ...


def paired_outcomes(phenomena: Sequence[_Phenomenon], event_models: Collection[str] = ()) -> list[Outcome]:
    """A fire that has its blast no longer asks for it. A fireball's blast is warned of if it is that of a gas.

    `event_models` are those of their event's accidents, where some of these are not among the phenomena.
    """
    met_elsewhere = {_MEETS[name] for name in event_models if name in _MEETS}
    fireballs = {phenomenon.id for phenomenon in phenomena if phenomenon.model is bleve.MODEL}
    blasts = {phenomenon.id for phenomenon in phenomena if phenomenon.outcome.effect == "overpressure"}
    met: dict[object, set[Text]] = {}
    for phenomenon in phenomena:
        if phenomenon.parent and phenomenon.model.name in _MEETS:
            met.setdefault((phenomenon.parent, phenomenon.event), set()).add(_MEETS[phenomenon.model.name])
    paired = []
    for phenomenon in phenomena:
        outcome = phenomenon.outcome  # rows of the same inputs share it, so it is copied
        if phenomenon.parent:
            outcome = _without(outcome, met.get((phenomenon.parent, phenomenon.event), set()) | met_elsewhere)
        if phenomenon.id in blasts and not _REQUESTS.isdisjoint(outcome.remarks):
            outcome = _without(outcome, _REQUESTS)
        elif phenomenon.id in fireballs and _is_gas_by_default(phenomenon):
            outcome = replace(outcome, cautions=list(dict.fromkeys([*outcome.cautions, burst.GAS_ALONE])))
        paired.append(outcome)
    return paired


def _without(outcome: Outcome, requests: set[Text]) -> Outcome:
    remarks = [remark for remark in outcome.remarks if remark not in requests]
    return replace(outcome, remarks=remarks, cautions=[text for text in outcome.cautions if text not in requests])


def _is_gas_by_default(phenomenon: _Phenomenon) -> bool:
    return phenomenon.model is burst.MODEL and "state" not in phenomenon.values.taken
