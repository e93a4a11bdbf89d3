"""Changes to Sphinx's search script, which has no settings for these things."""

from pathlib import Path

# The course writes "optimization". A word with "is" is respelt only if the site knows the result.
RESPELL = """
    query = query.replace(/\\w+is(e[drs]?|ers|ing|ations?)\\b/gi, (word, ending) => {
      const other = `${word.slice(0, -ending.length - 1)}z${ending}`;
      const stem = new Stemmer().stemWord(other.toLowerCase());
      return Object.hasOwn(Search._index.terms, stem) ? other : word;
    });"""
CHANGES = {
    # In this theme, role="main" begins with a menu, which would be every snippet.
    """querySelector('[role="main"]')""": "querySelector('article')",
    # An index entry's anchor is empty, and so has no snippet.
    'id ? "#" + id : ""': '""',
    # A snippet must not give away a solution, a hint or the reply to a prediction.
    '[".headerlink", ': '["details", ".bwo-replies", ".bwo-work", ".headerlink", ',
    # The index of words has no symbols, so "(1+1)" may match a small part of a glossary's term.
    "entry.includes(queryLower) && queryLower.length >= entry.length / 2": (
        "entry.includes(queryLower) && (queryLower.length >= entry.length / 2 "
        "|| /[^a-z ]/.test(queryLower))"
    ),
    "  query: (query) => {": f"  query: (query) => {{{RESPELL}",
}


def mend_search(script: Path) -> None:
    text = script.read_text("utf-8")
    for old, new in CHANGES.items():
        assert old in text, f"Sphinx's search script no longer has: {old}"
        text = text.replace(old, new)
    script.write_text(text, encoding="utf-8")
