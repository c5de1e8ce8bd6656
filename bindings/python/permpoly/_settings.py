"""Keyword arguments, and the records that the native module reads."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from typing import Any, SupportsIndex, TypedDict

Number = SupportsIndex | str


class FieldKeywords(TypedDict, total=False):
    """The field and the notation, as on the command line."""

    q: Number
    extension: Number
    order: Number
    modulus: str
    tower: Sequence[str]
    layout: Sequence[str]
    gen: str
    var: str
    let: Mapping[str, Number]
    integer_codes: bool


class LimitKeywords(FieldKeywords, total=False):
    """Also the limits. Memory is in bytes, and time in seconds."""

    backend: str
    kernel: str
    threads: int
    memory: int
    time_limit: float


class Keywords(LimitKeywords, total=False):
    """Also what is asked, and by which method."""

    method: str
    property: str
    seed: int


@dataclass
class Setting:
    size: str
    extension: str | None
    modulus: str | None
    generator: str | None
    variable: str | None
    definitions: list[tuple[str, str]]
    integer_codes: bool
    tower: list[str]
    layouts: list[str]


@dataclass
class Options:
    method: str = "auto"
    property: str = "permutation"
    backend: str = "auto"
    kernel: str = "auto"
    threads: int | None = None
    memory: int | None = None
    time_limit: float | None = None
    seed: int | None = None


@dataclass
class Query:
    family: str
    loops: list[tuple[str, str]]
    filters: list[str]
    expect: str | None = None
    limit: int | None = None
    count_only: bool = False
    classes: bool = False
    only_counterexamples: bool = False
    identify: list[str] | None = None


def text(value: Number) -> str:
    """An expression as it is, or an exact integer in digits. A float is refused."""
    if isinstance(value, str):
        return value
    if not hasattr(value, "__index__"):
        raise TypeError(f"expected an integer or a string, not {type(value).__name__}")
    return str(value.__index__())


def listed(texts: Sequence[str]) -> list[str]:
    """One text counts as a list of itself."""
    return [texts] if isinstance(texts, str) else list(texts)


def setting(keywords: Mapping[str, Any], allowed: frozenset[str]) -> Setting:
    if unknown := sorted(keywords.keys() - allowed):
        raise TypeError(f"unexpected keyword argument {unknown[0]!r}")
    q, order = keywords.get("q"), keywords.get("order")
    size = order if q is None else q
    if size is None or (q is not None and order is not None):
        raise TypeError("give the field as either q= for F_{q^2}, or order=")
    if q is None and "extension" in keywords:
        raise TypeError("extension= goes with q=, not with order=")
    if keywords.get("modulus") and keywords.get("tower"):
        raise TypeError("tower= goes in the place of a modulus")
    definitions = [(name, text(value)) for name, value in (keywords.get("let") or {}).items()]
    names = keywords.get("gen"), keywords.get("var")
    return Setting(
        text(size),
        None if q is None else text(keywords.get("extension", 2)),
        keywords.get("modulus"),
        *names,
        definitions,
        bool(keywords.get("integer_codes")),
        listed(keywords.get("tower", ())),
        listed(keywords.get("layout", ())),
    )


def options(keywords: Mapping[str, Any]) -> Options:
    return Options(
        **{field.name: keywords[field.name] for field in fields(Options) if field.name in keywords}
    )
