"""Any text as LaTeX that pdflatex sets literally, in ASCII."""

import re
import unicodedata

_LONGEST_WORD = 14

_TEXT = {
    **{char: "\\" + char for char in "#$%&_{}"},
    # Braces keep these from reading as an option of the command before, or joining a ligature.
    **{char: "{" + char + "}" for char in "[]*"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    '"': r"\textquotedbl{}",
    "`": r"\textasciigrave{}",
    **{
        char: f"\\{name}{{}}"
        for char, name in zip(
            "ßæÆœŒøØłŁđĐðÐþÞŋŊı…°§£€©®™«»¿¡–—‘’“”",
            "ss ae AE oe OE o O l L dj DJ dh DH th TH ng NG i ldots textdegree S pounds texteuro "
            "textcopyright textregistered texttrademark guillemotleft guillemotright "
            "textquestiondown textexclamdown textendash textemdash textquoteleft textquoteright "
            "textquotedblleft textquotedblright".split(),
            strict=True,
        )
    },
}
_MATH = {
    **dict(zip("−ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "-ABEZHIKMNOPTXo", strict=True)),
    **{char: f"_{digit}" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{char: f"^{mark}" for char, mark in zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻", "0123456789+-", strict=True)},
    **{
        char: "\\" + name
        for char, name in zip(
            "αβγδεζηθικλμµνξπρςστυφχψωΓΔΘΛΞΠΣΥΦΨΩ≤≥≠≈±×·→←↔↑↓∞",
            "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu mu nu xi pi rho "
            "varsigma sigma tau upsilon varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma "
            "Upsilon Phi Psi Omega leq geq neq approx pm times cdot rightarrow leftarrow "
            "leftrightarrow uparrow downarrow infty".split(),
            strict=True,
        )
    },
}
_ACCENTS = dict(
    zip(
        "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0323\u0326\u0327\u0328",
        "`'^~=u.\"rHvdcck",
        strict=True,
    )
)


def escape(text: str) -> str:
    r"""`text` for LaTeX. A character that pdflatex has no glyph for shows as its code point.

    >>> print(escape("R&D 50% kelp_bed"))
    R\&D 50\% kelp\_bed
    """
    words = re.split(r"\s+", unicodedata.normalize("NFC", text))
    return " ".join(map(_word, words))


def width(text: str) -> float:
    """A generous estimate of the width of `text`, in em."""
    return sum(map(_width, text))


def _word(word: str) -> str:
    glyphs = list(map(_glyph, word))
    if width(word) > _LONGEST_WORD * 0.6:  # let a long word break anywhere, not run off the page
        return r"\penalty500{}".join(glyphs)  # a space is the better place
    return re.sub(r"([-',])(?=\1)", r"\1{}", "".join(glyphs))


def _glyph(char: str) -> str:
    if char in _TEXT:
        return _TEXT[char]
    if char in _MATH:
        return rf"\ensuremath{{{_MATH[char]}}}"
    if " " <= char <= "~":
        return char
    letter, *marks = list(unicodedata.normalize("NFD", char))
    if marks and letter.isascii() and letter.isalpha() and set(marks) <= _ACCENTS.keys():
        for mark in marks:
            letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
        return letter
    return f"{{[U+{ord(char):04X}]}}"


def _width(char: str) -> float:
    if char in " .,:;'!()[]iljft":
        return 0.4
    if char.isascii() and char not in "mw" and (char.islower() or char.isdigit()):
        return 0.58
    if char.isspace() or not _glyph(char).startswith("{[U+"):
        return 1.1 if char in "MWÆŒ—…™→←↔" else 0.85
    return 5.5
