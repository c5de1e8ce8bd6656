//! Describes a map, one part at a time, so that a part that is out of reach costs no other.

use num_bigint::BigUint;
use num_traits::{One, ToPrimitive};

use crate::algebra::Polynomial;
use crate::check::{Checker, Proof, Property};
use crate::error::{Result, Setting};
use crate::map::table::for_users;
use crate::map::{Body, Map};
use crate::study::boxes::{SBox, measures};
use crate::study::description::report::Findings;
use crate::study::job::{attempt, prepared};
use crate::study::{Aspect, Coding, Cosetwise, Description, Job, codes, cycle_type, sbox, sizes, solve};

impl Checker {
    /// Finds the sizes of the fibres of `map` and its fixed points; for a permutation its cycles; and in
    /// a small field what designers of S-boxes ask.
    ///
    /// A part that needs more than the memory or the time limit is left out. So is one that would take
    /// over an hour, unless the time limit is longer than that.
    ///
    /// ```
    /// use permpoly::{Checker, Field, Map};
    ///
    /// let f = Map::parse(&Field::with_order("2^8")?, "1/X")?;
    /// let description = Checker::new().describe(&f)?;
    /// assert_eq!(description.order(), Some(2u32.into()));
    /// assert_eq!(description.nonlinearity(), Some(112));
    /// # Ok::<(), permpoly::Error>(())
    /// ```
    ///
    /// # Errors
    /// If an option cannot be met, or the work is cancelled.
    pub fn describe(&self, map: &Map) -> Result<Description> {
        let is_small = map.field().order().to_u32().is_some_and(|order| order <= sbox::MAX_ORDER);
        let aspects = Aspect::ALL.iter().copied().filter(|&aspect| is_small || aspect != Aspect::Sbox);
        self.describe_only(map, &aspects.collect::<Vec<_>>())
    }

    /// Like [`Checker::describe`], for some aspects alone.
    pub fn describe_only(&self, map: &Map, aspects: &[Aspect]) -> Result<Description> {
        let checker = prepared(self)?;
        let field = map.field();
        ensure!(
            self.options.output_bits.is_none_or(|bits| field.is_binary() && bits as usize <= field.degree()),
            invalid!("{} needs a field of 2^n elements, and a table if it is above n", Setting::OutputBits)
        );
        let verdict = checker.check_map(map)?;
        let mut describer =
            Describer { checker: &checker, map, proof: verdict.proof(), found: Findings::default() };
        describer.found.permutes = verdict.is_permutation();
        let reason = verdict.reason().map(|reason| format!("whether it permutes: {reason}"));
        describer.found.reasons.extend(reason);
        for &aspect in Aspect::ALL.iter().filter(|aspect| aspects.contains(aspect)) {
            describer.aspect(aspect)?;
        }
        Ok(Description { map: map.clone(), found: describer.found })
    }
}

struct Describer<'a> {
    checker: &'a Checker,
    map: &'a Map,
    proof: Proof,
    found: Findings,
}

impl Describer<'_> {
    fn part<T>(&mut self, name: &str, work: impl FnOnce(&Job) -> Result<T>) -> Result<Option<T>> {
        let found =
            attempt(self.checker, || work(&Job::new(self.map, self.checker).knowing(self.proof.clone())))?;
        Ok(found.map_err(|reason| self.found.reasons.push(format!("{name}: {reason}"))).ok())
    }

    fn aspect(&mut self, aspect: Aspect) -> Result<()> {
        match (aspect, self.found.permutes) {
            (Aspect::Values, Some(true)) => {
                self.found.fibres = Some([(BigUint::one(), self.map.field().order().clone())].into())
            }
            (Aspect::Values, _) => self.fibres()?,
            (Aspect::FixedPoints, _) => {
                self.found.fixed_points = self.part("fixed points", solve::fixed_points)?
            }
            (Aspect::Sbox, _) => self.sbox()?,
            (Aspect::Cycles | Aspect::Complete, Some(false)) => return Ok(()),
            (Aspect::Cycles | Aspect::Complete, None) => {}
            (Aspect::Cycles, Some(true)) => self.cycles()?,
            (Aspect::Complete, Some(true)) => self.found.complete = self.part("complete", is_complete)?,
        }
        self.found.aspects.push(aspect);
        Ok(())
    }

    fn fibres(&mut self) -> Result<()> {
        self.found.fibres = self.part("values", sizes::fibres)?;
        let Some(fibres) = &self.found.fibres else { return Ok(()) };
        let permutes = fibres.values().sum::<BigUint>() == *self.map.field().order();
        if *self.found.permutes.get_or_insert(permutes) != permutes {
            return Err(internal!("a check and the count of values disagree"));
        }
        Ok(())
    }

    fn cycles(&mut self) -> Result<()> {
        self.found.cycles = self.part("cycles", cycle_type::cycles)?;
        let Some(cycles) = &self.found.cycles else {
            let is_involution = |job: &Job| job.checker.involution(job.map)?.decided();
            self.found.involution = self.part("involution", is_involution)?;
            return Ok(());
        };
        let fixed = cycles.get(&BigUint::one()).cloned().unwrap_or_default();
        if self.found.fixed_points.as_ref().is_some_and(|counted| *counted != fixed) {
            return Err(internal!("the cycles and the count of fixed points disagree"));
        }
        self.found.involution = Some(cycles.keys().all(|length| *length <= 2u32.into()));
        self.found.fixed_points = Some(fixed);
        Ok(())
    }

    fn sbox(&mut self) -> Result<()> {
        let table = self.part("S-box", |job| match job.field.order().to_u32() {
            Some(..=sbox::MAX_ORDER) => codes::table(job, Coding::Coefficients),
            _ => Err(limit!("the limit is a field of {} elements", sbox::MAX_ORDER)),
        })?;
        let Some(table) = table else { return Ok(()) };
        self.found.polynomial = self.part("algebraic degree", |job| polynomial(job, &table))?;
        self.found.algebraic_degree = self.found.polynomial.as_ref().map(sbox::algebraic_degree);
        let uniformity =
            self.part("differential uniformity", |job| sbox::differential_uniformity(job, &table))?;
        self.found.differential_uniformity = uniformity.map(u64::from);
        if self.map.field().is_binary() { self.of_bits(&table) } else { Ok(()) }
    }

    /// The measures of characteristic 2. Some depend on the basis, and take that of the users' codes.
    fn of_bits(&mut self, table: &[u32]) -> Result<()> {
        let field = self.map.field();
        let input_bits = field.degree() as u32;
        let values = for_users(field, table);
        let inferred =
            || sbox::narrow_output_bits(&values).filter(|_| matches!(self.map.body(), Body::Table(_)));
        self.found.output_bits = self.checker.options.output_bits.or_else(inferred);
        let as_box = SBox::new(
            values.iter().map(|&value| value.into()),
            self.found.output_bits.unwrap_or(input_bits),
        )?;
        let narrow = self.found.output_bits.filter(|&bits| bits < input_bits);
        let nonlinearity =
            |job: &Job| sbox::nonlinearity(job, if narrow.is_some() { &values } else { table }, narrow);
        self.found.nonlinearity = self.part("nonlinearity", nonlinearity)?.map(u64::from);
        self.found.branch_number =
            self.part("branch number", |_| Ok(measures::branch_number(&values)))?.map(u64::from);
        if self.found.permutes == Some(true) {
            let uniformity =
                self.part("boomerang uniformity", |job| sbox::boomerang_uniformity(job, table))?;
            self.found.boomerang_uniformity = uniformity.map(u64::from);
        }
        self.found.sbox = Some(as_box);
        Ok(())
    }
}

fn is_complete(job: &Job) -> Result<bool> {
    let companion = Property::Complete.companion(job.map)?.ok_or_else(|| internal!("f + X is missing"))?;
    job.checker.check_map(&companion)?.decided()
}

fn polynomial(job: &Job, table: &[u32]) -> Result<Polynomial> {
    if let Some(polynomial) = job.subject.polynomial {
        return Ok(polynomial.clone());
    }
    let tabulated = Map::from_flat_table(job.field, table.iter().map(|&code| code.into()))?;
    let polynomial = Cosetwise::new(&Job::new(&tabulated, job.checker))?.polynomial();
    crate::study::verification::spot_check(job, "an interpolated polynomial", |x| {
        polynomial.at(x) == job.map.at(x)
    })?;
    Ok(polynomial)
}
