//! Theorems with one free coefficient, against exhaustive searches and against published conditions.

use std::time::Duration;

use permpoly::search::Search;
use permpoly::{Checker, ErrorKind, FieldSpec, Map, Method, Notation, Property, Theorem};
use serde_json::Value;

use crate::any_q::parsed;
use crate::definition::{Dice, rounds};

/// Each method, with the most that the size of the range times that of the field may be.
const SEARCHES: [(Method, u64); 2] = [(Method::Scan, 1 << 24), (Method::Auto, 1 << 33)];

/// The most values of the coefficient.
const MAX_RANGE: u64 = 1 << 12;

#[derive(Clone, Debug)]
struct Family {
    p: u64,
    /// 1 for a field that is given by its order.
    extension: u32,
    domain: &'static str,
    text: String,
    property: Property,
}

impl Family {
    fn new(p: u64, extension: u32, domain: &'static str, text: impl Into<String>) -> Self {
        Self { p, extension, domain, text: text.into(), property: Property::Permutation }
    }

    fn fields(&self, n: &str) -> FieldSpec {
        let size = format!("{}^{n}", self.p);
        if self.extension == 1 {
            FieldSpec::order(size)
        } else {
            FieldSpec::extension(size, self.extension.to_string())
        }
    }

    fn search(&self) -> Search {
        Search::new(self.fields("n"), &self.text).checker(Checker::new().property(self.property))
    }

    fn theorem(&self) -> Theorem {
        self.search().over("a", self.domain).classify().unwrap_or_else(|error| panic!("{self:?}: {error}"))
    }

    /// Decides every member in each small field. Gives the number of hits.
    fn confirm(&self, theorem: &Theorem) -> u64 {
        let json = parsed(&theorem.to_json());
        let Some(condition) = json["condition"].as_str().or(json["partial"].as_str()) else { return 0 };
        if theorem.is_proved() {
            self.confirm_special_values(condition, &json["special_values"]);
        }
        let range = if self.domain.starts_with("field") { self.extension } else { 1 };
        let hits = |(method, work): (Method, u64)| {
            let fits =
                |n: &u32| self.p.pow(n * range) <= MAX_RANGE.min(work / self.p.pow(n * self.extension));
            let degrees = format!("1..{}", (1..).take_while(fits).last().unwrap());
            let checker = Checker::new().property(self.property).method(method);
            let mut search = self.search().checker(checker).over("n", degrees).over("a", self.domain);
            for open in json["open"].as_array().unwrap() {
                search = search.filter(format!("not ({})", open["cases"].as_str().unwrap()));
            }
            let tried = search.clone().expect(condition).count().unwrap();
            assert_eq!((tried.counterexamples(), tried.undecided()), (0, 0), "{self:?}\n{theorem}");
            // A condition that has no value somewhere would skip more.
            assert!(
                tried.skipped() == 0 || tried.skipped() == search.count().unwrap().skipped(),
                "{self:?}\n{theorem}"
            );
            tried.hits()
        };
        SEARCHES.into_iter().map(hits).sum()
    }

    /// A search reaches few of the fields that hold a special value, so those are checked one by one.
    fn confirm_special_values(&self, condition: &str, equations: &Value) {
        let range = match self.domain {
            "mu" => "a^(q+1) == 1",
            "subfield" | "subfield*" => "a^q == a",
            _ if self.extension > 1 => return,
            _ => "q > 0",
        };
        for equation in equations.as_array().unwrap() {
            let polynomial =
                format!("{})", equation.as_str().unwrap().replace('a', "X").replace("==", "- ("));
            for n in 1..=48 / u64::from(self.p.ilog2() + 1) {
                let field = Notation::new().field(&self.fields(&n.to_string())).unwrap();
                let roots = Checker::new()
                    .preimages(&Map::parse(&field, &polynomial).unwrap(), &field.element(&[]))
                    .unwrap();
                let Some(root) = roots.elements().and_then(<[_]>::first) else { continue };
                let checker = Checker::new().property(self.property).time_limit(Duration::from_millis(20));
                let search = self
                    .search()
                    .checker(checker)
                    .notation(Notation::new().define("a", format!("{root} + 0*g")));
                let summary =
                    search.over("n", n.to_string()).filter(range).expect(condition).count().unwrap();
                assert_eq!(summary.counterexamples(), 0, "{self:?} at n = {n}, {equation}");
            }
        }
    }
}

struct Generator(Dice);

impl Generator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.0.below(items.len() as u64) as usize]
    }

    fn between(&mut self, low: u64, high: u64) -> u64 {
        low + self.0.below(high - low + 1)
    }

    /// One that may vanish, or have a pole, at some value.
    fn free(&mut self) -> &'static str {
        self.pick(&[
            "a",
            "a",
            "a",
            "a",
            "(-a)",
            "(a + 1)",
            "a^2",
            "(1/a)",
            "(a^2 + a)",
            "(a^2 + a + 1)",
            "(a/(a - 1))",
            "a^(q-2)",
        ])
    }

    fn any(&mut self) -> &'static str {
        if self.0.below(3) == 0 { self.free() } else { self.pick(&["0", "1", "1", "(-1)", "2"]) }
    }

    /// Of about this degree in `y`, with the free coefficient somewhere.
    fn polynomial(&mut self, y: &str, degree: u64) -> String {
        let place = self.between(0, degree);
        let mut term = |i: u64| {
            format!(
                "{}*({y})^{i}",
                if i == place {
                    self.free()
                } else if i == degree {
                    "1"
                } else {
                    self.any()
                }
            )
        };
        (0..=degree).map(&mut term).collect::<Vec<_>>().join(" + ")
    }

    /// A map that is exceptional for many values.
    fn named(&mut self, p: u64, y: &str) -> String {
        let (c, d, k) = (self.free(), self.any(), self.pick(&[3, 3, 5]));
        match self.0.below(if p > 3 { 4 } else { 6 }) {
            0 => format!("D_{k}({y}, {c})"),
            1 => format!("redei({k}, {y}, {c})"),
            2 => format!("({y})^{p} + {c}*({y})"),
            3 => format!("{y} + {d}/(({y})^{} - ({y}) + {c})", if p > 3 { 2 } else { p }),
            4 if p == 2 => format!("({y})^4 + {d}*({y})^2 + {c}*({y})"),
            _ => format!("({y})*(({y}) + {c})^{}", if p == 2 { 3 } else { 2 }),
        }
    }

    fn on_field(&mut self, p: u64) -> String {
        let (c, d, degree) = (self.free(), self.any(), self.between(1, 4));
        match self.0.below(9) {
            0 => self.polynomial("X", degree + 1),
            1 => format!("({})/({})", self.polynomial("X", degree.min(3)), self.polynomial("X", 2)),
            2 | 3 => self.named(p, "X"),
            4 => self.named(p, &format!("({c} + 1/(X + {d}))")),
            // It is inseparable, at least for some values.
            5 => format!("{} + {d}*X", self.polynomial(&format!("X^{p}"), 1 + u64::from(p == 2))),
            // These differ from their rational maps at the zeros of a divisor.
            6 => format!("X*({})^(q-1) + {d}", self.polynomial("X", degree)),
            7 => format!("((X + {c})^(q-2) + {d})^(q-2) + {}*(1 - (X + {})^(q-1))", self.any(), self.any()),
            _ => format!("({})^{}", self.named(p, "X^inv(7, q-1)"), self.between(1, 5)),
        }
    }

    fn on_extension(&mut self, p: u64, extension: u32) -> String {
        let (c, d, e) = (self.free(), self.any(), self.any());
        let (r, degree) = (self.between(1, 4), self.between(1, 3));
        let trace = if extension == 2 { self.pick(&["X^q + X", "X^q - X"]) } else { "Tr(X)" };
        match self.0.below(if extension == 2 { 9 } else { 3 }) {
            0 => format!(
                "({trace} + {c})^({}) + {d}*X + {e}*X^q",
                self.pick(&["2", "3", "-1", "q+1", "2q-1", "q+2"])
            ),
            1 => format!("X + {d}*({})", self.named(p, &format!("({trace})"))),
            2 => format!("X^{r}*({})", self.polynomial("X^((q^K-1)/(q-1))", degree.min(2)))
                .replace('K', &extension.to_string()),
            3 | 4 => format!("X^{r}*({})", self.polynomial("X^(q-1)", degree)),
            // Its h has zeros on the roots of unity.
            5 => format!("X^{r}*(1 + {c}*X^(q-1) + X^(2(q-1)))*({d} + X^(q-1))"),
            6 => format!("X^{r}*(X^({degree}(q-1)) + {c})"),
            7 => format!("X*({})", self.polynomial("X^(inv(3, q+1)(q-1))", 2)),
            _ => format!("X^3 + {c}*X^(q+2) + {d}*X^(2q+1) + {e}*X^(3q)"),
        }
    }

    fn family(&mut self) -> Family {
        let (p, extension) = (self.pick(&[2, 2, 2, 3, 3, 5, 7]), self.pick(&[1, 1, 1, 2, 2, 2, 2, 3]));
        let domain = match extension {
            1 => self.pick(&["field*", "field"]),
            2 => self.pick(&["subfield*", "subfield*", "subfield*", "subfield", "mu", "field*"]),
            _ => "subfield*",
        };
        let text = if extension == 1 { self.on_field(p) } else { self.on_extension(p, extension) };
        let property = if self.0.below(12) == 0 { Property::Complete } else { Property::Permutation };
        Family { property, ..Family::new(p, extension, domain, text) }
    }
}

#[test]
fn random_families_agree_with_exhaustive_searches() {
    let mut counts = [0; 3];
    let mut with_tests = 0;
    for seed in 0..rounds(25) {
        let family = Generator(Dice::new(seed)).family();
        let theorem = family.theorem();
        family.confirm(&theorem);
        let json = parsed(&theorem.to_json());
        counts[if theorem.is_proved() { 0 } else { 1 + usize::from(json["partial"].is_null()) }] += 1;
        with_tests += u64::from(
            ["Tr(", "is_square", "roots"].iter().any(|word| json["condition"].to_string().contains(word)),
        );
    }
    let [proved, partial, open] = counts;
    println!(
        "{proved} proved, {with_tests} of them with a trace, a square or roots; {partial} proved in part, {open} left open"
    );
    assert!(proved > 2 * (partial + open) && with_tests > 0);
}

#[test]
fn published_conditions_are_proved() {
    for case in include_str!("../cases/coefficients.jsonl").lines().map(parsed) {
        let text = |key: &str| case[key].as_str();
        let fields = text("q").map_or_else(|| FieldSpec::order(text("order").unwrap()), FieldSpec::quadratic);
        let domain = &case["loops"][0].as_str().unwrap()["a=".len()..];
        let search = Search::new(fields, text("f").unwrap());
        let theorem = search.clone().over("a", domain).classify().unwrap();
        let tried = search.over("n", &text("tried_on").unwrap()["n=".len()..]).over("a", domain);
        let summary = tried.expect(theorem.condition().unwrap()).count().unwrap();
        assert_eq!(
            (summary.counterexamples(), Some(summary.hits())),
            (0, case["hits"].as_u64()),
            "{theorem}"
        );
    }
}

#[test]
fn a_condition_reads_as_in_a_paper() {
    for (family, condition) in [
        (Family::new(2, 1, "field*", "X^4 + aX"), "roots(X^3 + a, q) == 0"),
        (Family::new(2, 1, "field*", "X + 1/(X^2 + X + a)"), "Tr(a, q, 2) == 1 or n == 2"),
        (Family::new(3, 1, "field", "X^3 + aX"), "not is_square(-a, q) or a == 0"),
        (Family::new(3, 2, "subfield*", "-X + aX^q + X^(2q-1)"), "n % 2 == 0 and a^2 == 1"),
        (Family::new(5, 1, "field*", "X^2 + aX"), "q < 0"),
        (Family::new(2, 1, "field*", "D_5(X, a)"), "n % 2 == 1"),
    ] {
        let theorem = family.theorem();
        assert_eq!(theorem.condition(), Some(condition), "{family:?}");
        family.confirm(&theorem);
    }
}

#[test]
fn a_coefficient_in_the_whole_field_is_brought_into_a_smaller_set() {
    for (family, word) in [
        (Family::new(2, 2, "field*", "X + aX^q + a^2*X^(2q-1)"), "a^(q+1)"),
        (Family::new(2, 2, "field*", "X^(q+2) + aX"), "a^(q-1)"),
        (Family::new(3, 2, "field", "X + 1/(X^q - X + a)"), "Tr(a, q^2, q)"),
    ] {
        let theorem = family.theorem();
        assert!(theorem.condition().is_some_and(|condition| condition.contains(word)), "{theorem}");
        assert!(family.confirm(&theorem) > 0);
    }
}

#[test]
fn what_is_not_covered_is_open_and_has_no_condition() {
    // For odd n, 3 divides q + 1, and the scaling reaches only a third of the elements of each norm.
    let family = Family::new(2, 2, "field*", "aX + X^(3q-2)");
    let theorem = family.theorem();
    let json = parsed(&theorem.to_json());
    assert_eq!(
        (theorem.condition(), &json["proved"], &json["open"][0]["cases"]),
        (None, &false.into(), &"n % 2 == 1".into())
    );
    family.confirm(&theorem);
    for (text, reason) in [("X^19 + aX", "degree 19"), ("X^((q+1)/2) + aX", "no rational map")] {
        let theorem = Family::new(3, 1, "field*", text).theorem();
        assert!(!theorem.is_proved() && theorem.to_string().contains(reason), "{theorem}");
        assert!(parsed(&theorem.to_json())["partial"].is_null() && theorem.to_latex().starts_with('%'));
    }
    let hurried = Checker::new().time_limit(Duration::from_millis(1));
    let search = Family::new(2, 2, "", "X^7 + aX^(2q+5) + X^(8q-1)").search().checker(hurried);
    assert!(!search.over("a", "subfield*").classify().unwrap().is_proved());
}

#[test]
fn other_forms_are_refused_with_the_cause() {
    let search = |size: &str, text: &str| Search::new(FieldSpec::order(size), text);
    for (search, cause) in [
        (search("q", "X^3 + aX").over("a", "field"), "one characteristic"),
        (search("2^n", "X^3 + aX + b").over("a", "field").over("b", "field"), "one free coefficient"),
        (search("2^n", "X^3 + aX").over("a", "1..4"), "runs through field"),
        (search("2^n", "X^3 + aX").over("a", "subfield"), "runs through field"),
        (search("2^n", "gX^3 + aX").over("a", "field"), "decimal integers"),
        (search("2^n", "X^a + X").over("a", "field"), "in an exponent"),
        (search("2^n", "X^3 + aX").over("a", "field").expect("a == 1"), "no expectation"),
    ] {
        let error = search.classify().unwrap_err();
        assert!(error.kind() == ErrorKind::Invalid && error.message().contains(cause), "{error}");
    }
}

#[test]
fn a_conjecture_hands_one_coefficient_over_to_the_proof() {
    let search = Search::new(FieldSpec::quadratic("2^n"), "X + aX^q + X^(2q-1)")
        .over("n", "1..9")
        .over("a", "subfield*");
    let conjecture = search.conjecture().unwrap();
    assert_eq!(conjecture.theorem().and_then(Theorem::condition), Some("Tr(1/a, q, 2) == 0"));
    assert!(
        conjecture.to_string().contains("theorem, proved")
            && conjecture.to_latex().contains("\\begin{theorem}")
    );
    let json = parsed(&conjecture.to_json());
    assert_eq!((&json["proved"], &json["theorem"]["proved"]), (&false.into(), &true.into()));
}
