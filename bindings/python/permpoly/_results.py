"""What the functions give back. Later releases may add fields."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class Witness:
    """x != y with f(x) = f(y) = value: elements of the polynomial's own system, or else text in g.

    If f + X or f - X fails, they collide under that. Against an involution, y = f(x) and f(y) = value != x.
    Against APN or planar, f(X + a) - f(X) has the value at x, y and any z.
    Against an o-polynomial, the graph's points over x, y and z lie on a line of that slope.
    Against two-to-one, f has the value at x, y and z; without a z, f(x) and f(y) have no other preimages.
    Over a ring they are integers.
    """

    x: Any
    y: Any
    value: Any
    z: Any = None
    a: Any = None


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """The result of `check`. `permutation` is None when undecided, and `reason` then says why.

    `holds` is the same for the `property` that was asked, and `fails` names the part that does not.
    """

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
    property: str = "permutation"
    holds: bool | None = None
    fails: str | None = None

    def __bool__(self) -> bool:
        """So that `if check(f):` cannot mistake a no, or an undecided check, for a yes."""
        answer = self.permutation if self.property == "permutation" else self.holds
        if answer is None:
            raise RuntimeError(f"undecided: {self.reason}")
        return answer


@dataclass(frozen=True, kw_only=True)
class Hit:
    """A candidate that has the property, or that contradicts the expectation."""

    parameters: dict[str, str]
    polynomial: str
    modulus: str
    permutation: bool
    counterexample: bool
    witness: Witness | None
    fails: str | None = None
    class_size: int | None = None
    identity: dict[str, Any] | None = field(default=None, hash=False)


@dataclass(frozen=True, kw_only=True)
class SearchResult:
    """The hits in order, and the totals. `reasons` explains some skipped and undecided candidates.

    `hit_count` is the number of candidates with the property, whether or not they are listed.
    `sample_seed` is None unless a domain was a sample.
    """

    hits: list[Hit]
    candidates: int
    permutations: int
    skipped: int
    undecided: int
    counterexamples: int
    complete: bool
    reasons: list[str]
    hit_count: int = 0
    classes: int | None = None
    sample_seed: int | None = None

    def count_by(self, *names: str) -> dict[tuple[str, ...], int]:
        """The listed hits with the property, counted for each value of these parameters."""
        holding = (hit for hit in self.hits if hit.fails is None)
        return dict(Counter(tuple(hit.parameters[name] for name in names) for hit in holding))


@dataclass(frozen=True, kw_only=True)
class Description:
    """The result of `describe`. A part is None if it does not apply, or if `reason` says why not."""

    polynomial: str
    modulus: str
    permutation: bool | None
    values: int | None
    fibres: dict[int, int] | None = field(hash=False)
    fixed_points: int | None
    cycles: dict[int, int] | None = field(hash=False)
    order: int | None
    involution: bool | None
    complete: bool | None
    algebraic_degree: int | None
    differential_uniformity: int | None
    nonlinearity: int | None
    reason: str | None
    boomerang_uniformity: int | None = None
    branch_number: int | None = None
    output_bits: int | None = None


@dataclass(frozen=True, kw_only=True)
class Inversion:
    """The result of `invert`. `inverse` is text that `check` reads back; a table also gets its `table`.

    If there is none, either `witness` shows that f does not permute, or `reason` says why.
    `proof` says what shows that it is right: "every-point", "basis", "cosets" or "construction".
    """

    inverse: str | None
    table: list[int] | None = field(hash=False)
    modulus: str
    witness: Witness | None
    reason: str | None
    proof: str | None = None
