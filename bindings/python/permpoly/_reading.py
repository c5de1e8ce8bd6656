"""From a function as the caller has it to what the native module reads."""

from __future__ import annotations

import warnings
from collections.abc import Mapping
from typing import Any

from . import _native, _settings, _systems


def warn(messages: list[str]) -> None:
    for message in messages:
        warnings.warn(message, stacklevel=3)


def _is_power(order: int, base: int, exponent: int) -> bool:
    return exponent <= order.bit_length() and bool(base**exponent == order)


def read(
    f: Any, keywords: Mapping[str, Any], allowed: frozenset[str]
) -> tuple[_settings.Setting, str, _systems.ForeignField | None]:
    if _systems.is_sbox(f):
        f = list(f)
        keywords = keywords if keywords.keys() & {"q", "order"} else {**keywords, "order": len(f)}
    text, field = _systems.read(f, keywords.get("var") or "X")
    if field is None and not keywords.keys() & {"q", "order"}:
        order = _native.table_len(_settings.setting({**keywords, "order": 0}, allowed), text)
        keywords = {**keywords, "order": order}
    if field is None:
        return _settings.setting(keywords, allowed), text, None
    if "modulus" in keywords:
        raise TypeError("this polynomial has its own field, so modulus= does not apply")
    size = {} if keywords.keys() & {"q", "order"} else {"order": field.order}
    # The modulus has the field's degree, but only its own order fixes the characteristic.
    setting = _settings.setting({**keywords, **size, "modulus": _systems.plain(field.modulus)}, allowed)
    size_text, extension = setting.size, setting.extension or "1"
    if not (size_text + extension).isdigit() or not _is_power(field.order, int(size_text), int(extension)):
        raise ValueError(
            f"this polynomial is over a field of {field.order} elements; leave q= and order= out"
        )
    return setting, text, field
