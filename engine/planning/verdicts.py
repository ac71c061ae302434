"""The rows of the siting rules as plain sentences."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from ..geometry.type_aliases import Row
from ..messages.text import Text
from ..models.risk import siting as rules
from ..schemas import SITING_REASONS, SITING_RULES, SITING_STATUSES
from .site_overrun import side_in_words
from .siting_results import zone_in_words

NOT_A_PROOF = Text(
    "Zones computed by this plugin do not prove that a warehouse complies. The arrêté of 11 April 2017 asks for "
    "distances at least equal to FLUMilog's, where the building is within that program's range. A rule that is met "
    "here must be confirmed with those distances."
)


@dataclass(frozen=True)
class Verdict:
    """One rule for one phenomenon. `rule` is a key of `SITING_RULES`; `status` is breached, unchecked or met."""

    phenomenon: str
    rule: str
    status: str
    sentence: Text
    beyond_m: float = 0.0  # how far the zone leaves the site
    subject: tuple[object, ...] = ()  # then the zone, the asset and the side that the sentence names


@dataclass
class Finding:
    """A sentence, the phenomena that it holds for, and those of which the same is true with a shorter distance."""

    status: str
    sentence: Text
    phenomena: list[str] = field(default_factory=list)
    shorter: list[str] = field(default_factory=list)


def merged(found: Iterable[Verdict], parents: Mapping[str, str]) -> list[Finding]:
    """Each sentence once. The fires of a warehouse, in `parents`, that leave the site alike share the farthest's."""
    alike: dict[object, list[Verdict]] = {}
    for verdict in found:
        sentence: object = str(verdict.sentence)
        if verdict.beyond_m and verdict.phenomenon in parents:
            sentence = (parents[verdict.phenomenon], verdict.rule, verdict.subject)
        alike.setdefault((verdict.status, sentence), []).append(verdict)
    findings = []
    for group in alike.values():
        farthest = max(group, key=lambda verdict: verdict.beyond_m)
        finding = Finding(farthest.status, farthest.sentence)
        for verdict in group:
            is_same = str(verdict.sentence) == str(farthest.sentence)
            (finding.phenomena if is_same else finding.shorter).append(verdict.phenomenon)
        findings.append(finding)
    return findings


def verdicts(rows: Iterable[Row]) -> list[Verdict]:
    """The verdicts of the rows of a siting layer: those breached, then those unchecked, then those met.

    The rules that lack an asset make one verdict for each phenomenon, under the first of them. The rule of 20 m
    makes one too, for the cell that is nearest to the boundary.
    """
    found, lacking = [], dict[str, list[str]]()
    for row in _with_nearest_cells(list(rows)):
        if row["reason"] == "no_stake":
            lacking.setdefault(row["phenomenon"], []).append(row["rule"])
        else:
            beyond_m = row["beyond_m"] or 0.0
            subject = (row["zone"], row["stake"], str(side_in_words(row["azimuth"]))) if beyond_m else ()
            found.append(Verdict(row["phenomenon"], row["rule"], row["status"], sentence_of(row), beyond_m, subject))
    for name, kinds in lacking.items():
        labels = [SITING_RULES[kind] for kind in dict.fromkeys(kinds)]
        sentence = Text("No asset of these kinds was given: {kinds}", kinds=_Listed(labels))
        found.append(Verdict(name, kinds[0], "unchecked", sentence))
    return sorted(found, key=lambda verdict: list(SITING_STATUSES).index(verdict.status))


def _with_nearest_cells(rows: list[Row]) -> list[Row]:
    """The rows, with only the nearest cell of each phenomenon for each outcome of the rule of 20 m."""
    cells = [row for row in rows if row["rule"] == "setback" and row["distance_m"] is not None]
    nearest: dict[tuple[str, str], Row] = {}
    for row in sorted(cells, key=lambda row: (row["distance_m"], len(row["stake"]))):
        nearest.setdefault((row["phenomenon"], row["status"]), row)
    dropped = set(map(id, cells)) - set(map(id, nearest.values()))
    return [row for row in rows if id(row) not in dropped]


@dataclass
class _Listed:
    """Labels that hold commas, joined in the language of the moment."""

    labels: list[Text | str]

    def __str__(self) -> str:
        return " ; ".join(map(str, self.labels))


def sentence_of(row: Row) -> Text:
    """What one row says, such as: 8 kW/m² leaves the site by 7 m, on the south."""
    rule, zone = row["rule"], zone_in_words(row["zone"])
    if rule == "setback" and row["beyond_m"]:
        return _setback_sentence(row)
    if row["stake"]:
        return _asset_sentence(row)
    if row["status"] == "unchecked":
        subject = Text("{name}: {detail}", name=zone, detail=SITING_RULES[rule]) if zone else SITING_RULES[rule]
        return Text("Not checked, {rule}: {reason}", rule=subject, reason=SITING_REASONS[row["reason"]])
    if row["status"] == "breached":
        return _overrun_sentence(zone, row)
    if rule in (rules.SITE, "setback"):
        return Text("{zone} stays on the site", zone=zone or zone_in_words("SEL"))
    if zone:
        return Text("{zone} reaches no asset of the kind “{kind}”", zone=zone, kind=SITING_RULES[rule])
    return Text("No zone reaches an asset of the kind “{kind}”", kind=SITING_RULES[rule])


def _overrun_sentence(zone: str | None, row: Row) -> Text:
    side = side_in_words(row["azimuth"])
    return Text("{zone} leaves the site by {distance} m, {side}", zone=zone, distance=row["beyond_m"], side=side)


def _setback_sentence(row: Row) -> Text:
    overrun = _overrun_sentence(zone_in_words("SEL"), row)
    values = {"overrun": overrun, "building": row["stake"], "distance": row["distance_m"]}
    if row["status"] == "breached":
        return Text("{overrun}, and {building} stands {distance} m from the boundary, in place of 20 m", **values)
    if row["status"] == "met":
        return Text("{overrun}, but {building} stands {distance} m from the boundary, so at least 20 m", **values)
    return Text("{overrun}, and the outline of the building is not known", overrun=overrun)


def _asset_sentence(row: Row) -> Text:
    values = {"zone": zone_in_words(row["zone"]), "asset": row["stake"], "kind": SITING_RULES[row["rule"]]}
    if row["status"] == "met":
        sentence = Text("{asset} ({kind}) may stand in {zone}", **values)
    else:
        sentence = Text("{zone} reaches {asset} ({kind})", **values)
    if row["reason"] in (None, "computed"):
        return sentence
    return Text("{name}: {detail}", name=sentence, detail=SITING_REASONS[row["reason"]])
