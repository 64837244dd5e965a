//! Full sweeps in single precision.
//!
//! That is enough while the efforts are far from rest, as just after a reset, and it is enough for
//! the dormant links as long as all that they add is small.

use fearless_simd::{f32x16, prelude::*};

use super::full::{Bystanders, FullSweep, Predators, Tables};
use super::layout::Layout;
use super::selection::Selection;
use super::vector::{Cell, Places, Precise, Row, WIDTH, round};
use crate::webworld::lanes::Matrix;
use crate::webworld::patch::Patch;
use crate::webworld::{EffortChange, Parameters};

/// Within these bounds no demand or payoff leaves the range of single precision.
const SIZES_AND_POPULATIONS: std::ops::RangeInclusive<f64> = 1e-9..=1e12;
const LEAST_SCORE: f64 = 1e-18;

/// Whether single precision has the range for the species of a patch.
#[inline(always)]
pub(super) fn suits_species(patch: &Patch) -> bool {
    let mut has_faint_link = false;
    for &score in patch.scores.values().iter() {
        has_faint_link |= (score > 0.0) & (score < LEAST_SCORE);
    }
    !has_faint_link && are_in_range(&patch.body_sizes[..patch.len()])
}

/// Whether it has the range for their populations, and leaves its noise well below the tolerances.
pub(super) fn suits_populations(patch: &Patch, parameters: &Parameters) -> bool {
    let noise = parameters.effort_floor * f64::from(f32::EPSILON);
    let most = 0.01 * parameters.population_tolerance / noise;
    let effort_noise = match parameters.effort_change {
        EffortChange::Relative => f32::EPSILON.into(),
        EffortChange::Absolute => noise,
    };
    let consumers = &patch.populations[patch.consumers()];
    1e3 * effort_noise <= parameters.effort_tolerance
        && consumers.iter().fold(true, |all, &population| all & (population <= most))
        && are_in_range(&patch.populations[..patch.len()])
}

#[inline(always)]
fn are_in_range(values: &[f64]) -> bool {
    let (least, most) = SIZES_AND_POPULATIONS.into_inner();
    values.iter().fold(true, |all, &value| all & (value >= least) & (value <= most))
}

#[derive(Clone, Debug, Default)]
pub(super) struct RoughSweep {
    pub(super) full: FullSweep<Row>,
    pub(super) populations: Vec<Row>,
    body_sizes: Vec<Row>,
    scores: Vec<Row>,
    competition: Vec<Row>,
    pub(super) efforts: Vec<Row>,
}

impl RoughSweep {
    /// Gets ready for a patch whose species have changed.
    #[inline(always)]
    pub(super) fn prepare<S: Simd>(&mut self, simd: S, patch: &Patch) {
        round(simd, &patch.body_sizes, &mut self.body_sizes);
        round_matrix(simd, patch.len(), &patch.scores, &mut self.scores);
        round_matrix(simd, patch.len(), &patch.competition, &mut self.competition);
    }

    fn height(&self) -> usize {
        self.body_sizes.len()
    }

    /// The places of a row's links in the matrices.
    #[inline(always)]
    pub(super) fn cells<S: Simd>(&self, simd: S, layout: &Layout, row: usize) -> Places {
        layout.cells(simd, row, self.height() * WIDTH)
    }

    #[inline(always)]
    pub(super) fn load_efforts<S: Simd>(&mut self, simd: S, patch: &Patch, floor: f64) {
        let height = self.height();
        self.efforts.resize(patch.len() * height, Row::default());
        let off_floor = f32x16::splat(simd, (floor as f32).next_up());
        for (prey, column) in self.efforts.chunks_exact_mut(height).enumerate() {
            for (row, out) in column.iter_mut().enumerate() {
                let effort = Precise::load(simd, patch.efforts.column(prey), row);
                let (rounded, height) =
                    (effort.round(), (effort - Precise::splat(simd, floor)).round());
                // Rounding must not put a link on the floor.
                out.set(
                    (rounded.simd_eq(floor as f32) & height.simd_ne(0.0))
                        .select(off_floor, rounded),
                );
            }
        }
    }

    #[inline(always)]
    pub(super) fn store_efforts<S: Simd>(&self, simd: S, patch: &mut Patch, floor: f64) {
        for (prey, column) in self.efforts.chunks_exact(self.height()).enumerate() {
            for (row, effort) in column.iter().enumerate() {
                let height = Precise::widen((effort.get(simd) - floor as f32).abs());
                let effort = Precise::widen(effort.get(simd));
                let effort = effort.where_positive(height, Precise::splat(simd, floor));
                effort.store(patch.efforts.column_mut(prey), row);
            }
        }
    }

    /// Leaves only the dormant links to be fed.
    #[inline(always)]
    pub(super) fn leave_out<S: Simd>(&mut self, simd: S, layout: &Layout) {
        for row in 0..layout.rows() {
            for cell in self.cells(simd, layout, row).0 {
                Row::flatten_mut(&mut self.efforts)[cell as usize] = 0.0;
            }
        }
    }

    /// Sets the efforts of a layout's links.
    #[inline(always)]
    pub(super) fn take_efforts<S: Simd>(&mut self, simd: S, layout: &Layout, efforts: &[Row]) {
        for (row, efforts) in efforts.iter().enumerate() {
            for (cell, effort) in self.cells(simd, layout, row).0.into_iter().zip(efforts.0) {
                Row::flatten_mut(&mut self.efforts)[cell as usize] = effort;
            }
        }
    }

    #[inline(always)]
    pub(super) fn feed<S: Simd>(
        &mut self,
        simd: S,
        patch: &Patch,
        parameters: &Parameters,
        predators: &Predators,
        bystanders: Option<Bystanders<Row>>,
    ) {
        round(simd, &patch.populations, &mut self.populations);
        let Self { full, populations, body_sizes, scores, competition, efforts } = self;
        let saturation = parameters.saturation as f32;
        let tables = Tables {
            predators,
            saturation,
            populations,
            body_sizes,
            scores,
            competition,
            efforts,
            bystanders,
        };
        feed(simd, full, &tables);
    }

    #[inline(always)]
    pub(super) fn adapt<S: Simd>(&mut self, simd: S, parameters: &Parameters) -> bool {
        self.full.adapt(simd, &mut self.efforts, parameters)
    }

    /// Takes the total rates over all links, where the last sweep fed only the dormant ones.
    #[inline(always)]
    pub(super) fn take_total_rates<S: Simd>(&mut self, simd: S, total_rates: &[f64]) {
        for (row, out) in self.full.total_rates.iter_mut().enumerate() {
            out.set(Precise::load(simd, total_rates, row).round());
        }
    }

    /// Adds to `selection` the links that are off the floor, or pay at least `share` of what would lift them.
    #[inline(always)]
    pub(super) fn select<S: Simd>(
        &self,
        simd: S,
        floor: f64,
        share: f32,
        selection: &mut Selection,
    ) {
        let height = self.height();
        let columns = self.full.payoffs.chunks_exact(height).zip(self.efforts.chunks_exact(height));
        let total_rates = &self.full.total_rates[..height];
        for (prey, (payoffs, efforts)) in columns.enumerate() {
            selection.choose::<WIDTH>(
                prey,
                height,
                #[inline(always)]
                |row| {
                    let effort = efforts[row].get(simd);
                    let is_rising =
                        payoffs[row].get(simd).simd_gt(total_rates[row].get(simd) * share);
                    (is_rising | (effort.simd_gt(0.0) & effort.simd_ne(floor as f32))).to_bitmask()
                },
            );
        }
    }
}

/// Kept apart from its two callers, so that its long code is laid down once.
#[inline(never)]
fn feed<S: Simd>(simd: S, full: &mut FullSweep<Row>, tables: &Tables<Row>) {
    simd.vectorize(
        #[inline(always)]
        || full.feed(simd, tables),
    );
}

#[inline(always)]
fn round_matrix<S: Simd>(simd: S, species: usize, matrix: &Matrix, out: &mut Vec<Row>) {
    let height = species.div_ceil(WIDTH);
    out.resize(species * height, Row::default());
    for (prey, column) in out.chunks_exact_mut(height).enumerate() {
        for (row, out) in column.iter_mut().enumerate() {
            out.set(Precise::load(simd, matrix.column(prey), row).round());
        }
    }
}
