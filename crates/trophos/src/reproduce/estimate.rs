//! Our values, with their uncertainty.

use trophos_core::random::{Seed, Stream};
use trophos_core::statistics::{self, Fit, RunningMean, student_95};

use crate::figures::draw::Point;

/// Fewer independent values than this decide nothing.
pub(super) const FEWEST: usize = 3;
/// The stretches into which a lone run is cut.
const BLOCKS: usize = 5;
/// The most parts that a jackknife leaves out in turn.
const FOLDS: usize = 50;
const RESAMPLES: usize = 400;
/// The 97.5th percentile of the normal distribution.
const NORMAL_95: f64 = 1.959_963_984_540_054;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Estimate {
    pub(super) value: Option<f64>,
    /// Across the values, if it is their mean.
    pub(super) deviation: Option<f64>,
    pub(super) error: Option<f64>,
    /// At 95 %.
    pub(super) interval: Option<(f64, f64)>,
    /// The values that were taken as independent.
    pub(super) count: usize,
    pub(super) method: &'static str,
}

impl Estimate {
    /// A value with no measure of its uncertainty, such as the largest of `count`.
    pub(super) fn observed(value: Option<f64>, count: usize) -> Self {
        Self { value, count, method: "observed", ..Self::default() }
    }

    /// With Student's interval.
    fn with_error(
        value: Option<f64>,
        error: Option<f64>,
        count: usize,
        freedom: usize,
        method: &'static str,
    ) -> Self {
        let value = value.filter(|value| value.is_finite());
        let error = value.and(error).filter(|error| error.is_finite() && freedom > 0);
        let interval = value.zip(error).map(|(value, error)| {
            let margin = student_95(freedom as u64) * error;
            (value - margin, value + margin)
        });
        Self { value, deviation: None, error, interval, count, method }
    }

    pub(super) fn mean(values: impl IntoIterator<Item = f64>) -> Self {
        let values: RunningMean = values.into_iter().collect();
        let (count, deviation) = (values.count() as usize, values.standard_deviation());
        let error = deviation.map(|deviation| deviation / (count as f64).sqrt());
        let mean = Self::with_error(values.mean(), error, count, count.saturating_sub(1), "mean");
        Self { deviation, ..mean }
    }

    /// The mean of each run's series. With too few runs, stretches of time stand in for them.
    pub(super) fn through_time(runs: impl IntoIterator<Item = Vec<f64>>) -> Self {
        let runs: Vec<_> = runs.into_iter().filter(|series| !series.is_empty()).collect();
        let mean = |values: &[f64]| statistics::mean(values.iter().copied());
        if runs.len() >= FEWEST || runs.iter().any(|series| series.len() < BLOCKS) {
            return Self::mean(runs.iter().filter_map(|series| mean(series)));
        }
        let blocks = runs.iter().flat_map(|series| {
            let edge = |block| block * series.len() / BLOCKS;
            (0..BLOCKS).filter_map(move |block| mean(&series[edge(block)..edge(block + 1)]))
        });
        Self { method: "blocks", ..Self::mean(blocks) }
    }

    /// Pearson's, with the interval of Fisher's z.
    pub(super) fn correlation(points: &[Point]) -> Self {
        let (value, count) = (statistics::correlation(points), points.len());
        let spread = value.filter(|_| count > 3).map(|r| (r, 1.0 / (count as f64 - 3.0).sqrt()));
        let end =
            |(r, error): Point, side: f64| libm::tanh(libm::atanh(r) + side * NORMAL_95 * error);
        Self {
            error: spread.map(|(r, error)| (1.0 - r * r) * error),
            interval: spread.map(|spread| (end(spread, -1.0), end(spread, 1.0))),
            method: "fisher",
            ..Self::observed(value, count)
        }
    }

    /// The slope of a fitted law.
    pub(super) fn slope(fit: Option<Fit>) -> Self {
        let (count, error) = fit.map_or((0, None), |fit| (fit.points, fit.slope_error));
        Self::with_error(fit.map(|fit| fit.slope), error, count, count.saturating_sub(2), "fit")
    }

    /// The base `e⁻ᵇ` of a decay whose rate `b` this is.
    pub(super) fn base(self) -> Self {
        let base = |rate: f64| libm::exp(-rate);
        let value = self.value.map(base);
        let error = value.zip(self.error).map(|(base, error)| base * error);
        let interval = self.interval.map(|(low, high)| (base(high), base(low)));
        Self { value, error, interval, ..self }
    }

    /// With Wilson's interval, which is sound near 0 and 1 too.
    pub(super) fn share(hits: usize, count: usize) -> Self {
        let (all, z) = (count as f64, NORMAL_95);
        let value = (count > 0).then(|| hits as f64 / all);
        let centre = (hits as f64 + z * z / 2.0) / (all + z * z);
        let margin = |p: f64| z * (all * p * (1.0 - p) + z * z / 4.0).sqrt() / (all + z * z);
        Self {
            error: value.map(|p| margin(p) / z),
            interval: value.map(|p| (centre - margin(p), centre + margin(p))),
            method: "binomial",
            ..Self::observed(value, count)
        }
    }

    /// A smooth statistic of independent units, with its error from leaving out each in turn.
    pub(super) fn jackknife<T>(units: &[T], statistic: impl Fn(&[&T]) -> Option<f64>) -> Self {
        let folds = units.len().min(FOLDS);
        let without = |fold: usize| {
            let kept = units.iter().enumerate().filter(|(place, _)| place % folds != fold);
            statistic(&kept.map(|(_, unit)| unit).collect::<Vec<_>>())
        };
        let values: Option<RunningMean> = (0..folds).map(without).collect();
        let deviation = values.and_then(|values| values.standard_deviation());
        let error = deviation.map(|it| it * (folds as f64 - 1.0) / (folds as f64).sqrt());
        let value = statistic(&Vec::from_iter(units));
        Self::with_error(value, error, units.len(), folds.saturating_sub(1), "jackknife")
    }

    /// A statistic that moves in jumps, with the percentiles of resampled units.
    pub(super) fn bootstrap<T>(
        units: &[T],
        seed: u64,
        statistic: impl Fn(&[&T]) -> Option<f64>,
    ) -> Self {
        let mut stream = Stream::new(Seed::new(seed).named("bootstrap"));
        let resample = |_| {
            statistic(&units.iter().map(|_| &units[stream.index(units.len())]).collect::<Vec<_>>())
        };
        let values: Option<Vec<f64>> = (0..RESAMPLES).map(resample).collect();
        let mut values = values.filter(|_| units.len() > 1).unwrap_or_default();
        values.sort_by(f64::total_cmp);
        let tail = RESAMPLES / 40;
        Self {
            error: statistics::standard_deviation(values.iter().copied()),
            interval: values.get(tail).copied().zip(values.get(RESAMPLES - 1 - tail).copied()),
            method: "bootstrap",
            ..Self::observed(statistic(&Vec::from_iter(units)), units.len())
        }
    }

    /// The difference from an independent estimate.
    pub(super) fn minus(self, other: Self) -> Self {
        self.combined(other, "difference", |a, b| (a - b, [1.0, 1.0]))
    }

    /// The ratio to an independent estimate.
    pub(super) fn over(self, other: Self) -> Self {
        self.combined(other, "ratio", |a, b| (a / b, [1.0 / b, a / (b * b)]))
    }

    /// `rule` gives the result, and how much it moves with each of the two.
    fn combined(
        self,
        other: Self,
        method: &'static str,
        rule: fn(f64, f64) -> (f64, [f64; 2]),
    ) -> Self {
        let (value, weights) = self.value.zip(other.value).map(|(a, b)| rule(a, b)).unzip();
        let errors = weights.zip(self.error.zip(other.error));
        let error = errors.map(|([x, y], (a, b))| libm::hypot(x * a, y * b));
        let count = self.count.min(other.count);
        Self::with_error(value, error, count, count.saturating_sub(1), method)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_interval(estimate: Estimate, expected: (f64, f64)) {
        let (low, high) = estimate.interval.unwrap();
        assert!((low - expected.0).abs() + (high - expected.1).abs() < 1e-3, "{estimate:?}");
    }

    #[test]
    fn intervals_worked_out_on_paper() {
        // The standard error is 1/√3, and t is 4.303.
        assert_interval(Estimate::mean([1.0, 2.0, 3.0]), (-0.4841, 4.4841));
        assert_interval(Estimate::share(0, 10), (0.0, 0.2775));
        assert_interval(Estimate::share(5, 10), (0.2366, 0.7634));
        // r = 0.8 from four points, so z = 1.0986 ± 1.96.
        let points = [(1.0, 1.0), (2.0, 3.0), (3.0, 2.0), (4.0, 4.0)];
        assert_interval(Estimate::correlation(&points), (-0.6970, 0.9956));
        let [small, large] = [[1.0, 2.0, 3.0], [9.0, 10.0, 11.0]].map(Estimate::mean);
        assert_interval(large.minus(small), (4.4869, 11.5131));
        assert_interval(small.over(large), (-0.0533, 0.4533));
    }

    #[test]
    fn resampling_a_mean_gives_its_standard_error() {
        let mut stream = Stream::new(Seed::new(1));
        let values: Vec<_> = (0..40).map(|_| stream.normal()).collect();
        let mean = |values: &[&f64]| statistics::mean(values.iter().map(|&&value| value));
        let exact = Estimate::mean(values.clone());
        assert_interval(Estimate::jackknife(&values, mean), exact.interval.unwrap());
        let ratio = Estimate::bootstrap(&values, 1, mean).error.unwrap() / exact.error.unwrap();
        assert!((0.85..1.15).contains(&ratio), "{ratio}");
    }

    #[test]
    fn a_lone_run_is_cut_into_blocks_and_three_are_not() {
        let series = || (0..100).map(f64::from).collect::<Vec<_>>();
        let [one, three] = [1, 3].map(|runs| Estimate::through_time(vec![series(); runs]));
        assert_eq!((one.value, one.count, one.method), (Some(49.5), 5, "blocks"));
        assert_eq!((three.value, three.count, three.method), (Some(49.5), 3, "mean"));
        assert_eq!(Estimate::through_time([vec![1.0, 2.0]]).interval, None);
    }

    #[test]
    fn no_data_give_no_estimate() {
        let none = |_: &[&f64]| None;
        let all = [
            Estimate::mean([]),
            Estimate::through_time([]),
            Estimate::correlation(&[]),
            Estimate::slope(None).base(),
            Estimate::share(0, 0),
            Estimate::jackknife(&[], none),
            Estimate::bootstrap(&[], 1, none),
            Estimate::mean([1.0, 2.0]).over(Estimate::mean([0.0, 0.0])),
        ];
        assert!(all.iter().all(|it| it.value.is_none() && it.interval.is_none()));
    }
}
