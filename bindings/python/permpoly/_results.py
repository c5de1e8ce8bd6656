"""What the functions give back. Later releases may add fields."""

from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Witness:
    """x != y with f(x) = f(y) = value: elements of the polynomial's own system, or else text in g."""

    x: Any
    y: Any
    value: Any


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The result of `check`. `permutation` is None when undecided, and `reason` then says why."""

    permutation: bool | None
    proved: bool
    method: str
    polynomial: str
    modulus: str
    witness: Witness | None
    backend: str
    points: int
    seconds: float
    error_bound: float | None
    reason: str | None
    conventions: tuple[str, ...] = ()
    certificate: dict[str, Any] | None = field(default=None, hash=False)
    probable_prime: bool = False

    def __bool__(self) -> bool:
        """So that `if check(f):` cannot mistake a no, or an undecided check, for a yes."""
        if self.permutation is None:
            raise RuntimeError(f"undecided: {self.reason}")
        return self.permutation


@dataclass(frozen=True, kw_only=True)
class Hit:
    """A candidate that permutes, or that contradicts the expectation."""

    parameters: dict[str, str]
    polynomial: str
    modulus: str
    permutation: bool
    counterexample: bool
    witness: Witness | None


@dataclass(frozen=True, kw_only=True)
class SearchResult:
    """The hits in order, and the totals. `reasons` explains some skipped and undecided candidates."""

    hits: list[Hit]
    candidates: int
    permutations: int
    skipped: int
    undecided: int
    counterexamples: int
    complete: bool
    reasons: list[str]
