//! The choice between the two engines, and of the fast one's instruction set.

use fearless_simd::Level;

use super::fast::Fast;
use super::reference::Reference;
use crate::webworld::Parameters;
use crate::webworld::patch::Patch;

/// What computes the population dynamics.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Engine {
    /// Vectorised, and limited between full sweeps to the links that matter.
    Fast(Simd),
    /// The equations as printed, in plain loops: the yardstick for the fast engine.
    Reference,
}

impl Default for Engine {
    fn default() -> Self {
        Self::Fast(Simd::default())
    }
}

/// A set of vector instructions that this CPU offers. All give the same bits.
///
/// The default is the fastest.
#[derive(Clone, Copy, Debug)]
pub struct Simd {
    name: &'static str,
    level: Level,
}

impl Simd {
    /// Those that this CPU offers, fastest first.
    pub fn available() -> Vec<Self> {
        #[allow(unused_variables, reason = "some architectures have only the portable level")]
        let best = Level::new();
        let candidates = [
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx512", best.as_avx512().map(Level::Avx512)),
            #[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
            ("avx2", best.as_avx2().map(Level::Avx2)),
            #[cfg(target_arch = "aarch64")]
            ("neon", best.as_neon().map(Level::Neon)),
            ("portable", Some(Level::baseline())),
        ];
        let offered = |(name, level): (_, Option<Level>)| Some(Self { name, level: level? });
        candidates.into_iter().filter_map(offered).collect()
    }

    /// `avx512`, `avx2`, `neon` or `portable`.
    pub fn name(self) -> &'static str {
        self.name
    }

    pub(super) fn level(self) -> Level {
        self.level
    }
}

impl Default for Simd {
    fn default() -> Self {
        Self::available()[0]
    }
}

/// What a sweep must deliver.
#[derive(Clone, Copy, Debug)]
pub(super) struct Care {
    /// Whether it may differ from the equations by rounding alone.
    pub(super) is_exact: bool,
    /// Whether anyone will ask if the efforts have converged.
    pub(super) is_measured: bool,
}

/// An engine at work on one patch.
#[derive(Clone, Debug)]
pub(super) enum PatchEngine {
    Fast(Level, Box<Fast>),
    Reference(Reference),
}

impl PatchEngine {
    pub(super) fn new(engine: Engine) -> Self {
        match engine {
            Engine::Fast(simd) => Self::Fast(simd.level(), Box::default()),
            Engine::Reference => Self::Reference(Reference::default()),
        }
    }

    /// Computes every feeding rate from the efforts, then every effort from those rates. True if
    /// the efforts have converged, which means nothing unless that was to be measured.
    pub(super) fn sweep(&mut self, patch: &mut Patch, parameters: &Parameters, care: Care) -> bool {
        match self {
            Self::Fast(level, engine) => engine.sweep(*level, patch, parameters, care),
            Self::Reference(engine) => engine.sweep(patch, parameters),
        }
    }

    /// May make up to `most` further sweeps at once, after the `so_far` of a convergence, but not
    /// the last of it. Returns how many.
    pub(super) fn hurry(
        &mut self,
        patch: &mut Patch,
        parameters: &Parameters,
        so_far: u64,
        most: u64,
    ) -> u64 {
        /// Few enough that an interruption is soon noticed.
        const MOST: u64 = 4_096;
        let Self::Fast(level, engine) = self else { return 0 };
        engine
            .hurry(*level, patch, parameters, so_far.min(MOST) as u32, most.min(MOST) as u32)
            .into()
    }

    /// Takes one Euler step, with the feeding rates of the last sweep. True if it is known that no
    /// population fell below the extinction threshold.
    pub(super) fn grow(&mut self, patch: &mut Patch, parameters: &Parameters) -> bool {
        match self {
            Self::Fast(level, engine) => engine.grow(*level, patch, parameters),
            Self::Reference(engine) => {
                engine.grow(patch, parameters);
                false
            }
        }
    }

    /// Brings the patch's efforts up to date and forgets the patch. This must come before anyone
    /// else reads or changes its efforts or its species. Populations are always up to date.
    pub(super) fn release(&mut self, patch: &mut Patch, parameters: &Parameters) {
        if let Self::Fast(level, engine) = self {
            engine.release(*level, patch, parameters);
        }
    }
}
