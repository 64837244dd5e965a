//! Summaries of values that are all at hand.

/// A quotient, unless it is infinite or not a number.
pub(crate) fn ratio(numerator: f64, denominator: f64) -> Option<f64> {
    Some(numerator / denominator).filter(|quotient| quotient.is_finite())
}

/// The arithmetic mean.
pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = sum_and_count(values);
    ratio(sum, count)
}

/// The largest value.
pub fn maximum(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    values.into_iter().reduce(f64::max)
}

/// The sample standard deviation, with divisor n − 1.
pub fn standard_deviation(values: impl Iterator<Item = f64> + Clone) -> Option<f64> {
    let mean = mean(values.clone())?;
    let (squares, count) = sum_and_count(values.map(|value| (value - mean) * (value - mean)));
    ratio(squares, count - 1.0).map(f64::sqrt)
}

fn sum_and_count(values: impl IntoIterator<Item = f64>) -> (f64, f64) {
    values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + value, count + 1.0))
}

/// Pearson's correlation of `(x, y)` points. Undefined if either never varies.
pub fn correlation(points: &[(f64, f64)]) -> Option<f64> {
    Scatter::of(points)?.correlation()
}

/// The centre of some points, and their sums of squares and products about it.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Scatter {
    pub(super) centre: (f64, f64),
    pub(super) xx: f64,
    pub(super) xy: f64,
    pub(super) yy: f64,
}

impl Scatter {
    pub(super) fn of(points: &[(f64, f64)]) -> Option<Self> {
        // Measuring from the first point gives a constant exactly no spread.
        let &(x0, y0) = points.first()?;
        let centre = (
            x0 + mean(points.iter().map(|(x, _)| x - x0))?,
            y0 + mean(points.iter().map(|(_, y)| y - y0))?,
        );
        let mut scatter = Self { centre, xx: 0.0, xy: 0.0, yy: 0.0 };
        for (x, y) in points {
            let (x, y) = (x - scatter.centre.0, y - scatter.centre.1);
            scatter.xx += x * x;
            scatter.xy += x * y;
            scatter.yy += y * y;
        }
        (scatter.xx.is_finite() && scatter.yy.is_finite()).then_some(scatter)
    }

    pub(super) fn correlation(&self) -> Option<f64> {
        ratio(self.xy, self.xx.sqrt() * self.yy.sqrt()).map(|r| r.clamp(-1.0, 1.0))
    }
}
