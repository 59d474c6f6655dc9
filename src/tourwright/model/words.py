"""The words of `words.toml`, in the form that titles are compared in."""

import re
import tomllib
import unicodedata
from importlib import resources

PLAIN_LETTERS = str.maketrans("ıł", "il")


def column_key(title: str) -> str:
    """Lower-case words without accents: "Preço_Total (€)" gives "preco total"."""
    title = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z]|ID)", " ", title[:200])
    letters = "".join(c for c in unicodedata.normalize("NFKD", title) if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+", letters.casefold().translate(PLAIN_LETTERS)))


def _keys(text: str) -> tuple[str, ...]:
    return tuple(map(column_key, text.split()))


LANGUAGES = {
    language: {kind: _keys(text) for kind, text in kinds.items()}
    for language, kinds in tomllib.loads(
        (resources.files(__package__) / "words.toml").read_text("utf-8")
    ).items()
}
WORDS = {
    kind: tuple(dict.fromkeys(word for words in LANGUAGES.values() for word in words.get(kind, ())))
    for kind in set().union(*LANGUAGES.values())
}


def mentions(title: str, kind: str) -> bool:
    """Whether a title is a word of this kind, or has one among its few."""
    key = column_key(title)
    return key.count(" ") < 4 and any(has_word(key, word) for word in WORDS[kind])


def has_word(key: str, word: str) -> bool:
    """Chinese and Japanese have no spaces between their words."""
    return word in key if word >= "\u3000" else f" {word} " in f" {key} "
