"""Writes an address as people do. Nothing here comes from the product's own tables of spellings."""

import random
import re
import unicodedata
from dataclasses import dataclass, replace

ABBREVIATIONS = {
    "strasse": ("str.", "str", "straße"),
    "straße": ("str.", "str", "strasse"),
    "gasse": ("g.",),
    "platz": ("pl.",),
    "sankt": ("st.",),
    "doktor": ("dr.",),
    "rua": ("r.", "r"),
    "doutor": ("dr.", "dr"),
    "avenida": ("av.", "avda."),
    "avenue": ("av.", "ave", "av"),
    "avinguda": ("av.", "avda.", "avgda."),
    "boulevard": ("bd", "blvd.", "boul."),
    "rue": ("r.",),
    "route": ("rte",),
    "chemin": ("ch.", "chem."),
    "place": ("pl.",),
    "plaça": ("pl.", "pça."),
    "carrer": ("c/", "c."),
    "carretera": ("ctra.",),
    "saint": ("st", "st."),
    "sant": ("st.",),
    "mossèn": ("mn.",),
    "maréchal": ("mal",),
}
KEYBOARD = ("qwertzuiop", "asdfghjkl", "yxcvbnm")
TRANSLITERATIONS = str.maketrans(
    {"ä": "ae", "ö": "oe", "ü": "ue", "Ä": "Ae", "Ö": "Oe", "Ü": "Ue", "ß": "ss"}
)
LAYOUTS = (
    "{number} {street}, {town}",
    "{town}, {street} {number}",
    "{postcode} {town} {street} {number}",
    "{number}, {street} {postcode} {town}",
    "{street} Nr. {number} {town}",
)


@dataclass(frozen=True)
class Written:
    street: str
    number: str
    postcode: str
    town: str
    layout: str = "{street} {number}, {postcode} {town}"

    def __str__(self) -> str:
        return " ".join(self.layout.format(**vars(self)).split()).strip(" ,")


def abbreviated(address: Written, draw: random.Random) -> Written:
    street = address.street
    for word, short in ABBREVIATIONS.items():
        start = "" if word in ("strasse", "straße", "gasse", "platz") else r"\b"
        street = re.sub(rf"{start}{word}\b", draw.choice(short), street, flags=re.I)
    return replace(address, street=street)


def unaccented(address: Written, draw: random.Random) -> Written:
    """And in capitals, or without any."""
    transliterate, case = draw.random() < 0.5, draw.choice((str, str.upper, str.lower))

    def plain(text: str) -> str:
        text = unicodedata.normalize("NFD", text.translate(TRANSLITERATIONS) if transliterate else text)
        return case("".join(letter for letter in text if not unicodedata.combining(letter)))

    return replace(address, street=plain(address.street), town=plain(address.town))


def reordered(address: Written, draw: random.Random) -> Written:
    """The parts of the address, and at times the words of its street."""
    first, _, rest = address.street.partition(" ")
    street = f"{rest} {first}" if rest and draw.random() < 0.3 else address.street
    return replace(address, street=street, layout=draw.choice(LAYOUTS))


def recompounded(address: Written, draw: random.Random) -> Written:
    if re.search(r"[ -]", address.street):
        return replace(address, street=re.sub(r"[ -]", draw.choice(("", " ", "-")), address.street))
    joint = draw.choice(" -")
    return replace(
        address, street=re.sub(r"(?<=.)(strasse|straße|gasse|weg|platz)$", rf"{joint}\1", address.street)
    )


def renumbered(address: Written, draw: random.Random) -> Written:
    number = re.sub(
        r"(\d) ?([a-zA-Z])$",
        lambda found: found[1] + draw.choice(("", " ", "-")) + found[2].upper(),
        address.number,
    )
    return replace(
        address, number=number.replace("-", draw.choice((" - ", "–"))) if number[-1].isdigit() else number
    )


def mistyped(address: Written, draw: random.Random) -> Written:
    """One letter of the street or the town is lost, doubled, swapped with the next, or hit beside its key."""
    part = "town" if address.town and draw.random() < 0.2 else "street"
    text = getattr(address, part)
    at = draw.choice([at for at, letter in enumerate(text) if letter.isalpha()])
    row = next((row for row in KEYBOARD if text[at].lower() in row), "ee")
    place = row.find(text[at].lower())
    missed = row[place - 1 if place > 0 else 1]
    middle = draw.choice(
        (
            text[at + 1 : at + 2],
            text[at] + text[at : at + 2],
            text[at : at + 2][::-1],
            missed + text[at + 1 : at + 2],
        )
    )
    return replace(address, **{part: text[:at] + middle + text[at + 2 :]})


def in_every_way(address: Written, draw: random.Random) -> Written:
    """Each way has an even chance."""
    for way in (recompounded, abbreviated, renumbered, unaccented, reordered, mistyped):
        address = way(address, draw) if draw.random() < 0.5 else address
    return address
