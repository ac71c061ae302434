"""A parcel's commune, section and number, from wherever its cadastre keeps them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from ..geometry.layers import Field, Layer
from ..geometry.type_aliases import Row
from ..inputs.numbers import as_text
from ..messages.log import Log
from ..messages.text import fold, tr

# Folded names: Etalab's, EDIGEO's, IGN's, the Cadastre plugin's and the land registry's (MAJIC).
SECTION = ("section", "ccosec")
NUMBER = ("numero", "num parcel", "dnupla", "parcelle")
_COLUMNS = {
    "id": ("id", "idu", "geo parcelle", "geo parcel", "idpar", "id par", "id parcelle", "id parcell", "parcelle"),
    "commune": ("code arr", "commune", "code insee", "insee", "insee com", "code com", "ccocom"),
    "department": ("code dep", "ccodep", "departement"),
    "prefix": ("prefixe", "com abs", "ccopre"),
    "section": SECTION,
    "number": NUMBER,
}
COMMUNE_NAME = "nom_com"
_COMMUNE_NAMES = ("nom com", "nom commune", "libcom")
# The columns that reveal neither an owner nor a use.
PUBLIC_COLUMNS = frozenset(
    {"feuille", "contenance", *_COMMUNE_NAMES, *(name for names in _COLUMNS.values() for name in names)}
)

_DEPARTMENT = r"\d\d|2[AB]"
# 14 characters; 12 in EDIGEO, without the department; 15 in the Cadastre plugin, with the tax office; 19 with a year.
_ID = re.compile(rf"(?:(?:\d{{4}}(?=.{{15}}$))?({_DEPARTMENT})\d?)?(\d{{3}})(\d{{3}})([0A-Z][A-Z]|\d\d)(\d{{4}})")
_SHEET = re.compile(rf"(?<![0-9A-Z])({_DEPARTMENT})?(\d{{3}})(\d{{3}})([0A-Z][A-Z]|\d\d)\d\d(?![0-9A-Z])")


class ParcelReference(NamedTuple):
    """A parcel's cadastral reference. Unknown parts are None."""

    commune: str | None  # the INSEE code; its last three digits alone where the department is not known
    section: str | None  # without leading zeros, like the number
    number: str | None
    id: str | None  # of 14 characters


@lru_cache(maxsize=64)
def _columns(columns: tuple[str, ...]) -> dict[str, list[str]]:
    return {part: [c for name in names for c in columns if fold(c) == name] for part, names in _COLUMNS.items()}


def _unpadded(text: str | None) -> str | None:
    return re.sub(r"^0+(?=.)", "", text) if text else None


def parcel_reference(row: Row) -> ParcelReference:
    """The cadastral reference found in a parcel's columns.

    >>> parcel_reference({"IDU": "9990000B0012", "CODE_DEP": "01"})
    ParcelReference(commune='01999', section='B', number='12', id='019990000B0012')
    """
    cells = {
        part: [text for column in columns if row[column] is not None and (text := as_text(row[column]).strip())]
        for part, columns in _columns(tuple(row)).items()
    }
    department = next((t.upper().zfill(2)[:2] for t in cells["department"] if re.fullmatch(r"\d{1,3}|2[ABab]", t)), "")
    codes = [t.upper() for t in cells["commune"] if re.fullmatch(r"\d{1,5}|2[ABab]\d{3}", t) and t.strip("0")]
    commune = codes[0].zfill(5 if len(codes[0]) > 3 else 3) if codes else ""
    department = department or next((code.zfill(5)[:2] for code in codes if len(code) > 3), "")
    prefix = next((text.zfill(3) for text in cells["prefix"]), None)
    section, number = (next(iter(cells[part]), None) for part in ("section", "number"))
    ids = [found for text in cells["id"] if (found := _ID.fullmatch(text.upper()))]
    # Any long number looks like the id of a parcel in a numbered section, as Alsace and Moselle have.
    ids = [found for found in ids if not found[4].isdigit() or _is_numbered(found, row)]
    if ids:
        found = max(ids, key=lambda found: bool(found[1]))
        commune, prefix, section, number = (found[1] or department) + found[2], found[3], found[4], found[5]
    elif commune and len(commune) < 5:
        commune = department + commune[-3:]
    whole = f"{commune}{prefix}{section.upper().zfill(2)}{number.zfill(4)}" if prefix and section and number else ""
    return ParcelReference(
        commune or next((text for text in cells["commune"] if text.strip("0")), None),
        _unpadded(section),
        _unpadded(number),
        whole if len(commune) == 5 and len(whole) == 14 and _ID.fullmatch(whole) else None,
    )


def _is_numbered(found: re.Match[str], row: Row) -> bool:
    return found[1] in ("57", "67", "68") or any(fold(column) in ("idu", "geo parcelle") for column in row)


def parse_sheet_name(name: str) -> Row:
    """The commune, prefix and section found in the name of a cadastral sheet's file or folder.

    >>> parse_sheet_name("edigeo-75103000AO01.tar.bz2")
    {'commune': '75103', 'prefixe': '000', 'section': 'AO'}
    """
    found = list(_SHEET.finditer(name.upper()))
    if not found:
        return {}
    best = max(reversed(found), key=lambda sheet: bool(sheet[1]))
    return {"commune": (best[1] or "") + best[2], "prefixe": best[3], "section": best[4]}


def with_department(parcels: Layer, path: str) -> Layer:
    """Add `code_dep` from the file's path, as an EDIGEO sheet does not store its department."""
    communes = re.findall(rf"(?<![0-9A-Z])({_DEPARTMENT})(\d{{3}})(?:\d{{3}}\w{{4}})?(?![0-9A-Z])", path.upper())
    departments = {commune: department for department, commune in communes}
    if "IDU" not in parcels.columns or _columns(tuple(parcels.columns))["department"]:
        return parcels
    found = [departments.get(idu[:3]) if len(idu := str(row["IDU"])) == 12 else None for row in parcels.rows]
    if not any(found):
        return parcels
    rows = [{**row, "code_dep": department} for row, department in zip(parcels.rows, found)]
    return replace(parcels, fields=[*parcels.fields, Field("code_dep")], rows=rows)


def with_references(layer: Layer) -> Layer:
    """Add the missing columns among id, commune, section and numero, derived from the other columns."""
    taken, columns = {fold(column) for column in layer.columns}, _columns(tuple(layer.columns))
    missing = {name: place for place, name in enumerate(("commune", "section", "numero", "id")) if name not in taken}
    ids = (as_text(row[column]) for column in columns["id"] for row in layer.rows if row[column] is not None)
    if not missing or not (columns["section"] or any(_ID.fullmatch(text.strip().upper()) for text in ids)):
        return layer
    found = [parcel_reference(row) for row in layer.rows]
    if not any(own.section and own.number for own in found):
        return layer
    added = {name: place for name, place in missing.items() if any(own[place] for own in found)}
    rows = [{**row, **{name: own[place] for name, place in added.items()}} for row, own in zip(layer.rows, found)]
    return replace(layer, fields=[*layer.fields, *map(Field, added)], rows=rows)


def commune_names(parcels: Layer) -> list[str | None]:
    """For each parcel, its commune's name, else its code."""
    columns = [c for name in (*_COMMUNE_NAMES, "commune") for c in parcels.columns if fold(c) == name]
    found = (next((as_text(row[column]).strip() for column in columns if row[column]), None) for row in parcels.rows)
    return [name.zfill(5) if name and len(name) == 4 and name.isdigit() else name for name in found]


def with_commune_names(parcels: Layer, communes: Sequence[Layer]) -> Layer:
    """Add each commune's name from the layers of communes (Etalab: `id`, `nom`; EDIGEO: `IDU`, `TEX2`)."""
    rows = [{fold(name): value for name, value in row.items()} for layer in communes for row in layer.rows]
    names = {str(row.get("id") or row.get("idu")): row.get("nom") or row.get("tex2") for row in rows}
    codes = commune_names(parcels)
    found = [code and (names.get(code) or names.get(code[-3:])) for code in codes]
    if not any(found) or COMMUNE_NAME in map(str.lower, parcels.columns):
        return parcels
    named = [{**row, COMMUNE_NAME: name or None} for row, name in zip(parcels.rows, found)]
    return replace(parcels, fields=[*parcels.fields, Field(COMMUNE_NAME)], rows=named)


def report_references(parcels: Layer, log: Log) -> None:
    """Warn of parcels whose cadastral reference is missing or incomplete."""
    found = [parcel_reference(row) for row in parcels.rows]
    if found and not any(own.number for own in found):
        log.warn(
            tr(
                "{layer}: no cadastral reference was found. Parcels need an id of 14 characters (id, IDU or "
                "geo_parcelle), or the columns commune, section and numero.",
                layer=parcels.name,
            )
        )
    elif count := sum(not (own.commune and own.section and own.number) for own in found):
        log.warn(
            tr(
                "{layer}: parcels whose commune, section or number is not known: {count}",
                layer=parcels.name,
                count=count,
            )
        )
