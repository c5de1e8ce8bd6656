//! A function as the list of its values: an S-box.

use std::borrow::Cow;
use std::fmt;

use num_traits::ToPrimitive;

use crate::algebra::{Field, Residue};
use crate::error::{Result, brief};

/// The most entries.
pub const MAX_ENTRIES: usize = 1 << 24;

/// Entry i is the code of the value at the element with code i. These codes are in g, even in a tower.
#[derive(Debug)]
pub struct Table {
    pub field: Field,
    pub codes: Vec<u32>,
}

impl Table {
    pub fn new(field: &Field, codes: impl IntoIterator<Item = u64>) -> Result<Self> {
        let codes: Vec<u64> = codes.into_iter().take(MAX_ENTRIES + 1).collect();
        let len = codes.len();
        ensure!(len <= MAX_ENTRIES, limit!("the table is too large: the limit is {MAX_ENTRIES} values"));
        if *field.order() != len.into() {
            let order = brief(field.order());
            return Err(invalid!("the table has {len} values, but {field} has {order} elements"));
        }
        if let Some(place) = codes.iter().position(|&code| code >= len as u64) {
            let range = format!("the codes of {field} go from 0 to {}", len - 1);
            return Err(invalid!("value {} of the table is {}, but {range}", place + 1, codes[place]));
        }
        Ok(Self { field: field.clone(), codes: codes.into_iter().map(|code| code as u32).collect() })
    }

    /// The table whose codes were meant as users see them.
    pub fn of_user_codes(self) -> Self {
        let Some(tower) = self.field.tower() else { return self };
        Self { codes: conjugated(&self.codes, &tower.flat_codes()), ..self }
    }

    pub fn at(&self, x: &Residue) -> Residue {
        let place = self.field.encode(x).to_usize().expect("the field is as small as the table");
        self.field.decode(&self.codes[place].into())
    }
}

/// The same function as `codes`, with the codes that users see.
pub fn for_users<'a>(field: &Field, codes: &'a [u32]) -> Cow<'a, [u32]> {
    field.tower().map_or(codes.into(), |tower| conjugated(codes, &inverted(&tower.flat_codes())).into())
}

/// With each code c, of an argument or a value, replaced by `renamed[c]`.
fn conjugated(codes: &[u32], renamed: &[u32]) -> Vec<u32> {
    let mut table = vec![0; codes.len()];
    renamed.iter().zip(codes).for_each(|(&x, &y)| table[x as usize] = renamed[y as usize]);
    table
}

/// The inverse of a permutation.
pub fn inverted(codes: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; codes.len()];
    (0..).zip(codes).for_each(|(x, &y)| inverse[y as usize] = x);
    inverse
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}", for_users(&self.field, &self.codes))
    }
}
