//! The arguments that name a family and its parameters.

use permpoly::search::Search;

use super::FieldArgs;
use super::options::{assignment, not_a_flag};
use crate::output::Outcome;

#[derive(clap::Args)]
pub struct FamilyArgs {
    /// The family, in X and the parameters
    #[arg(value_name = "POLY", allow_hyphen_values = true)]
    pub text: String,
    /// A parameter and its values; a later domain, and the field, may use earlier names
    #[arg(long = "for", value_name = "NAME=DOMAIN", value_parser = assignment, required = true)]
    pub loops: Vec<(String, String)>,
    /// Keep only the values that meet a condition
    #[arg(long = "where", value_name = "COND", allow_hyphen_values = true)]
    pub filters: Vec<String>,
}

impl FamilyArgs {
    pub fn search(&self, field: &FieldArgs) -> Outcome<Search> {
        Ok(self.with_parameters(Search::new(field.spec()?, not_a_flag(&self.text)?), field))
    }

    pub fn search_in_ring(&self, modulus: &str, names: &FieldArgs) -> Outcome<Search> {
        Ok(self.with_parameters(Search::in_ring(modulus, not_a_flag(&self.text)?), names))
    }

    fn with_parameters(&self, search: Search, names: &FieldArgs) -> Search {
        let mut search = search.notation(names.notation());
        for (name, domain) in &self.loops {
            search = search.over(name, domain);
        }
        for condition in &self.filters {
            search = search.filter(condition);
        }
        search
    }
}
