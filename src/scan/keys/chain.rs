//! Short ways to a power, by products, Frobenius maps and one inversion.

use crate::cost;

/// Value 0 is the base, and step i gives value i + 1.
#[derive(Clone, Copy)]
pub enum Link {
    Product(usize, usize),
    /// The power p^k.
    Frobenius(usize, u32),
    Inverse(usize),
}

/// Its last value is the power.
#[derive(Default)]
pub struct Chain {
    pub links: Vec<Link>,
    /// Small powers, with their values.
    known: Vec<(u64, usize)>,
}

impl Chain {
    /// The cheapest chain found for an exponent from 1 to p^n - 1. It takes 0 to 0.
    ///
    /// It writes the exponent, or its negative, in each base p^j, with plain or balanced digits.
    pub fn new(p: u64, n: u32, exponent: u64) -> Self {
        let forms = [i128::from(exponent), i128::from(exponent) - i128::from(p.pow(n) - 1)];
        let ways = (1..=n).rev().flat_map(|j| [(j, false), (j, true)]);
        let forms = forms.into_iter().filter(|&form| form != 0);
        let by_digits = |(j, balanced)| forms.clone().map(move |e| Self::by_digits(e, p, n, j, balanced));
        let chains = ways.flat_map(by_digits);
        chains.min_by_key(Self::cost).expect("the exponent is positive")
    }

    fn by_digits(exponent: i128, p: u64, n: u32, j: u32, balanced: bool) -> Self {
        let base = i128::from(p.pow(j));
        let mut chain = Self::default();
        let mut above = None;
        let mut below = None;
        let mut rest = exponent.abs();
        let mut place = 0;
        while rest > 0 {
            let digit = rest % base - if balanced && 2 * (rest % base) > base { base } else { 0 };
            if digit != 0 {
                let power = chain.power(digit.unsigned_abs() as u64);
                let factor =
                    if place % n == 0 { power } else { chain.push(Link::Frobenius(power, place % n)) };
                let side = if (digit < 0) == (exponent < 0) { &mut above } else { &mut below };
                *side = Some(chain.times(*side, factor));
            }
            rest = (rest - digit) / base;
            place += j;
        }
        if let Some(below) = below {
            let inverse = chain.push(Link::Inverse(below));
            chain.times(above, inverse);
        }
        chain
    }

    fn cost(&self) -> usize {
        let cost = |link: &Link| match link {
            Link::Product(..) => 1,
            Link::Frobenius(..) => cost::LINEAR_MAP,
            Link::Inverse(_) => cost::INVERSE,
        };
        self.links.iter().map(cost).sum()
    }

    fn push(&mut self, link: Link) -> usize {
        self.links.push(link);
        self.links.len()
    }

    fn times(&mut self, product: Option<usize>, factor: usize) -> usize {
        product.map_or(factor, |product| self.push(Link::Product(product, factor)))
    }

    /// By windows of three bits, where the exponent is long enough for them to pay.
    fn power(&mut self, exponent: u64) -> usize {
        if exponent == 1 {
            return 0;
        }
        if let Some(&(_, value)) = self.known.iter().find(|(known, _)| *known == exponent) {
            return value;
        }
        let part = match exponent {
            _ if exponent.is_multiple_of(2) => exponent / 2,
            5 | 7 => 2,
            ..256 => 1,
            _ => exponent % 8,
        };
        let link = Link::Product(self.power(exponent - part), self.power(part));
        let value = self.push(link);
        self.known.push((exponent, value));
        value
    }
}

#[test]
fn a_chain_reaches_its_exponent() {
    for (p, n) in [(2u64, 1), (2, 7), (3, 5), (5, 2), (251, 1), (2, 61), (3, 39), (10_000_019, 2)] {
        let units = u128::from(p.pow(n) - 1);
        let spread = (1..200).map(|i| 1 + i * 0x9e37_79b9_7f4a_7c15 % units);
        for exponent in (1..=units.min(300)).chain(spread).chain([units]) {
            let mut powers = vec![1 % units];
            for link in Chain::new(p, n, exponent as u64).links {
                powers.push(match link {
                    Link::Product(a, b) => (powers[a] + powers[b]) % units,
                    Link::Frobenius(a, k) => powers[a] * u128::from(p.pow(k)) % units,
                    Link::Inverse(a) => (units - powers[a]) % units,
                });
            }
            assert_eq!(powers.last(), Some(&(exponent % units)), "{exponent} in {p}^{n}");
        }
    }
    assert_eq!(Chain::new(2, 48, (1 << 25) - 1).cost(), cost::LINEAR_MAP + cost::INVERSE + 1);
}
