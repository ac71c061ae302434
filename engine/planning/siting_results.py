"""The results of the siting rules: their fields and stored words, and how they are told."""

from __future__ import annotations

from collections import defaultdict

from ..geometry.kinds import Row
from ..geometry.layers import Field, Layer, Schema
from ..inputs.thresholds import NAMED_LEVELS
from ..messages.content import Table
from ..messages.text import Text, show, some, tr
from ..models.risk import siting
from ..schemas import DISTANCE, PHENOMENON, ZONE

RULES = {
    siting.SITE: Text("beyond the site"),
    **{option.value: option.label for option in siting.KIND.options},
    "setback": Text("walls 20 m from the boundary"),
    "flumilog": Text("distances at least FLUMilog's"),
    "head_count": Text("head count of art. 18"),
}
STATUSES = {"breached": Text("breached"), "unchecked": Text("unchecked"), "met": Text("met")}
REASONS = {
    "no_stake": Text("no stake of this kind was given"),
    "no_zone": Text("this zone is missing, though a higher threshold is reached"),
    "no_outline": Text("SOURCES does not hold the outline of the building"),
    "no_staff": Text("allowed only with few or no staff, and the column staff is empty"),
    "no_people": Text("no population was given"),
    "staff": Text("allowed only with fewer staff"),
    "other_donor": Text("not the donor of this phenomenon, so taken as a2"),
    "stays": Text("5 kW/m² stays on the site"),
    "computed": Text("zones computed by this plugin do not show compliance: FLUMilog's are required"),
    "given": Text("the plugin cannot tell whether the distances given are FLUMilog's"),
}
SITING = Schema(
    "siting",
    Text("Siting rules"),
    "MultiPolygon",
    (
        PHENOMENON,
        ZONE,
        Field("rule", str, Text("Rule"), values=RULES),
        Field("stake", str, Text("Stake")),
        Field("status", str, Text("Result"), values=STATUSES),
        Field("reason", str, Text("Reason"), values=REASONS),
        DISTANCE,
    ),
)
SITING_COUNTS = Schema(
    "sitingcounts",
    Text("People outside the site (art. 18)"),
    "",
    (
        PHENOMENON,
        ZONE,
        Field("people", float, Text("People in this zone alone")),
        Field("within", float, Text("With the zones inside it")),
    ),
)
_TINTS = {"breached": "#f4b6b6", "unchecked": "#fbe9b7"}
_FLUXES = {level.zone: level.kw_m2 for level in NAMED_LEVELS}


def rule_title(row: Row) -> str:
    zone = f"{show(_FLUXES[row['zone']])} kW/m²" if row["zone"] in _FLUXES else row["zone"]
    return tr("{name}: {detail}", name=zone, detail=RULES[row["rule"]]) if zone else str(RULES[row["rule"]])


def remarks(result: Layer) -> list[str]:
    """A sentence for each rule that is breached, and for each cause that leaves rules unchecked."""
    breaches, doubts = defaultdict(list), defaultdict(list)
    for row in result.rows:
        if row["status"] == "breached":
            stake = f" ({row['stake']})" if row["stake"] else ""
            breaches[rule_title(row)].append(row["phenomenon"] + stake)
        elif row["status"] == "unchecked":
            doubts[row["reason"]].append(str(RULES[row["rule"]]))
    return [
        *(tr("Breached, {rule}. By {names}", rule=rule, names=some(names)) for rule, names in breaches.items()),
        *(tr("Unchecked: {names} ({why}).", names=some(names, 30), why=REASONS[why]) for why, names in doubts.items()),
    ]


def tables(result: Layer, counts: Layer) -> list[Table]:
    """The rules of each phenomenon, breaches first; then the head counts."""
    groups: dict[str, dict[tuple[str, str, str], list[str]]] = defaultdict(lambda: defaultdict(list))
    for row in result.rows:
        stake = row["stake"] if row["distance_m"] is None else f"{row['stake']} ({show(row['distance_m'])} m)"
        groups[row["phenomenon"]][row["status"], rule_title(row), row["reason"]] += [stake] if stake else []
    found = []
    tints: dict[object, str] = {str(STATUSES[status]): tint for status, tint in _TINTS.items()}
    for name, rules in groups.items():
        lines: list[list[object]] = [
            [rule, str(STATUSES[status]), some(stakes, 30), show(REASONS.get(reason))]
            for wanted in STATUSES
            for (status, rule, reason), stakes in rules.items()
            if status == wanted
        ]
        colours = {(place, 1): tints[line[1]] for place, line in enumerate(lines) if line[1] in tints}
        found.append(Table(name, [tr("Rule"), tr("Result"), tr("Stake"), tr("Reason")], lines, colours))
    if counts.rows:
        lines = [[tr("unchecked") if row[c] is None else row[c] for c in counts.columns] for row in counts.rows]
        found.append(Table(str(SITING_COUNTS.title), [str(field.label) for field in counts.fields], lines))
    return found
