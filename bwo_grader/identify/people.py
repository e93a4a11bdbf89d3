"""The people of a class, and which of them an id, a name or a sender could mean."""

import re
import unicodedata
from typing import NamedTuple

_UNACCENTED = str.maketrans("øłđı", "oldi")  # Unicode does not decompose these letters


class Person(NamedTuple):
    """A row of the class list. ``ids`` holds everything that identifies them, in lower case."""

    id: str
    name: str
    ids: frozenset[str]
    number: str = ""  # Moodle's or Canvas's own number for them
    line: int = 0


class Sender(NamedTuple):
    """The person who, according to the download, handed in a file. Any part may be ""."""

    id: str = ""
    name: str = ""
    number: str = ""  # the platform's own number for them

    @property
    def is_known(self) -> bool:
        """Whether the download says anything about the sender."""
        return bool(self.id or self.name or self.number)


def bare_letters(text: str) -> str:
    """Return just the letters and digits, with no accents or capitals."""
    lower = text.casefold().translate(_UNACCENTED)
    decomposed = unicodedata.normalize("NFKD", lower)
    return "".join(character for character in decomposed if character.isalnum())


def is_called(full_name: str, name: str) -> bool:
    """Say whether ``name`` is the full name, begun at any word, with or without its spaces."""
    wanted = bare_letters(name)
    if not wanted:
        return False
    words = [bare_letters(word) for word in re.split(r"[\s,]+", full_name)]
    rotations = ["".join(words[i:] + words[:i]) for i in range(len(words))]
    return wanted in rotations


def with_name(people: list[Person], name: str) -> list[Person]:
    """Return everyone who has this name."""
    return [person for person in people if is_called(person.name, name)]


def with_id(people: list[Person], id: str) -> list[Person]:
    """Return whoever has this as their main id, or else as another of their ids."""
    wanted = id.casefold().removeprefix("#")
    by_main_id = [person for person in people if person.id.casefold() == wanted]
    by_any_id = [person for person in people if wanted in person.ids]
    return by_main_id or by_any_id


def with_number(people: list[Person], number: str) -> list[Person]:
    """Return whoever has this number on the platform."""
    return [person for person in people if person.number and person.number == number]


def has_id_like(person: Person, text: str) -> bool:
    """Say whether the text is one of the person's ids, apart from accents and punctuation."""
    return bare_letters(text) in {bare_letters(id) for id in person.ids}


def could_be(people: list[Person], sender: Sender) -> list[Person]:
    """Return everyone who fits all that the platform says of a sender."""
    if sender.id:
        return with_id(people, sender.id) or with_name(people, sender.id)

    # In Moodle's anonymous worksheet, a person's id is a pseudonym such as "Participant 501".
    pseudonym = sender.name + sender.number
    anonymous = [person for person in people if person.number and has_id_like(person, pseudonym)]
    if anonymous:
        return anonymous
    namesakes = with_name(people, sender.name)
    return with_number(namesakes, sender.number) or namesakes


def names_agree(one: str, other: str) -> bool:
    """Say whether two names can be one person's. A missing name agrees with every name."""
    if not one.strip() or not other.strip():
        return True
    shared_words = _words(one) & _words(other)
    return bool(shared_words) or is_called(one, other) or is_called(other, one)


def _words(name: str) -> set[str]:
    return {bare_letters(word) for word in name.split()}
