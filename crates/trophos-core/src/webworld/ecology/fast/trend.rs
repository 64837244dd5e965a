//! Carries smooth quantities on from the last few times at which they were worked out.

use fearless_simd::{f64x8, prelude::*};

use super::vector::{Double, LANES, Places, Row};

const DEGREE: usize = 2;

/// The parabolas through the last values of eight numbers, by powers of the steps since.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Trend(pub(super) [Double; DEGREE + 1]);

/// When some trends were fitted.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fits {
    /// The steps between the last fits, the latest first. Those not made count as none.
    pub(super) intervals: [f64; DEGREE],
    /// The polynomial that is 1 at the latest, and 0 at those before.
    correction: [f64; DEGREE + 1],
}

impl Fits {
    /// Notes a fit, so many steps after the last. With none, it is the first.
    pub(super) fn add(&mut self, steps: f64) {
        self.intervals.rotate_right(1);
        self.intervals[0] = steps;
        self.correction = Default::default();
        self.correction[0] = 1.0;
        let mut ago = 0.0;
        for interval in self.intervals.into_iter().take_while(|&interval| interval > 0.0) {
            ago += interval;
            for power in (1..=DEGREE).rev() {
                self.correction[power] += self.correction[power - 1] / ago;
            }
        }
    }
}

impl Trend {
    #[inline(always)]
    pub(super) fn at<S: Simd>(&self, simd: S, time: f64) -> f64x8<S> {
        let mut value = self.0[DEGREE].get(simd);
        for power in (0..DEGREE).rev() {
            value = value * time + self.0[power].get(simd);
        }
        value
    }

    /// Takes in the value at the latest of the `fits`, and returns what had been expected.
    #[inline(always)]
    pub(super) fn refit<S: Simd>(&mut self, value: f64x8<S>, fits: &Fits) -> f64x8<S> {
        let (simd, steps) = (value.simd, fits.intervals[0]);
        if steps == 0.0 {
            *self = Self::default();
            self.0[0].set(value);
            return value;
        }
        // Horner's scheme moves the origin of time.
        for lowest in 0..DEGREE {
            for power in (lowest..DEGREE).rev() {
                self.0[power].set(self.0[power].get(simd) + self.0[power + 1].get(simd) * steps);
            }
        }
        let expected = self.0[0].get(simd);
        for (term, weight) in self.0.iter_mut().zip(fits.correction) {
            term.set(term.get(simd) + (value - expected) * weight);
        }
        expected
    }

    /// The trends of some species, from a list with a trend for each.
    #[inline(always)]
    pub(super) fn of(trends: &[Self], species: &Places) -> Self {
        let mut chosen = Self::default();
        for (lane, &one) in species.iter().enumerate() {
            let (trend, place) = (&trends[one as usize / LANES], one as usize % LANES);
            for (out, term) in chosen.0.iter_mut().zip(&trend.0) {
                out.0[lane] = term.0[place];
            }
        }
        chosen
    }
}

#[cfg(test)]
mod tests {
    use fearless_simd::{Level, dispatch};

    use super::*;

    #[test]
    fn three_values_at_uneven_times_give_a_parabola_exactly() {
        let parabola = |time: f64| 2.0 - time + 0.3 * time * time;
        let (mut trend, mut fits, mut now) = (Trend::default(), Fits::default(), 0.0);
        for (fit, steps) in [0.0, 2.0, 5.0, 3.0, 11.0, 4.0].into_iter().enumerate() {
            now += steps;
            fits.add(steps);
            let expected = dispatch!(Level::new(), simd => trend.refit(Double::splat(simd, parabola(now)), &fits)[0]);
            assert_eq!((expected - parabola(now)).abs() < 1e-9, fit == 0 || fit > DEGREE, "{fit}");
        }
    }
}
