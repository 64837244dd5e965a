//! The small operations that the kernels are made of.
//!
//! The kernels use only addition, multiplication, division and comparison on a fixed number of
//! lanes, never fused or approximate operations, so every instruction set rounds alike.

use bytemuck::{Pod, Zeroable};
use fearless_simd::{SimdFloatElement, f32x16, f64x8, prelude::*, u32x16};

use crate::webworld::lanes::{Block, LANES};

/// The lanes of a [`Row`].
pub(super) const WIDTH: usize = 16;

/// A number in single precision for each of sixteen links, or of sixteen species.
#[derive(Clone, Copy, Debug, Default, PartialEq, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Row(pub(super) [f32; WIDTH]);

/// A place in some list for each lane of a row.
#[derive(Clone, Copy, Debug, Default, Pod, Zeroable)]
#[repr(C, align(64))]
pub(super) struct Places(pub(super) [u32; WIDTH]);

/// A vector's worth of numbers in memory: a [`Block`] or a [`Row`].
pub(super) trait Cell: Pod + Default {
    type Number: SimdFloatElement + Pod + Into<f64> + std::ops::Mul<Output = Self::Number>;
    type Vector<S: Simd>: SimdFloat<S, Element = Self::Number>;
    const ONE: Self::Number;
    /// The least normal number above zero.
    const LEAST: Self::Number;
    const HAS_DORMANT_LINKS: bool;

    fn number(value: f64) -> Self::Number;

    fn get<S: Simd>(&self, simd: S) -> Self::Vector<S>;

    fn set<S: Simd>(&mut self, values: Self::Vector<S>);

    #[inline(always)]
    fn flatten(cells: &[Self]) -> &[Self::Number] {
        bytemuck::cast_slice(cells)
    }

    #[inline(always)]
    fn flatten_mut(cells: &mut [Self]) -> &mut [Self::Number] {
        bytemuck::cast_slice_mut(cells)
    }
}

macro_rules! cell {
    ($cell:ty, $number:ident, $vector:ident, $dormant:expr) => {
        impl Cell for $cell {
            type Number = $number;
            type Vector<S: Simd> = $vector<S>;
            const ONE: $number = 1.0;
            const LEAST: $number = $number::MIN_POSITIVE;
            const HAS_DORMANT_LINKS: bool = $dormant;

            #[inline(always)]
            fn number(value: f64) -> $number {
                value as $number
            }

            #[inline(always)]
            fn get<S: Simd>(&self, simd: S) -> $vector<S> {
                $vector::load_array_ref(simd, bytemuck::cast_ref(self))
            }

            #[inline(always)]
            fn set<S: Simd>(&mut self, values: $vector<S>) {
                values.store_array(bytemuck::cast_mut(self));
            }
        }
    };
}

cell!(Block, f64, f64x8, false);
cell!(Row, f32, f32x16, true);

impl Row {
    #[inline(always)]
    pub(super) fn gather(values: &[f32], places: &Places) -> Self {
        let mut row = Self::default();
        for lane in 0..WIDTH {
            row.0[lane] = values[places.0[lane] as usize];
        }
        row
    }
}

impl Places {
    /// Marks the slots that hold no link.
    pub(super) const SPARE: Self = Self([u32::MAX; WIDTH]);

    #[inline(always)]
    pub(super) fn flatten(rows: &[Self]) -> &[u32] {
        bytemuck::cast_slice(rows)
    }

    #[inline(always)]
    pub(super) fn get<S: Simd>(&self, simd: S) -> u32x16<S> {
        u32x16::load_array_ref(simd, &self.0)
    }
}

/// Sixteen numbers in double precision, for what must be worked out before it is rounded to a row.
#[derive(Clone, Copy)]
pub(super) struct Precise<S: Simd>(f64x8<S>, f64x8<S>);

impl<S: Simd> Precise<S> {
    #[inline(always)]
    pub(super) fn splat(simd: S, value: f64) -> Self {
        Self(splat(simd, value), splat(simd, value))
    }

    /// One row of a list, with zeros past the list's end.
    #[inline(always)]
    pub(super) fn load(simd: S, list: &[f64], row: usize) -> Self {
        let blocks = list.as_chunks().0;
        let high = blocks.get(2 * row + 1).unwrap_or(&[0.0; LANES]);
        Self(load(simd, &blocks[2 * row]), load(simd, high))
    }

    #[inline(always)]
    pub(super) fn store(self, list: &mut [f64], row: usize) {
        let blocks = list.as_chunks_mut().0;
        self.0.store_array(&mut blocks[2 * row]);
        if let Some(high) = blocks.get_mut(2 * row + 1) {
            self.1.store_array(high);
        }
    }

    #[inline(always)]
    pub(super) fn gather(simd: S, values: &[f64], places: &Places) -> Self {
        let mut blocks = [Block::default(); 2];
        for (out, &place) in blocks.as_flattened_mut().iter_mut().zip(&places.0) {
            *out = values[place as usize];
        }
        Self(load(simd, &blocks[0]), load(simd, &blocks[1]))
    }

    #[inline(always)]
    pub(super) fn scatter(self, out: &mut [f64], places: &Places) {
        let blocks: [Block; 2] = [self.0.into(), self.1.into()];
        for (&value, &place) in blocks.as_flattened().iter().zip(&places.0) {
            out[place as usize] = value;
        }
    }

    /// This where `test` is above zero, and `other` elsewhere.
    #[inline(always)]
    pub(super) fn where_positive(self, test: Self, other: Self) -> Self {
        let (low, high) = (test.0.simd_gt(0.0), test.1.simd_gt(0.0));
        Self(low.select(self.0, other.0), high.select(self.1, other.1))
    }

    #[inline(always)]
    pub(super) fn widen(values: f32x16<S>) -> Self {
        let (low, high) = values.widen();
        Self(low, high)
    }

    #[inline(always)]
    pub(super) fn round(self) -> f32x16<S> {
        self.0.narrow(self.1)
    }

    #[inline(always)]
    pub(super) fn at_least(self, least: f64) -> Self {
        let least = splat(self.0.simd, least);
        Self(self.0.max(least), self.1.max(least))
    }

    #[inline(always)]
    pub(super) fn at_most(self, most: f64) -> Self {
        let most = splat(self.0.simd, most);
        Self(self.0.min(most), self.1.min(most))
    }

    /// The quotient, which is zero if both are.
    #[inline(always)]
    pub(super) fn over(self, divisor: Self) -> Self {
        let divisor = divisor.at_least(f64::MIN_POSITIVE);
        Self(self.0 / divisor.0, self.1 / divisor.1)
    }

    /// The change from `anchor` to this, as a share of `anchor`.
    #[inline(always)]
    pub(super) fn since(self, anchor: Self) -> f32x16<S> {
        (self - anchor).over(anchor).round()
    }

    /// This, after a relative change.
    #[inline(always)]
    pub(super) fn after(self, change: f32x16<S>) -> Self {
        self + self * Self::widen(change)
    }
}

macro_rules! by_halves {
    ($($operator:ident $method:ident),*) => {$(
        impl<S: Simd> std::ops::$operator for Precise<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0.$method(other.0), self.1.$method(other.1))
            }
        }
    )*};
}

by_halves!(Add add, Sub sub, Mul mul);

/// Copies a list into single precision.
#[inline(always)]
pub(super) fn round<S: Simd>(simd: S, list: &[f64], out: &mut Vec<Row>) {
    out.resize(list.len().div_ceil(WIDTH), Row::default());
    for (row, out) in out.iter_mut().enumerate() {
        out.set(Precise::load(simd, list, row).round());
    }
}

/// Copies a list into double precision.
#[inline(always)]
pub(super) fn widen<S: Simd>(simd: S, list: &[Row], out: &mut [f64]) {
    for (row, values) in list.iter().enumerate() {
        Precise::widen(values.get(simd)).store(out, row);
    }
}

/// The relative change of a product: `(1 + a)(1 + b) − 1`, without losing the digits of small ones.
#[inline(always)]
pub(super) fn product_change<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    (a + b) + a * b
}

/// The relative change of a quotient: `(1 + a) / (1 + b) − 1`. A divisor that has all but vanished
/// gives a large change, never an infinite one or one of the wrong sign.
#[inline(always)]
pub(super) fn quotient_change<S: Simd>(a: f32x16<S>, b: f32x16<S>) -> f32x16<S> {
    (a - b) / (b + 1.0).max(f32x16::splat(a.simd, 1e-6))
}

/// A part over the whole, which is zero if both are.
#[inline(always)]
pub(super) fn share_of<S: Simd>(part: f32x16<S>, whole: f32x16<S>) -> f32x16<S> {
    part / whole.max(f32x16::splat(part.simd, f32::MIN_POSITIVE))
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, block: &Block) -> f64x8<S> {
    f64x8::load_array_ref(simd, block)
}

#[inline(always)]
pub(super) fn splat<S: Simd>(simd: S, value: f64) -> f64x8<S> {
    f64x8::splat(simd, value)
}

/// Makes a list of so many copies of a value, in the space that it already has.
#[inline(always)]
pub(super) fn refill<T: Clone>(list: &mut Vec<T>, length: usize, value: T) {
    list.clear();
    list.resize(length, value);
}
