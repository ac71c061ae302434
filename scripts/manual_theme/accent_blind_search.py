"""A search in which accents and plurals do not count: "perimetres" finds "Périmètre".

Sphinx's own stemmers keep accents. The index is made in Python and the query is read in JavaScript, so the rule is
written in both.
"""

from __future__ import annotations

import re
import unicodedata

from sphinx.search import SearchLanguage, en, fr


class _AccentBlindSearch(SearchLanguage):
    js_stemmer_code = r"""
var Stemmer = function () {
  this.stemWord = (word) =>
    word.toLowerCase().normalize("NFD").replace(/[\u0300-\u036f]/g, "")
      .replace(/œ/g, "oe").replace(/(.{3})[sx]$/, "$1");
};
"""

    def stem(self, word: str) -> str:
        plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFD", word.lower())).replace("œ", "oe")
        return re.sub("(.{3})[sx]$", r"\1", plain)


class EnglishSearch(_AccentBlindSearch):
    lang = "en"
    stopwords = en.SearchEnglish.stopwords


class FrenchSearch(_AccentBlindSearch):
    lang = "fr"
    stopwords = fr.SearchFrench.stopwords | {"a"}  # "à", typed without its accent
