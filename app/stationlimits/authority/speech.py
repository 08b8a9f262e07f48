"""Names as they are spoken over the radio: phonetic letters and single digits."""

import string

_LETTERS = (
    "Alpha Bravo Charlie Delta Echo Foxtrot Golf Hotel India Juliet Kilo Lima Mike November Oscar Papa "
    "Quebec Romeo Sierra Tango Uniform Victor Whiskey X-ray Yankee Zulu"
)
_DIGITS = "Zero One Two Three Four Five Six Seven Eight Nine"
_WORDS = {
    **dict(zip(string.ascii_uppercase, _LETTERS.split(), strict=True)),
    **dict(zip(string.digits, _DIGITS.split(), strict=True)),
    ".": "point",
    "-": "dash",
    "/": "slash",
}
_SHORT_WORDS = {"BAY", "END", "NEW", "OLD", "UP"}


def phonetic(name: str) -> str:
    """WD2 is Whiskey Delta Two. A plain word, such as LOOP, is left to be read as one."""
    return " ".join(part.title() if _is_word(part) else _spelt(part) for part in name.split())


def spoken(name: str) -> str:
    """A name with its phonetic form after it, unless they read the same."""
    words = phonetic(name)
    return name if words.casefold() == name.casefold() else f"{name} ({words})"


def _is_word(part: str) -> bool:
    sayable = len(part) > 3 and (any(vowel in part.upper() for vowel in "AEIOUY") or not part.isascii())
    return part.isalpha() and (sayable or part.upper() in _SHORT_WORDS)


def _spelt(part: str) -> str:
    return " ".join(_WORDS.get(letter.upper(), letter) for letter in part)
