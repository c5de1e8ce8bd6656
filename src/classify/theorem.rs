//! A classification in words.

use std::collections::BTreeSet;
use std::fmt;

use num_bigint::BigUint;

use super::{Answer, ByDegree, Classification, Rule, Statement};
use crate::check::Property;
use crate::family::Progression;

/// Writes plain text, or LaTeX.
#[derive(Clone, Copy)]
struct Writer<'a> {
    is_latex: bool,
    progression: &'a Progression,
    property: Property,
}

fn listed(items: impl IntoIterator<Item = impl ToString>, last_joint: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => format!("{} {last_joint} {last}", rest.join(", ")),
        _ => items.concat(),
    }
}

impl Writer<'_> {
    fn size(self, p: &BigUint) -> String {
        self.math(match (self.progression, self.is_latex) {
            (degree, _) if degree.is_one_letter() => format!("q = {p}^{degree}"),
            (degree, true) => format!("q = {p}^{{{degree}}}"),
            (degree, false) => format!("q = {p}^({degree})"),
        })
    }

    fn math(self, text: impl fmt::Display) -> String {
        if self.is_latex { format!("${text}$") } else { text.to_string() }
    }

    fn reason(self, text: &str) -> String {
        if self.is_latex { text.replace('^', "\\^{}").replace('_', "\\_") } else { text.into() }
    }

    /// A condition on n that holds for the `wanted` classes and no others, save the `free` ones.
    fn condition(self, classes: &[Answer], wanted: &Answer, free: impl Fn(&Answer) -> bool) -> String {
        let n = self.math(self.progression.variable);
        let period = classes.len();
        let is_bound = |residue: &usize| !free(&classes[*residue]);
        for (is_multiple, verb, parity) in [(true, "is", "even"), (false, "is not", "odd")] {
            let fits = |residue: usize| (classes[residue] == *wanted) == is_multiple;
            let mut steps: Vec<usize> = Vec::new();
            for step in (2..=period).filter(|&step| period.is_multiple_of(step)) {
                let mut multiples = (0..period).step_by(step).filter(is_bound).peekable();
                if steps.iter().all(|&smaller| !step.is_multiple_of(smaller))
                    && multiples.peek().is_some()
                    && multiples.all(fits)
                {
                    steps.push(step);
                }
            }
            let is_covered = |residue: usize| steps.iter().any(|&step| residue.is_multiple_of(step));
            if !steps.is_empty()
                && (0..period).filter(is_bound).all(|residue| fits(residue) == is_covered(residue))
            {
                let multiple = format!("{n} {verb} a multiple of {}", listed(&steps, "or"));
                return if steps == [2] { format!("{n} is {parity}") } else { multiple };
            }
        }
        let residues = (0..period).filter(|&residue| classes[residue] == *wanted);
        format!("{n} is {} modulo {period}", listed(residues, "or"))
    }

    fn degrees(self, ByDegree { p, by_residue, exceptions }: &ByDegree) -> String {
        let f = self.math('f');
        let mut sentences = Vec::new();
        let mut reasons = BTreeSet::new();
        let is_free = |answer: &Answer| !matches!(answer, Answer::Permutes | Answer::Collides);
        let other = if by_residue.iter().any(is_free) { " other" } else { "" };
        for answer in by_residue.iter().filter(|answer| is_free(answer)) {
            let claim = match answer {
                Answer::Undecided(_) => "nothing is proved".into(),
                _ => format!("{f} is undefined"),
            };
            let why = if let Answer::Undecided(reason) = answer {
                format!(": {}", self.reason(reason))
            } else {
                String::new()
            };
            if reasons.insert(why.clone()) {
                let condition = self.condition(by_residue, answer, |_| false);
                let when = if by_residue.len() == 1 { String::new() } else { format!(" when {condition}") };
                sentences.push(format!("{claim}{when}{why}"));
            }
        }
        let variable = self.progression.variable;
        let n = self.math(variable);
        let [permutes, collides] = self.property.verbs();
        match [Answer::Permutes, Answer::Collides].map(|answer| by_residue.contains(&answer)) {
            [true, true] => {
                let start = if other.is_empty() { "" } else { "otherwise " };
                let condition = self.condition(by_residue, &Answer::Permutes, is_free);
                sentences.push(format!("{start}{f} {permutes} exactly when {condition}"));
            }
            [true, false] => sentences.push(format!("{f} {permutes} for every{other} {n}")),
            [false, true] => sentences.push(format!("{f} {permutes} for no{other} {n}")),
            [false, false] => {}
        }
        let exception = |(n, answer): (&u64, &Answer)| {
            let what = match answer {
                Answer::Permutes => format!("it {permutes}"),
                Answer::Collides => format!("it {collides}"),
                Answer::Undefined => "it is undefined".into(),
                Answer::Undecided(reason) => format!("nothing is proved ({})", self.reason(reason)),
            };
            format!("{what} for {}", self.math(format_args!("{variable} = {n}")))
        };
        let mut text = format!("For {}, {}", self.size(p), sentences.join("; "));
        if !exceptions.is_empty() {
            text += &format!(", except that {}", listed(exceptions.iter().map(exception), "and"));
        }
        if p.bits() > 64 {
            text += ". This assumes that the characteristic, a probable prime, is prime";
        }
        text + "."
    }

    fn rule(self, rule: &Rule, has_exceptions: bool) -> String {
        let [f, q] = ['f', 'q'].map(|name| self.math(name));
        let congruence = |(modulus, residues): (&BigUint, &BTreeSet<BigUint>)| {
            // Such a rule is a list of the residues that are allowed.
            if residues.contains(&BigUint::ZERO) {
                let all = std::iter::successors(Some(BigUint::ZERO), |residue| Some(residue + 1u32));
                let allowed =
                    all.take_while(|residue| residue < modulus).filter(|residue| !residues.contains(residue));
                return format!("{q} is {} modulo {modulus}", listed(allowed, "or"));
            }
            format!("{q} is not {} modulo {modulus}", listed(residues, "or"))
        };
        let claim = match rule {
            Rule::Always(Answer::Undecided(reason)) => {
                return format!("Nothing is proved: {}.", self.reason(reason));
            }
            Rule::Always(Answer::Undefined) => return format!("In every characteristic, {f} is undefined."),
            Rule::Always(_) => format!("for no {q}"),
            Rule::Unless(excluded) if excluded.is_empty() => format!("for every {q}"),
            Rule::Unless(excluded) => {
                format!("exactly when {}", listed(excluded.iter().map(congruence), "and"))
            }
        };
        let which = if has_exceptions { "any other" } else { "every" };
        format!("In {which} characteristic, {f} {} {claim}.", self.property.verbs()[0])
    }
}

impl Classification {
    pub(super) fn sentences(&self, is_latex: bool) -> String {
        let writer = Writer { is_latex, progression: &self.progression, property: self.property };
        let mut sentences: Vec<String> =
            self.characteristics().iter().map(|classes| writer.degrees(classes)).collect();
        if let Statement::Sizes(sizes) = &self.statement {
            sentences.push(writer.rule(&sizes.rule, !sentences.is_empty()));
        }
        if self.has_generator {
            sentences
                .push(format!("Here {} is any generator of the multiplicative group.", writer.math('g')));
        }
        sentences.join(" ")
    }

    /// The theorem, for a paper.
    pub fn to_latex(&self) -> String {
        let size = self.extension.map_or("q".into(), |k| format!("q^{{{k}}}"));
        let (f, sentences) = (&self.latex, self.sentences(true));
        let setting = format!("On $\\mathbb{{F}}_{{{size}}}$, with $1/0 = 0$, let\n\\[ f(X) = {f}. \\]");
        format!("\\begin{{theorem}}\n{setting}\n{sentences}\n\\end{{theorem}}\n")
    }
}

impl fmt::Display for Classification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let size = self.extension.map_or("q".into(), |k| format!("q^{k}"));
        write!(f, "f(X) = {}\nover GF({size})\n{}", self.plain, self.sentences(false))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Reads a condition as a person would.
    fn holds(condition: &str, n: usize) -> bool {
        let numbers = condition.split([' ', ',']).filter_map(|word| word.parse().ok());
        let numbers: Vec<usize> = numbers.collect();
        match condition {
            "n is even" => n.is_multiple_of(2),
            "n is odd" => !n.is_multiple_of(2),
            _ if condition.contains("modulo") => {
                let (period, residues) = numbers.split_last().unwrap();
                residues.contains(&(n % period))
            }
            _ => numbers.iter().any(|&step| n.is_multiple_of(step)) != condition.contains("not"),
        }
    }

    #[test]
    fn a_condition_in_words_holds_for_just_its_classes() {
        let answers = [Answer::Permutes, Answer::Collides, Answer::Undefined];
        for (period, kinds) in [(2, 3), (4, 3), (6, 3), (12, 2)] {
            for code in 0..usize::pow(kinds, period) {
                let class = |i: u32| answers[code / kinds.pow(i) % kinds].clone();
                let classes: Vec<Answer> = (0..period).map(class).collect();
                if !answers[..2].iter().all(|answer| classes.contains(answer)) {
                    continue;
                }
                let is_free = |answer: &Answer| *answer == Answer::Undefined;
                let writer = Writer {
                    is_latex: false,
                    progression: &Progression::EVERY,
                    property: Property::Permutation,
                };
                let words = writer.condition(&classes, &Answer::Permutes, is_free);
                for (n, answer) in classes.iter().enumerate().filter(|(_, answer)| !is_free(answer)) {
                    assert_eq!(holds(&words, n), *answer == Answer::Permutes, "{words}: {classes:?}");
                }
            }
        }
    }
}
