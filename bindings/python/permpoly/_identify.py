"""Whether a map is a known one in disguise."""

from __future__ import annotations

import json
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

from . import _native, _reading, _settings
from ._settings import LimitKeywords, Number
from ._study import _function

if TYPE_CHECKING:
    from typing_extensions import Unpack


def texts(entries: Iterable[Mapping[str, Any]]) -> list[str]:
    """A user's entries, as the catalogue reads them."""
    listed = [dict(entry) for entry in entries]
    return [json.dumps(listed)] if listed else []


def _report(line: str, latex: str, text: str, messages: list[str]) -> dict[str, Any]:
    _reading.warn(messages)
    return {**json.loads(line), "latex": latex, "text": text}


def equivalent(f: Any, h: Any, *, moves: str = "all", **keywords: Unpack[LimitKeywords]) -> dict[str, Any]:
    """Decides whether h = a f(bX^k)^(p^j) + c. `moves` may be "quasi-multiplicative" or "multiplicative".

    Gives what `permpoly equivalent --json` prints, with the answer under "text" and LaTeX under "latex".
    """
    (setting, first, _), _ = _function(f, None, keywords)
    (other, second, _), _ = _function(h, None, keywords)
    if other != setting:
        raise ValueError("f and h must have the same field and modulus")
    return _report(*_native.equivalent(setting, (first, second), moves, _settings.options(keywords)))


def identify(
    f: Any,
    *,
    r: Number | None = None,
    entries: Iterable[Mapping[str, Any]] = (),
    **keywords: Unpack[LimitKeywords],
) -> dict[str, Any]:
    """Names the map that f comes to, and looks it up in the catalogue and in any `entries` of your own.

    Gives what `permpoly identify --json` prints, with the report under "text" and LaTeX under "latex".
    """
    function, _ = _function(f, r, keywords)
    return _report(*_native.identify(function, texts(entries), _settings.options(keywords)))


def catalogue(
    words: str = "", *, entries: Iterable[Mapping[str, Any]] = (), confirm: bool = False
) -> list[dict[str, Any]]:
    """The entries that have all the words. Those that come with permpoly are model-compiled.

    With confirm=True, each has the `fields` in which it was tested by search, and `refuted_in`: a q, or None.
    """
    found = _native.catalogue(words, texts(entries), confirm, _settings.options({}))
    return [
        {**json.loads(line), **({"fields": fields, "refuted_in": refuted} if confirm else {})}
        for line, fields, refuted in found
    ]
