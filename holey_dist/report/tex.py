"""Escapes any text, so that LaTeX prints it and never takes a part of it for a command."""

import unicodedata

SIGNS = (
    {sign: f"\\{sign}" for sign in "&%#{}"}
    | {sign: f"\\texttt{{\\char{ord(sign)}}}" for sign in '$_\\^~"'}
    | {sign: f"${sign}$" for sign in "<>|"}
    | {sign: f"{{{sign}}}" for sign in "[]*`-"}  # these change the meaning of what stands before them
    | {"×": r"$\times$", "≥": r"$\geq$", "≤": r"$\leq$", "–": "--", "—": "---"}
    | {"‘": "`", "’": "'", "“": "``", "”": "''"}
    | {"ß": r"\ss{}", "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "œ": r"\oe{}"}
    | {sign: f"$\\{unicodedata.name(sign).split()[-1].lower()}$" for sign in "αβγδεζηθικμνξπρστυφχψω"}
    | {"λ": r"$\lambda$"}
)
# For each combining accent of Unicode, the name of LaTeX's command for it.
ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327", "`'^~=u.\"rHvc", strict=True)
)


def escaped(text: str) -> str:
    return "".join(map(_character, text))


def _character(character: str) -> str:
    """One character in LaTeX. A character that the standard fonts lack is written as its code point."""
    if character in SIGNS:
        return SIGNS[character]
    if character.isascii():
        return character if character.isprintable() else " "
    decomposed = unicodedata.normalize("NFD", character)
    letter, accent = decomposed[0], decomposed[1:]
    if letter.isascii() and letter.isalpha() and accent in ACCENTS:
        return f"\\{ACCENTS[accent]}{{{letter}}}"
    return f"{{[}}U+{ord(character):04X}{{]}}"
