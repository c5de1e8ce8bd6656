//! Each kind of proof as the table that its verifier reads.

use super::certificate_script::PartWriter;
use super::script::joined;
use super::{Dialect, Script};
use crate::algebra::multi::Powers;
use crate::algebra::{Dense, Mobius, Multi, Residue};
use crate::curve::named::{NamedMap, Standard};
use crate::curve::pieces::Root;
use crate::curve::plane::Birational;
use crate::curve::{Certificate, Certified, Chart, LineMap, ProvedPieces, Source};

type Entries = Vec<(&'static str, String)>;

pub struct Hints<'a> {
    pub script: &'a Script<'a>,
}

fn quoted(word: &str) -> String {
    format!("\"{word}\"")
}

fn flag(is_set: bool) -> String {
    u8::from(is_set).to_string()
}

fn list(items: impl IntoIterator<Item = impl std::fmt::Display>) -> String {
    format!("[{}]", joined(items, ", "))
}

impl Hints<'_> {
    pub fn of(&self, proof: &Certified) -> Option<String> {
        let (kind, entries) = match proof {
            Certified::Exceptional(certificate) => ("exceptional", self.exceptional(certificate)),
            Certified::Named(line) if line.source == Source::Call => ("call", Vec::new()),
            Certified::Named(line) => ("named", self.named(line)?),
            Certified::Birational(birational) => ("birational", self.birational(birational)),
            Certified::Pieces(proved) => ("pieces", self.pieces(proved)?),
        };
        let common = [("kind", quoted(kind)), ("expanded", flag(proof.source().is_terms()))];
        let entries = common.into_iter().chain(entries);
        Some(match self.script.dialect {
            Dialect::Pari => format!(
                "Map([\n    {}])",
                joined(entries.map(|(key, value)| format!("\"{key}\", {value}")), ";\n    ")
            ),
            _ => format!(
                "dict(\n    {})",
                joined(entries.map(|(key, value)| format!("{key}={value}")), ",\n    ")
            ),
        })
    }

    fn elements<'e>(&self, elements: impl IntoIterator<Item = &'e Residue>) -> String {
        list(elements.into_iter().map(|c| self.script.element(c)))
    }

    fn mobius(&self, map: &Mobius) -> String {
        self.elements(map.rows().iter().flatten())
    }

    fn line<M>(&self, line: &LineMap<M>) -> Entries {
        let chart = match line.chart {
            Chart::Field => "field",
            Chart::Circle(_) => "circle",
            Chart::Norm(..) => "norm",
            Chart::Trace(_) => "trace",
        };
        let mut entries = vec![
            ("chart", quoted(chart)),
            ("index", line.line.index().to_string()),
            ("k", line.twist.k.to_string()),
            ("offset", line.twist.shift.to_string()),
            ("depth", line.depth.to_string()),
        ];
        if let Chart::Trace(hyperplanes) = &line.chart {
            let elements =
                [("alpha", &hyperplanes.alpha), ("beta", &hyperplanes.beta), ("w", &hyperplanes.w)];
            entries.extend(elements.map(|(key, c)| (key, self.script.element(c))));
            entries.push(("order", hyperplanes.change.as_ref().map_or(0, |change| change.index).to_string()));
            if let Some(change) = &hyperplanes.change {
                entries.extend([("ratio", self.mobius(&change.ratio)), ("root", self.mobius(&change.root))]);
            }
        }
        entries
    }

    fn exceptional(&self, Certificate { line, base, basis }: &Certificate) -> Entries {
        let polynomial = |a: &Dense| self.elements(a.coefficients());
        let own = [
            ("A", polynomial(line.map.above())),
            ("B", polynomial(line.map.below())),
            ("x0", self.script.element(base)),
            ("basis", format!("[{}]", joined(basis.iter().map(polynomial), ",\n        "))),
        ];
        self.line(line).into_iter().chain(own).collect()
    }

    fn named(&self, line: &LineMap<NamedMap>) -> Option<Entries> {
        let NamedMap { inner, standard, outer, shared, .. } = &line.map;
        let mut entries = self.line(line);
        let (name, degree, parameter) = match standard {
            Standard::Power { degree, .. } => ("power", degree.clone(), "[]".into()),
            Standard::Redei { degree, quadratic } => {
                ("redei", degree.clone(), self.elements(&quadratic.coefficients()[..2]))
            }
            Standard::Dickson { degree, a } => ("dickson", degree.clone(), self.elements([a])),
            Standard::Additive(terms) => ("additive", standard.degree(), self.script.pairs(terms, ", ")),
            Standard::Subadditive { h, power } => {
                entries.push((
                    "classes",
                    self.elements(standard.classes(&line.line)?.iter().map(|class| &class.c)),
                ));
                ("subadditive", power.clone(), self.script.pairs(h, ", "))
            }
        };
        entries.extend([
            ("sparse", flag(line.source == Source::SparseTerms)),
            ("name", quoted(name)),
            ("degree", degree.to_string()),
            ("parameter", parameter),
            ("shared", list(shared)),
            ("inner", self.mobius(inner)),
            ("outer", self.mobius(outer)),
        ]);
        Some(entries)
    }

    fn birational(&self, Birational { map, relation, cover, .. }: &Birational) -> Entries {
        let space = &map.model.space;
        let in_conjugates = |polynomial: &Multi| {
            list(
                polynomial
                    .terms()
                    .map(|(powers, c)| list([list(&powers[..space.count]), self.script.element(c)])),
            )
        };
        // The verifier's coordinates for three conjugates are x1/x0 and x2/x1.
        let in_plane = |[a, b, c]: Powers| if space.is_projective() { [b + c, c] } else { [a, b] };
        let curve = |curve: &Multi| {
            list(curve.terms().map(|(powers, c)| {
                format!("[{}, {}]", joined(in_plane(powers), ", "), self.script.element(c))
            }))
        };
        vec![
            ("s", space.step.to_string()),
            ("projective", flag(space.is_projective())),
            ("wrap", space.wrap.to_string()),
            ("k", map.twist.to_string()),
            ("constant", self.script.element(&map.model.constant)),
            ("A", in_conjugates(&relation.above)),
            ("B", in_conjugates(&relation.below)),
            ("power", relation.power().to_string()),
            ("curves", list(cover.curves.iter().map(|(found, _)| curve(found)))),
        ]
    }

    fn pieces(&self, ProvedPieces { pieces, roots, proofs }: &ProvedPieces) -> Option<Entries> {
        let piece = |(root, proofs): (&Root, &Vec<Certified>)| {
            let writer = PartWriter { script: self.script, proofs };
            let steps = writer.steps(&root.map)?;
            Some(format!("[{}, {steps}, {}]", self.script.element(&root.c), writer.parts(&root.map, &steps)?))
        };
        let listed: Vec<String> = roots.iter().zip(proofs).map(piece).collect::<Option<_>>()?;
        Some(vec![
            ("z", self.script.element(&pieces.step)),
            ("pieces", format!("[{}]", listed.join(",\n    "))),
        ])
    }
}
