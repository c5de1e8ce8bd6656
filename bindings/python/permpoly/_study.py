"""Descriptions, inverses and preimages."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import TYPE_CHECKING, Any

from . import _native, _reading, _settings, _systems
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
    f: Any, *, r: Number | None = None, only: Iterable[str] | None = None, **keywords: Unpack[LimitKeywords]
) -> Description:
    """The values, fibres, fixed points and cycles of f, and in a small field its measures as an S-box.

    `only` picks among "values", "fixed-points", "sbox", "cycles" and "complete".
    """
    function, _ = _function(f, r, keywords)
    parts = None if only is None else [only] if isinstance(only, str) else list(only)
    line, _, messages = _native.describe(function, parts, _settings.options(keywords))
    _reading.warn(messages)
    found = json.loads(line)
    plain = ("polynomial", "permutation", "involution", "complete", "reason")
    measures = ("algebraic_degree", "differential_uniformity", "nonlinearity")
    parts_found: dict[str, Any] = {key: found.get(key) for key in plain + measures}
    parts_found |= {key: _integer(found.get(key)) for key in ("values", "fixed_points", "order")}
    parts_found |= {key: _histogram(found.get(key)) for key in ("fibres", "cycles")}
    return Description(modulus=found["field"]["modulus"], **parts_found)


def invert(f: Any, *, r: Number | None = None, **keywords: Unpack[LimitKeywords]) -> Inversion:
    """The inverse of a permutation. Its `proof` says how it was verified."""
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


def preimages(f: Any, value: Any, *, r: Number | None = None, **keywords: Unpack[LimitKeywords]) -> list[Any]:
    """Every x with f(x) = value: elements of the polynomial's own system, codes for a table, or else text.

    Raises RuntimeError if they are out of reach.
    """
    function, field = _function(f, r, keywords)
    at = _systems.element_text(value, field)
    line, elements, messages = _native.preimages(function, at, _settings.options(keywords))
    _reading.warn(messages)
    found = json.loads(line)
    if found["preimages"] is None:
        raise RuntimeError(f"undecided: {found['reason']}")
    return list(map(field.element, elements) if field else found.get("codes", found["preimages"]))
