"""Changes to Sphinx's search, which has no settings for these things."""

import re
from pathlib import Path

from sphinx.search.en import SearchEnglish

# The course writes "optimization" and "colour". A word is respelt if the site knows the result.
RESPELL = r"""
    const isKnown = (word) => Object.hasOwn(Search._index.terms, new Stemmer().stemWord(word));
    const spellings = [
      [/(?<=\w{2})is(?=e|ing|ation)/, "iz"], [/(?<=\w{2})yz/, "ys"], [/(?<=\w{3})or/, "our"],
      [/(?<=\w{3})er(?=s?$)/, "re"], [/(?<=\w{2}e)l(?=ed|ing)/, "ll"],
    ];
    query = query.replace(/\w+/g, (word) =>
      spellings.map((one) => word.toLowerCase().replace(...one))
        .find((other) => other !== word.toLowerCase() && isKnown(other)) ?? word);
    // A compound that the site knows is one term. Any other is searched for by its parts.
    splitQuery = (text) => (text.match(/[\p{L}\p{N}_]+([-+][\p{L}\p{N}_]+)*/gu) ?? [])
      .flatMap((word) => (isKnown(word.toLowerCase()) ? [word] : word.split(/[-+]/)));"""
CHANGES = {
    # In this theme, role="main" begins with a menu, which would be every snippet.
    """querySelector('[role="main"]')""": "querySelector('article')",
    # An index entry's anchor is empty, and so has no snippet.
    'id ? "#" + id : ""': '""',
    # A snippet must not give away a solution, a hint or the reply to a prediction.
    '[".headerlink", ': '["details", ".bwo-replies", ".bwo-work", ".headerlink", ',
    # A term with symbols, such as "(1+1)", may match a small part of a glossary's term.
    "entry.includes(queryLower) && queryLower.length >= entry.length / 2": (
        "entry.includes(queryLower) && (queryLower.length >= entry.length / 2 "
        "|| /[^a-z ]/.test(queryLower))"
    ),
    "  query: (query) => {": f"  query: (query) => {{{RESPELL}",
}


class WithCompounds(SearchEnglish):
    """Index a compound, such as "p-value" or "1+1", as a whole and by its parts."""

    def split(self, input: str) -> list[str]:
        return [*super().split(input), *re.findall(r"\w+(?:[-+]\w+)+", input)]


def mend_search(script: Path) -> None:
    text = script.read_text("utf-8")
    for old, new in CHANGES.items():
        assert old in text, f"Sphinx's search script no longer has: {old}"
        text = text.replace(old, new)
    script.write_text(text, encoding="utf-8")
