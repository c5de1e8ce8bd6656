//! A box, with its normal form and its two tables.

use itertools::Itertools;

use crate::algebra::bits::{MAX_INPUT_BITS, MAX_OUTPUT_BITS, moebius, walsh};
use crate::error::Result;

/// The most bits, of an argument and a value together, for which there are tables.
const MAX_TABLE_BITS: u32 = 24;

/// A function from n bits to m bits, as the list of its values. Bit 0 is the lowest.
///
/// ```
/// let sbox = permpoly::SBox::new([0, 1, 3, 6, 7, 4, 5, 2], 3)?;
/// assert_eq!(sbox.normal_form()[0], "x0 + x1 + x2 + x1*x2");
/// assert_eq!(permpoly::Checker::new().measure(&sbox)?.differential_uniformity(), Some(2));
/// # Ok::<(), permpoly::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SBox {
    values: Vec<u32>,
    output_bits: u32,
}

impl SBox {
    /// The box whose value at x is the x-th of these.
    ///
    /// # Errors
    /// Unless there are 2^n values for an n from 1 to 16, each of which fits `output_bits`, from 1 to 32.
    pub fn new(values: impl IntoIterator<Item = u64>, output_bits: u32) -> Result<Self> {
        let most = 1 << MAX_INPUT_BITS;
        let values: Vec<u64> = values.into_iter().take(most + 1).collect();
        let len = values.len();
        ensure!(len <= most, limit!("the box is too large: the limit is {most} values"));
        ensure!(
            len > 1 && len.is_power_of_two(),
            invalid!("the table has {len} values, but a box has a power of two")
        );
        ensure!(
            (1..=MAX_OUTPUT_BITS).contains(&output_bits),
            invalid!("a value has from 1 to {MAX_OUTPUT_BITS} bits, not {output_bits}")
        );
        if let Some(place) = values.iter().position(|value| value >> output_bits != 0) {
            let value = values[place];
            return Err(invalid!(
                "value {} of the table is {value}, which is too wide for {output_bits} bits",
                place + 1
            ));
        }
        Ok(Self { values: values.into_iter().map(|value| value as u32).collect(), output_bits })
    }

    /// Its values.
    pub fn values(&self) -> &[u32] {
        &self.values
    }

    /// n.
    pub fn input_bits(&self) -> u32 {
        self.values.len().ilog2()
    }

    /// m.
    pub fn output_bits(&self) -> u32 {
        self.output_bits
    }

    /// Bit j of entry u is whether bit j of the value has the product of the bits in u.
    pub(super) fn coefficients(&self) -> Vec<u32> {
        let mut coefficients = self.values.clone();
        moebius(&mut coefficients);
        coefficients
    }

    /// The algebraic normal form of each bit of the value, in the bits `x0`, `x1`, ... of the argument.
    pub fn normal_form(&self) -> Vec<String> {
        let coefficients = self.coefficients();
        let product = |bits: usize| match bits {
            0 => "1".into(),
            _ => (0..self.input_bits()).filter(|i| bits >> i & 1 == 1).map(|i| format!("x{i}")).join("*"),
        };
        let sum = |bit: u32| {
            let sum = coefficients.iter().positions(|c| c >> bit & 1 == 1).map(product).join(" + ");
            if sum.is_empty() { "0".into() } else { sum }
        };
        (0..self.output_bits).map(sum).collect()
    }

    fn empty_table(&self) -> Result<Vec<Vec<i32>>> {
        ensure!(
            self.input_bits() + self.output_bits <= MAX_TABLE_BITS,
            limit!("this table is too large: the limit is 2^{MAX_TABLE_BITS} entries")
        );
        Ok(vec![vec![0; 1 << self.output_bits]; self.values.len()])
    }

    /// Entry b of row a is the number of x with S(x + a) + S(x) = b.
    ///
    /// # Errors
    /// If it would have over 2^24 entries.
    pub fn difference_table(&self) -> Result<Vec<Vec<i32>>> {
        let mut table = self.empty_table()?;
        for (a, row) in table.iter_mut().enumerate() {
            crate::run::limits::check()?;
            self.values.iter().enumerate().for_each(|(x, y)| row[(y ^ self.values[x ^ a]) as usize] += 1);
        }
        Ok(table)
    }

    /// Entry b of row a is the number of x with a.x = b.S(x), less half of all x.
    ///
    /// # Errors
    /// If it would have over 2^24 entries.
    pub fn linear_table(&self) -> Result<Vec<Vec<i32>>> {
        let mut table = self.empty_table()?;
        for b in 0..1 << self.output_bits {
            let mut signs: Vec<i64> =
                self.values.iter().map(|y| 1 - 2 * i64::from((y & b).count_ones() % 2)).collect();
            walsh(&mut signs);
            table.iter_mut().zip(signs).for_each(|(row, sum)| row[b as usize] = (sum / 2) as i32);
        }
        Ok(table)
    }
}
