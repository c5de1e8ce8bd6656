//! What has been proved: a `condition` made of congruences, values and `test`s, and the forms in which it is printed.

mod condition;
mod dialect;
mod report;
mod script;
mod test;

pub use condition::Condition;
pub use dialect::Dialect;
pub use report::{Evidence, Theorem};
pub use test::{Argument, Kind, Pattern, Test};

#[derive(Clone, Debug, Default)]
pub struct Statement {
    /// The function has the property exactly when all the conditions of one of these hold.
    pub alternatives: Vec<Vec<Condition>>,
    /// Nothing is proved in these cases, each for its reason.
    pub open: Vec<(Condition, String)>,
}

impl Statement {
    pub fn add(&mut self, alternative: Vec<Condition>) {
        if Condition::All(alternative.clone()).simplified() != Condition::NEVER {
            self.alternatives.push(alternative);
        }
    }

    pub fn leave_open(&mut self, cases: Condition, reason: &str) {
        match self.open.iter_mut().find(|(_, known)| known == reason) {
            Some((earlier, _)) => *earlier = Condition::Any(vec![earlier.clone(), cases]).simplified(),
            None => self.open.push((cases.simplified(), reason.into())),
        }
    }

    pub fn condition(&self) -> Condition {
        Condition::Any(self.alternatives.iter().cloned().map(Condition::All).collect()).simplified()
    }

    pub fn open_cases(&self) -> Option<Condition> {
        let cases = Condition::Any(self.open.iter().map(|(cases, _)| cases.clone()).collect());
        (!self.open.is_empty()).then(|| cases.simplified())
    }

    /// Whether every residue of n is open.
    pub fn is_all_open(&self) -> bool {
        self.open_cases().is_some_and(|cases| cases.covers_every_residue())
    }

    /// The n that the condition names.
    pub fn single_fields(&self) -> Vec<u64> {
        let mut fields = Vec::new();
        self.condition().add_single_fields(&mut fields);
        fields.sort_unstable();
        fields.dedup();
        fields
    }
}
