//! A mean with its uncertainty, from values that arrive one at a time.

use std::f64::consts::FRAC_PI_2;

use serde::{Deserialize, Serialize};

use super::ratio;

/// The count, mean and spread of the values so far (Welford 1962).
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct RunningMean {
    count: u64,
    mean: f64,
    /// The sum of squared deviations. It sticks at `f64::MAX`, since JSON cannot hold infinity.
    squares: f64,
}

impl RunningMean {
    /// Takes in a value, unless it is infinite or not a number.
    pub fn push(&mut self, value: f64) {
        if !value.is_finite() {
            return;
        }
        self.count += 1;
        let (before, count) = (self.mean, self.count as f64);
        // Dividing first keeps the mean finite whatever the values.
        self.mean += value / count - before / count;
        self.squares = (self.squares + (value - before) * (value - self.mean)).min(f64::MAX);
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn mean(&self) -> Option<f64> {
        (self.count > 0).then_some(self.mean)
    }

    /// The sample standard deviation, with divisor n − 1.
    pub fn standard_deviation(&self) -> Option<f64> {
        let freedom = self.count.checked_sub(1).filter(|_| self.squares < f64::MAX)?;
        ratio(self.squares.max(0.0), freedom as f64).map(f64::sqrt)
    }

    /// The lower and upper ends of Student's 95 % interval for the mean of independent values.
    pub fn confidence_interval(&self) -> Option<(f64, f64)> {
        let standard_error = self.standard_deviation()? / (self.count as f64).sqrt();
        let margin = student_95(self.count - 1) * standard_error;
        Some((self.mean - margin, self.mean + margin))
    }
}

impl Extend<f64> for RunningMean {
    fn extend<I: IntoIterator<Item = f64>>(&mut self, values: I) {
        values.into_iter().for_each(|value| self.push(value));
    }
}

impl FromIterator<f64> for RunningMean {
    fn from_iter<I: IntoIterator<Item = f64>>(values: I) -> Self {
        let mut running = Self::default();
        running.extend(values);
        running
    }
}

/// The 97.5th percentile of Student's t, for one degree of freedom or more. The statistics crates
/// take their logarithms from the platform, whose last bits vary.
pub fn student_95(freedom: u64) -> f64 {
    if freedom > 200 {
        // Fisher's expansion about the normal percentile.
        let z = 1.959_963_984_540_054_f64;
        let (s, n) = (z * z, freedom as f64);
        let terms = [
            (s + 1.0) / 4.0,
            ((5.0 * s + 16.0) * s + 3.0) / 96.0,
            (((3.0 * s + 19.0) * s + 17.0) * s - 15.0) / 384.0,
            ((((79.0 * s + 776.0) * s + 1482.0) * s - 1920.0) * s - 945.0) / 92160.0,
        ];
        return z * (1.0 + terms.iter().rev().fold(0.0, |sum, term| (sum + term) / n));
    }
    let (mut low, mut high) = (0.0, FRAC_PI_2);
    for _ in 0..52 {
        let angle = (low + high) / 2.0;
        *(if central_probability(angle, freedom) < 0.95 { &mut low } else { &mut high }) = angle;
    }
    (freedom as f64).sqrt() * libm::tan(high)
}

/// The chance that |t| is below `√freedom · tan(angle)`, which is a finite series.
fn central_probability(angle: f64, freedom: u64) -> f64 {
    let (sine, cosine) = libm::sincos(angle);
    let odd = freedom % 2 == 1;
    let (mut term, mut sum) = (if odd { sine * cosine } else { sine }, 0.0);
    for power in (freedom % 2..freedom - 1).step_by(2) {
        sum += term;
        term *= cosine * cosine * (power + 1) as f64 / (power + 2) as f64;
    }
    if odd { (angle + sum) / FRAC_PI_2 } else { sum }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::{Seed, Stream};

    #[test]
    fn a_large_offset_costs_no_accuracy() {
        let running: RunningMean = [4.0, 7.0, 13.0, 16.0].map(|x| x + 1e9).into_iter().collect();
        assert!((running.mean().unwrap() - (1e9 + 10.0)).abs() < 1e-6);
        assert!((running.standard_deviation().unwrap() - 30.0_f64.sqrt()).abs() < 1e-6);
    }

    #[test]
    fn too_few_values_leave_things_undefined() {
        let mut running: RunningMean = [f64::NAN, f64::INFINITY].into_iter().collect();
        assert_eq!(
            (running.count(), running.mean(), running.standard_deviation()),
            (0, None, None)
        );
        running.push(0.1);
        assert_eq!((running.mean(), running.confidence_interval()), (Some(0.1), None));
        running.extend([0.1; 9]);
        assert_eq!(running.confidence_interval(), Some((0.1, 0.1)));
    }

    #[test]
    fn percentiles_match_those_of_scipy() {
        let table = [
            (1, 12.7062047362),
            (2, 4.3026527297),
            (3, 3.1824463053),
            (7, 2.3646242516),
            (30, 2.0422724563),
            (200, 1.9718962236),
            (201, 1.9718365068),
            (100000, 1.9599877075),
        ];
        for (freedom, expected) in table {
            assert!((student_95(freedom) - expected).abs() < 1e-9, "{freedom}");
        }
    }

    #[test]
    fn the_interval_holds_the_true_mean_19_times_in_20() {
        let mut stream = Stream::new(Seed::new(1));
        let covers = |_: &u32| {
            let running: RunningMean = (0..4).map(|_| 3.0 + stream.normal()).collect();
            running.confidence_interval().is_some_and(|(low, high)| (low..high).contains(&3.0))
        };
        // Three binomial standard deviations are 65.
        assert!((0..10_000).filter(covers).count().abs_diff(9500) < 65);
    }

    #[test]
    fn any_state_survives_a_checkpoint() {
        for values in [[0.1, 0.7, 0.2], [f64::MAX, f64::MIN, 1.0]] {
            let running: RunningMean = values.into_iter().collect();
            let text = serde_json::to_string(&running).unwrap();
            assert_eq!(serde_json::from_str::<RunningMean>(&text).unwrap(), running);
            assert_eq!(running.standard_deviation().is_some(), values[0] < 1.0);
        }
    }
}
