//! Towers, against arithmetic that is done step by step.

use permpoly::{Checker, Field, FieldSpec, Map, Notation};

use crate::definition::{Dice, answer, decode, rounds};

/// Each step's polynomial without its leading 1, as codes, the constant first.
struct Steps {
    p: u64,
    steps: &'static [&'static [u64]],
}

impl Steps {
    fn order(&self) -> u64 {
        self.steps.iter().fold(self.p, |order, step| order.pow(step.len() as u32))
    }

    fn add(&self, a: u64, b: u64) -> u64 {
        if a + b == 0 { 0 } else { (a + b % self.p) % self.p + self.p * self.add(a / self.p, b / self.p) }
    }

    fn mul(&self, a: u64, b: u64) -> u64 {
        let Some((top, steps)) = self.steps.split_last() else { return a * b % self.p };
        let below = Self { steps, ..*self };
        let digit = |code: u64, i: usize| code / below.order().pow(i as u32) % below.order();
        let mut product = vec![0; 2 * top.len()];
        for (i, j) in (0..top.len()).flat_map(|i| (0..top.len()).map(move |j| (i, j))) {
            product[i + j] = self.add(product[i + j], below.mul(digit(a, i), digit(b, j)));
        }
        while product.len() > top.len() {
            let opposite = below.mul(product.pop().unwrap(), self.p - 1);
            let start = product.len() - top.len();
            for (place, &c) in product[start..].iter_mut().zip(*top) {
                *place = self.add(*place, below.mul(opposite, c));
            }
        }
        product.iter().rfold(0, |code, digit| code * below.order() + digit)
    }

    fn field(&self) -> Field {
        let step = |(step, name): (&&[u64], char)| {
            let lower: String = step.iter().zip(0..).map(|(c, e)| format!(" + {c:#x}*{name}^{e}")).collect();
            format!("{name}^{}{lower}", step.len())
        };
        let texts = self.steps.iter().zip(['s', 't', 'u']).map(step);
        Notation::new()
            .field(&texts.fold(FieldSpec::order(self.order().to_string()), FieldSpec::tower))
            .unwrap()
    }
}

const TOWERS: [Steps; 5] = [
    Steps { p: 2, steps: &[&[1, 1], &[1, 2]] },
    Steps { p: 2, steps: &[&[1, 1], &[1, 2], &[1, 4]] },
    Steps { p: 2, steps: &[&[1, 1, 0], &[1, 1]] },
    Steps { p: 2, steps: &[&[1, 1], &[2, 0, 0]] },
    Steps { p: 3, steps: &[&[1, 0], &[4, 0]] },
];

#[test]
fn codes_texts_and_tables_are_in_the_basis_of_the_tower() {
    let mut dice = Dice::new(3);
    let mut answers = [0; 2];
    for tower in &TOWERS {
        let (field, order) = (tower.field(), tower.order());
        let again =
            Notation::new().field(&FieldSpec::order(order.to_string()).modulus(field.modulus())).unwrap();
        for _ in 0..rounds(20) {
            let [a, b, c] = [order, order * dice.below(2) + 1, order].map(|bound| dice.below(bound) % order);
            let k = 1 + dice.below(12);
            let value =
                |x| tower.add(tower.add((0..k).fold(a, |power, _| tower.mul(power, x)), tower.mul(b, x)), c);
            let table: Vec<u64> = (0..order).map(value).collect();
            let written = Map::parse(&field, &format!("{a:#x}*X^{k} + {b:#x}*X + {c:#x}")).unwrap();
            let tabulated = Map::parse(&field, &format!("{table:?}")).unwrap();
            assert_eq!(tabulated.to_string(), format!("{table:?}"));
            let right = table.iter().collect::<std::collections::HashSet<_>>().len() == table.len();
            answers[usize::from(right)] += 1;
            for map in [Map::parse(&again, &written.to_string()).unwrap(), tabulated.clone(), written] {
                assert_eq!(answer(&Checker::new().check_map(&map).unwrap()), right, "{map:?}");
                for (x, &y) in (0..).zip(&table) {
                    assert_eq!(map.evaluate(&decode(&field, x)).unwrap(), decode(&field, y), "{map:?}");
                }
            }
            let inversion = Checker::new().invert(&tabulated).unwrap();
            let inverts = |inverse: &[u32]| (0..).zip(&table).all(|(x, &y)| inverse[y as usize] == x);
            assert_eq!(inversion.table().is_some_and(inverts), right);
            let roots: Vec<u32> = (0..order as u32).filter(|&x| table[x as usize] == c).collect();
            assert_eq!(
                Checker::new().preimages(&tabulated, &decode(&field, c)).unwrap().codes(),
                Some(roots)
            );
        }
    }
    assert!(answers.iter().all(|&count| count > 10), "{answers:?}");
}

#[test]
fn a_lone_step_names_its_root() {
    for name in ["i", "x"] {
        let field = Notation::new().field(&FieldSpec::order("9").tower(format!("{name}^2 = -1"))).unwrap();
        let map = Map::parse(&field, &format!("{name}^3 X")).unwrap();
        assert_eq!(map.evaluate(&decode(&field, 1)).unwrap(), decode(&field, 6));
        let again = Notation::new().field(&FieldSpec::order("9").modulus(field.modulus())).unwrap();
        assert_eq!(Map::parse(&again, &map.to_string()).unwrap().to_string(), map.to_string());
    }
}

#[test]
fn a_bad_step_is_named() {
    for (steps, words) in [
        (["s^2 + s + 1", "t^2 + t + 1"], "in step 2 of the tower: `t^2 + t + 1` is reducible over GF(2^2)"),
        (["s^2 + 1", "t^2 + t + s"], "in step 1 of the tower: `s^2 + 1` is reducible"),
        (["s^2 + s + 1", "t^3 + s"], "does not divide"),
        (["s^2 + s + 1", "t + s"], "the tower has degree 2"),
        (["s^2 + s + 1", "s^2 + s + 1"], "a new name"),
        (["s^2 + s + 1", "t^2 + u"], "two new names"),
        (["s^2 + s + 1", "t^2 + t + 0x4"], "no element"),
        (["s^2 + s + 1", "q^2 + q + s"], "another meaning"),
    ] {
        let error = Notation::new().field(&steps.into_iter().fold(FieldSpec::order("16"), FieldSpec::tower));
        assert!(error.as_ref().unwrap_err().message().contains(words), "{error:?}");
    }
}

#[cfg(feature = "cli")]
#[test]
fn every_command_prints_in_the_roots() {
    use crate::command::{feed, run};

    let tower = "--q 4 --tower s^2+s+1 --tower t^2+st+1";
    for (command, texts) in [
        ("check", &["X^2 + tX"][..]),
        ("check --json", &["X^2 + tX"]),
        ("check --emit latex", &["X^2 + tX"]),
        ("check --property apn", &["tX^5"]),
        ("invert", &["tX^7 + s"]),
        ("invert --at t", &["X^7"]),
        ("describe", &["1/(X + t)"]),
        ("search --for a=field*", &["X^4 + aX"]),
        ("search --for a=mu --json", &["aX"]),
        ("equivalent", &["X^7", "tX^7"]),
        ("identify", &["(X + t)^7"]),
        ("analyze", &["tX^7"]),
        ("construct --r 1 --d 5 --random 2 --seed 1", &[]),
    ] {
        let done = run(&format!("{command} {tower}"), texts);
        let has_word = |word| done.out.split(|c: char| !c.is_alphabetic()).any(|found| found == word);
        assert!(done.code < 2 && has_word("t") && !has_word("g"), "{command}: {}{}", done.out, done.err);
    }
    let hits = run(&format!("search {tower} --for a=field* --csv"), &["X^4 + aX"]).out;
    let lines = feed("check --batch - --json", &[], hits.as_bytes()).lines();
    assert!(lines.len() == 10 && lines.iter().all(|line| line["permutation"] == true), "{hits}");
    let shards =
        [0, 1].map(|k| run(&format!("check {tower} --method scan --shard {k}/2"), &["X^2 + tX"]).out);
    let merged = permpoly::merge_maps(shards.iter().map(|shard| ("shard", &**shard))).unwrap();
    assert_eq!((merged.map().to_string(), merged.is_permutation()), ("X^2 + t*X".into(), Some(false)));
}
