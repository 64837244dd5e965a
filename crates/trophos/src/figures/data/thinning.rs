//! Keeps a bounded part of a stream of unknown length.

use crate::figures::draw::Point;

/// At most `most` of the places in `0..count`, evenly spaced and ending with the last.
pub(crate) fn evenly(count: usize, most: usize) -> impl Iterator<Item = usize> + Clone {
    let kept = count.min(most);
    (0..kept).map(move |place| if kept == 1 { count - 1 } else { place * (count - 1) / (kept - 1) })
}

/// Evenly spaced items: all of them, or between half of a limit and the limit.
#[derive(Debug)]
pub(crate) struct Sample<T> {
    pub(crate) items: Vec<T>,
    most: usize,
    stride: usize,
    offered: usize,
}

impl<T> Sample<T> {
    pub(crate) fn of_at_most(most: usize) -> Self {
        Self { items: Vec::new(), most, stride: 1, offered: 0 }
    }

    pub(crate) fn offer(&mut self, item: impl FnOnce() -> T) {
        if self.offered.is_multiple_of(self.stride) {
            self.items.push(item());
        }
        self.offered += 1;
        if self.items.len() > self.most {
            self.items = self.items.drain(..).step_by(2).collect();
            self.stride *= 2;
        }
    }

    /// A sentence for a caption, if any `things` were left out.
    pub(crate) fn remark(&self, things: &str) -> String {
        let [kept, all] =
            [self.items.len(), self.offered].map(|n| crate::wording::grouped(n as u64));
        if self.stride == 1 {
            String::new()
        } else {
            format!(" {kept} of the {all} {things} are drawn.")
        }
    }
}

/// The values that fell in one stretch of time.
#[derive(Clone, Debug, Default)]
pub(crate) struct Stretch {
    count: f64,
    time_sum: f64,
    mean: f64,
    /// The sum of squared departures from the mean.
    scatter: f64,
    pub(crate) least: Point,
    pub(crate) greatest: Point,
}

impl Stretch {
    fn merge(&mut self, other: &Self) {
        if self.count == 0.0 {
            *self = other.clone();
        } else if other.count > 0.0 {
            let (count, gap) = (self.count + other.count, other.mean - self.mean);
            self.scatter += other.scatter + gap * gap * self.count * other.count / count;
            self.mean += gap * other.count / count;
            (self.count, self.time_sum) = (count, self.time_sum + other.time_sum);
            self.least = if other.least.1 < self.least.1 { other.least } else { self.least };
            self.greatest =
                if other.greatest.1 > self.greatest.1 { other.greatest } else { self.greatest };
        }
    }

    pub(crate) fn time(&self) -> f64 {
        self.time_sum / self.count
    }

    /// The time, and one standard deviation to each side of the mean, within the extremes.
    pub(crate) fn spread(&self) -> [f64; 3] {
        let deviation = (self.scatter / (self.count - 1.0).max(1.0)).sqrt();
        let (low, high) = (self.mean - deviation, self.mean + deviation);
        [self.time(), low.max(self.least.1), high.min(self.greatest.1)]
    }
}

/// One or more series, as the mean and the extremes of each of a few hundred stretches of time.
/// The stretches double in length whenever time outruns them.
#[derive(Clone, Debug, Default)]
pub(crate) struct Envelope {
    /// 0 until there has been a time after 0.
    length: f64,
    stretches: Vec<Stretch>,
}

impl Envelope {
    const STRETCHES: usize = 400;

    pub(crate) fn add(&mut self, time: f64, value: f64) {
        if time != 0.0 && time < 1e-290 {
            return;
        }
        if self.length == 0.0 {
            // A power of two, so that doubling leads back to the spacing of a regular series.
            self.length = time / 256.0;
        }
        while time > 0.0 && time / self.length >= Self::STRETCHES as f64 {
            let merged = |pair: &[Stretch]| {
                let mut both = Stretch::default();
                pair.iter().for_each(|stretch| both.merge(stretch));
                both
            };
            self.stretches = self.stretches.chunks(2).map(merged).collect();
            self.length *= 2.0;
        }
        // Rounding must not put two evenly spaced times in one stretch.
        let place = if time > 0.0 { (time / self.length + 1e-9) as usize } else { 0 };
        self.stretches.resize(self.stretches.len().max(place + 1), Stretch::default());
        let (least, greatest) = ((time, value), (time, value));
        let one =
            Stretch { count: 1.0, time_sum: time, mean: value, scatter: 0.0, least, greatest };
        self.stretches[place].merge(&one);
    }

    pub(crate) fn stretches(&self) -> impl Iterator<Item = &Stretch> {
        self.stretches.iter().filter(|stretch| stretch.count > 0.0)
    }

    /// A line through the lowest and highest point of each stretch, so that no peak is lost.
    pub(crate) fn peaks(&self) -> Vec<Point> {
        let in_order = |&Stretch { least, greatest, .. }: &Stretch| {
            if least.0 <= greatest.0 { [least, greatest] } else { [greatest, least] }
        };
        let mut points: Vec<_> = self.stretches().flat_map(in_order).collect();
        points.dedup();
        points
    }

    pub(crate) fn means(&self) -> Vec<Point> {
        self.stretches().map(|stretch| (stretch.time(), stretch.mean)).collect()
    }

    /// The time, the least value and the greatest, of each stretch.
    pub(crate) fn ranges(&self) -> impl Iterator<Item = [f64; 3]> {
        self.stretches().map(|stretch| [stretch.time(), stretch.least.1, stretch.greatest.1])
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;
    use trophos_core::statistics::standard_deviation;

    use super::*;

    #[test]
    fn a_short_series_is_kept_whole() {
        let points: Vec<_> = (0..300).map(|n| (f64::from(n) * 0.1, f64::from(n % 7))).collect();
        let mut envelope = Envelope::default();
        points.iter().for_each(|&(time, value)| envelope.add(time, value));
        assert_eq!(envelope.peaks(), points);
    }

    #[test]
    fn times_that_are_close_but_far_from_zero_stay_apart() {
        let mut envelope = Envelope::default();
        [0.5, 0.51, 0.6].into_iter().for_each(|time| envelope.add(time, 1.0));
        assert_eq!(envelope.means(), [(0.5, 1.0), (0.51, 1.0), (0.6, 1.0)]);
    }

    #[test]
    fn merged_stretches_have_the_mean_and_spread_of_their_values() {
        let values = [1.0, 9.0, 4.0, 5.0, 6.0, 5.0];
        let mut envelope = Envelope::default();
        (0..).zip(values).for_each(|(time, value)| envelope.add(f64::from(time), value));
        envelope.add(1e6, 0.0);
        let deviation = standard_deviation(values.into_iter()).unwrap();
        let [time, low, high] = envelope.stretches().next().unwrap().spread();
        assert!(
            time == 2.5 && (5.0 - deviation - low).abs() + (5.0 + deviation - high).abs() < 1e-12
        );
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            cases: 20,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn thinning_is_bounded_and_keeps_a_lone_spike_and_dip(spike in 0..25_000_i32, dip in 25_000..50_000_i32) {
            let (mut envelope, mut sample) = (Envelope::default(), Sample::of_at_most(100));
            for time in 0..50_000 {
                let value = if time == spike { 99 } else if time == dip { -99 } else { time % 11 };
                envelope.add(time.into(), value.into());
                sample.offer(|| time);
            }
            let peaks = envelope.peaks();
            prop_assert!(peaks.len() <= 2 * Envelope::STRETCHES && peaks.is_sorted_by_key(|it| it.0));
            prop_assert!(peaks.contains(&(spike.into(), 99.0)) && peaks.contains(&(dip.into(), -99.0)));
            prop_assert_eq!(sample.items, (0..50_000).step_by(512).collect::<Vec<_>>());
        }
    }
}
