"""The glossary of the maps, for the general public."""

from __future__ import annotations

from collections.abc import Collection

from ..messages.text import tr
from ..models.risk import notice_rules, rulebook


def glossary(groups: Collection[str], slow: bool) -> list[tuple[str, str]]:
    """The words that the maps use, each with its meaning."""
    entries = [
        (
            True,
            tr("Study perimeter"),
            tr("The ground that at least one of the accidents studied could reach with a regulatory threshold."),
        ),
        (
            "zoning" in groups,
            tr("Raw zoning"),
            tr(
                "The zones that follow from the hazard levels alone. The approved plan may draw others, and only its "
                "rules apply. Délaissement is an owner's right to have their property bought by the authorities."
            ),
        ),
        (
            "regulatory_zoning" in groups,
            tr("Regulatory zoning"),
            tr(
                "The zones of the plan, each with its rules. Expropriation is possible only in a sector that says so. "
                "So is délaissement, an owner's right to have their property bought by the authorities."
            ),
        ),
        ("setbacks" in groups, str(notice_rules.SETBACK), str(notice_rules.SETBACK_MEANING)),
        (
            "hazard" in groups,
            tr("Hazard levels"),
            tr(
                "Seven levels, from low (Fai) to very high plus (TF+). They combine how strong the effects would be "
                "at a place with how likely the accidents are."
            ),
        ),
        (
            True,
            tr("Intensities"),
            tr(
                "The worst that an accident could do to people at a place, however unlikely it is. Thermal effects are "
                "heat; overpressure is the blast of an explosion, whose indirect effects are injuries from broken "
                "glass; toxic effects come from breathing a gas or smoke."
            ),
        ),
        (
            slow,
            tr("Slow kinetics"),
            tr("An accident that leaves enough time to bring people to safety. It gets no hazard level."),
        ),
        (
            bool(rulebook.current().corrected),
            tr("Tables of the administration"),
            tr(
                "This study uses corrected tables, so a level or a zone may not follow the usual meaning that is "
                "given here. The calculation note lists each correction."
            ),
        ),
    ]
    return [(word, meaning) for used, word, meaning in entries if used]


def phenomena_terms() -> list[tuple[str, str]]:
    """The terms for phenomena and their zones, each with its meaning."""
    return [
        (
            tr("PhD"),
            tr(
                "A dangerous phenomenon: one of the accidents studied, such as a fire, an explosion or a leak of gas. "
                "Each has a number."
            ),
        ),
        (
            tr("Probability class"),
            tr("From A, more than once in 100 years, to E, less than once in 100,000 years."),
        ),
        (
            "SELS, SEL, SEI",
            tr(
                "The limits of three zones, from the accident outwards: very serious danger to life (SELS), serious "
                "danger to life (SEL), and injuries that may not heal (SEI). For explosives they are named Z2, Z3 and "
                "Z4; Z1 is worse still, and Z5 is that of broken glass."
            ),
        ),
    ]


def hazard_level_terms() -> dict[str, str]:
    """The meaning of each hazard level."""
    return {
        "TF+": tr("Very serious danger to life, from the least rare accidents."),
        "TF": tr("Very serious danger to life, from rarer accidents."),
        "F+": tr("Serious danger to life, from the least rare accidents; or very serious, from the rarest."),
        "F": tr("Serious danger to life, from rarer accidents."),
        "M+": tr("Lasting injuries, from the least rare accidents; or serious danger to life, from the rarest."),
        "M": tr("Lasting injuries, from rarer accidents."),
        "Fai": tr("Lasting injuries, from the rarest accidents; or injuries from broken glass."),
    }


def zoning_terms(has_plan: bool = False) -> dict[str, str]:
    """The meaning of each zone of the raw zoning. Beside a plan, land measures are left to its sectors."""
    terms = {
        "R": tr("No new building. Existing homes may be expropriated."),
        "r": tr("No new building, with a few exceptions. Owners may ask for their property to be bought."),
        "B": tr("Some building is allowed, if it protects people and brings few new ones."),
        "b": tr("Building is allowed, if it protects people."),
        "v": tr("No ban: protection is recommended."),
        "G": tr("The ground of the industrial site itself."),
    }
    if has_plan:
        terms.update(R=tr("No new building."), r=tr("No new building, with a few exceptions."))
    return terms
