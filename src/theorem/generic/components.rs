//! The factors of a curve over the algebraic closure of F_p(a).

use super::curve::{cleared, height, specialised};
use super::sample::{self, Sample};
use super::{Curve, Mirror};
use crate::algebra::{
    Algebraic, Coefficients, Dense, Field, Fraction, Functions, Random, Residue, first_dependency, roots,
};
use crate::curve::exceptional::{Constants, fibre};
use crate::curve::plane::branch;
use crate::error::Result;
use crate::run::limits;
use crate::theorem::special::Specials;
use crate::theorem::{Function, Poly};

/// The samples that are tried in one field, for each unit of the curve's degree.
const TRIES_PER_DEGREE: usize = 6;

/// Ratios of so many different coefficients are tried as z.
const COMPARED_COEFFICIENTS: usize = 6;

/// A factor G(z; X, Y) for each root z of a polynomial that is irreducible over F_p(a).
#[derive(Clone, Debug)]
pub struct Component {
    pub minimal: Poly,
    /// Those of G, as polynomials in z. That of X^i Y^j is at j (e + 1) + i.
    pub coefficients: Vec<Poly>,
    generator: Generator,
}

/// How z is read from a multiple of G: a sum of coefficients, each times a power of a, over the one that is 1 in G.
#[derive(Clone, Debug)]
struct Generator {
    summands: Vec<usize>,
    unit: usize,
}

impl Generator {
    fn of<K: Coefficients>(&self, field: &K, a: &K::Element, coefficients: &[K::Element]) -> K::Element {
        let sum = self
            .summands
            .iter()
            .fold(field.natural(0), |sum, &place| field.add(&field.mul(&sum, a), &coefficients[place]));
        field.mul(&sum, &field.inv(&coefficients[self.unit]))
    }
}

/// Their product is the curve, as has been verified. Only [`rank`](super::rank) shows that each is absolutely irreducible.
pub fn find(curve: &Curve) -> Result<Vec<Component>> {
    let mut random = Random::seeded(0);
    let mut found: Vec<Component> = Vec::new();
    for field in sample::fields(curve.prime_field()) {
        let field = field?;
        for _ in 0..TRIES_PER_DEGREE * curve.degree() {
            limits::check()?;
            let sample = Sample::new(curve.map.field(), &field, &mut random);
            let Some(factor) = new_factor(curve, &found, &sample, &random.element(&field))? else { continue };
            if factor.len() == curve.coefficients.len() {
                return Ok(vec![Component::whole(curve)]);
            }
            let Some(component) = Component::guess(&sample, &factor, curve.degree()) else { break };
            found.push(component);
            if found.iter().map(|component| component.degree() * component.minimal.degree()).sum::<usize>()
                >= curve.degree()
            {
                if is_product(curve, &found)? {
                    return Ok(found);
                }
                found.clear();
                break;
            }
        }
    }
    Err(limit!("the factors of its curve were not found, since their degree in the coefficient is too high"))
}

/// The coefficients of an absolute factor at this sample, which has a point over `base` and is not yet known.
fn new_factor(
    curve: &Curve,
    known: &[Component],
    sample: &Sample,
    base: &Residue,
) -> Result<Option<Vec<Residue>>> {
    let Sample { field, a, .. } = sample;
    let rows = curve.at(field, a);
    let is_new = |y: &Residue| {
        known.iter().all(|component| component.at(field, a).is_some_and(|at| !at.norm(base, y).is_zero()))
    };
    let Some(y) = roots::all(&fibre(&rows, base), field.order()).into_iter().find(is_new) else {
        return Ok(None);
    };
    let parts = [curve.map.above(), curve.map.below()].map(|part| specialised(part, field, a));
    let [Some(above), Some(below)] = parts else { return Ok(None) };
    let Some(constants) = Constants::of(&Fraction::new(above, below), || base.clone())? else {
        return Ok(None);
    };
    let degree = constants.branches_with(&y);
    if degree == curve.degree() {
        return Ok(Some(rows.iter().flat_map(|row| (0..=degree).map(|i| row.coefficient(i))).collect()));
    }
    // By Bezout's theorem, only a multiple of the factor vanishes to this order.
    let precision = 2 * degree * degree + 1;
    let near = rows.iter().map(|row| row.translated(base)).collect();
    let Some(series) = branch(near, &y, precision) else { return Ok(None) };
    let [of_x, of_y] = [Dense::linear(field, base.clone()), series].map(|base| {
        let powers =
            std::iter::successors(Some(Dense::one(field)), |power| Some(power.mul_low(&base, precision)));
        powers.take(degree + 1).collect::<Vec<_>>()
    });
    let monomials =
        of_y.iter().flat_map(|y| of_x.iter().map(|x| x.mul_low(y, precision).coefficients().to_vec()));
    let count = (degree + 1) * (degree + 1);
    let mut factor = first_dependency(field, monomials, count, precision);
    factor.iter_mut().for_each(|factor| factor.resize(count, Residue::zero()));
    Ok(factor)
}

/// Whether the norms of the components multiply to the curve, up to a factor in F_p(a).
///
/// The identity is one of polynomials in a, X and Y. It is checked at more values of each than its degree.
fn is_product(curve: &Curve, components: &[Component]) -> Result<bool> {
    let d = curve.degree();
    if components.iter().map(|component| component.degree() * component.minimal.degree()).sum::<usize>() != d
    {
        return Ok(false);
    }
    let degree = height(&curve.coefficients) + components.iter().map(Component::norm_height).sum::<usize>();
    let field = sample::plentiful(curve.prime_field(), degree + d)?;
    let elements = || (0usize..).map(|code| field.decode(&code.into()));
    let grid: Vec<Residue> = elements().take(d + 1).collect();
    let specialised = elements().filter_map(|a| {
        let all = components.iter().map(|component| component.at(&field, &a)).collect::<Option<Vec<_>>>()?;
        Some((curve.at(&field, &a), all))
    });
    for (rows, components) in specialised.take(degree + 1) {
        limits::check()?;
        let values = |(x, y): (&Residue, &Residue)| {
            let product =
                components.iter().fold(Residue::one(), |product, at| field.mul(&product, &at.norm(x, y)));
            vec![fibre(&rows, x).at(y), product]
        };
        let pairs: Vec<Vec<Residue>> =
            grid.iter().flat_map(|x| grid.iter().map(move |y| (x, y))).map(values).collect();
        let column = |i: usize| pairs.iter().map(|pair| pair[i].clone()).collect();
        if first_dependency(&field, (0..2).map(column), 2, pairs.len()).is_none() {
            return Ok(false);
        }
    }
    Ok(true)
}

/// A component at one value of a.
struct Specialised {
    minimal: Dense,
    coefficients: Vec<Dense>,
}

impl Specialised {
    /// The product of G(z; x, y) over the roots z.
    fn norm(&self, x: &Residue, y: &Residue) -> Residue {
        let zero = || Dense::zero(self.minimal.field());
        let row = |row: &[Dense]| row.iter().rfold(zero(), |sum, c| &sum.scaled(x) + c);
        let rows = self.coefficients.chunks(self.coefficients.len().isqrt());
        self.minimal.resultant(&rows.rfold(zero(), |sum, next| &sum.scaled(y) + &row(next)))
    }
}

impl Component {
    /// The curve itself.
    fn whole(curve: &Curve) -> Self {
        let functions = curve.map.field();
        let nonzero = curve.coefficients.iter().enumerate().filter(|(_, c)| !c.is_zero());
        let unit = nonzero.min_by_key(|(_, c)| c.degree()).map_or(0, |(place, _)| place);
        let ratio =
            |c: &Dense| Poly::constant(functions, Function::new(c.clone(), curve.coefficients[unit].clone()));
        Self {
            minimal: Poly::linear(functions, functions.natural(1).negated()),
            coefficients: curve.coefficients.iter().map(ratio).collect(),
            generator: Generator { summands: vec![unit], unit },
        }
    }

    /// With the z that has the shortest minimal polynomial, among some that generate the field of the coefficients.
    fn guess(sample: &Sample, factor: &[Residue], curve_degree: usize) -> Option<Self> {
        let Sample { field, a, .. } = sample;
        let is_first = |&place: &usize| !factor[place].is_zero() && !factor[..place].contains(&factor[place]);
        let places: Vec<usize> = (0..factor.len()).filter(is_first).collect();
        let compared = &places[..places.len().min(COMPARED_COEFFICIENTS)];
        let ratios = compared
            .iter()
            .flat_map(|&unit| compared.iter().map(move |&other| Generator { summands: vec![other], unit }));
        let generators = ratios.chain([Generator { summands: places.clone(), unit: places[0] }]);
        let most = curve_degree / (factor.len().isqrt() - 1).max(1);
        let with_minimal =
            |generator: Generator| Some((sample.minimal(&generator.of(field, a, factor), most)?, generator));
        let length = |minimal: &Poly| {
            let whole = cleared(minimal.coefficients());
            // Of two that are as long, a paper has the one with a in its lower coefficients.
            let places: usize = whole.iter().enumerate().map(|(i, c)| i * c.degree()).sum();
            (height(&whole) + whole.iter().map(|c| c.terms().len()).sum::<usize>(), places)
        };
        let (minimal, generator) = generators
            .filter_map(with_minimal)
            .min_by_key(|(minimal, _)| (std::cmp::Reverse(minimal.degree()), length(minimal)))?;
        let z = generator.of(field, a, factor);
        let in_z =
            |c: &Residue| sample.in_terms_of(&field.div(c, &factor[generator.unit]), &z, minimal.degree());
        let component =
            Self { coefficients: factor.iter().map(in_z).collect::<Option<_>>()?, minimal, generator };
        let constants = component.constants();
        let reads_z = component.generator.of(&constants, &component.coefficient(), &component.coefficients)
            == constants.root();
        (reads_z && component.coefficients[component.generator.unit] == constants.natural(1))
            .then_some(component)
    }

    /// e, the degree of G in each of X and Y.
    pub fn degree(&self) -> usize {
        self.coefficients.len().isqrt() - 1
    }

    fn constants(&self) -> Algebraic<Functions> {
        Algebraic::new(&self.minimal)
    }

    /// a, as a constant.
    fn coefficient(&self) -> Poly {
        Poly::constant(self.minimal.field(), self.minimal.field().variable())
    }

    /// A bound on the degree in a of the norm, once its denominator is cleared.
    fn norm_height(&self) -> usize {
        let entries: Vec<Function> =
            self.coefficients.iter().flat_map(|c| c.coefficients().to_vec()).collect();
        let count = self.minimal.degree();
        count * height(&cleared(&entries)) + (count - 1) * height(&cleared(self.minimal.coefficients()))
    }

    /// `None` at a pole.
    fn at(&self, field: &Field, a: &Residue) -> Option<Specialised> {
        let coefficients =
            self.coefficients.iter().map(|c| specialised(c, field, a)).collect::<Option<_>>()?;
        Some(Specialised { minimal: specialised(&self.minimal, field, a)?, coefficients })
    }

    pub fn add_poles(&self, specials: &mut Specials) {
        self.coefficients.iter().chain([&self.minimal]).for_each(|polynomial| specials.add_poles(polynomial));
    }

    /// The w for which the factor of z lies on the line's field exactly when z^q = w.
    /// `None` if the mirror takes these factors to those of another component.
    pub fn image(&self, mirror: Mirror) -> Option<Poly> {
        let constants = self.constants();
        let mirrored = mirror.of_factor(&self.coefficients);
        let a = mirror.of_polynomial(&self.coefficient());
        let image = self.generator.of(&constants, &a, &mirrored);
        let at_image = |polynomial: &Poly| constants.value(&mirror.of_polynomial(polynomial), &image);
        let scale = &mirrored[self.generator.unit];
        let is_multiple = || {
            self.coefficients
                .iter()
                .zip(&mirrored)
                .all(|(c, other)| constants.mul(&at_image(c), scale) == *other)
        };
        (at_image(&self.minimal).is_zero() && is_multiple()).then_some(image)
    }
}
