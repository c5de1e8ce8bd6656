//! Which arithmetic runs, on which instruction set. This happens once a job.

use crate::fields::{Arithmetic, clmul, float, montgomery, montgomery32, narrow, sliced, wide};
#[cfg(target_arch = "aarch64")]
use crate::lanes::neon;
use crate::lanes::portable::{Arrays, Portable};
use crate::lanes::{Lanes, Token};
#[cfg(target_arch = "x86_64")]
use crate::lanes::{avx2, avx512, sse};
use crate::scalar::WordField;

/// An instruction set.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    /// 64-bit words.
    Portable,
    /// SSE4.1, with PCLMULQDQ where present.
    Sse,
    /// AVX2 and FMA, with PCLMULQDQ or VPCLMULQDQ.
    Avx2,
    /// AVX-512 F and BW, with VPCLMULQDQ, IFMA, GFNI and VBMI2 where all are present.
    Avx512,
    /// NEON, with PMULL where present.
    Neon,
}

impl InstructionSet {
    /// From the least to the most capable.
    pub const ALL: [Self; 5] = [Self::Portable, Self::Sse, Self::Avx2, Self::Avx512, Self::Neon];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        ["portable", "sse", "avx2", "avx512", "neon"][self as usize]
    }

    /// Whether this CPU can run it.
    pub fn is_available(self) -> bool {
        match self {
            Self::Portable => true,
            #[cfg(target_arch = "x86_64")]
            Self::Sse => sse::Sse::new().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx2 => avx2::Avx2::new().is_some(),
            #[cfg(target_arch = "x86_64")]
            Self::Avx512 => avx512::Avx512::new().is_some(),
            #[cfg(target_arch = "aarch64")]
            Self::Neon => neon::Neon::new().is_some(),
            _ => false,
        }
    }

    /// Runs plain loops with its features on, for the compiler to vectorise. See [`Token::enable`].
    #[inline(always)]
    pub(crate) fn enable<R>(self, work: impl FnOnce() -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        match (self, avx512::Avx512::new(), avx2::Avx2::new(), sse::Sse::new()) {
            (Self::Avx512, Some(token), ..) => return token.enable(work),
            (Self::Avx2, _, Some(token), _) => return token.enable(work),
            (Self::Sse, .., Some(token)) => return token.enable(work),
            _ => {}
        }
        // NEON is part of every aarch64.
        Portable.enable(work)
    }
}

/// A way to compute in F_q.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kernel {
    /// Carry-less products, for 2^n. With GFNI, those by constants are matrices.
    Clmul,
    /// Bit slices, for 2^n and 3^n.
    Sliced,
    /// 32-bit Montgomery lanes, for primes below 2^31.
    Montgomery32,
    /// Exact `f64` lanes, for primes below 2^44.
    Float,
    /// 64-bit Montgomery lanes, for any odd prime.
    Montgomery,
    /// Coefficients in 16-bit lanes, for p^n with n p^2 below 2^16.
    Narrow,
    /// Coefficients in 32-bit lanes, for p^n with p below 2^13, on AVX2 and AVX-512.
    Paired,
    /// Coefficients in 64-bit lanes, for any other p^n.
    Wide,
}

impl Kernel {
    /// Where several fit a field, the earlier is the faster, except as `candidates` says.
    pub const ALL: [Self; 8] = [
        Self::Clmul,
        Self::Sliced,
        Self::Montgomery32,
        Self::Float,
        Self::Montgomery,
        Self::Narrow,
        Self::Paired,
        Self::Wide,
    ];

    /// The name on the command line.
    pub fn name(self) -> &'static str {
        ["clmul", "sliced", "montgomery32", "float", "montgomery", "narrow", "paired", "wide"][self as usize]
    }
}

/// An arithmetic, with what it runs on.
pub struct Selection {
    /// The instruction set.
    pub backend: InstructionSet,
    /// The representation.
    pub kernel: Kernel,
    /// The operations.
    pub arithmetic: Box<dyn Arithmetic>,
}

/// `None` if the kernel does not fit the field, or the CPU.
type Built = Option<Box<dyn Arithmetic>>;

/// The kernels that need only integer lanes. `short` has the 16-bit ones.
fn on_lanes(lanes: impl Lanes, short: impl Lanes, kernel: Kernel, field: &WordField) -> Built {
    match kernel {
        Kernel::Sliced => sliced::new(lanes, field),
        Kernel::Montgomery32 => montgomery32::new(lanes, field),
        Kernel::Narrow => narrow::new(short, field),
        Kernel::Wide => wide::new(lanes, field),
        Kernel::Clmul | Kernel::Float | Kernel::Montgomery | Kernel::Paired => None,
    }
}

#[cfg(target_arch = "x86_64")]
fn on_x86(backend: InstructionSet, kernel: Kernel, field: &WordField) -> Built {
    use InstructionSet::{Avx2, Avx512, Sse};
    match (backend, kernel) {
        (Sse, Kernel::Clmul) => clmul::new(sse::SseClmul::new()?, field),
        (Sse, _) => on_lanes(sse::Sse::new()?, sse::Sse::new()?, kernel, field),
        (Avx2, Kernel::Clmul) => match avx2::Avx2Vpclmul::new() {
            Some(token) => clmul::new(token, field),
            None => clmul::new(avx2::Avx2Clmul::new()?, field),
        },
        (Avx2, Kernel::Float) => float::new(avx2::Avx2::new()?, field),
        (Avx2, Kernel::Paired) => crate::fields::paired::new(avx2::Avx2::new()?, field),
        (Avx2, _) => on_lanes(avx2::Avx2::new()?, avx2::Avx2::new()?, kernel, field),
        (Avx512, Kernel::Clmul) => {
            let token = avx512::IceLake::new()?;
            crate::fields::gfni::new(token, field).or_else(|| clmul::in_words::<_, u64>(token, field))
        }
        (Avx512, Kernel::Float) => float::new(avx512::Avx512::new()?, field),
        (Avx512, Kernel::Paired) => crate::fields::paired::new(avx512::Avx512::new()?, field),
        (Avx512, Kernel::Montgomery) => montgomery::new(avx512::IceLake::new()?, field),
        (Avx512, _) => on_lanes(avx512::Avx512::new()?, avx512::Avx512::new()?, kernel, field),
        _ => None,
    }
}

fn build(backend: InstructionSet, kernel: Kernel, field: &WordField) -> Built {
    match (backend, kernel) {
        _ if !backend.is_available() => None,
        (InstructionSet::Portable, Kernel::Clmul) => clmul::new(Portable, field),
        (InstructionSet::Portable, Kernel::Float) => float::new(Portable, field),
        (InstructionSet::Portable, Kernel::Montgomery) => montgomery::new(Portable, field),
        (InstructionSet::Portable, _) => on_lanes(Portable, Arrays, kernel, field),
        #[cfg(target_arch = "aarch64")]
        (InstructionSet::Neon, Kernel::Clmul) => clmul::new(neon::NeonPmull::new()?, field),
        #[cfg(target_arch = "aarch64")]
        (InstructionSet::Neon, Kernel::Float) => float::new(neon::Neon::new()?, field),
        #[cfg(target_arch = "aarch64")]
        (InstructionSet::Neon, _) => on_lanes(neon::Neon::new()?, neon::Neon::new()?, kernel, field),
        #[cfg(target_arch = "x86_64")]
        _ => on_x86(backend, kernel, field),
        #[cfg(not(target_arch = "x86_64"))]
        _ => None,
    }
}

/// Every arithmetic that this CPU has for `field`, the preferred one first.
pub fn candidates(field: &WordField) -> impl Iterator<Item = Selection> {
    InstructionSet::ALL.into_iter().rev().flat_map(move |backend| {
        let mut kernels = Kernel::ALL;
        kernels.sort_by_key(|&kernel| match backend {
            // Carry-less and fused products are done in software.
            InstructionSet::Portable => matches!(kernel, Kernel::Clmul | Kernel::Float),
            // IFMA needs half the instructions.
            InstructionSet::Avx512 => kernel == Kernel::Float,
            _ => false,
        });
        kernels.into_iter().filter_map(move |kernel| {
            Some(Selection { backend, kernel, arithmetic: build(backend, kernel, field)? })
        })
    })
}

/// The preferred arithmetic among those that match the forced choices.
///
/// A forced back end with no kernel of its own for `field` gives way to a lesser one, unless the
/// kernel is forced too.
pub fn select(
    field: &WordField,
    backend: Option<InstructionSet>,
    kernel: Option<Kernel>,
) -> Option<Selection> {
    candidates(field).find(|found| match (backend, kernel) {
        (Some(backend), Some(kernel)) => found.backend == backend && found.kernel == kernel,
        (Some(backend), None) => found.backend as u8 <= backend as u8,
        (None, kernel) => kernel.is_none_or(|kernel| found.kernel == kernel),
    })
}
