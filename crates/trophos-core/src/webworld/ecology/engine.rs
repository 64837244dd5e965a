//! The choice between the two engines, and of the fast one's instruction set.

use fearless_simd::Level;

use super::fast::Fast;
use super::reference::Reference;
use crate::webworld::Parameters;
use crate::webworld::patch::Patch;
use crate::webworld::rules::Rules;

/// What computes the population dynamics.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Engine {
    /// Vectorised, and limited between dense sweeps to the links that matter.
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
}

impl Default for Simd {
    fn default() -> Self {
        Self::available()[0]
    }
}

/// An engine at work on one patch.
#[derive(Clone, Debug)]
pub(super) enum PatchEngine {
    Fast(Box<Fast>),
    Reference(Reference),
}

impl PatchEngine {
    pub(super) fn new(engine: Engine) -> Self {
        match engine {
            Engine::Fast(simd) => Self::Fast(Box::new(Fast::new(simd.level))),
            Engine::Reference => Self::Reference(Reference::default()),
        }
    }

    /// Computes every feeding rate from the efforts, then every effort from those rates.
    pub(super) fn sweep(&mut self, patch: &mut Patch, rules: &Rules) {
        match self {
            Self::Fast(engine) => engine.sweep(patch, rules),
            Self::Reference(engine) => engine.sweep(patch, &rules.parameters),
        }
    }

    /// Whether the last sweep left every effort within the tolerance of where it was.
    pub(super) fn has_converged(&self, parameters: &Parameters) -> bool {
        match self {
            Self::Fast(engine) => engine.has_converged(parameters),
            Self::Reference(engine) => engine.has_converged,
        }
    }

    /// May make up to `most` further sweeps at once, after the `so_far` of a convergence, but not
    /// the last of it. Returns how many.
    pub(super) fn leap(&mut self, patch: &mut Patch, rules: &Rules, so_far: u64, most: u64) -> u64 {
        /// Few enough that an interruption is soon noticed.
        const MOST: u64 = 8_192;
        let Self::Fast(engine) = self else { return 0 };
        engine.leap(patch, rules, so_far.min(MOST) as u32, most.min(MOST) as u32).into()
    }

    /// Takes one Euler step, with the feeding rates of the last sweep. True if it is known that no
    /// population fell below the extinction threshold.
    pub(super) fn grow(&mut self, patch: &mut Patch, parameters: &Parameters) -> bool {
        match self {
            Self::Fast(engine) => engine.grow(patch, parameters),
            Self::Reference(engine) => {
                engine.grow(patch, parameters);
                false
            }
        }
    }

    /// Takes so many steps of one sweep each, in a patch that is calm. `stride` is the length that
    /// the error of the last stride allowed.
    pub(super) fn advance(
        &mut self,
        patch: &mut Patch,
        rules: &Rules,
        steps: u32,
        stride: &mut u32,
    ) {
        match self {
            Self::Fast(engine) => engine.advance(patch, rules, steps, stride),
            Self::Reference(engine) => (0..steps).for_each(|_| {
                engine.sweep(patch, &rules.parameters);
                engine.grow(patch, &rules.parameters);
            }),
        }
    }

    /// Says whether the patch is one that migrants leave or enter, which calls for more accuracy.
    pub(super) fn set_traffic(&mut self, has_traffic: bool) {
        if let Self::Fast(engine) = self {
            engine.has_traffic = has_traffic;
        }
    }

    /// Brings the patch's efforts up to date, for a look at them. Populations always are.
    pub(super) fn store(&mut self, patch: &mut Patch, parameters: &Parameters) {
        if let Self::Fast(engine) = self {
            engine.store(patch, parameters);
        }
    }

    /// Does that and forgets the patch. This must come before its efforts or its species change.
    pub(super) fn release(&mut self, patch: &mut Patch, parameters: &Parameters) {
        if let Self::Fast(engine) = self {
            engine.release(patch, parameters);
        }
    }
}
