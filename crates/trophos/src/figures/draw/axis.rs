//! Axes: their range, their ticks, and where a value falls on them.

use super::svg;

/// Anything larger would overflow the arithmetic of ranges.
const LARGEST: f64 = 1e300;
/// The room beyond the data, as a share of their range.
const MARGIN: f64 = 0.045;

#[derive(Clone, Debug, Default)]
pub(crate) struct Axis {
    pub(super) label: String,
    is_log: bool,
    /// Names for the positions 0, 1, 2, …, in place of numbers.
    names: Option<Vec<String>>,
    is_tight: bool,
    has_fractions: bool,
    /// The least and greatest position that must be seen.
    extent: Option<(f64, f64)>,
}

pub(super) struct Tick {
    /// How far along the axis it is, from 0 to 1.
    pub(super) share: f64,
    /// Empty for a minor tick.
    pub(super) markup: String,
    pub(super) width: f64,
}

impl Axis {
    pub(crate) fn linear(label: impl Into<String>) -> Self {
        Self { label: label.into(), ..Self::default() }
    }

    pub(crate) fn log(label: impl Into<String>) -> Self {
        Self { is_log: true, ..Self::linear(label) }
    }

    /// A linear axis that reaches zero.
    pub(crate) fn from_zero(label: impl Into<String>) -> Self {
        Self::linear(label).reaching([0.0])
    }

    /// Logarithmic if the values are positive and spread as if on such a scale.
    pub(crate) fn suiting(label: impl Into<String>, sorted: &[f64]) -> Self {
        let is_log = match sorted {
            &[low, _, .., high] if low > 0.0 && high >= 20.0 * low => {
                let middle = sorted[(sorted.len() - 1) / 2];
                middle - low < 0.25 * (high - low)
            }
            _ => false,
        };
        Self { is_log, ..Self::linear(label) }
    }

    /// An axis of kinds, at the positions 0, 1, 2, …
    pub(crate) fn named(label: impl Into<String>, names: Vec<String>) -> Self {
        let ends = [-0.5, names.len() as f64 - 0.5];
        Self { names: Some(names), ..Self::linear(label) }.reaching(ends).tight()
    }

    /// An axis whose positions mean nothing, and which is not drawn.
    pub(crate) fn hidden() -> Self {
        Self::default()
    }

    /// The same, with no room beyond the data.
    pub(crate) fn tight(self) -> Self {
        Self { is_tight: true, ..self }
    }

    /// The same, made long enough for these values.
    pub(crate) fn reaching(mut self, values: impl IntoIterator<Item = f64>) -> Self {
        values.into_iter().for_each(|value| self.include(value));
        self
    }

    pub(super) fn is_hidden(&self) -> bool {
        self.label.is_empty()
    }

    pub(super) fn is_named(&self) -> bool {
        self.names.is_some()
    }

    pub(super) fn admits(&self, value: f64) -> bool {
        value.abs() < LARGEST && (!self.is_log || value > 1.0 / LARGEST)
    }

    pub(super) fn include(&mut self, value: f64) {
        if self.admits(value) {
            let position = self.position(value);
            let (low, high) = self.extent.unwrap_or((position, position));
            self.extent = Some((low.min(position), high.max(position)));
            self.has_fractions |= value.fract() != 0.0;
        }
    }

    fn position(&self, value: f64) -> f64 {
        if self.is_log { value.log10() } else { value }
    }

    fn range(&self) -> (f64, f64) {
        let (low, high) = self.extent.unwrap_or((0.0, 1.0));
        let size = low.abs().max(high.abs());
        if high - low <= (1e-9 * size).max(1e-200) {
            let room = if self.is_log || size < 1e-200 { 1.0 } else { 0.1 * size };
            return (if low == 0.0 && !self.is_log { low } else { low - room }, high + room);
        }
        let room = if self.is_tight { 0.0 } else { MARGIN * (high - low) };
        (low - room, high + room)
    }

    /// How far along the axis a value is, from 0 to 1.
    pub(super) fn share(&self, value: f64) -> f64 {
        let (low, high) = self.range();
        (self.position(value) - low) / (high - low)
    }

    /// Whether a value falls within the axis as it stands.
    pub(super) fn shows(&self, value: f64) -> bool {
        self.admits(value) && (-1e-9..1.0 + 1e-9).contains(&self.share(value))
    }

    /// Round values, of which about `wanted` have a label.
    pub(super) fn ticks(&self, wanted: usize) -> Vec<Tick> {
        let (low, high) = self.range();
        let labels = match &self.names {
            Some(names) => {
                // Numbers in a row can be told from their neighbours, so fewer need be given.
                let is_numeric = |name: &String| name.replace(',', "").parse::<f64>().is_ok();
                let is_scale = names.len() > 3 * wanted && names.iter().all(is_numeric);
                let every =
                    names.len().div_ceil(if is_scale { wanted + 2 } else { 4 * wanted }).max(1);
                let shown = (0..).map(f64::from).zip(names).step_by(every);
                shown.map(|(at, name)| (at, plain(svg::shorten(name, 18)))).collect()
            }
            None if !self.is_log => self.steps(low, high, wanted),
            None if high - low < 0.9 => self.steps(10f64.powf(low), 10f64.powf(high), wanted),
            None => decades(low, high, wanted),
        };
        let shown = labels.into_iter().filter(|&(value, _)| self.shows(value));
        shown.map(|(at, (markup, width))| Tick { share: self.share(at), markup, width }).collect()
    }

    fn steps(&self, low: f64, high: f64, wanted: usize) -> Vec<(f64, Label)> {
        let rough = (high - low) / (wanted + 1) as f64;
        let unit = 10f64.powf(rough.log10().floor());
        let step = unit * [1.0, 2.0, 5.0].into_iter().find(|n| n * unit >= rough).unwrap_or(10.0);
        let step = if self.has_fractions || high - low < 1.0 { step } else { step.max(1.0) };
        let largest = low.abs().max(high.abs());
        let exponent =
            if (1e-3..2e6).contains(&largest) { 0 } else { largest.log10().floor() as i32 };
        let scale = 10f64.powi(exponent);
        let decimals = (-(step / scale).log10() - 1e-6).ceil().max(0.0) as usize;
        let label = |value: f64| match digits(value / scale, decimals) {
            _ if value == 0.0 && exponent != 0 => plain("0".to_owned()),
            digits if exponent == 0 => plain(digits),
            digits => power(&format!("{digits}×"), exponent),
        };
        let multiples = (low / step - 1e-9).ceil() as i64..=(high / step + 1e-9).floor() as i64;
        multiples.map(|n| n as f64 * step).map(|value| (value, label(value))).collect()
    }
}

/// Markup, and its width.
type Label = (String, f64);

fn plain(text: String) -> Label {
    (svg::escape(&text), svg::width(&text))
}

fn power(factor: &str, exponent: i32) -> Label {
    let exponent = digits(exponent.into(), 0);
    let markup = format!(r#"{factor}10<tspan dy="-5" font-size="9">{exponent}</tspan>"#);
    (markup, svg::width(&format!("{factor}10{exponent}")))
}

fn digits(value: f64, decimals: usize) -> String {
    let sign = if value < 0.0 { "−" } else { "" };
    match value.abs() {
        size if decimals == 0 && size >= 1e3 => {
            format!("{sign}{}", crate::wording::grouped(size.round() as u64))
        }
        size => format!("{sign}{size:.decimals$}"),
    }
}

/// The ticks between two logarithms.
fn decades(low: f64, high: f64, wanted: usize) -> Vec<(f64, Label)> {
    let every = ((high - low) / (wanted + 1) as f64).ceil() as i32;
    let is_plain = low > -3.9 && high < 4.9;
    let mut ticks = Vec::new();
    for exponent in (low.floor() as i32..=high.ceil() as i32).filter(|n| n % every == 0) {
        for factor in 1..=if every == 1 { 9 } else { 1 } {
            let value = f64::from(factor) * 10f64.powi(exponent);
            let is_named = factor == 1 || (high - low < 2.1 && matches!(factor, 2 | 5));
            let label = match factor {
                _ if !is_named => Label::default(),
                _ if is_plain => plain(digits(value, (-exponent).max(0) as usize)),
                1 => power("", exponent),
                _ => power(&format!("{factor}×"), exponent),
            };
            ticks.push((value, label));
        }
    }
    ticks
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn labels(axis: Axis) -> Vec<String> {
        axis.ticks(5).into_iter().map(|tick| tick.markup).filter(|text| !text.is_empty()).collect()
    }

    #[test]
    fn ticks_are_round_and_counts_have_no_fractions() {
        assert_eq!(labels(Axis::from_zero("x").reaching([2.0])), ["0", "1", "2"]);
        assert_eq!(
            labels(Axis::linear("x").reaching([-0.1, 0.3])),
            ["−0.1", "0.0", "0.1", "0.2", "0.3"]
        );
        assert_eq!(labels(Axis::log("x").reaching([0.1, 1e3])), ["0.1", "1", "10", "100", "1,000"]);
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_data_fit_their_axis_under_a_few_distinct_labels(
            values in prop::collection::vec(prop_oneof![any::<f64>(), -9.0..9.0], 0..4),
            is_log: bool,
        ) {
            let axis = Axis { is_log, ..Axis::linear("x") }.reaching(values.clone());
            prop_assert!(values.iter().all(|&value| axis.shows(value) == axis.admits(value)));
            let labels = labels(axis);
            prop_assert!((1..=8).contains(&labels.len()), "{labels:?}");
            prop_assert!(labels.windows(2).all(|pair| pair[0] != pair[1]), "{labels:?}");
        }
    }
}
