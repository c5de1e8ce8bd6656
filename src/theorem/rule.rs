//! What holds in one class of n, for large fields and all but finitely many values of the coefficient.

use std::collections::HashMap;
use std::rc::Rc;

use super::family::{Family, Range};
use super::generic::{self, Generic, Mirror};
use super::reduce::{self, Chart, Circuit};
use super::special::Specials;
use super::statement::Test;
use crate::classify::Demand;
use crate::classify::symbolic::no_map;
use crate::error::{ErrorKind, Result};
use crate::family::{Chain, Exponents};
use crate::notation::Expr;

pub struct Rule {
    /// The function has the property exactly when all of these hold. `None` if it never has.
    pub tests: Option<Vec<Test>>,
    pub specials: Specials,
    /// For each map that the property asks to permute, until one never does.
    pub charts: Vec<Chart>,
    pub reductions: Vec<Reduction>,
}

/// A map that must permute, as a circuit.
pub struct Reduction {
    /// Its place among those maps.
    pub index: usize,
    pub chart: Chart,
    pub circuit: Circuit,
    pub generic: Rc<Generic>,
}

/// What the classes before this one have found.
#[derive(Default)]
pub struct Known(HashMap<(Chart, Circuit), Result<Rc<Generic>>>);

impl Rule {
    pub fn find(family: &Family, exponents: &mut Exponents, known: &mut Known) -> Result<Self> {
        let mut rule = Self {
            tests: Some(Vec::new()),
            specials: Specials::default(),
            charts: Vec::new(),
            reductions: Vec::new(),
        };
        let f = exponents.with_fixed_coefficients(family.problem.expr)?;
        for demand in family.problem.demands(f) {
            let Demand::Permutes(expr) = demand else {
                return Err(limit!("with a free coefficient, nothing is proved about involutions"));
            };
            let chain = Chain::of(&expr);
            if rule.tests.is_some() && rule.outer_maps_permute(family, &chain, exponents)? {
                rule.add_core(family, &chain.core, exponents, known)?;
            } else {
                rule.tests = None;
            }
        }
        Ok(rule)
    }

    fn outer_maps_permute(
        &mut self,
        family: &Family,
        chain: &Chain,
        exponents: &mut Exponents,
    ) -> Result<bool> {
        for summand in &chain.summands {
            reduce::constant(family, summand, exponents, &mut self.specials)?;
        }
        for factor in &chain.factors {
            let factor = reduce::constant(family, factor, exponents, &mut self.specials)?;
            if factor.is_zero() {
                return Ok(false);
            }
            self.specials.add_zeros_and_poles(&factor);
        }
        let units = exponents.units(family.extension());
        exponents.holds_past(2.into());
        for exponent in &chain.exponents {
            let exponent = exponents.read(exponent)?;
            if !exponents.are_coprime(&exponent, &units)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// By the first chart that fits.
    fn add_core(
        &mut self,
        family: &Family,
        core: &Expr,
        exponents: &mut Exponents,
        known: &mut Known,
    ) -> Result<()> {
        let mut reason = no_map();
        for chart in Chart::all(family) {
            match self.add_in(chart, family, core, exponents, known) {
                Err(error) if error.kind() == ErrorKind::Limit => {
                    reason = if reason.message() == no_map().message() { error } else { reason };
                }
                done => return done.map(|()| self.charts.push(chart)),
            }
        }
        Err(reason)
    }

    fn add_in(
        &mut self,
        chart: Chart,
        family: &Family,
        core: &Expr,
        exponents: &mut Exponents,
        known: &mut Known,
    ) -> Result<()> {
        let mut specials = Specials::default();
        let Some(circuit) = chart.circuit(family, core, exponents, &mut specials)? else {
            self.tests = None;
            self.specials.extend(&specials);
            return Ok(());
        };
        let inverts_coefficient = family.range == Range::Circle && chart != Chart::Whole;
        let mirror = Mirror { line: chart.line(family), inverts_coefficient };
        let analyse = || generic::analyse(family.functions, &circuit, mirror).map(Rc::new);
        let generic = known.0.entry((chart, circuit.clone())).or_insert_with(analyse).clone()?;
        self.specials.extend(&specials);
        self.specials.extend(&generic.specials);
        self.tests = self.tests.take().zip(generic.tests.clone()).map(|(tests, more)| [tests, more].concat());
        self.reductions.push(Reduction { index: self.charts.len(), chart, circuit, generic });
        Ok(())
    }

    /// Whether this n is past Weil's bound.
    pub fn covers(&self, family: &Family, n: u64) -> bool {
        self.reductions.iter().all(|Reduction { chart, generic, .. }| {
            family.q(n).pow(chart.line(family).extension() as u32) >= *generic.bound.magnitude()
        })
    }
}
