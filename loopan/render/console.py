"""Text for a console that cannot show every character, such as one with code page 1252."""

import sys
import unicodedata

_PLAIN = {
    **{"−": "-", "–": "-", "─": "-", "×": "x", "·": "*", "±": "+/-", "≈": "~", "…": "..."},
    **{"→": "->", "←": "<-", "≤": "<=", "≥": ">=", "≠": "!=", "“": '"', "”": '"', "’": "'"},
}


def encodable(text: str) -> str:
    """`text`, with plain stand-ins for the characters that standard output would refuse."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    refused = (character for character in set(text) if not _fits(character, encoding))
    return text.translate({ord(character): _stand_in(character) for character in refused})


def _fits(character: str, encoding: str) -> bool:
    try:
        character.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _stand_in(character: str) -> str:
    """A Greek letter is spelt out. Any other is given by its code, so that no two names merge."""
    if character in _PLAIN:
        return _PLAIN[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", case, "LETTER", name]:
            name = name.replace("LAMDA", "LAMBDA")
            return name.title() if case == "CAPITAL" else name.lower()
    return character.encode("ascii", "backslashreplace").decode()
