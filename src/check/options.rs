//! What a caller can choose.

use std::path::PathBuf;
use std::time::Duration;

use permpoly_kernels::{self as kernels, Kernel, Selection, WordField};

use super::Property;
use crate::algebra::Field;
use crate::error::{Result, brief};
use crate::run::Limits;
use crate::scan::embedding::word_field;
use crate::store::Part;

named! {
    /// How a check may reach its verdict.
    #[derive(Default)]
    pub enum Method as "method" {
        /// The cheapest exact route.
        #[default]
        Auto = "auto",
        /// Say yes only after evaluating every point.
        Scan = "scan",
        /// Never scan: prove by the shape of the polynomial, or leave it undecided.
        Structure = "structure",
        /// One pass in constant memory. A yes is wrong with probability at most 2^-64.
        Fingerprint = "fingerprint",
        /// Say yes only after evaluating a point of every orbit of Frobenius. The coefficients must lie in
        /// a proper subfield, perhaps after scaling f to a f(bX).
        Orbits = "orbits",
        /// The fingerprint, from a point of every such orbit.
        OrbitFingerprint = "orbit-fingerprint",
    }
}

impl Method {
    /// Whether its yes rests on a random choice.
    pub(crate) fn is_probable(self) -> bool {
        matches!(self, Self::Fingerprint | Self::OrbitFingerprint)
    }
}

named! {
    /// An instruction set.
    #[derive(Default)]
    pub enum Backend as "back end" {
        /// The best that this CPU has.
        #[default]
        Auto = "auto",
        /// 64-bit words, on any CPU.
        Portable = "portable",
        /// SSE4.1, with PCLMULQDQ where present.
        Sse = "sse",
        /// AVX2 and FMA, with VPCLMULQDQ where present.
        Avx2 = "avx2",
        /// AVX-512, with VPCLMULQDQ and IFMA where present.
        Avx512 = "avx512",
        /// NEON, with PMULL where present.
        Neon = "neon",
    }
}

impl Backend {
    fn forced(self) -> Option<kernels::InstructionSet> {
        kernels::InstructionSet::ALL.into_iter().find(|set| set.name() == self.name())
    }

    /// Whether this CPU can run it.
    pub fn is_available(self) -> bool {
        self.forced().is_none_or(kernels::InstructionSet::is_available)
    }

    /// The back ends and kernel names that this CPU has for scans over `field`, the preferred first.
    /// They compute in F_q if the field's order is q^2, and in the whole field otherwise.
    pub fn kernels_for(field: &Field) -> Vec<(Self, &'static str)> {
        let Some(words) = word_field(field, field.half().is_some()) else { return Vec::new() };
        let named = |found: Selection| Some((found.backend.name().parse().ok()?, found.kernel.name()));
        kernels::candidates(&words).filter_map(named).collect()
    }
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub method: Method,
    pub property: Property,
    pub backend: Backend,
    /// A name that is unknown is an error of each check.
    pub kernel: Option<Result<Kernel>>,
    pub limits: Limits,
    pub seed: Option<u64>,
    /// The bits of a value, in a description.
    pub output_bits: Option<u32>,
    pub checkpoint: Option<(PathBuf, Duration)>,
    pub shard: Option<Part>,
    /// Whether each check is a step of a larger job, and so cannot have a checkpoint of its own.
    pub is_nested: bool,
}

impl Options {
    /// Whether nothing is forced that logarithm tables would bypass.
    pub fn allows_tables(&self) -> bool {
        self.backend == Backend::Auto
            && self.kernel.is_none()
            && matches!(self.method, Method::Auto | Method::Scan)
    }

    /// Whether a file lies where the checkpoint goes.
    pub fn has_stored_work(&self) -> bool {
        self.checkpoint.as_ref().is_some_and(|(path, _)| path.is_file())
    }

    /// Whether the method may say yes by a theorem.
    pub fn may_prove(&self) -> bool {
        matches!(self.method, Method::Auto | Method::Structure)
    }

    /// The arithmetic for `words`, among those that match the forced choices.
    pub fn select(&self, words: &WordField) -> Result<Selection> {
        kernels::select(words, self.backend.forced(), self.kernel.clone().transpose()?).ok_or_else(|| {
            let name = |found: Selection| format!("{} on {}", found.kernel.name(), found.backend.name());
            let pairs = kernels::candidates(words).map(name).collect::<Vec<_>>().join(", ");
            invalid!("that kernel cannot compute in F_{} here; these can: {pairs}", words.order())
        })
    }

    /// The same for a side job, in a field that the forced kernel is not meant for.
    pub fn select_any(&self, words: &WordField) -> Result<Selection> {
        Self { kernel: None, ..self.clone() }.select(words)
    }

    pub fn validate(&self) -> Result<()> {
        if !self.backend.is_available() {
            let available = Backend::ALL.iter().filter(|backend| backend.is_available());
            let names = available.map(|backend| backend.name()).collect::<Vec<_>>().join(", ");
            return Err(invalid!("this CPU cannot run the back end {}; it can run {names}", self.backend));
        }
        if let Some(Err(error)) = &self.kernel {
            return Err(error.clone());
        }
        self.shard.map(Part::validate).transpose().map(drop)
    }
}

pub fn kernel_named(name: &str) -> Result<Kernel> {
    Kernel::ALL.into_iter().find(|kernel| kernel.name() == name).ok_or_else(|| {
        let names = Kernel::ALL.map(Kernel::name).join(", ");
        invalid!("unknown kernel `{}`; the choices are auto, {names}", brief(name))
    })
}
