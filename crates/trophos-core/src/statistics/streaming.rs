//! Lines and samples from points that arrive one at a time.

use std::collections::BTreeMap;

use super::ratio;
use super::summary::Scatter;
use crate::random::Stream;

/// The correlation and the least-squares slope of the points so far, in constant memory.
#[derive(Clone, Copy, Debug, Default)]
pub struct RunningLine {
    count: u64,
    scatter: Scatter,
}

impl RunningLine {
    /// Takes in a point, if it is finite.
    pub fn push(&mut self, x: f64, y: f64) {
        if !x.is_finite() || !y.is_finite() {
            return;
        }
        self.count += 1;
        let Scatter { centre, xx, xy, yy } = &mut self.scatter;
        let (dx, dy) = (x - centre.0, y - centre.1);
        *centre = (centre.0 + dx / self.count as f64, centre.1 + dy / self.count as f64);
        *xx += dx * (x - centre.0);
        *xy += dx * (y - centre.1);
        *yy += dy * (y - centre.1);
    }

    pub fn count(&self) -> u64 {
        self.count
    }

    pub fn correlation(&self) -> Option<f64> {
        self.scatter.correlation()
    }

    pub fn slope(&self) -> Option<f64> {
        ratio(self.scatter.xy, self.scatter.xx)
    }

    /// The standard error of the slope. It needs three points.
    pub fn slope_error(&self) -> Option<f64> {
        let residuals = (self.scatter.yy - self.slope()? * self.scatter.xy).max(0.0);
        ratio(residuals, (self.count - 2) as f64 * self.scatter.xx).map(f64::sqrt)
    }
}

/// Up to ten `(species, links)` points, drawn at random, from each of the intervals (0, 10],
/// (10, 20] and so on, so that the commonest diversities do not dominate a fit (Abernethy,
/// McCartney & Glass 2019, §6).
#[derive(Clone, Debug, Default)]
pub struct EvenSample {
    /// The points seen in each interval, and those kept.
    intervals: BTreeMap<u64, (usize, Vec<(f64, f64)>)>,
}

impl EvenSample {
    const WIDTH: f64 = 10.0;
    const EACH: usize = 10;

    pub fn offer(&mut self, web: (f64, f64), stream: &mut Stream) {
        let (seen, kept) = self.intervals.entry((web.0 / Self::WIDTH).ceil() as u64).or_default();
        *seen += 1;
        if kept.len() < Self::EACH {
            kept.push(web);
        } else if let Some(replaced) = kept.get_mut(stream.index(*seen)) {
            *replaced = web;
        }
    }

    pub fn points(&self) -> impl Iterator<Item = (f64, f64)> {
        self.intervals.values().flat_map(|(_, kept)| kept).copied()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::random::Seed;
    use crate::statistics::{correlation, fit_line, mean};

    #[test]
    fn a_running_line_is_the_line_through_all_the_points() {
        let mut stream = Stream::new(Seed::new(1));
        let points: Vec<_> =
            (0..200).map(f64::from).map(|x| (x + 1e6, 9.0 * stream.normal() - 0.2 * x)).collect();
        let mut line = RunningLine::default();
        line.push(f64::NAN, 1.0);
        points.iter().for_each(|&(x, y)| line.push(x, y));
        let fit = fit_line(&points).unwrap();
        let pairs = [
            (line.slope(), Some(fit.slope)),
            (line.slope_error(), fit.slope_error),
            (line.correlation(), correlation(&points)),
        ];
        assert!(pairs.iter().all(|(found, exact)| (found.unwrap() - exact.unwrap()).abs() < 1e-10));
    }

    #[test]
    fn a_constant_has_no_correlation() {
        let mut line = RunningLine::default();
        (0..5).for_each(|y| line.push(0.1, y.into()));
        assert_eq!((line.slope(), line.slope_error(), line.correlation()), (None, None, None));
    }

    #[test]
    fn sampling_evens_out_the_diversities_and_favours_no_place_in_the_queue() {
        let mut stream = Stream::new(Seed::new(1));
        let mut places = Vec::new();
        for _ in 0..200 {
            let mut sample = EvenSample::default();
            (0..101).for_each(|place| sample.offer((10.0, place.into()), &mut stream));
            (11..24).for_each(|species| sample.offer((species.into(), 0.0), &mut stream));
            assert_eq!(sample.points().count(), 23);
            places.extend(sample.points().take(10).map(|(_, place)| place));
        }
        // Three standard errors.
        assert!((mean(places).unwrap() - 50.0).abs() < 2.0);
    }
}
