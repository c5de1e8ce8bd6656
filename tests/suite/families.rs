//! Random families for `classify`. They favour what is degenerate, and what often permutes.

use crate::definition::Dice;

/// Polynomials with roots of small degree, some of them on the roots of unity. Y stands for X or X^(q-1).
const DIVISORS: [&str; 9] =
    ["Y", "Y + 1", "Y - 1", "Y^2 + Y + 1", "Y^2 + 1", "Y^3 + Y + 1", "Y^5 - 1", "Y^4 - Y", "Y^2 - Y - 1"];

/// N stands for the order of the field.
const EXPONENTS: [&str; 22] = [
    "0",
    "2",
    "3",
    "5",
    "-1",
    "-2",
    "p",
    "q",
    "q/p",
    "q - 1",
    "q + 1",
    "q - 2",
    "2 - q",
    "N - 1",
    "N - 2",
    "1 - N",
    "(N-1)/2",
    "(N-1)/3",
    "(N+2)/3",
    "(N-1)/4",
    "inv(3, N-1)",
    "1/5",
];

const CONSTANTS: [&str; 12] =
    ["0", "1", "1", "2", "3", "-1", "1/2", "p^n % 3", "q % 4", "gcd(q - 1, 3)", "q + 1", "(-1)^((q-1)/2)"];

pub struct Trees {
    dice: Dice,
    extension: u32,
    /// Whether to keep mostly to chains of powers, which are what can be proved for every q.
    favours_chains: bool,
    /// Whether the parts are functions of X^(q-1).
    is_on_circle: bool,
}

impl Trees {
    pub fn new(mut dice: Dice, extension: u32, favours_chains: bool) -> Self {
        let is_on_circle = extension == 2 && dice.below(4) > 0;
        Self { dice, extension, favours_chains, is_on_circle }
    }

    pub fn family(&mut self) -> String {
        let text = match self.dice.below(8) {
            0..7 if self.favours_chains => self.chain(),
            0 => self.tree(3),
            1 => self.chain(),
            2 | 3 if !self.is_on_circle => format!("{} + {}", self.chain(), self.nearly_zero()),
            2 => format!("X*({})", self.tree(2)),
            3 | 4 => {
                let [indicator, first, second] = [self.indicator(), self.monomial(), self.monomial()];
                format!("{first}*{indicator} + (1 - {indicator})*{second}*({})", self.tree(1))
            }
            5 => format!("{}*({})", self.monomial(), self.tree(2)),
            _ => format!(
                "{}*({} + {})^({})",
                self.monomial(),
                self.constant(),
                self.nearly_zero(),
                self.pick(&EXPONENTS)
            ),
        };
        let variable = if self.is_on_circle { "(X^(q-1))" } else { "X" };
        let order = if self.extension == 1 { "q".into() } else { format!("q^{}", self.extension) };
        text.replace('Y', variable).replace('N', &order)
    }

    fn pick(&mut self, choices: &[&str]) -> String {
        choices[self.dice.below(choices.len() as u64) as usize].into()
    }

    fn constant(&mut self) -> String {
        format!("({})", self.pick(&CONSTANTS))
    }

    fn monomial(&mut self) -> String {
        self.pick(&["X", "X", "X", "X^2", "X^3", "X^5", "X^q", "X^(N-2)"])
    }

    /// Simple maps, one after the other.
    fn chain(&mut self) -> String {
        let first = self.pick(&["X", "X", "X^3", "X^2 + X", "X^3 - 3X", "X^5 - 5X^3 + 5X", "X - X"]);
        (0..self.dice.below(3)).fold(first, |inner, _| match self.dice.below(6) {
            0 => format!("{inner} + {}", self.pick(&CONSTANTS[..7])),
            1 => format!("({})*({inner})", self.pick(&CONSTANTS[..7])),
            2 => format!("({inner})/({})", self.pick(&CONSTANTS[..7])),
            3 => format!("1/({inner})"),
            _ => format!("({inner})^({})", self.pick(&EXPONENTS)),
        })
    }

    /// It is 1, but for a few points where it is 0.
    fn indicator(&mut self) -> String {
        let divisor = self.pick(&DIVISORS);
        match self.dice.below(8) {
            0 if self.extension > 1 => "Tr(X)^(q-1)".into(),
            0..4 => format!("({divisor})^(N-1)"),
            4 => format!("(({divisor})*({divisor})^(N-2))"),
            _ => format!("(({divisor})/({divisor}))"),
        }
    }

    /// It is 0, but for a few points.
    fn nearly_zero(&mut self) -> String {
        let plain = format!("(1 - {})", self.indicator());
        match self.dice.below(5) {
            0 => plain,
            1 => format!("{plain}*X^({})", self.pick(&EXPONENTS)),
            2 => format!("({plain}*({}))^({})", self.tree(1), self.pick(&EXPONENTS)),
            _ => format!("{plain}*({})", self.tree(1)),
        }
    }

    fn tree(&mut self, depth: u32) -> String {
        if depth == 0 {
            return match self.dice.below(4) {
                0 => self.constant(),
                1 => "Y".into(),
                _ => self.pick(&DIVISORS),
            };
        }
        let [a, b] = [self.tree(depth - 1), self.tree(depth - 1)];
        match self.dice.below(12) {
            0 | 1 => format!("{a} + {b}"),
            2 => format!("{a} - ({a})"),
            3 => format!("({a})*({b})"),
            4 => format!("({a})/({b})"),
            5 => format!("({a})*({b})/({b})"),
            6 | 7 => format!("({a})^({})", self.pick(&EXPONENTS)),
            8 => format!("({a})*{}", self.indicator()),
            9 if self.extension > 1 => format!("Tr({a})"),
            10 => format!("sum(i=1, 2, ({a})^i)"),
            _ => a,
        }
    }
}
