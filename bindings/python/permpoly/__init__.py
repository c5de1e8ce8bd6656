"""Decides whether a polynomial permutes a finite field.

A polynomial is a string, a mapping from exponents to coefficients, or a polynomial of Sage, galois
or python-flint. Those three bring their own field; otherwise pass q= for F_{q^2}, or order=.
A string may be any expression, such as "X + 1/(X^2 + X + g)", and `check`, `describe` and `invert`
also take a list of integer codes, or an S-box of Sage, as a table of values.
With extension=K, q= means F_{q^K}. A table needs no field, and ring=M means Z/M.

>>> is_permutation("X^4 + X^(q+3) + X^(3q+1)", q=2**10)
True

Bad input raises ValueError or TypeError. Calls release the GIL, and Ctrl-C stops them.
"""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterable, Iterator, Mapping
from operator import index
from typing import TYPE_CHECKING, Any, SupportsIndex

from . import _identify, _native, _reading, _rings, _settings
from ._identify import catalogue, equivalent, identify
from ._results import Description, Hit, Inversion, SearchResult, Verdict, Witness
from ._settings import FieldKeywords, Keywords, Number
from ._study import describe, difference_table, invert, linear_table, normal_form, preimages

if TYPE_CHECKING:
    from typing_extensions import Unpack

__all__ = [
    "Description",
    "Hit",
    "Inversion",
    "SearchResult",
    "Verdict",
    "Witness",
    "analyze",
    "catalogue",
    "check",
    "classify",
    "conjecture",
    "construct",
    "count",
    "describe",
    "difference_table",
    "equivalent",
    "identify",
    "invert",
    "is_permutation",
    "linear_table",
    "normal_form",
    "preimages",
    "search",
]
__version__ = _native.VERSION


def _failure(line: Mapping[str, Any]) -> str | None:
    part: str | None = line.get("fails", "f" if line["permutation"] is False else None)
    return part


def check(
    f: Any, *, r: Number | None = None, ring: Number | None = None, **keywords: Unpack[Keywords]
) -> Verdict:
    """Decides whether f permutes its field, or has the property=. With r=, f is the h of X^r h(X^(q-1))."""
    if ring is not None:
        return _rings.check(f, r, ring, keywords)
    setting, text, field = _reading.read(f, keywords, Keywords.__optional_keys__)
    line, elements, messages = _native.check(
        setting, text, None if r is None else _settings.text(r), _settings.options(keywords)
    )
    if line is None:
        nothing: dict[str, Any] = dict.fromkeys(("permutation", "witness", "error_bound"))
        nothing |= dict.fromkeys(("polynomial", "modulus", "backend"), "")
        nothing["property"] = keywords.get("property", "permutation")
        return Verdict(proved=False, method="none", points=0, seconds=0.0, reason=messages[0], **nothing)
    _reading.warn(messages)
    found = json.loads(line)
    witness = found["witness"]
    if witness and field:
        witness = dict(zip(witness, map(field.element, elements), strict=True))
    return Verdict(
        **{
            key: found.get(key)
            for key in (
                "permutation",
                "proved",
                "method",
                "polynomial",
                "backend",
                "seconds",
                "error_bound",
                "reason",
                "certificate",
            )
        },
        modulus=found["field"]["modulus"],
        witness=witness and Witness(**witness),
        points=int(found["points"]),
        conventions=tuple(found.get("conventions", ())),
        probable_prime=found.get("probable_prime", False),
        property=found.get("property", "permutation"),
        holds=found.get("holds", found["permutation"]),
        fails=_failure(found),
    )


def is_permutation(
    f: Any, *, r: Number | None = None, ring: Number | None = None, **keywords: Unpack[Keywords]
) -> bool:
    """Like `check`, but gives only the answer. Raises RuntimeError if that is undecided."""
    return bool(check(f, r=r, ring=ring, **keywords))


def classify(f: str, over: Mapping[str, str] | None = None, **keywords: Unpack[Keywords]) -> dict[str, Any]:
    """Proves for which fields f permutes: q= or order= is a power such as "2^n", or "q" for all.

    Gives what `permpoly classify --json` prints, and the theorem for a paper under "latex".
    `over` names a free coefficient and its domain, such as {"a": "subfield*"}. Then the report is under
    "text", and a script that checks the proof is under "pari".
    """
    setting = _settings.setting(keywords, Keywords.__optional_keys__)
    if over:
        query = _settings.Query(f, _loops(over), [])
        line, latex, text, pari, messages = _native.theorem(setting, query, _settings.options(keywords))
        _reading.warn(messages)
        return {**json.loads(line), "latex": latex, "text": text, "pari": pari}
    line, latex, messages = _native.classify(setting, f, _settings.options(keywords))
    _reading.warn(messages)
    return {**json.loads(line), "latex": latex}


def _domain(values: str | Iterable[Number]) -> str:
    if isinstance(values, str):
        return values
    if isinstance(values, range) and values.step == 1:
        return f"{values.start}..{values.stop - 1}"
    return ",".join(map(_settings.text, values)) or "1..0"


def _loops(over: Mapping[str, str | Iterable[Number]]) -> list[tuple[str, str]]:
    return [(name, _domain(values)) for name, values in over.items()]


def conjecture(
    family: str,
    over: Mapping[str, str | Iterable[Number]],
    *,
    where: str | None = None,
    **keywords: Unpack[Keywords],
) -> dict[str, Any]:
    """Guesses the condition on a family's parameters: q= or order= is a size such as "2^n", or "q" for all.

    Gives what `permpoly conjecture --json` prints, with the report under "text" and LaTeX under "latex".
    Its "condition" is not proved. `search` takes it as `expect`.
    """
    setting = _settings.setting(keywords, Keywords.__optional_keys__)
    query = _settings.Query(family, _loops(over), [where] if where else [])
    line, latex, text, messages = _native.conjecture(setting, query, _settings.options(keywords))
    _reading.warn(messages)
    return {**json.loads(line), "latex": latex, "text": text}


def search(
    family: str,
    over: Mapping[str, str | Iterable[Number]],
    *,
    where: str | None = None,
    expect: str | None = None,
    limit: int | None = None,
    count_only: bool = False,
    classes: bool = False,
    only_counterexamples: bool = False,
    identify: bool = False,
    entries: Iterable[Mapping[str, Any]] = (),
    ring: Number | None = None,
    **keywords: Unpack[Keywords],
) -> SearchResult:
    """Finds the permutations in a family. `over` maps each parameter, outermost first, to its domain.

    With classes=True it lists one hit of each class, with its `class_size`. With identify=True each
    also has an `identity`, as from `identify` with these `entries`.
    """
    if limit is not None and limit < 1:
        raise ValueError("limit must be positive")
    loops, filters = _loops(over), [where] if where else []
    query = _settings.Query(family, loops, filters, expect, limit, count_only, classes, only_counterexamples)
    query.identify = _identify.texts(entries) if identify else None
    if ring is None:
        setting = _settings.setting(keywords, Keywords.__optional_keys__)
        lines, last = _native.search(setting, query, _settings.options(keywords))
    else:
        query.classes |= identify
        lines, last = _native.search_ring(_rings.setting(ring, keywords), query, _settings.options(keywords))
    summary = json.loads(last)["summary"]
    _reading.warn(summary["warnings"])
    hits = [
        Hit(
            **{key: hit[key] for key in ("parameters", "permutation", "counterexample")},
            modulus=hit["modulus" if ring is None else "ring"],
            polynomial=hit["f"],
            witness=hit["witness"] and Witness(**hit["witness"]) if ring is None else _rings.witness(hit),
            fails=_failure(hit),
            class_size=hit.get("class_size"),
            identity=hit.get("identity"),
        )
        for hit in map(json.loads, lines)
    ]
    totals = ("candidates", "permutations", "skipped", "undecided", "counterexamples", "complete", "reasons")
    return SearchResult(
        hits=hits,
        hit_count=summary["hits"],
        classes=summary.get("classes"),
        sample_seed=int(summary["sample_seed"]) if "sample_seed" in summary else None,
        **{key: summary[key] for key in totals},
    )


def analyze(
    f: Any, *, r: Number | None = None, d: int | None = None, **keywords: Unpack[FieldKeywords]
) -> dict[str, Any] | None:
    """What `permpoly analyze --json` prints, which is a spec for `construct`; None if no d works."""
    setting, text, _ = _reading.read(f, keywords, FieldKeywords.__optional_keys__)
    line, messages = _native.analyze(setting, text, None if r is None else _settings.text(r), d)
    _reading.warn(messages)
    return None if line is None else dict(json.loads(line))


def construct(
    spec: Mapping[str, Any] | None = None,
    *,
    r: SupportsIndex | None = None,
    d: int | None = None,
    random: int | None = None,
    seed: int | None = None,
    degree: int | None = None,
    **keywords: Unpack[FieldKeywords],
) -> Iterator[dict[str, Any]]:
    """Permutations X^r h(X^(q-1)), each as a dict with q, modulus, r and h.

    A spec gives one. Otherwise it gives `random` uniform ones, or all of them if that is None.
    `degree` bounds the L_k of a random sample, which makes it sparse.
    """
    if spec is not None:
        if keywords or (r, d, random, seed, degree) != (None,) * 5:
            raise TypeError("a spec goes alone")
        return iter([json.loads(_native.from_spec(json.dumps(dict(spec), default=index)))])
    if r is None or d is None or (random is None and (seed, degree) != (None, None)):
        raise TypeError("give a spec, or r= and d=; seed= and degree= go with random=")
    setting = _settings.setting(keywords, FieldKeywords.__optional_keys__)
    stream = _native.Stream(setting, _natural(r), d, random is not None, degree, seed)
    return (json.loads(line) for line in itertools.islice(iter(stream.take, None), random))


def _natural(value: SupportsIndex) -> int:
    if index(value) < 0:
        raise ValueError(f"{value} must not be negative")
    return index(value)


def count(
    *,
    q: Number,
    d: SupportsIndex,
    r: SupportsIndex | None = None,
    t: SupportsIndex | None = None,
    tau: SupportsIndex | None = None,
) -> int:
    """The number of outputs of the construction for r=, or l(t, tau) for t= and tau=."""
    if r is not None and t is None and tau is None:
        return _native.count(_settings.text(q), _natural(d), _natural(r), None)
    if r is None and t is not None and tau is not None:
        return _native.count(_settings.text(q), _natural(d), _natural(t), _natural(tau))
    raise TypeError("give either r=, or both t= and tau=")
