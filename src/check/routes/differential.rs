//! Each proof at any q against the scan, and each closed inverse at every point.
//!
//! The maps are members of a method's families, members in disguise, and near misses.

use std::collections::BTreeMap;

use super::{birational, exceptional, named, pieces};
use crate::algebra::integer::coprime;
use crate::algebra::{Field, Random};
use crate::check::{Context, Finding, Log, Options, Proof, Route, Subject};
use crate::curve::{Certified, Chart};
use crate::scan::{Alone, Tables};
use crate::shape::Collision;
use crate::study::formulas::by_certificate;
use crate::study::job::prepared;
use crate::study::{Coding, Job, codes};
use crate::{Checker, FieldSpec, Map, Notation};

/// Fills in a family's text.
struct Draw<'a> {
    field: &'a Field,
    random: Random,
}

impl Draw<'_> {
    fn below(&mut self, bound: usize) -> usize {
        self.random.word_below(bound as u64) as usize
    }

    fn constant(&mut self) -> String {
        let x = self.random.unit(self.field);
        format!("({})", self.field.show(&x))
    }

    /// In a template, A is any unit, B a unit of F_q, C a small integer, and K a degree.
    fn member(&mut self, template: &str) -> String {
        let subfield = self.field.units() / (self.field.q() - 1u32);
        let letters = [
            ('A', self.constant()),
            ('B', format!("({}^{subfield})", self.constant())),
            ('C', (1 + self.below(4)).to_string()),
            ('K', (2 + self.below(12) + 70 * self.below(2)).to_string()),
        ];
        letters.iter().fold(template.into(), |text, (letter, value)| text.replace(*letter, value))
    }

    fn disguised(&mut self, text: String) -> String {
        let units = self.field.units();
        match self.below(8) {
            0 => format!("{}*({text})", self.constant()),
            1 => text.replace('X', &format!("({}*X)", self.constant())),
            2 => {
                let k = std::iter::repeat_with(|| self.random.below(units)).find(|k| coprime(k, units));
                text.replace('X', &format!("(X^{})", k.unwrap()))
            }
            3 => format!("{text} + {}", self.constant()),
            4 => format!(
                "{text} + {}",
                ["X", "X^q", "X^(-1)", "A*X"][self.below(4)].replace('A', &self.constant())
            ),
            _ => text,
        }
    }
}

fn kind(proof: &Certified) -> &'static str {
    let of_chart = |chart: &Chart, otherwise| match chart {
        Chart::Trace(_) => "trace",
        Chart::Norm(..) => "norm",
        _ => otherwise,
    };
    match proof {
        Certified::Exceptional(certificate) => of_chart(&certificate.line.chart, "exceptional"),
        Certified::Named(line) => of_chart(&line.chart, "named"),
        Certified::Birational(_) => "birational",
        Certified::Pieces(_) => "pieces",
    }
}

/// What a route says of a map: the kind of its proof, `no`, or `undecided`; and whether it gives a closed inverse.
fn judge(route: Route, f: &Map, text: &str) -> (&'static str, bool) {
    let about = format!("{text} over {}", f.field());
    let (options, tables, log) = (Options::default(), Tables::default(), Log::default());
    let context = Context::new(&options, &tables, &Alone, &log);
    let subject = Subject::of(f);
    let finding = route(&subject, &context).map(|plan| (plan.run)(&context).expect(&about));
    let proof = match finding {
        Some(Finding::Collides(Collision(x, y))) => {
            assert!(x != y && f.at(&x) == f.at(&y), "{about}");
            return ("no", false);
        }
        Some(Finding::Permutes(Proof::Certified(proof))) => proof,
        _ => return ("undecided", false),
    };
    let checker = prepared(&Checker::new()).unwrap();
    let table = |map: &Map| codes::table(&Job::new(map, &checker), Coding::Coefficients).unwrap();
    let values = table(f);
    let mut is_taken = vec![false; values.len()];
    assert!(values.iter().all(|&y| !std::mem::replace(&mut is_taken[y as usize], true)), "{about}");
    let x = f.field().generator();
    assert_eq!(proof.preimage(&f.at(&x)), Some(x), "{about}");
    let inverse = by_certificate(&Job::new(f, &checker), &proof).expect(&about);
    if let Some(inverse) = &inverse {
        assert!((0..).zip(table(inverse)).all(|(y, x)| values[x as usize] == y), "{about}: {inverse}");
    }
    (kind(&proof), inverse.is_some())
}

/// Each size is q, with its extension. Some map must get a no, and some a proof of this `kind` with an inverse.
fn compare(routes: &[Route], sizes: &[(&str, u32)], templates: &[&str], kind: &str) {
    let rounds = 2 * std::env::var("PERMPOLY_TEST_SCALE").map_or(1, |text| text.parse::<usize>().unwrap());
    let mut counts: BTreeMap<(&str, bool), u64> = BTreeMap::new();
    for (place, &(q, extension)) in (0..).zip(sizes) {
        let spec =
            if extension == 1 { FieldSpec::order(q) } else { FieldSpec::extension(q, extension.to_string()) };
        let field = Notation::new().field(&spec).unwrap();
        let one = |round: u64| {
            let mut draw = Draw { field: &field, random: Random::seeded(round << 8 | place) };
            let member = draw.member(templates[round as usize % templates.len()]);
            let text = if round < templates.len() as u64 { member } else { draw.disguised(member) };
            // Not every exponent is an integer in every field.
            let judged = |f: Map| {
                let outcomes: Vec<_> = routes.iter().map(|&route| judge(route, &f, &text)).collect();
                *outcomes.iter().find(|outcome| outcome.0 != "undecided").unwrap_or(&outcomes[0])
            };
            Ok(Map::parse(&field, &text).ok().map(judged))
        };
        let outcomes = crate::run::parallel::map(0..(rounds * templates.len()) as u64, one);
        outcomes.flat_map(Result::unwrap).for_each(|outcome| *counts.entry(outcome).or_default() += 1);
    }
    println!("{kind}: {counts:?}");
    assert!(counts.contains_key(&("no", false)) && counts.contains_key(&(kind, true)), "{counts:?}");
}

#[test]
fn by_the_trace() {
    let sizes = [
        ("4", 2),
        ("2^5", 2),
        ("2^6", 2),
        ("3^4", 2),
        ("25", 2),
        ("101", 2),
        ("16", 3),
        ("9", 3),
        ("11", 3),
        ("8", 4),
    ];
    let templates = [
        "(X^q - X + A)^(2q-1) + X",
        "(X^q - X + A)^(inv(3,q+1)(q-1)+1) + X",
        "(X^q - X + A)^(inv(5,q+1)(q-1)+1) + B*X",
        "X + 1/(X^q - X + 1/2)",
        "X + B/(X^q - X + A)",
        "X + A*Tr(X)^3",
        "X - Tr(X)/C + B*Tr(X)^5",
        "X^q + (Tr(X) + A)^(q+1)",
        "X + Tr(X)^(q-1)*B",
        "X + B*(Tr(A*X)^p - Tr(X))",
    ];
    compare(&[exceptional::plan], &sizes, &templates, "trace");
}

#[test]
fn by_the_norm() {
    let sizes = [
        ("4", 2),
        ("2^5", 2),
        ("2^7", 2),
        ("27", 2),
        ("25", 2),
        ("101", 2),
        ("16", 3),
        ("9", 3),
        ("11", 3),
        ("4", 4),
    ];
    let templates = [
        "X^(q+2) + A*X",
        "X^(q+2) + B*g^((q^2-1)/3)*X",
        "X*(Norm(X) + A)",
        "X*(Norm(X) + A - Tr(A))",
        "X^C*(Norm(X) + A)^(q-1)",
        "X*(Norm(X) + B)^(q-2)",
        "X/(Norm(X) + A)",
        "X^q*(Norm(X)^2 + A)",
        "X^(C*(q-1)+1)*(Norm(X) + A)^(q-1)",
    ];
    compare(&[exceptional::plan], &sizes, &templates, "norm");
}

#[test]
fn by_name_on_the_field() {
    let sizes = ["5", "8", "2^11", "2^12", "3^7", "5^5", "7^4", "4099", "4093"].map(|q| (q, 1));
    let templates = [
        "dickson(K, X, A)",
        "dickson(K, X + A, 1)",
        "dickson(K*2^40 + 1, X, A)",
        "redei(K, X, A)",
        "redei(K, X + 1, A) - 1",
        "(X + A)^K/(X + 1)^K - 1",
        "X*(X^((p^3-1)/C) + A)^C",
        "X*(X^(p-1) + A)^(p^2+p+1)",
        "X^(p^3)/(X^(p^3-1) + A)",
        "(X^(p^3) + A*X^p + X)/(X^(p^3) + 1)",
    ];
    compare(
        &[named::call as Route, named::sparse as Route, exceptional::plan as Route],
        &sizes,
        &templates,
        "named",
    );
}

#[test]
fn by_name_on_the_roots_of_unity() {
    let sizes = ["4", "2^6", "2^7", "3^4", "5^3", "101"].map(|q| (q, 2));
    let templates = [
        "X^(K*q) + A*X^K",
        "(X^q + A*X)^K + g*(A^q*X^q + X)^K",
        "X^(p^4*q+1) + X^(p^4+q) + A*X^(p^4+1)",
        "X^(q*8+17) + X^(8+q*16+1) + X^(24+q) + X^(8+q*17) + X^(25q)",
        "X + X^(inv(17,q+1)(q-1)+1) + X^(16inv(17,q+1)(q-1)+1)",
        "X^(p^3+1)*(X^(p^3*(q-1)) + B*X^(q-1) + C)",
    ];
    compare(&[named::sparse], &sizes, &templates, "named");
}

#[test]
fn by_an_inverse_in_two_conjugates() {
    let sizes = ["2^3", "2^5", "2^9", "2^11", "3^5", "3^7", "5^5"].map(|q| (q, 1));
    let templates = [
        "X + X^(S-1) + X^(q-S+1)",
        "X^S + X^(S+2) + X^(3S+4)",
        "X + X^3 + X^(q-2S+2)",
        "X^(S+1) + X^3 + X",
        "X + A*X^(S-1) + X^(q-S+1)",
        "X^(2S+3) + (A*X)^S - A^2*X",
    ];
    let templates = templates.map(|template| template.replace('S', "(p^((n+1)/2))"));
    compare(&[birational::plan], &sizes, &templates.each_ref().map(String::as_str), "birational");
}

#[test]
fn by_an_inverse_in_three_conjugates() {
    let sizes = ["3", "4", "8", "16", "9", "27", "5", "23"].map(|q| (q, 3));
    let templates = [
        "X + X^(q^2-q+1) + X^(q^2+q-1)",
        "X + X^q + X^(q^2+q-1)",
        "X + Tr(X^((q^2+1)/2))",
        "X - Tr(X^(q^2-q+1))/2",
        "-X + X^((q^2+1)/2) + X^((q^3+q)/2)",
        "X + B*X^q + C*X^(q^2+q-1)",
        "X^(q+1)/(X^q + A*X)",
    ];
    compare(&[birational::plan], &sizes, &templates, "birational");
}

#[test]
fn by_pieces() {
    let sizes = ["7", "16", "2^12", "3^7", "3^8", "5^5", "4099"].map(|q| (q, 1));
    let templates = [
        "X^((q+1)/2) + A*X",
        "(1 + X^((q-1)/2))*X + (1 - X^((q-1)/2))*A*X^5",
        "(1 + X^((q-1)/2))*X*(X^((p-1)/2) - A)^2 + (1 - X^((q-1)/2))*C*X",
        "(1 + X^((q-1)/2))*X*(X - A)^2 + (1 - X^((q-1)/2))*X^3",
        "(1 + X^((q-1)/3) + X^(2(q-1)/3))*(X*(X + A)^3 - X) + X",
    ];
    compare(&[pieces::plan], &sizes, &templates, "pieces");
}
