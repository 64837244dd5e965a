//! The weights of a backward-difference formula for sweeps, and of the iteration that solves it.
//!
//! After `t` sweeps, the logarithm of an effort changes on a time scale of `t` itself, and at last
//! falls at a steady rate. So its course through five *nodes* is taken to be a sum of multiples of
//! `t`, `√t`, 1, `1/√t` and `1/t`, which allows leaps about twice as long as a polynomial does.

pub(super) const NODES: usize = 5;
/// The iteration leaves at most this share of the prediction's error, of either sign.
const RESIDUE: f64 = 0.07;
/// This share of its correction is taken. Extrapolation through five nodes is stable only if what
/// is left lies between −1/31 and about 1/12.
pub(super) const RELAXATION: f32 = 0.965;

/// The sweeps at each node, the earliest first.
#[derive(Clone, Copy, Debug)]
pub(super) struct Nodes {
    pub(super) times: [f64; NODES],
    /// `1/√t`, and the factor that makes each node's weight 1 at that node.
    places: [f64; NODES],
    scales: [f64; NODES],
}

impl Nodes {
    pub(super) fn new(times: [f64; NODES]) -> Self {
        let places = times.map(|time| 1.0 / time.sqrt());
        let scales =
            std::array::from_fn(|node| 1.0 / (times[node] * product(&places, node, places[node])));
        Self { times, places, scales }
    }

    fn weights(&self, time: f64) -> [f64; NODES] {
        let place = 1.0 / time.sqrt();
        std::array::from_fn(|node| time * product(&self.places, node, place) * self.scales[node])
    }

    /// The weights of the nodes in the course at `time`.
    pub(super) fn value(&self, time: f64) -> [f32; NODES] {
        self.weights(time).map(|weight| weight as f32)
    }

    /// Their weights in what the sweep that follows `time` adds.
    pub(super) fn slope(&self, time: f64) -> [f32; NODES] {
        let (now, next) = (self.weights(time), self.weights(time + 1.0));
        std::array::from_fn(|node| (next[node] - now[node]) as f32)
    }
}

fn product(places: &[f64; NODES], node: usize, place: f64) -> f64 {
    let others = (0..NODES).filter(|&other| other != node);
    others.map(|other| place - places[other]).product()
}

/// Chebyshev iteration (Golub & Varga 1961) for `sweep(y) − own_weight · y = constant`. No
/// disturbance shrinks by much more than its own size in a sweep, which bounds the spectrum.
///
/// For each feeding, gives the weights of the last correction and of the residual in the next.
pub(super) fn iteration(own_weight: f64) -> impl Iterator<Item = [f32; 2]> {
    let (centre, radius) = (own_weight + 0.5, 0.5);
    // Two successive Chebyshev polynomials, whose growth is the error's fall.
    let next = move |&(earlier, last): &(f64, f64)| {
        (last * RESIDUE < 1.0).then(|| (last, 2.0 * centre / radius * last - earlier))
    };
    std::iter::successors(Some((1.0, centre / radius)), next).scan(
        0.0,
        move |before, (last, new)| {
            let earlier = std::mem::replace(before, last);
            let residual = if earlier == 0.0 { 1.0 / centre } else { 2.0 * last / (radius * new) };
            Some([(earlier / new) as f32, residual as f32])
        },
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_follow_each_of_the_five_courses() {
        let nodes = Nodes::new([40.0, 46.0, 55.0, 63.0, 75.0]);
        for power in [1.0, 0.5, 0.0, -0.5, -1.0] {
            let course = |time: f64| time.powf(power);
            let sum = |weights: [f32; NODES]| -> f64 {
                weights.iter().zip(nodes.times).map(|(&a, time)| f64::from(a) * course(time)).sum()
            };
            assert!((sum(nodes.value(90.0)) / course(90.0) - 1.0).abs() < 1e-5, "{power}");
            let slope = course(76.0) - course(75.0);
            assert!((sum(nodes.slope(75.0)) - slope).abs() < 1e-6 * course(75.0), "{power}");
        }
    }

    #[test]
    fn the_iteration_leaves_little_of_any_disturbance() {
        for own_weight in [0.005, 0.03, 0.2, 1.0] {
            for hundredths in 0..=100 {
                let (rate, mut error, mut correction) = (f64::from(hundredths) / 100.0, 1.0, 0.0);
                for weights in iteration(own_weight) {
                    let [last, residual] = weights.map(f64::from);
                    correction = last * correction - residual * (rate + own_weight) * error;
                    error += correction;
                }
                assert!(error.abs() <= 1.001 * RESIDUE, "{own_weight} {rate}: {error}");
            }
        }
    }
}
