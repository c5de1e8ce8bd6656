//! The construction backwards: the table of Theorem 2.3 for a given polynomial.

use std::collections::HashMap;
use std::fmt;

use num_bigint::BigUint;
use num_traits::ToPrimitive;
use serde_json::{Value, json};

use super::output::{check_d, need_q, split};
use super::{Class, Condition, Output};
use crate::algebra::integer::{coprime, small_divisors};
use crate::algebra::{Polynomial, Residue, Style, cyclic, sparse};
use crate::cost::ROOT_BUDGET;
use crate::error::Result;
use crate::notation::Spelling;
use crate::run::limits;
use crate::shape::cosets::MAX_D;
use crate::shape::{Cosets, Monomial, Roots};

/// The largest q for which the matrix a, or the whole map, is written out.
const MAX_LISTED_Q: usize = 4096;

/// A polynomial whose map is a monomial on each of d cosets. It prints as the paper's table.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(super) cosets: Cosets,
    pub(super) monomials: Vec<Monomial>,
    pub(super) output: Output,
    pub(super) conditions: Vec<Condition>,
}

impl Analysis {
    /// Analyses `polynomial` with the given `d`, or with the least that works, up to 1,024. `None`
    /// means that there is none. `r` defaults to the least exponent.
    ///
    /// # Errors
    /// If the polynomial is not X^r h(X^(q-1)), or `d` does not divide q + 1.
    pub fn of(polynomial: &Polynomial, r: Option<&BigUint>, d: Option<usize>) -> Result<Option<Self>> {
        limits::interruptible(|| {
            let field = &polynomial.field;
            let output = split(polynomial, r)?;
            let q = need_q(field)?;
            if let Some(d) = d {
                check_d(q, d)?;
            }
            let found = small_divisors(&(q + 1u32), MAX_D)
                .filter(|&tried| d.is_none_or(|d| d == tried))
                .find_map(|d| {
                    let cosets = Cosets::new(field, q, d);
                    let monomials: Option<_> = (0..d)
                        .map(|k| cosets.monomial(&output.r, &cosets.restrict(&output.h, k), k))
                        .collect();
                    Some((cosets, monomials?))
                });
            Ok(found.map(|(cosets, monomials)| Self::new(cosets, monomials, output)))
        })
    }

    pub(super) fn new(cosets: Cosets, monomials: Vec<Monomial>, output: Output) -> Self {
        let on = |statement: &str, cosets: &[usize]| match cosets
            .iter()
            .take(8)
            .map(usize::to_string)
            .collect::<Vec<_>>()
        {
            names if names.is_empty() => statement.to_string(),
            names if cosets.len() > 8 => format!("{statement} (not on coset {}, ...)", names.join(", ")),
            names => format!("{statement} (not on coset {})", names.join(", ")),
        };
        let roots_on = |k: usize| cosets.roots(&monomials[k].l, k, ROOT_BUDGET);
        let roots: Vec<Roots> = (0..cosets.d()).map(roots_on).collect();
        let rooted: Vec<usize> = (0..cosets.d()).filter(|&k| matches!(roots[k], Roots::Some(_))).collect();
        let open = rooted.is_empty() && roots.iter().any(|roots| matches!(roots, Roots::Unknown));
        let folded: Vec<usize> = (0..cosets.d()).filter(|&k| !cosets.is_injective(&monomials[k])).collect();
        let clash = cosets.clash(&monomials);
        let meeting =
            clash.map_or(String::new(), |(j, k)| format!(" (coset {j} and coset {k} have one image)"));
        let conditions = vec![
            Condition::new("gcd(r, q - 1) = 1", coprime(&output.r, &(&cosets.q - 1u32))),
            Condition::new(on("L_k has no root on its coset", &rooted), (!open).then_some(rooted.is_empty())),
            Condition::new(on("gcd(e_k, m) = 1", &folded), folded.is_empty()),
            Condition::new(format!("k -> pi(k) + e_k k permutes Z/dZ{meeting}"), clash.is_none()),
        ];
        Self { cosets, monomials, output, conditions }
    }

    /// The number of cosets.
    pub fn d(&self) -> usize {
        self.cosets.d()
    }

    /// The polynomial, with its r and h.
    pub fn output(&self) -> &Output {
        &self.output
    }

    /// The conditions of Theorem 2.3.
    pub fn conditions(&self) -> &[Condition] {
        &self.conditions
    }

    /// Whether they all hold, which is whether the polynomial permutes; `None` if one is open.
    pub fn is_permutation(&self) -> Option<bool> {
        Condition::all(&self.conditions)
    }

    /// The first known class that the polynomial is a member of.
    pub fn class(&self) -> Option<Class> {
        let is_member = |class: &Class| {
            class.test_output(&self.output, None).is_some_and(|found| found.is_permutation() == Some(true))
        };
        Class::ALL.iter().copied().find(is_member)
    }

    /// For each i up to q: the coset of w^i, and the j with x^r h(x)^(q-1) = w^j at x = w^i, or
    /// `None` at a root. w is g^(q-1) if g is primitive.
    ///
    /// # Errors
    /// If q is above 4,096.
    pub fn map(&self) -> Result<Vec<(usize, Option<usize>)>> {
        let Cosets { field, q, .. } = &self.cosets;
        let circle = 1 + self
            .listed_q()
            .ok_or_else(|| limit!("q is too large to draw: the limit is {MAX_LISTED_Q}"))?;
        let w = field.pow(&cyclic::word_transversal(field, circle as u64), &(q - 1u32));
        let points: Vec<Residue> = cyclic::powers(field, w).take(circle).collect();
        let index: HashMap<&Residue, usize> = points.iter().zip(0..).collect();
        let h = |x| sparse::evaluate(field, &self.output.h, x);
        let image = |x| field.mul(&field.pow(x, &self.output.r), &field.pow(&h(x), &(q - 1u32)));
        let entry = |x| (self.cosets.index(x).unwrap_or(0), index.get(&image(x)).copied());
        Ok(points.iter().map(entry).collect())
    }

    fn listed_q(&self) -> Option<usize> {
        self.cosets.q.to_usize().filter(|&q| q <= MAX_LISTED_Q)
    }

    /// The m by d matrix whose entry (i, j) is the coefficient of X^(i + jm) in h, for a small q.
    pub(super) fn matrix(&self) -> Option<Vec<Vec<Residue>>> {
        let m = (self.listed_q()? + 1) / self.d();
        let mut matrix = vec![vec![Residue::zero(); self.d()]; m];
        for (exponent, c) in &self.output.h {
            matrix[exponent.to_usize()? % m][exponent.to_usize()? / m] = c.clone();
        }
        Some(matrix)
    }

    /// s, t, tau, e, pi, lambda and L.
    fn rows<'a>(&'a self, style: Style<'a>) -> impl Iterator<Item = [String; 7]> {
        let field = &self.cosets.field;
        self.monomials.iter().map(move |Monomial { s, t, tau, e, pi, lambda, l }| {
            let lambda = style.element(field, lambda);
            let l = style.polynomial(field, l);
            [s.to_string(), t.to_string(), tau.to_string(), e.to_string(), pi.to_string(), lambda, l]
        })
    }

    fn epsilon(&self, style: Style) -> String {
        style.element(&self.cosets.field, &self.cosets.epsilon[1 % self.d()])
    }

    /// What it displays as, in the writer's names.
    pub fn to_text(&self, spelling: &Spelling) -> String {
        Spelled(self, spelling).to_string()
    }

    /// A line that is both a spec for [`Analysis::from_spec`] and a batch line.
    pub fn to_json(&self) -> String {
        let field = &self.cosets.field;
        let mut line = self.output.json();
        line["d"] = self.d().into();
        line["epsilon"] = self.epsilon(Style::PLAIN).into();
        let row = |([s, t, tau, e, _, lambda, l], monomial): ([String; 7], &Monomial)| json!({"s": s, "t": t, "tau": tau, "e": e, "pi": monomial.pi, "lambda": lambda, "L": l});
        line["cosets"] = self.rows(Style::PLAIN).zip(&self.monomials).map(row).collect();
        if let Some(matrix) = self.matrix() {
            line["a"] =
                matrix.iter().map(|row| row.iter().map(|c| field.show(c)).collect::<Value>()).collect();
        }
        line["conditions"] = Condition::json(&self.conditions);
        line["permutation"] = json!(self.is_permutation());
        line["class"] = json!(self.class().map(Class::name));
        line.to_string()
    }
}

/// Writes rows with their columns aligned.
fn write_table(f: &mut fmt::Formatter<'_>, rows: &[Vec<String>]) -> fmt::Result {
    const MAX_WIDTH: usize = 200;
    let widths: Vec<usize> = (0..rows[0].len())
        .map(|i| rows.iter().map(|row| row[i].len()).max().unwrap_or(0).min(MAX_WIDTH))
        .collect();
    rows.iter().try_for_each(|row| {
        let line: String = row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:width$}")).collect();
        writeln!(f, "{}", line.trim_end())
    })
}

impl fmt::Display for Analysis {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Spelled(self, &Spelling::usual(&self.cosets.field)).fmt(f)
    }
}

struct Spelled<'a>(&'a Analysis, &'a Spelling);

impl fmt::Display for Spelled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        /// The largest matrix that reads well on a screen.
        const SHOWN: (usize, usize) = (16, 8);
        let Self(analysis, spelling) = self;
        let style = spelling.style();
        let show = |c: &Residue| style.element(&analysis.cosets.field, c);
        let Cosets { field, q, m, .. } = &analysis.cosets;
        let x = spelling.variable();
        writeln!(f, "{x}^r h({x}^(q-1)) over {field} with modulus {}", spelling.modulus())?;
        let (r, d) = (&analysis.output.r, analysis.d());
        writeln!(f, "q = {q}, r = {r}, d = {d}, m = {m}, epsilon = {}", analysis.epsilon(style))?;
        writeln!(f, "h = {}\n", analysis.output.h_in(spelling))?;
        let header = ["k", "s", "t", "tau", "e", "pi", "lambda", "L"].map(String::from).to_vec();
        let rows =
            analysis.rows(style).enumerate().map(|(k, row)| [k.to_string()].into_iter().chain(row).collect());
        write_table(f, &[header].into_iter().chain(rows).collect::<Vec<_>>())?;
        if let Some(matrix) =
            analysis.matrix().filter(|matrix| matrix.len() <= SHOWN.0 && analysis.d() <= SHOWN.1)
        {
            writeln!(f, "\na, whose entry (i, j) is the coefficient of X^(i + jm) in h:")?;
            write_table(f, &matrix.iter().map(|row| row.iter().map(show).collect()).collect::<Vec<_>>())?;
        }
        writeln!(f)?;
        analysis.conditions.iter().try_for_each(|condition| writeln!(f, "{condition}"))?;
        analysis.class().iter().try_for_each(|class| writeln!(f, "known class: {class}"))?;
        f.write_str(match analysis.is_permutation() {
            Some(true) => "It is a permutation.",
            Some(false) => "It is not a permutation.",
            None => "Undecided: an L_k has too high a degree to test for roots.",
        })
    }
}
