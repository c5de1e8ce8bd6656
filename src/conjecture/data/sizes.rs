//! The fields of a family, from the smallest up.

use num_bigint::{BigInt, BigUint};
use num_traits::ToPrimitive;

use crate::algebra::Field;
use crate::error::{ErrorKind, Result, Setting};
use crate::family::{Recipe, Text};
use crate::notation::{Binding, Expr, Function, Scope, Symbol, Syntax};
use crate::run::{Limits, limits};
use crate::search::{Loop, Parsed, Search};

/// The most values of the parameters of the size that are looked at.
const MAX_SIZES: usize = 1 << 12;

/// The loops for a size that the user left open.
const DEGREES: &str = "1..61";
const PRIMES: &str = "primes(2..8192)";
const PRIME_POWERS: &str = "prime_powers(2..8192)";

/// One field of the family.
#[derive(Clone, Debug)]
pub struct Size {
    /// Those of the parameters of the size.
    values: Vec<BigInt>,
    pub order: u64,
    pub p: u64,
    /// What these names mean in a condition. The user may have given `n` to another parameter.
    pub q: u64,
    pub n: Option<u64>,
}

impl Size {
    /// The degree of the field over F_q.
    pub fn extension(&self) -> usize {
        self.order.ilog(self.q) as usize
    }
}

pub struct Family {
    /// With a loop for each open name in the size.
    pub search: Search,
    /// The loops that choose the field.
    pub depth: usize,
    /// The user's own loops start here.
    pub added: usize,
    pub sizes: Vec<Size>,
}

impl Family {
    pub fn new(given: &Search) -> Result<Self> {
        let mut search = given.clone();
        let added = open_loops(&mut search)?;
        let parsed = Parsed::new(&search)?;
        let depth = parsed.field_depth;
        let advice = format!(
            "give {} or {} a size such as 2^n, or q for every prime power",
            Setting::Q,
            Setting::Order
        );
        ensure!(depth > 0, invalid!("a conjecture is about many fields: {advice}"));
        ensure!(parsed.field_is_outermost, invalid!("the parameters of the field's size must come first"));
        ensure!(
            depth < parsed.loops.len(),
            invalid!("a conjecture needs a free parameter; `classify` takes a family without one")
        );
        let is_sample = |each: &Loop| matches!(each.recipe, Recipe::Sample { .. });
        ensure!(
            !parsed.loops.iter().any(is_sample),
            invalid!("a conjecture needs whole domains, and no sample")
        );
        let mut lister = Lister {
            parsed: &parsed,
            scope: parsed.scope.clone(),
            values: Vec::new(),
            sizes: Vec::new(),
            room: MAX_SIZES,
        };
        lister.list()?;
        let mut sizes = lister.sizes;
        sizes.sort_by_key(|size| size.order);
        sizes.dedup_by_key(|size| size.order);
        ensure!(
            sizes.len() > 2,
            invalid!("a conjecture needs at least three fields, each with fewer than 2^62 elements")
        );
        ensure!(
            sizes.iter().all(|size| size.extension() == sizes[0].extension()),
            invalid!("a conjecture needs the same extension in every field")
        );
        Ok(Self { search, depth, added, sizes })
    }

    /// If an integer parameter stands only where a coefficient does.
    pub fn warning(&self, parsed: &Parsed) -> Option<String> {
        let family = parsed.scope.written_out(&parsed.family.expr);
        let is_coefficient = |each: &&Loop| {
            let uses = |expr: &Expr| parsed.scope.uses(expr, &|slot| slot == each.slot);
            let needs_integer = |node: &Syntax| match node {
                Syntax::Power(_, exponent) => uses(exponent),
                Syntax::Call(function, parts) => *function != Function::Trace && parts.iter().any(uses),
                _ => false,
            };
            each.recipe.is_integer() && uses(&family) && !family.contains(&needs_integer)
        };
        let name = &parsed.loops[self.depth..].iter().find(is_coefficient)?.name;
        Some(format!(
            "`{name}` is an integer, so no equation or square is sought for it; as a coefficient, give it the domain subfield(p)"
        ))
    }

    /// The search in one field, which ends when `limits` say.
    pub fn search_in(&self, size: &Size, limits: &Limits) -> Search {
        let mut search = self.search.clone();
        search
            .loops
            .iter_mut()
            .zip(&size.values)
            .for_each(|((_, domain), value)| *domain = value.to_string());
        search.checker = search.checker.nested(limits.clone());
        search.is_timed = true;
        search
    }
}

/// Puts a loop in front for each of q, p and n that the size uses and the user has not defined. Gives their number.
fn open_loops(search: &mut Search) -> Result<usize> {
    let mut scope = search.notation.bare_scope(None)?;
    for (name, _) in &search.loops {
        scope.bind(name, Binding::Open { integer: true })?;
    }
    for (name, text) in &search.notation.definitions {
        scope.define(name, text).ok();
    }
    let size = scope.parse(&search.field.size).map_err(|error| error.about("in the size of the field"))?;
    let size = scope.written_out(&size);
    let is = |expr: &Expr, symbol| matches!(expr.node, Syntax::Symbol(found) if found == symbol);
    let uses = |symbol| size.contains(&|node| matches!(node, Syntax::Symbol(found) if *found == symbol));
    let loops = match &size.node {
        Syntax::Power(p, n)
            if is(p, Symbol::P) && is(n, Symbol::N) && scope.declared("q") == Some(Symbol::Q) =>
        {
            search.field.size = "q".into();
            vec![("q", PRIME_POWERS)]
        }
        _ => {
            let all = [(Symbol::Q, "q", PRIME_POWERS), (Symbol::P, "p", PRIMES), (Symbol::N, "n", DEGREES)];
            all.into_iter()
                .filter(|(symbol, ..)| uses(*symbol))
                .map(|(_, name, domain)| (name, domain))
                .collect()
        }
    };
    search.loops.splice(0..0, loops.iter().map(|&(name, domain)| (name.into(), domain.into())));
    Ok(loops.len())
}

struct Lister<'a> {
    parsed: &'a Parsed<'a>,
    scope: Scope,
    values: Vec<BigInt>,
    sizes: Vec<Size>,
    room: usize,
}

impl Lister<'_> {
    fn list(&mut self) -> Result<()> {
        limits::check()?;
        let Some(each) = self.parsed.loops[..self.parsed.field_depth].get(self.values.len()) else {
            self.room -= 1;
            return match self.size() {
                Err(error) if matches!(error.kind(), ErrorKind::Undefined | ErrorKind::Limit) => Ok(()),
                size => size.map(|size| self.sizes.extend(size)),
            };
        };
        let domain = each
            .recipe
            .evaluate(&self.scope, 0)
            .map_err(|error| error.about(format_args!("in the domain of {}", each.name)))?;
        for place in 0..domain.len().min(MAX_SIZES as u64) {
            let (Binding::Integer(value), 1..) = (domain.value(place, None), self.room) else { break };
            self.scope.names[each.slot].1 = Binding::Integer(value.clone());
            self.values.push(value);
            self.list()?;
            self.values.pop();
        }
        Ok(())
    }

    /// `None` if the field is too large, or a filter leaves it out. No field is built, since most are never searched.
    fn size(&self) -> Result<Option<Size>> {
        let (size, extension) = self.parsed.field_size(&self.scope)?.parts();
        if size.bits() > 62 || extension.is_some_and(|k| (k as u64).saturating_mul(size.bits() - 1) >= 62) {
            return Ok(None);
        }
        let (p, degree) = Field::shape(&size, extension)?;
        let Some(order) = p.pow(degree as u32).to_u64().filter(|&order| order < 1 << 62) else {
            return Ok(None);
        };
        let named = |name: &str, built_in: BigUint| match self.scope.declared(name) {
            Some(Symbol::Bound { .. }) => self.scope.read_natural(name).ok()?.to_u64(),
            Some(Symbol::Q | Symbol::N) => built_in.to_u64(),
            _ => None,
        };
        let n = named("n", (degree / extension.unwrap_or(1)).into());
        let q = named("q", size).filter(|&q| q > 1 && q.pow(order.ilog(q)) == order);
        let q = q.ok_or_else(|| {
            invalid!("a conjecture needs the name q for the size of the field or of a subfield")
        })?;
        let is_false =
            |filter: &Text| !self.scope.is_open(&filter.expr) && self.scope.truth(&filter.expr) == Ok(false);
        let size = Size { values: self.values.clone(), order, p: p.to_u64().unwrap_or(0), q, n };
        Ok(Some(size).filter(|_| !self.parsed.filters.iter().any(is_false)))
    }
}
