//! Takes many foraging sweeps at once.
//!
//! Efforts take about a thousand sweeps to converge, most of them spent waiting for a few links that
//! dwindle by a steady 1 or 2 %. In logarithms that is a smooth but stiff course, so a
//! [Chebyshev step](super::chebyshev) of `n` feedings stands for about `0.65 n²` sweeps. Leaps end
//! short of convergence, and single sweeps find the one at which it comes.

use fearless_simd::{f32x16, prelude::*, u32x16};

use super::chebyshev::{self, Stage};
use super::frozen::FrozenSweep;
use super::layout::Layout;
use super::vector::{Cell, Row, refill};
use crate::webworld::Parameters;

/// A shorter leap costs as much as its sweeps.
const SHORTEST: u32 = 6;
/// The error that a leap aims for in the logarithm of an effort. One of twice this is refused. The
/// `agreement` benchmark shows what it leaves of the difference between the engines.
const ALLOWED_ERROR: f32 = 2e-4;
/// While leaps do not pay, so many single sweeps lengthen the stride by so much.
const PAUSE: (u32, f32) = (4, 0.4);

#[derive(Clone, Debug, Default)]
pub(super) struct Leaps {
    pub(super) sweep: FrozenSweep,
    /// `f_ij`, by row of the layout.
    pub(super) efforts: Vec<Row>,
    /// The efforts at a stage of the leap in hand.
    trial: Vec<Row>,
    /// What a sweep adds to the logarithms of the efforts.
    slopes: Vec<Row>,
    /// What the last two stages have added to them.
    shifts: Vec<[Row; 2]>,
    /// The row that last showed the efforts to be moving. It nearly always does so again.
    witness: usize,
    /// The sweeps that the error of the last leap allows the next.
    stride: f32,
}

/// The parameters, as the kernels take them.
#[derive(Clone, Copy)]
struct Limits {
    floor: f32,
    tolerance: f32,
    /// A link whose slope is steeper than this is surely beyond the tolerance.
    steep: f32,
}

impl Leaps {
    /// Begins with single sweeps, since a convergence is roughest at its start.
    pub(super) fn restart(&mut self) {
        self.stride = 0.0;
    }

    /// Makes up to `most` sweeps, but not one in which the efforts converge. Returns how many, and
    /// whether that one is next.
    #[inline(always)]
    pub(super) fn advance<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        parameters: &Parameters,
        most: u32,
    ) -> (u32, bool) {
        let tolerance = parameters.effort_tolerance as f32;
        let steep = -1.01 * libm::log1pf(-tolerance);
        let limits = Limits { floor: parameters.effort_floor as f32, tolerance, steep };
        for list in [&mut self.trial, &mut self.slopes] {
            list.resize(layout.rows(), Row::default());
        }
        let mut made = 0;
        self.feed(simd, layout, false);
        while made < most {
            let length = self.stride.min(self.survey(simd, layout, limits)) as u32;
            let length = length.min(most - made).min(chebyshev::longest_reach() + 1);
            // One sweep after a leap damps the quick modes that it has stirred.
            let mut single_sweeps = 1;
            if length < SHORTEST {
                single_sweeps = PAUSE.0;
                self.stride = self.stride.max((self.stride + PAUSE.1).min(SHORTEST as f32));
            } else if self.leap(simd, layout, limits, length) {
                made += length;
            } else {
                self.feed(simd, layout, false);
            }
            for _ in 0..single_sweeps.min(most - made) {
                if self.adapt(simd, layout, limits) {
                    return (made, true);
                }
                self.feed(simd, layout, false);
                made += 1;
            }
        }
        (made, false)
    }

    /// Kept apart from its callers, so that its long code is laid down once.
    #[inline(never)]
    fn feed<S: Simd>(&mut self, simd: S, layout: &Layout, is_trial: bool) {
        let efforts = if is_trial { &self.trial } else { &self.efforts };
        simd.vectorize(
            #[inline(always)]
            || self.sweep.feed(simd, layout, efforts),
        );
    }

    /// Makes one sweep, unless the efforts would converge in it. True if they would.
    #[inline(always)]
    fn adapt<S: Simd>(&mut self, simd: S, layout: &Layout, limits: Limits) -> bool {
        let (yields, rows) = (self.sweep.yields(simd, layout), layout.rows());
        let efforts = &mut self.efforts[..rows];
        let mut candidates = (self.witness.min(rows)..rows).chain(0..rows);
        self.witness = loop {
            let Some(row) = candidates.next() else { return true };
            let old = efforts[row].get(simd);
            let change = adapted(old, yields.at(simd, row), limits) - old;
            if change.abs().simd_gt(old * limits.tolerance).any_true() {
                break row;
            }
        };
        for (row, effort) in efforts.iter_mut().enumerate() {
            effort.set(adapted(effort.get(simd), yields.at(simd, row), limits));
        }
        false
    }

    /// Finds the slopes, and for about how many sweeps some link will stay beyond the tolerance.
    #[inline(always)]
    fn survey<S: Simd>(&mut self, simd: S, layout: &Layout, limits: Limits) -> f32 {
        let (yields, zero) = (self.sweep.yields(simd, layout), f32x16::splat(simd, 0.0));
        let mut longest = zero;
        for (row, (out, effort)) in self.slopes.iter_mut().zip(&self.efforts).enumerate() {
            let slope = log_ratio(yields.at(simd, row));
            let height = rough_log(effort.get(simd) * (1.0 / limits.floor));
            let fall = slope.simd_lt(-limits.steep).select(height / -slope, zero);
            longest = longest.max(slope.simd_gt(limits.steep).select(zero + f32::MAX, fall));
            out.set(slope);
        }
        longest.reduce_max() - 2.0
    }

    /// Tries to make so many sweeps at once, and sets the stride from the error. False if that was
    /// too large, or if the efforts may have converged on the way.
    #[inline(always)]
    fn leap<S: Simd>(&mut self, simd: S, layout: &Layout, limits: Limits, length: u32) -> bool {
        // Sweeps are Euler steps of length 1. To second order, `n` of them make `n / (n − 1)` times
        // the move of the smooth course in `n − 1`.
        let (stages, step) = (chebyshev::stages(length - 1), (length - 1) as f32);
        refill(&mut self.shifts, layout.rows(), [Row::default(); 2]);
        for (index, stage) in stages.iter().enumerate() {
            let stretch = if index + 1 == stages.len() { length as f32 / step } else { 1.0 };
            self.take_stage(simd, layout, limits, stage, [step, stretch]);
            self.feed(simd, layout, true);
        }

        let (yields, zero) = (self.sweep.yields(simd, layout), f32x16::splat(simd, 0.0));
        let (mut error, mut steepest) = (zero, zero);
        for (row, ([shift, _], effort)) in self.shifts.iter().zip(&self.trial).enumerate() {
            let (first, last) = (self.slopes[row].get(simd), log_ratio(yields.at(simd, row)));
            let trapezium = (first * (step + 2.0) + last * step) * 0.5;
            let is_off_floor = (effort.get(simd) * (last + 1.0)).simd_gt(limits.floor);
            let miss = (shift.get(simd) - trapezium).abs();
            error = error.max(is_off_floor.select(miss, zero));
            let steepness = first.min(last).max(-first.max(last));
            steepest = steepest.max(is_off_floor.select(steepness, zero));
        }
        let error = error.reduce_max() / ALLOWED_ERROR;
        let is_unconverged = steepest.reduce_max() > limits.steep;
        let growth = (0.85 / libm::cbrtf(error)).max(0.3);
        self.stride = length as f32 * growth.min(if is_unconverged { 2.3 } else { 0.5 });
        let is_sound = error <= 2.0 && is_unconverged;
        if is_sound {
            std::mem::swap(&mut self.efforts, &mut self.trial);
        }
        is_sound
    }

    #[inline(always)]
    fn take_stage<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        limits: Limits,
        stage: &Stage,
        [step, stretch]: [f32; 2],
    ) {
        let (yields, rows) = (self.sweep.yields(simd, layout), layout.rows());
        let (efforts, slopes) = (&self.efforts[..rows], &self.slopes[..rows]);
        let (shifts, trial) = (&mut self.shifts[..rows], &mut self.trial[..rows]);
        let weights = [stage.last, stage.earlier, stage.slope * step, stage.first_slope * step];
        let weights = weights.map(|weight| weight * stretch);
        for row in 0..rows {
            let [last, earlier] = &mut shifts[row];
            let known = last.get(simd) * weights[0]
                + earlier.get(simd) * weights[1]
                + slopes[row].get(simd) * weights[3];
            let shift = known + log_ratio(yields.at(simd, row)) * weights[2];
            earlier.set(last.get(simd));
            last.set(shift);
            let effort = efforts[row].get(simd);
            trial[row].set(floored(effort * exp(shift), effort, limits));
        }
    }
}

#[inline(always)]
fn adapted<S: Simd>(
    old: f32x16<S>,
    (payoff, total): (f32x16<S>, f32x16<S>),
    limits: Limits,
) -> f32x16<S> {
    floored(old * (payoff / total), old, limits)
}

/// Keeps a `new` effort at the floor or above, and a spare slot's at zero.
#[inline(always)]
fn floored<S: Simd>(new: f32x16<S>, old: f32x16<S>, limits: Limits) -> f32x16<S> {
    new.max(old.min(f32x16::splat(new.simd, limits.floor)))
}

/// `ln(a / b)`, to 10⁻⁴ of itself within a factor of 1.6. Links further from par soon reach the floor.
#[inline(always)]
fn log_ratio<S: Simd>((a, b): (f32x16<S>, f32x16<S>)) -> f32x16<S> {
    let gap = (a - b) / (a + b);
    let square = gap * gap;
    gap * ((square * 0.4 + 2.0 / 3.0) * square + 2.0)
}

/// `eˣ` as the fourth power of a Padé approximant: to 10⁻⁴ for |x| up to 1.7.
#[inline(always)]
fn exp<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let bound = f32x16::splat(x.simd, 13.0);
    let x = x.max(-bound).min(bound);
    let even = x * x * (1.0 / 24.0) + 8.0;
    let root = (even + x) / (even - x);
    (root * root) * (root * root)
}

/// `ln x` from the bits of `x`: too low by up to 0.06.
#[inline(always)]
fn rough_log<S: Simd>(x: f32x16<S>) -> f32x16<S> {
    let bits: f32x16<S> = x.bitcast::<u32x16<S>>().to_float();
    (bits - 1.0_f32.to_bits() as f32) * (std::f32::consts::LN_2 / (1 << 23) as f32)
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn logarithms_and_exponentials_are_as_close_as_they_say() {
        for hundredths in -170..=170 {
            let x = hundredths as f32 / 100.0;
            let [power, near, rough] = dispatch!(Level::new(), simd => {
                let splat = |value| f32x16::splat(simd, value);
                let near = log_ratio((splat((x / 3.7).exp()), splat(1.0)));
                [exp(splat(x))[0], near[0], rough_log(splat((8.0 * x).exp()))[0]]
            });
            assert!((power / x.exp() - 1.0).abs() < 1e-4, "{x}");
            assert!((near - x / 3.7).abs() <= 1e-4 * (x / 3.7).abs(), "{x}");
            assert!((-1e-4..0.06).contains(&(8.0 * x - rough)), "{x}");
        }
    }
}
