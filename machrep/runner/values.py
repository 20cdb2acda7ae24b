"""Read names and values as people type them. What is unclear is refused, never guessed."""

import re
from collections.abc import Iterable
from decimal import Decimal
from difflib import get_close_matches
from typing import Any

from machrep.models.fleet import GREEK
from machrep.models.parameters import Choice, Count, Parameter

LONGEST = 100  # characters in a value
QUOTES = "\"'“”‘’„"
NOTHING = ("", "none", "null", "~")
PLAIN = r"(\d+\.?\d*|\.\d+)(e[-+]?\d{1,4})?"
#: How a number may be written, and the marks to drop from it and to read as its decimal point.
SPELLINGS = [
    (PLAIN, "", "."),
    (r"\d*,\d+(e[-+]?\d{1,4})?", "", ","),
    (r"[1-9]\d{0,2}(,\d{3})+(\.\d*)?", ",", "."),
    (r"[1-9]\d{0,2}(\.\d{3})+(,\d*)?", ".", ","),
    (r"[1-9]\d{0,2}([ _'’]\d{3})+([.,]\d*)?", " _'’", ","),
]


def quoted(text: Any) -> str:
    """Someone's text, fit for a one-line message."""
    text = str(text)
    return repr(text if len(text) <= 60 else text[:57] + "...")


def key(name: str) -> str:
    """A name without its letter case, spaces, hyphens and underscores."""
    return re.sub(r"[\s_\-‐–]", "", name.strip(QUOTES)).casefold()


def read_name(text: str, known: Iterable[tuple[str, Parameter]]) -> str:
    """Our spelling of a parameter's name."""
    known = list(known)
    names = {key(name): name for name, _ in known}
    if key(text) in names:
        return names[key(text)]
    typed = _spelt_out(text)
    symbols = [
        (name, _spelt_out(parameter.symbol)) for name, parameter in known if parameter.symbol
    ]
    meant = (
        [name for name, symbol in symbols if symbol == typed]
        or [name for name, symbol in symbols if symbol.casefold() == typed.casefold()]
        or [name for name, symbol in symbols if symbol.rstrip("12") == typed.casefold()]
    )
    near = [name for plain, name in names.items() if plain.rstrip("12") == key(text)]
    near = near or [names[plain] for plain in get_close_matches(key(text)[:LONGEST], names, 1, 0.5)]
    if meant:
        hint = (
            f"that is a paper's symbol, and our name for it is {' or '.join(dict.fromkeys(meant))}"
        )
    else:
        hint = f"did you mean {' or '.join(near)}?" if near else "`machrep list` shows them all"
    raise ValueError(f"unknown parameter {quoted(text)}; {hint}")


def read_value(name: str, given: Any, parameter: Parameter) -> Any:
    """The value of a parameter, from text or as it is, checked against what is allowed."""
    if not isinstance(given, str):
        return parameter.check(name, given)
    text = " ".join(given.split()).strip(QUOTES + " ").casefold()
    if parameter.optional and text in NOTHING:
        return None
    if isinstance(parameter, Choice):
        options = {key(option): option for option in parameter.options}
        return parameter.check(name, options.get(key(text), given[:LONGEST]))
    try:
        number = _number(text, parameter)
    except ArithmeticError as error:
        raise ValueError(f"{name} = {quoted(given)}: {error}") from None
    whole = number == number.to_integral_value() and abs(number) < 10**15
    return parameter.check(name, int(number) if whole else float(number))


def _number(text: str, parameter: Parameter) -> Decimal:
    text = text.replace("−", "-").replace("–", "-")
    if len(text) > LONGEST:
        raise ArithmeticError(f"longer than {LONGEST} characters")
    if text.endswith("%") and parameter.high == 1:
        return _decimal(text[:-1], parameter) / 100
    top, slash, bottom = text.partition("/")
    divisor = _decimal(bottom, parameter) if slash else 1
    if not divisor:
        raise ArithmeticError("a division by zero")
    number = _decimal(top, parameter) / divisor
    if number and not 1e-300 < abs(number) < 1e300:
        raise ArithmeticError("too large or too small to compute with")
    return number


def _decimal(text: str, parameter: Parameter) -> Decimal:
    text = text.strip()
    sign, digits = (text[0], text[1:].strip()) if text.startswith(("+", "-")) else ("", text)
    marks = "[.,]" if isinstance(parameter, Count) else ","
    if re.fullmatch(rf"[1-9]\d{{0,2}}{marks}\d{{3}}", digits):
        thousands, decimals = re.sub("[.,]", "", digits), float(digits.replace(",", "."))
        raise ArithmeticError(f"ambiguous; write {thousands} or {decimals:g}")
    for pattern, dropped, point in SPELLINGS:
        if re.fullmatch(pattern, digits):
            return Decimal(
                sign + "".join(c for c in digits if c not in dropped).replace(point, ".")
            )
    raise ArithmeticError(f"not a number; it must be {parameter.allowed}")


def _spelt_out(symbol: str) -> str:
    letters = GREEK | {"µ": "mu", "′": "'"}
    return "".join(letters.get(c, c) for c in symbol if c not in " _-\\{}")
