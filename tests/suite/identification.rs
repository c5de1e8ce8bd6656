//! Names of maps, and the catalogue: each entry holds in small fields, and is found again in disguise.

use std::ops::ControlFlow;
use std::time::Instant;

use permpoly::construct::{Class, Family};
use permpoly::search::Search;
use permpoly::{BigUint, Catalogue, Checker, Field, FieldSpec, Identification, Map, Notation};

use crate::any_q::parsed;
use crate::definition::Dice;

fn identify(map: &Map) -> Identification {
    Checker::new().identify(map, &Catalogue::standard()).unwrap()
}

fn field(size: &str, extension: u32) -> Field {
    let spec = if extension == 1 {
        FieldSpec::order(size)
    } else {
        FieldSpec::extension(size, extension.to_string())
    };
    Notation::new().field(&spec).unwrap()
}

#[test]
fn each_kind_is_named() {
    let prime = "2^61-1";
    for (size, extension, text, kind, degree) in [
        ("2^127", 1, "gX^77 + 1", "power", 77u32),
        (prime, 1, "(X + 1)^101/(X + 2)^101", "power", 101),
        (prime, 1, "redei(7, X + 1, -1)", "redei", 7),
        (prime, 1, "dickson(1001, X, 3)", "dickson", 1001),
        ("3^40", 1, "X*(X^4 + g)^2", "subadditive", 9),
        ("2^64", 2, "(X^q + X + g)^4 + X^2 + X", "additive", 0),
        (prime, 2, "X + 2X^q", "mobius", 1),
        // Doubling or tripling, on the quotients of curves by 2, 3, 4 and 6 automorphisms.
        (prime, 1, "(X^4 - 2X^2 - 40X + 1)/(X^3 + X + 5)", "lattes", 4),
        (prime, 1, "(X^4 + 18X^2 - 27)/X^3", "lattes", 4),
        (prime, 1, "X*(X^2 - 6X - 3)^4/(3X^2 + 6X - 1)^4", "lattes", 9),
        (prime, 1, "X*(X - 8)^3/(X + 1)^3", "lattes", 4),
        (prime, 1, "(X^9 - 96X^6 + 48X^3 + 64)/(X^4 + 4X)^2", "lattes", 9),
        ("2^65", 2, "X^7 + X^(2q+5) + X^(8q-1)", "lattes", 9),
        (prime, 1, "D_5(X, 2)^3 + D_5(X, 2)^3", "composition", 15),
        ("2^127", 1, "(X^4 + X^2 + gX + 1)^3 + g", "composition", 12),
        (prime, 1, "(dickson(101, X, 3) + 1)^103", "composition", 10403),
        (prime, 1, "X^5 + X^2 + X", "other", 5),
        (prime, 1, "(X^5 + X^2 + X)^3", "other", 15),
        ("2^127", 1, "(X^5 + X^2 + 1)/(X^3 + gX + 1)", "other", 5),
    ] {
        let found = identify(&Map::parse(&field(size, extension), text).unwrap());
        assert_eq!(found.kind(), Some(kind), "{text}: {found}");
        assert!(degree == 0 || found.degree() == Some(degree.into()), "{text}: {found}");
    }
    let found = identify(&Map::parse(&field("2^127", 1), "X^(2^40+3) + X^(2^90+2^7+1) + X").unwrap());
    assert!(found.kind().is_none() && found.matches().is_empty());
    assert!(found.to_string().contains("not among these") && !found.to_string().contains("new"));
}

#[test]
fn every_entry_holds_in_small_fields() {
    for entry in Catalogue::standard().entries() {
        let found = entry.confirm(&Checker::new()).unwrap_or_else(|error| panic!("{entry}\n{error}"));
        assert_eq!(found.refuted_in(), None, "{entry}");
        let is_never = parsed(&entry.to_json())["condition"] == "q < 0";
        assert!(found.fields().len() > 1 && (found.members() == 0) == is_never, "{entry}\n{found:?}");
    }
}

/// Each entry's id, its extension, a q near 2^8 and one near 2^64, and a member. W is a cube root of unity.
const MEMBERS: &str = "\
dqwyy-niho|2|2^8|2^64|X + X^(2q-1) + X^(q^2-q+1)
dqwyy-k|2|2^8|2^64|X + X^(123456789(q-1)+1) + X^(123456789(q^2-q)+1)
dqwyy-odd1|1|2^9|2^65|X + X^(2^((n+1)/2)-1) + X^(q-2^((n+1)/2)+1)
dqwyy-odd2|1|2^9|2^65|X + X^3 + X^(q-2^((n+3)/2)+2)
gupta-sharma|2|2^8|2^64|X^2 + X^(2q) + X^(3q-1)
zha-hu-fan|2|2^10|2^62|X^5 + X^(q+4) + X^(5q)
li-helleseth-1/5|2|2^8|2^64|X + X^(inv(5,q+1)(q-1)+1) + X^(4inv(5,q+1)(q-1)+1)
li-helleseth-k|2|2^8|2^64|X + X^(inv(33,q+1)(q-1)+1) + X^(32*inv(33,q+1)(q-1)+1)
bai-xia|2|3^6|3^40|X^((p-1)q+1) + X^(p*q) - X^(q+p-1)
temur-ozkaya|2|3^5|3^41|X^(4q-1) + X^(2q+1) - X^3
xu-cao-ping|2|2^8|2^64|X^7 + X^(2q+5) + X^(3q+4) + X^(5q+2) + X^(6q+1)
ding-zieve-penta|2|2^9|2^65|X^(8q+17) + X^(16q+9) + X^(24+q) + X^(8+17q) + X^(25q)
tzlh|2|2^8|2^64|X*(1 + X^(q(q-1)) + X^(2(q-1)))
hou-tu-zeng|2|3^6|3^38|X*(1 + g^((q^2-1)/4)*X^(q(q-1)) - X^(2(q-1)))
tu-zeng-1/4|2|2^8|2^64|X*(1 + X^((q^2/4)(q-1)) + X^((3q^2/4)(q-1)))
hou-trinomial|2|2^8|2^64|X + X^q/(g^(2q+2) + g^(q+1)) + X^(2q-1)
hou-2q-1|2|271|2^61-1|X + X^q + X^(2q-1)
hou-lappano|2|2^9|2^65|g^(q-1)*X + X^(3q-2)
zieve-binomial|2|2^9|2^65|X^1000003*(X^(3(q-1)) + g^(q-1))
lappano|2|269|5^27|X^3 + X^(2q+1)
niederreiter-robinson|1|257|2^61-1|X^((q+1)/2) + 5*X/3
kz-a|2|257|2^61-1|X - Tr(X^(2q-1))/3
kz-d|2|257|5^27|X + Tr(X^((q+1)^2/4))/2
kz-e|2|17^2|3^40|X - Tr(X^(p^(3n/2)-p^(n/2)+1))
kz-g|3|3^5|3^41|X + Tr(X^((q^2+1)/2))
kz-h|3|257|5^27|X - Tr(X^(q^2-q+1))/2
wang-wu|2|2^8|2^64|(X^q + X + g)^(inv(9,q+1)(q-1)+1) + X
tu-zeng-jiang|2|2^8|2^64|(X^q + X + g)^(2q-1) + X
yuan-ding-wang-pieprzyk|1|2^9|2^65|X + 1/(X^2 + X + g^2 + g + 1)
hou-sze|2|257|2^61-1|X + 1/(X^q - X + 1/2 + g - g^q)
cpp-q+2|2|2^9|2^65|X^(q+2) + W*X
cpp-q3|3|2^8|2^64|X^(q^2+q+2) + (g^q + g)*X
dickson|1|2^9|2^65|D_13(X, g)
reversed-dickson-gold|1|2^8|2^64|D_{2^5+1}(1, X)
reversed-dickson-3|1|3^6|3^40|D_{3^n+5}(1, X)
dobbertin-welch|1|2^9|2^65|X^(2^((n+1)/2)+1) + X^3 + X
mcm|1|2^8|2^64|(X + X^2 + X^4)^9/X^8
wang-zhang-zha|3|2^8|2^65|X + X^q + X^(q^2+q-1)
wu-yuan-q3|3|3^5|3^41|-X + X^((q^2+1)/2) + X^((q^3+q)/2)
payne-opoly|1|2^9|2^65|((X+g)^(1/6) + (X+g)^(1/2) + (X+g)^(5/6) + g^(1/6) + g^(1/2) + g^(5/6))/X
cherowitzo-opoly|1|2^9|2^65|((X+g)^T + (X+g)^(T+2) + (X+g)^(3T+4) + g^T + g^(T+2) + g^(3T+4))/X
ding-zieve-deg4|1|257|2^61-1|(X^4 - 2*X^2 - 40*X + 1)/(X^3 + X + 5)
ferraguti-micheli-deg3|1|271|2^61-1|(X^3 - 3*X)/(3*X^2 - 1)
butterfly|2|2^7|2^65|(Tr(W^2*X) + Tr(X))^3 + Tr(X)^3 + W*((Tr(X) + Tr(W^2*X))^3 + Tr(W^2*X)^3)
ree-tits|1|3^5|3^41|X^(2*3^((n+1)/2)+3) + (g*X)^(3^((n+1)/2)) - g^2*X";

/// Those whose members cannot all be compared near 2^64.
const OUT_OF_REACH: [&str; 3] = ["reversed-dickson-3", "payne-opoly", "butterfly"];

/// The same function after a random move, as an expression.
fn disguised(field: &Field, text: &str, dice: &mut Dice) -> Map {
    let units = field.order() - 1u32;
    let exponents = std::iter::repeat_with(|| BigUint::from(dice.below(u64::MAX)).pow(4) % &units);
    let k = exponents.into_iter().find(|k| k.modinv(&units).is_some()).unwrap();
    let [a, b, c] = [(); 3].map(|()| format!("g^{}", dice.below(u64::MAX)));
    let (inner, j) = (format!("({b}*X^{k})"), dice.below(field.degree() as u64));
    Map::parse(field, &format!("{a}*({})^(p^{j}) + {c}", text.replace('X', &inner))).unwrap()
}

/// Whether it is found, or else is said not to have been compared.
fn is_found(id: &str, map: &Map) -> bool {
    let started = Instant::now();
    let found = identify(map);
    println!("{id} over {}: {:.2} s", map.field(), started.elapsed().as_secs_f64());
    let json = parsed(&found.to_json());
    let is_found = found.matches().iter().any(|found| found.entry().id() == id);
    let is_open =
        json["not_compared"].as_array().is_none_or(|open| open.iter().any(|entry| entry["id"] == id));
    assert!(is_found || is_open, "{id} over {}: {found}", map.field());
    is_found
}

#[test]
fn every_entry_is_found_in_disguise() {
    let mut dice = Dice::new(0);
    let mut tried = vec!["temur-never", "masuda-zieve"];
    for line in MEMBERS.lines() {
        let [id, extension, small, large, text] = line.split('|').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        let text = text
            .replace('W', "(g^((q^2-1)/3))")
            .replace("Tr", "#")
            .replace('T', "(2^((n+1)/2))")
            .replace('#', "Tr");
        for size in [small, large].into_iter().filter(|&size| size == small || id != "reversed-dickson-3") {
            let map = disguised(&field(size, extension.parse().unwrap()), &text, &mut dice);
            assert_eq!(is_found(id, &map), size == small || !OUT_OF_REACH.contains(&id), "{id} at {size}");
        }
        tried.push(id);
    }
    let catalogue = Catalogue::standard();
    assert!(
        catalogue.entries().iter().all(|entry| tried.contains(&entry.id()) || entry.id().starts_with("hpl-"))
    );
}

#[test]
fn every_class_of_the_construction_is_found_in_disguise() {
    let mut dice = Dice::new(1);
    for &class in Class::ALL {
        // A two-part h has a degree near q, so the construction lists it only for a small q.
        for size in if class == Class::TwoPart { ["23", "263"] } else { ["263", "2^64+13"] } {
            let field = field(size, 2);
            for member in Family::new(class, &field).random(Some(1)).unwrap().take(1) {
                let map = disguised(&field, &member.unwrap().polynomial().to_string(), &mut dice);
                assert!(is_found(&format!("hpl-{class}"), &map));
            }
        }
    }
}

#[test]
fn a_member_that_fails_the_condition_is_no_match() {
    for (size, text) in [("2^63", "X^2 + X^(2q) + X^(3q-1)"), ("2^64", "X*(1 + gX^(q(q-1)) + X^(2(q-1)))")] {
        assert!(identify(&Map::parse(&field(size, 2), text).unwrap()).matches().is_empty());
    }
}

#[test]
fn a_users_entries_are_read_tested_and_matched() {
    let catalogue = Catalogue::standard().with(include_str!("../samples/catalogue-1.jsonl")).unwrap();
    let [holds, fails] = ["cubic", "mistaken"]
        .map(|word| catalogue.search(word).last().unwrap().confirm(&Checker::new()).unwrap());
    assert_eq!((holds.refuted_in(), fails.refuted_in()), (None, Some(4)));
    let found =
        Checker::new().identify(&Map::parse(&field("3^40", 1), "X^21 - g*X^7").unwrap(), &catalogue).unwrap();
    let own = found.matches().last().unwrap();
    assert_eq!((own.entry().id(), own.parameters().len()), ("additive-cubic", 1));
    assert!(found.summary().contains("additive-cubic [unconfirmed]"));
    // Every entry reads back from its own JSON.
    let renamed: String = catalogue
        .entries()
        .iter()
        .map(|entry| entry.to_json().replace("\"id\":\"", "\"id\":\"my-"))
        .collect();
    assert_eq!(catalogue.with(&renamed).unwrap().entries().len(), 2 * catalogue.entries().len());
}

#[test]
fn a_bad_entry_is_refused_with_its_cause() {
    for (text, cause) in [
        ("", "no entry"),
        ("id,f", "not JSON"),
        (r#"{"id": "a", "source": "b", "f": "X"}"#, "`q` or `order`"),
        (r#"{"id": "a", "source": "b", "q": "2^n"}"#, "family"),
        (r#"{"id": "a", "source": "b", "q": "2^n", "f": "X", "conditon": "n > 1"}"#, "conditon"),
        (r#"{"id": "a", "source": "b", "q": "2^n", "f": "X + c*X^2"}"#, "`c`"),
        (r#"{"id": "a", "source": "b", "q": "2^n", "f": "X", "for": ["k=primes(2..9)"]}"#, "a domain"),
        (r#"{"id": "tzlh", "source": "b", "q": "2^n", "f": "X"}"#, "two entries"),
        (r#"{"schema": 2, "id": "a", "source": "b", "q": "2^n", "f": "X"}"#, "later"),
    ] {
        let error = Catalogue::standard().with(text).unwrap_err();
        assert!(error.to_string().contains(cause), "{text}: {error}");
    }
}

#[test]
fn a_search_says_which_classes_are_unexplained() {
    let search = Search::new(FieldSpec::quadratic("2^7"), "X + X^(s(q-1)+1) + X^(t(q-1)+1)")
        .over("s", "1..q")
        .over("t", "s+1..q");
    let mut explained = Vec::new();
    let summary = search.identify(Catalogue::standard()).run_maps(|hit| {
        let found = hit.identification().unwrap();
        assert_eq!(found.summary(), identify(hit.map()).summary());
        assert!(hit.class_size().is_some() && parsed(&hit.to_json())["identity"]["matches"].is_array());
        explained.push(!found.matches().is_empty());
        ControlFlow::Continue(())
    });
    assert_eq!(summary.unwrap().classes(), Some(explained.len() as u64));
    assert!(explained.contains(&true) && explained.contains(&false));
}
