//! The small operations that the kernels are made of.
//!
//! The kernels use only addition, multiplication, division and comparison on eight lanes, never
//! fused or approximate operations, so every instruction set rounds alike.

use fearless_simd::{f64x8, prelude::*};

use crate::webworld::lanes::{Block, LANES};

/// Where each lane of a block is to be read from.
pub(super) type Sources = [u32; LANES];

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, block: &Block) -> f64x8<S> {
    f64x8::load_array_ref(simd, block)
}

#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, value: f64) -> f64x8<S> {
    f64x8::splat(simd, value)
}

#[inline(always)]
pub(super) fn gather<S: Simd>(simd: S, values: &[f64], sources: &Sources) -> f64x8<S> {
    load(
        simd,
        &std::array::from_fn(
            #[inline(always)]
            |lane| values[sources[lane] as usize],
        ),
    )
}

/// `base + Σ_k α_k u_k`
#[inline(always)]
pub(super) fn weigh<S: Simd>(
    simd: S,
    base: f64x8<S>,
    strengths: &[Block],
    pressures: &[Block],
) -> f64x8<S> {
    let mut sum = base;
    for (strength, pressure) in strengths.iter().zip(pressures) {
        sum += load(simd, strength) * load(simd, pressure);
    }
    sum
}

/// Takes the next group's rows off the front of a table.
#[inline(always)]
pub(super) fn next<'a, T>(rest: &mut &'a [T], rows: usize) -> &'a [T] {
    rest.split_off(..rows).expect("a table has the rows of all its groups")
}

#[inline(always)]
pub(super) fn next_mut<'a, T>(rest: &mut &'a mut [T], rows: usize) -> &'a mut [T] {
    rest.split_off_mut(..rows).expect("a table has the rows of all its groups")
}
