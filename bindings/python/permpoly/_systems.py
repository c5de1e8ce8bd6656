"""Polynomials and elements of Sage, galois and python-flint. None of them is imported here."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from ._settings import text


@dataclass
class ForeignField:
    """Another system's field, with its elements as lists of coefficients, constant first."""

    p: int
    modulus: list[int]
    coefficients: Callable[[Any], Iterable[Any]]
    element: Callable[[list[int]], Any]

    @property
    def order(self) -> int:
        return int(self.p ** (len(self.modulus) - 1))


def plain(coefficients: Iterable[Any]) -> str:
    return " + ".join(f"{int(c)}*g^{i}" for i, c in enumerate(coefficients) if int(c)) or "0"


def prime_field(p: Any, make: Callable[[int], Any]) -> ForeignField:
    return ForeignField(int(p), [0, 1], lambda a: [a], lambda digits: make(sum(digits)))


def sage_field(ring: Any) -> ForeignField:
    if not (ring.is_field() and ring.is_finite()):
        raise TypeError(f"{ring} is not a finite field")
    if int(ring.order()) == int(ring.characteristic()):
        return prime_field(ring.order(), ring)
    modulus = [int(c) for c in ring.modulus().list()]
    return ForeignField(
        int(ring.characteristic()),
        modulus,
        lambda a: ring(a).polynomial().list(),
        lambda digits: sum((c * ring.gen() ** i for i, c in enumerate(digits)), ring(0)),
    )


def galois_field(field: Any) -> ForeignField:
    p, degree = int(field.characteristic), int(field.degree)
    if degree == 1:
        return prime_field(p, field)
    return ForeignField(
        p,
        [int(c) for c in field.irreducible_poly.coeffs[::-1]],
        lambda a: [int(a) // p**i % p for i in range(degree)],
        lambda digits: field(sum(c * p**i for i, c in enumerate(digits))),
    )


def flint_field(f: Any) -> ForeignField:
    if type(f).__name__ in ("nmod_poly", "fmpz_mod_poly"):
        return prime_field(f.modulus(), lambda n: f[0] * 0 + n)
    if type(f).__name__ != "fq_default_poly":
        raise TypeError(f"{type(f).__name__} is not a polynomial over a finite field")
    field = f.context().base_field()
    if field.degree() == 1:
        return prime_field(field.characteristic(), field)
    return ForeignField(
        int(field.characteristic()), [int(c) for c in field.modulus().coeffs()], lambda a: a.to_list(), field
    )


def system(value: Any) -> str:
    # galois makes a class for each field, so the bases are looked at too.
    modules = {base.__module__.partition(".")[0] for base in type(value).__mro__}
    return next(iter(modules & {"sage", "galois", "flint"}), "")


def is_sbox(value: Any) -> bool:
    return system(value) == "sage" and any(base.__name__ == "SBox" for base in type(value).__mro__)


def element_text(value: Any, field: ForeignField | None) -> str:
    """A value as text. An element of another system must be of the polynomial's own field."""
    if isinstance(value, str):
        return value
    owner = field if system(value) == "flint" and type(value).__name__ != "fmpz" else element_field(value)
    if owner is None:
        return text(value)
    if field is None or (owner.p, owner.modulus) != (field.p, field.modulus):
        raise ValueError("the value lies in another field than the function")
    return plain(owner.coefficients(value))


def element_field(value: Any) -> ForeignField | None:
    """The field of a mapping's coefficient, unless that is text or an integer."""
    if system(value) == "galois":
        return galois_field(type(value))
    if system(value) == "sage" and value.parent().is_finite():
        return sage_field(value.parent())
    if system(value) == "flint" and type(value).__name__ != "fmpz":
        raise TypeError("a python-flint element does not tell its field; pass a polynomial")
    return None


def write(terms: Iterable[tuple[Any, str]], variable: str) -> str:
    return " + ".join(f"({c})*{variable}^({text(e)})" for e, c in terms) or "0"


def read(f: Any, variable: str) -> tuple[str, ForeignField | None]:
    """A polynomial as text, with its own field if it has one."""
    if isinstance(f, str):
        return f, None
    if isinstance(f, (list, tuple, range, bytes)):
        return f"[{', '.join(map(text, f))}]", None
    if isinstance(f, Mapping):
        owners = [element_field(c) for c in f.values()]
        known = [owner for owner in owners if owner]
        if any((owner.p, owner.modulus) != (known[0].p, known[0].modulus) for owner in known):
            raise ValueError("the coefficients lie in different fields")
        texts = [
            plain(owner.coefficients(c)) if owner else text(c)
            for owner, c in zip(owners, f.values(), strict=True)
        ]
        return write(zip(f, texts, strict=True), variable), next(iter(known), None)
    if system(f) == "sage" and hasattr(f, "dict") and f.parent().ngens() == 1:
        field = sage_field(f.base_ring())
        terms = [(e if hasattr(e, "__index__") else e[0], c) for e, c in f.dict().items()]
    elif system(f) == "galois" and hasattr(f, "nonzero_coeffs"):
        field, terms = galois_field(f.field), list(zip(f.nonzero_degrees, f.nonzero_coeffs, strict=True))
    elif system(f) == "flint":
        field = flint_field(f)
        terms = [(e, c) for e, c in enumerate(f.coeffs()) if c != 0]
    else:
        raise TypeError(
            f"expected a string, a mapping, a list or a polynomial in one variable, not {type(f).__name__}"
        )
    return write(((e, plain(field.coefficients(c))) for e, c in terms), variable), field
