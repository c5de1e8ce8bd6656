//! What a flaw comes to.

use crate::algebra::Residue;

/// Two elements that a route believes to collide.
#[derive(Clone, Debug)]
pub struct Collision(pub Residue, pub Residue);

impl Collision {
    /// A root of f - f(0) collides with 0.
    pub fn root(z: Residue) -> Self {
        Self(Residue::zero(), z)
    }
}
