"""Descriptions, inverses and preimages."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _native, _reading, _rings, _settings, _systems
from ._results import Description, Inversion, Witness
from ._settings import LimitKeywords, Number

if TYPE_CHECKING:
    from typing_extensions import Unpack

Function = tuple[_settings.Setting, str, str | None]


def _function(
    f: Any, r: Number | None, keywords: Mapping[str, Any]
) -> tuple[Function, _systems.ForeignField | None]:
    setting, text, field = _reading.read(f, keywords, LimitKeywords.__optional_keys__)
    return (setting, text, None if r is None else _settings.text(r)), field


def _integer(digits: str | None) -> int | None:
    # An order can have more digits than int() reads from a string.
    return None if digits is None else int(Decimal(digits))


def _histogram(entries: Mapping[str, str] | None) -> dict[int, int] | None:
    return None if entries is None else {int(size): int(count) for size, count in entries.items()}


def describe(
    f: Any,
    *,
    r: Number | None = None,
    only: Iterable[str] | None = None,
    output_bits: int | None = None,
    **keywords: Unpack[LimitKeywords],
) -> Description:
    """The values, fibres, fixed points and cycles of f, and in a small field its measures as an S-box.

    `only` picks among "values", "fixed-points", "sbox", "cycles" and "complete". A table whose values are
    wider than its arguments has only the measures, and no modulus.
    """
    function, _ = _function(f, r, keywords)
    parts = None if only is None else [only] if isinstance(only, str) else list(only)
    line, messages = _native.describe(function, parts, output_bits, _settings.options(keywords))
    _reading.warn(messages)
    found = json.loads(line)
    found.setdefault("polynomial", str(found.get("table")))
    plain = ("polynomial", "permutation", "involution", "complete", "reason", "output_bits")
    measures = (
        "algebraic_degree",
        "differential_uniformity",
        "nonlinearity",
        "boomerang_uniformity",
        "branch_number",
    )
    parts_found: dict[str, Any] = {key: found.get(key) for key in plain + measures}
    parts_found |= {key: _integer(found.get(key)) for key in ("values", "fixed_points", "order")}
    parts_found |= {key: _histogram(found.get(key)) for key in ("fibres", "cycles")}
    return Description(modulus=found["field"]["modulus"] if "field" in found else "", **parts_found)


def _bits(f: Any, output_bits: int | None, keywords: Mapping[str, Any]) -> _native._Bits:
    function, _ = _function(f, None, keywords)
    bits, messages = _native.of_box(function, output_bits, _settings.options(keywords))
    _reading.warn(messages)
    if bits is None:
        raise ValueError("a box needs a field of 2^n elements, with n at most 16, and time to tabulate it")
    return bits


def normal_form(f: Any, *, output_bits: int | None = None, **keywords: Unpack[LimitKeywords]) -> list[str]:
    """The algebraic normal form of each bit of the value, in x0, x1, ... Bit 0 is the lowest."""
    return _bits(f, output_bits, keywords).normal_form()


def difference_table(
    f: Any, *, output_bits: int | None = None, **keywords: Unpack[LimitKeywords]
) -> list[list[int]]:
    """Entry [a][b] is the number of x with f(x + a) + f(x) = b."""
    return _bits(f, output_bits, keywords).difference_table()


def linear_table(
    f: Any, *, output_bits: int | None = None, **keywords: Unpack[LimitKeywords]
) -> list[list[int]]:
    """Entry [a][b] is the number of x with a.x = b.f(x), less half of all x."""
    return _bits(f, output_bits, keywords).linear_table()


def invert(
    f: Any, *, r: Number | None = None, ring: Number | None = None, **keywords: Unpack[LimitKeywords]
) -> Inversion:
    """The inverse of a permutation. Its `proof` says how it was verified."""
    if ring is not None:
        return _rings.invert(f, r, ring, keywords)
    function, field = _function(f, r, keywords)
    line, elements, messages = _native.invert(function, _settings.options(keywords))
    _reading.warn(messages)
    found = json.loads(line)
    witness = found["witness"]
    if witness and field:
        witness = dict(zip(("x", "y", "value"), map(field.element, elements), strict=True))
    return Inversion(
        inverse=found["inverse"],
        table=found.get("table"),
        modulus=found["field"]["modulus"],
        witness=witness and Witness(**witness),
        reason=found.get("reason"),
        proof=found["proof"],
    )


def preimages(
    f: Any,
    value: Any,
    *,
    r: Number | None = None,
    ring: Number | None = None,
    **keywords: Unpack[LimitKeywords],
) -> list[Any]:
    """Every x with f(x) = value: elements of the polynomial's own system, or else text.

    For a table or a ring they are integers. Raises RuntimeError if they are out of reach.
    """
    if ring is not None:
        return _rings.preimages(f, value, r, ring, keywords)
    function, field = _function(f, r, keywords)
    at = _systems.element_text(value, field)
    line, elements, messages = _native.preimages(function, at, _settings.options(keywords))
    _reading.warn(messages)
    found = json.loads(line)
    if found["preimages"] is None:
        raise RuntimeError(f"undecided: {found['reason']}")
    return list(map(field.element, elements) if field else found.get("codes", found["preimages"]))
