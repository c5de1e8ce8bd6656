"""What `check`, `invert`, `preimages` and `search` do with ring=."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from . import _native, _reading, _settings, _systems
from ._results import Inversion, Verdict, Witness
from ._settings import FieldKeywords, Keywords, Number

_KEYWORDS = (Keywords.__optional_keys__ - FieldKeywords.__optional_keys__) | {"var", "let"}


def setting(ring: Number, keywords: Mapping[str, Any]) -> _settings.Setting:
    """Its size is M."""
    if unknown := sorted(keywords.keys() - _KEYWORDS):
        raise TypeError(f"{unknown[0]}= does not go with ring=")
    return _settings.setting({**keywords, "order": ring}, _KEYWORDS | {"order"})


def _function(
    f: Any, r: Number | None, ring: Number, keywords: Mapping[str, Any]
) -> tuple[_settings.Setting, str]:
    text, field = _systems.read(f, keywords.get("var") or "X")
    if field is not None or r is not None:
        raise TypeError("over a ring, give the whole polynomial as a string or a mapping")
    return setting(ring, keywords), text


def _loaded(answer: tuple[str, list[str]]) -> Any:
    _reading.warn(answer[1])
    return json.loads(answer[0])


def witness(line: Mapping[str, Any]) -> Witness | None:
    return Witness(**{key: int(value) for key, value in line["witness"].items()}) if line["witness"] else None


def check(f: Any, r: Number | None, ring: Number, keywords: Mapping[str, Any]) -> Verdict:
    found = _loaded(_native.check_ring(_function(f, r, ring, keywords), _settings.options(keywords)))
    return Verdict(
        **{
            key: found.get(key)
            for key in ("permutation", "proved", "method", "polynomial", "seconds", "reason")
        },
        modulus=found["ring"],
        witness=witness(found),
        backend="portable",
        points=0,
        error_bound=None,
        probable_prime=found.get("probable_prime", False),
        holds=found["permutation"],
        fails="f" if found["permutation"] is False else None,
    )


def invert(f: Any, r: Number | None, ring: Number, keywords: Mapping[str, Any]) -> Inversion:
    found = _loaded(_native.invert_ring(_function(f, r, ring, keywords), None, _settings.options(keywords)))
    parts = {key: found.get(key) for key in ("inverse", "reason", "proof")}
    return Inversion(table=None, modulus=found["ring"], witness=witness(found), **parts)


def preimages(
    f: Any, value: Number, r: Number | None, ring: Number, keywords: Mapping[str, Any]
) -> list[int]:
    function = _function(f, r, ring, keywords)
    found = _loaded(_native.invert_ring(function, _settings.text(value), _settings.options(keywords)))
    if found["preimages"] is None:
        raise RuntimeError(f"undecided: {found['reason']}")
    return list(map(int, found["preimages"]))
