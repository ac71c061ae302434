"""The trade's words under which the toolbox finds an algorithm. Both languages hold at once, so none is translated."""

from __future__ import annotations

from ...engine.messages.text import fold

_EVERY = ("ICPE", "Seveso", "étude de dangers", "EDD", "risque technologique", "effectzones")
_GIVEN = ("FLUMilog", "Phast", "entrepôt", "distances d'effets")
_BY_ALGORITHM = {
    "study": ("PPRT", "PAC", "porter à connaissance", "enquête publique", "Sigalea"),
    "sitefile": ("PPRT",),
    "radii": (*_GIVEN, "rayons", "tampon", "buffer"),
    "drawn": _GIVEN,
    "importtable": (*_GIVEN, "Sigalea", "Excel", "CSV"),
    "fire": ("entrepôt", "warehouse", "1510", "FLUMilog", "flux thermique", "incendie", "stockage"),
    "pool": ("feu de nappe", "cuvette", "bac", "flux thermique"),
    "jet": ("feu torche", "jet enflammé"),
    "bleve": ("BLEVE", "boule de feu", "GPL"),
    "flashfire": ("UVCE", "VCE", "feu de nuage"),
    "cloud": ("UVCE", "VCE", "multi-énergie", "gaz"),
    "drift": ("UVCE", "VCE", "nuage dérivant"),
    "pyro": ("pyrotechnie", "poudre", "dépôt d'explosifs", "artifices"),
    "tnt": ("nitrate d'ammonium", "détonation", "surpression"),
    "burst": ("silo", "éclatement", "poussières"),
    "tank": ("bac", "réservoir", "GTDLI"),
    "toxic": ("dispersion", "ammoniac", "chlore"),
    "wallheight": ("entrepôt", "mur coupe-feu", "écran thermique", "merlon"),
    "wallshadows": ("merlon", "écran"),
    "siting": ("entrepôt", "warehouse", "1510", "implantation"),
    "envelopes": ("PPRT", "PPI"),
    "hazard": ("PPRT", "aléa", "Sigalea"),
    "zoning": ("PPRT", "expropriation", "délaissement", "urbanisme"),
    "stakes": ("PPRT", "enjeux", "cadastre", "parcelles"),
    "compare": ("PPRT",),
    "cnig": ("PPRT", "Géorisques", "COVADIS"),
    "gravity": ("MMR", "gravité", "criticité"),
    "maps": ("PPRT", "PDF", "imprimer", "mise en page"),
}


def of(algorithm: str) -> list[str]:
    """Also without their accents, which the toolbox does not ignore."""
    words = (*_BY_ALGORITHM.get(algorithm, ()), *_EVERY)
    return list(dict.fromkeys([*words, *(fold(word) for word in words if not word.isascii())]))
