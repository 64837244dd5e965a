//! Rearranges the lanes of a row. The portable operations on offer do so byte by byte, which is
//! slow on all but the newest processors.

use fearless_simd::{f32x16, prelude::*, u32x16};

use super::vector::{Cell, Row, WIDTH};

/// What it costs a processor to [`pick`].
#[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Picking {
    /// One instruction, with AVX-512.
    Cheap,
    /// A dozen or so, with AVX2.
    Fair,
    /// More than fetching each number by itself.
    Dear,
}

#[inline(always)]
pub(super) fn picking<S: Simd>(simd: S) -> Picking {
    match simd.level() {
        #[cfg(target_arch = "x86_64")]
        fearless_simd::Level::Avx512(_) => Picking::Cheap,
        #[cfg(target_arch = "x86_64")]
        fearless_simd::Level::Avx2(_) => Picking::Fair,
        _ => Picking::Dear,
    }
}

/// For each lane, the one of these 32 numbers that the low five bits of `picks` name.
#[inline(always)]
pub(super) fn pick<S: Simd>(low: f32x16<S>, high: f32x16<S>, picks: u32x16<S>) -> f32x16<S> {
    let (simd, rows) = (low.simd, [Row(low.into()), Row(high.into())]);
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        return x86::pick(avx512, &rows, picks.into()).get(simd);
    }
    (picks & WIDTH as u32).simd_eq(0).select(permute(&rows[0], picks), permute(&rows[1], picks))
}

/// For each lane, the one of `values` that the low four bits of `picks` name.
#[inline(always)]
pub(super) fn permute<S: Simd>(values: &Row, picks: u32x16<S>) -> f32x16<S> {
    let simd = picks.simd;
    #[cfg(target_arch = "x86_64")]
    if let Some(avx512) = simd.level().as_avx512() {
        return x86::pick(avx512, &[*values; 2], picks.into()).get(simd);
    } else if let Some(avx2) = simd.level().as_avx2() {
        return x86::permute(avx2, values, picks.into()).get(simd);
    }
    let lanes: [u32; WIDTH] = picks.into();
    let mut picked = Row::default();
    for (out, &lane) in picked.0.iter_mut().zip(&lanes) {
        *out = values.0[lane as usize % WIDTH];
    }
    picked.get(simd)
}

#[cfg(target_arch = "x86_64")]
mod x86 {
    use std::arch::x86_64::*;

    use fearless_simd::{f32x8, f32x16, kernel, prelude::*, u32x8, u32x16};

    use super::{Cell, Row};

    kernel!(
        #[inline(always)]
        pub(super) fn pick(simd: Avx512, rows: &[Row; 2], picks: [u32; 16]) -> Row {
            let (low, high) = (rows[0].get(simd).into(), rows[1].get(simd).into());
            let picks = u32x16::from_slice(simd, &picks).into();
            let picked: f32x16<_> = _mm512_permutex2var_ps(low, picks, high).simd_into(simd);
            Row(picked.into())
        }
    );

    kernel!(
        #[inline(always)]
        pub(super) fn permute(simd: Avx2, values: &Row, picks: [u32; 16]) -> Row {
            let (low, high) = values.get(simd).split();
            let half = |picks: u32x8<_>| -> f32x8<_> {
                let is_high = _mm256_castsi256_ps(_mm256_slli_epi32::<28>(picks.into()));
                let low = _mm256_permutevar8x32_ps(low.into(), picks.into());
                let high = _mm256_permutevar8x32_ps(high.into(), picks.into());
                _mm256_blendv_ps(low, high, is_high).simd_into(simd)
            };
            let (first, second) = u32x16::from_slice(simd, &picks).split();
            Row(half(first).combine(half(second)).into())
        }
    );
}
