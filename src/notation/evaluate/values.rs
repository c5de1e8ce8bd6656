//! What an expression means in a field: the one walk from a tree into any algebra.

use num_bigint::{BigInt, BigUint};
use num_rational::BigRational;
use num_traits::{ToPrimitive, Zero};

use crate::algebra::dickson::{Kind, second_kind};
use crate::algebra::integer::modulo;
use crate::algebra::sparse::{as_constant, constant};
use crate::algebra::{Expander, Field, MAX_FIELD_BITS, Residue, Terms, Wrap, sparse};
use crate::cost;
use crate::error::{Error, ErrorKind, Result, Setting, brief};
use crate::map::dickson::{self, Arguments};
use crate::map::{Algebra, Call, Callee, Trace};
use crate::notation::foreign::galois_primitive;
use crate::notation::{Binding, Constructed, Expr, Function, Operation, Scope, Symbol, Syntax};
use crate::run::limits;

/// A leaf or an exponent, as a tree gives it.
pub trait Operand: Sized {
    /// For a leaf, `expr` is a parameter without a value, or an integer that depends on one.
    fn read(scope: &Scope, expr: &Expr) -> Result<Self>;

    /// A Dickson polynomial as one leaf, if leaves of this type can hold one.
    fn dickson(_: &Scope, _: Kind, _arguments: &[Expr]) -> Option<Result<Self>> {
        None
    }
}

impl Operand for Terms {
    fn read(_: &Scope, _: &Expr) -> Result<Self> {
        Err(invalid!("this has no value yet"))
    }
}

impl Operand for BigInt {
    fn read(scope: &Scope, expr: &Expr) -> Result<Self> {
        scope.exponent(expr)
    }
}

/// An algebra that trees can be evaluated in.
pub trait Target: Algebra<Leaf: Operand + From<Terms>, Exponent: Operand, Error = Error> {}

impl<A: Algebra<Leaf: Operand + From<Terms>, Exponent: Operand, Error = Error>> Target for A {}

impl Scope {
    pub fn polynomial(&self, expr: &Expr, wrap: Wrap) -> Result<Terms> {
        self.value(&mut Expander::new(self.need_field()?, wrap), expr)
    }

    pub fn element(&self, expr: &Expr) -> Result<Residue> {
        as_constant(&self.polynomial(expr, Wrap::Function)?)
            .ok_or_else(|| invalid!("an element is needed here, without the variable").at(expr.span.clone()))
    }

    pub fn value<A: Target>(&self, algebra: &mut A, expr: &Expr) -> Result<A::Value> {
        limits::tick();
        let value = match &expr.node {
            Syntax::Call(Function::Dickson(Kind::First), parts) if self.calls_dickson => {
                self.by_name(algebra, Callee::Dickson, parts)
            }
            Syntax::Call(Function::Dickson(kind), parts) if self.is_shortened(&parts[0]) => {
                self.recurrence(algebra, *kind, parts)
            }
            Syntax::Call(function, arguments) if function.is_unrolled() => {
                match (self.unrolled(*function, arguments, expr), function) {
                    (Err(error), Function::Dickson(Kind::First)) if error.kind() == ErrorKind::Limit => {
                        self.by_name(algebra, Callee::Dickson, arguments)
                    }
                    (unrolled, _) => self.value(algebra, &unrolled?),
                }
            }
            Syntax::Call(Function::Redei, arguments) => self.by_name(algebra, Callee::Redei, arguments),
            Syntax::Sum(parts) => self.sum(algebra, parts),
            Syntax::Product(parts) if parts.iter().all(|part| part.0 != Operation::Remainder) => {
                self.product(algebra, parts)
            }
            Syntax::Power(base, exponent) => self.power(algebra, base, exponent),
            Syntax::Call(function, parts) if !function.is_integer() => self.call(algebra, *function, parts),
            Syntax::Symbol(Symbol::Bound { index, .. }) => self.parameter(algebra, *index, expr),
            _ => self.atom(algebra, expr),
        };
        value.map_err(|error| error.at(expr.span.clone()))
    }

    fn is_shortened(&self, degree: &Expr) -> bool {
        let p = self.field.as_ref().map(Field::characteristic);
        let is_long = |degree: BigUint| second_kind(&degree, p, cost::MAX_DICKSON_TERMS).is_none();
        self.shortens_dickson && (self.is_open(degree) || self.natural(degree).is_ok_and(is_long))
    }

    /// A Dickson polynomial that is not written out.
    fn recurrence<A: Target>(&self, algebra: &mut A, kind: Kind, parts: &[Expr]) -> Result<A::Value> {
        if let Some(leaf) = A::Leaf::dickson(self, kind, parts) {
            return algebra.leaf(&leaf?);
        }
        let degree = self.natural(&parts[0])?;
        let one = algebra.leaf(&constant(Residue::one()).into())?;
        let x = self.value(algebra, &parts[1])?;
        let a = parts.get(2).map_or(Ok(one.clone()), |a| self.value(algebra, a))?;
        dickson::value(algebra, kind, dickson::bits(&degree), Arguments { x, a, one })
    }

    /// From the degree, y, and an a that is 1 if it is missing.
    fn by_name<A: Target>(&self, algebra: &mut A, callee: Callee, parts: &[Expr]) -> Result<A::Value> {
        let degree = self.natural(&parts[0])?;
        ensure!(!degree.is_zero(), invalid!("the degree of `{}` must be positive", callee.name()));
        // The inverse of a Dickson polynomial has twice the bits of its field.
        let most = 2 * MAX_FIELD_BITS;
        ensure!(degree.bits() <= most, limit!("this degree is too large: the limit is {most} bits"));
        let y = self.value(algebra, &parts[1])?;
        let a = self.value(algebra, parts.get(2).unwrap_or(&parts[0].integer(1)))?;
        algebra.call(&Call { callee, degree }, y, a)
    }

    fn sum<A: Target>(&self, algebra: &mut A, parts: &[(bool, Expr)]) -> Result<A::Value> {
        let mut values = Vec::with_capacity(parts.len());
        for (negative, part) in parts {
            let value = self.value(algebra, part)?;
            values.push(if *negative { algebra.negation(value)? } else { value });
        }
        algebra.sum(values.into_iter())
    }

    fn product<A: Target>(&self, algebra: &mut A, parts: &[(Operation, Expr)]) -> Result<A::Value> {
        let mut product = self.value(algebra, &parts[0].1)?;
        for (operation, part) in &parts[1..] {
            let mut factor = self.value(algebra, part)?;
            if *operation == Operation::Over {
                factor = algebra.reciprocal(factor).map_err(|error| error.at(part.span.clone()))?;
            }
            product = algebra.product(product, factor)?;
        }
        Ok(product)
    }

    fn power<A: Target>(&self, algebra: &mut A, base: &Expr, exponent: &Expr) -> Result<A::Value> {
        if matches!(exponent.node, Syntax::Number { is_code: true, .. }) && self.need_field()?.is_binary() {
            self.warn("`^` before a number with 0x, 0o or 0b is read as a power; for XOR, write `+`".into());
        }
        let base = self.value(algebra, base)?;
        let fraction = exponent.literal_fraction().filter(|_| !self.is_formal);
        let root = fraction.map(|fraction| self.root(&fraction, exponent)).transpose()?;
        algebra.power(base, &A::Exponent::read(self, root.as_ref().unwrap_or(exponent))?)
    }

    /// An exponent of two literals, modulo the order of the group. It keeps its sign, and is never 0.
    fn root(&self, fraction: &BigRational, exponent: &Expr) -> Result<Expr> {
        let units = self.need_field()?.units();
        let shown = brief(fraction);
        let Some(inverse) =
            modulo(fraction.denom(), units).modinv(units).or((units == &1u32.into()).then(BigUint::default))
        else {
            let advice = "inv(k, q+1) is 1/k on the roots of unity alone";
            let lack = format!("its denominator has no inverse modulo {}", brief(units));
            let why = format!("{shown} is not an integer, and {lack}, the order of the group; {advice}");
            return Err(undefined!("{why}").at(exponent.span.clone()));
        };
        let value =
            sparse::positive_equivalent(&(fraction.numer().magnitude() * (inverse + units)).into(), units);
        self.notes().has_fractional_exponent = true;
        self.warn(match self.spans_fields {
            true => format!("the exponent {shown} is read modulo the order of the group"),
            false => format!("the exponent {shown} is read modulo {}, the order of the group", brief(units)),
        });
        Ok(exponent.like(Syntax::Integer(BigInt::from_biguint(fraction.numer().sign(), value))))
    }

    fn call<A: Target>(&self, algebra: &mut A, function: Function, arguments: &[Expr]) -> Result<A::Value> {
        let field = self.need_field()?;
        match function {
            Function::Xor if field.is_binary() => {
                let values =
                    arguments.iter().map(|part| self.value(algebra, part)).collect::<Result<Vec<_>>>()?;
                algebra.sum(values.into_iter())
            }
            Function::Xor => Err(invalid!(
                "`⊕` is XOR, which is the sum only in characteristic 2; in {field}, write `+` for the sum"
            )),
            Function::Over(_) | Function::Modulo => {
                self.check_trailer(field, function, &arguments[1])?;
                self.value(algebra, &arguments[0])
            }
            Function::Trace | Function::TraceBy(_) => {
                let trace = self.trace(field, function, arguments)?;
                let argument = self.value(algebra, &arguments[0])?;
                algebra.trace(argument, &trace)
            }
            Function::Conjugate if field.is_quadratic() => {
                let q = Expr { node: Syntax::Symbol(Symbol::Q), span: arguments[0].span.clone() };
                self.power(algebra, &arguments[0], &q)
            }
            Function::Conjugate => Err(invalid!(
                "a bar means the power q in F_{{q^2}}, so it needs {} and no other extension",
                Setting::Q
            )),
            Function::Norm => {
                let Trace { step, summands } = self.trace(field, Function::Trace, arguments)?;
                let exponent = (step.pow(summands as u32) - 1u32) / (step - 1u32);
                self.power(algebra, &arguments[0], &arguments[0].like(Syntax::Integer(exponent.into())))
            }
            _ if function.is_condition() => Err(not_a_value()),
            _ => match self.construct(function, arguments)? {
                Constructed::Element(value) => algebra.leaf(&constant(value).into()),
                Constructed::Argument(argument) => self.value(algebra, argument),
                Constructed::Codes(argument) => {
                    let codes = std::mem::replace(&mut self.notes().codes, true);
                    let value = self.value(algebra, argument);
                    self.notes().codes = codes;
                    value
                }
            },
        }
    }

    fn parameter<A: Target>(&self, algebra: &mut A, index: usize, expr: &Expr) -> Result<A::Value> {
        let field = self.need_field()?;
        let leaf = match &self.names[index].1 {
            Binding::Integer(value) => constant(field.integer(&modulo(value, field.characteristic()))).into(),
            Binding::Element(value) => constant(value.clone()).into(),
            Binding::Open { .. } => A::Leaf::read(self, expr)?,
            Binding::Defined(definition) => {
                return self.value(algebra, &definition.expr).map_err(|error| error.within(&definition.text));
            }
        };
        algebra.leaf(&leaf)
    }

    /// A number, a built-in name, or an operation that only integers have.
    fn atom<A: Target>(&self, algebra: &mut A, expr: &Expr) -> Result<A::Value> {
        let field = self.need_field()?;
        let value = match &expr.node {
            Syntax::Symbol(Symbol::Variable) => return algebra.leaf(&sparse::x().into()),
            Syntax::Number { value, is_code } => self.literal(field, value, *is_code)?,
            Syntax::Call(Function::Shift, _) => self.literal(field, &self.natural(expr)?, true)?,
            Syntax::Product(_) if expr.has_variable() => {
                return Err(invalid!(
                    "`%` is for integers; to name the characteristic, end the text with `mod p`"
                ));
            }
            Syntax::Call(Function::FieldOfSize, _) => {
                return Err(invalid!("a field is no coefficient; write 3, and not GF(7)(3)"));
            }
            Syntax::Symbol(Symbol::Generator(1)) => field.generator(),
            Syntax::Symbol(Symbol::Generator(power)) => field.pow(&field.generator(), &(*power).into()),
            Syntax::Symbol(Symbol::Primitive) => galois_primitive(field)?,
            Syntax::Symbol(Symbol::Q | Symbol::P) => {
                self.warn("q and p are 0 as coefficients; is a bracket missing around an exponent?".into());
                Residue::zero()
            }
            Syntax::Compare(..) | Syntax::All(_) | Syntax::Any(_) | Syntax::Not(_) => {
                return Err(not_a_value());
            }
            _ if self.is_open(expr) => return algebra.leaf(&A::Leaf::read(self, expr)?),
            _ => in_field(field, &self.rational(expr)?)?,
        };
        algebra.leaf(&constant(value).into())
    }

    fn literal(&self, field: &Field, value: &BigUint, is_code: bool) -> Result<Residue> {
        if is_code || self.notes().codes {
            let outside = || invalid!("the code {} is no element of {field}", brief(value));
            return field.of_code(value).ok_or_else(outside);
        }
        if field.degree() > 1 && value >= field.characteristic() && !self.spans_fields {
            let p = brief(field.characteristic());
            let ring = match (field.extension(), field.order().to_u32()) {
                (Some(_), _) => String::new(),
                (None, Some(order)) => format!(", since {field} is a field and not the ring Z/{order}"),
                (None, None) => format!(", since {field} is a field, not the ring Z/{p}^{}", field.degree()),
            };
            let of_ring = if ring.is_empty() {
                String::new()
            } else {
                format!("; for the ring, set {}", Setting::Ring)
            };
            let advice = format!("if it is a base-{p} code, set {}{of_ring}", Setting::IntegerCodes);
            self.warn(format!("an integer coefficient of {p} or more is read modulo {p}{ring}; {advice}"));
        }
        Ok(field.integer(value))
    }
}

fn not_a_value() -> Error {
    invalid!("a value is needed here, not a condition")
}

fn in_field(field: &Field, value: &BigRational) -> Result<Residue> {
    let p = field.characteristic();
    let denominator = modulo(value.denom(), p);
    ensure!(!denominator.is_zero(), undefined!("division by zero: the divisor is 0 in {field}"));
    Ok(field.div(&field.integer(&modulo(value.numer(), p)), &field.integer(&denominator)))
}
