//! Sets our values beside the published ones, under rules that are the same for every paper.

use super::estimate::{Estimate, FEWEST};
use crate::formats::cell;
use crate::wording::readable;

/// The rules in words, each behind its name in `comparison.csv`.
pub(super) const RULES: [(&str, &str); 6] = [
    (
        "spread",
        "The paper gives a mean and a standard deviation across runs. Ours agrees if it is within \
         one such deviation, and differs if not. A deviation printed as 0.000 counts as 0.0005.",
    ),
    (
        "number",
        "The paper gives a bare number. Its target is that number ± 10 %, or ± 0.1 for a \
         correlation, ± 0.05 for a link–species exponent, ± 0.01 for R², and ± √(p (1 − p)) / 10 \
         for a share p. Ours agrees if it is on target with a standard error of at most half the \
         target's width, and differs if all of its 95 % interval is off target.",
    ),
    ("range", "The paper gives a range, which is the target. The test is the same."),
    (
        "claim",
        "The paper says it in words, and the target is our reading of them. One with two ends is \
         tested as a range. Otherwise ours agrees if all of its 95 % interval is on the side that \
         is claimed, and differs if none is. A claim that two things are unlike (≠ 0) differs if \
         all of the interval is between the target's ends, and else agrees if it excludes 0.",
    ),
    ("limit", "The paper never saw a value above this. Ours agrees unless we did."),
    ("none", "The value is an extreme or comes from one web, so it is shown and left undecided."),
];

/// The header of `comparison.csv`.
pub(super) const COLUMNS: [&str; 20] = [
    "source",
    "case",
    "quantity",
    "rule",
    "published",
    "published_sd",
    "target_low",
    "target_high",
    "ours",
    "sd",
    "standard_error",
    "ci_low",
    "ci_high",
    "n",
    "method",
    "distance_in_sd",
    "verdict",
    "reduced",
    "reading",
    "cause",
];

/// Half the last digit of the tables that give standard deviations.
const LEAST_DEVIATION: f64 = 0.0005;

/// What a paper says of a quantity.
#[derive(Clone, Copy, Debug)]
pub(super) enum Published {
    /// A mean, and the standard deviation across runs.
    Spread(f64, f64),
    Number(f64),
    Share(f64),
    Correlation(f64),
    LinkExponent(f64),
    RSquared(f64),
    Range(f64, f64),
    /// Our reading of words such as "similar".
    Within(f64, f64),
    Above(f64),
    Below(f64),
    /// A difference is not 0. One of less than this is as good as none.
    Apart(f64),
    AtMost(f64),
    /// A value that no rule can judge.
    Once(f64),
    /// A value that the text does not give.
    Unknown,
}

impl Published {
    pub(super) const SIMILAR: Self = Self::Within(0.9, 1.1);
    pub(super) const UNCORRELATED: Self = Self::Within(-0.3, 0.3);
    pub(super) const POSITIVE: Self = Self::Above(0.0);
    pub(super) const NEGATIVE: Self = Self::Below(0.0);

    /// The name of its rule, its value, and the ends of its target.
    fn parts(self) -> (&'static str, Option<f64>, [Option<f64>; 2]) {
        let about = |rule, value: f64, margin: f64| {
            (rule, Some(value), [Some(value - margin), Some(value + margin)])
        };
        match self {
            Self::Spread(mean, deviation) => about("spread", mean, deviation.max(LEAST_DEVIATION)),
            Self::Number(value) => about("number", value, value.abs() / 10.0),
            Self::Share(share) => about("number", share, (share * (1.0 - share)).sqrt() / 10.0),
            Self::Correlation(value) => about("number", value, 0.1),
            Self::LinkExponent(value) => about("number", value, 0.05),
            Self::RSquared(value) => about("number", value, 0.01),
            Self::Range(low, high) => ("range", None, [Some(low), Some(high)]),
            Self::Within(low, high) => ("claim", None, [Some(low), Some(high)]),
            Self::Above(low) => ("claim", None, [Some(low), None]),
            Self::Below(high) => ("claim", None, [None, Some(high)]),
            Self::Apart(least) => ("claim", None, [Some(-least), Some(least)]),
            Self::AtMost(limit) => ("limit", Some(limit), [None, Some(limit)]),
            Self::Once(value) => ("none", Some(value), [None; 2]),
            Self::Unknown => ("none", None, [None; 2]),
        }
    }

    /// Whether ours agrees, if that can be said.
    fn judge(self, ours: Estimate) -> Option<bool> {
        let value = ours.value.filter(|_| ours.count >= FEWEST)?;
        let [from, to] = self.parts().2;
        let target = from.unwrap_or(f64::NEG_INFINITY)..=to.unwrap_or(f64::INFINITY);
        if matches!(self, Self::Spread(..) | Self::AtMost(_)) {
            return Some(target.contains(&value));
        }
        let (low, high) = ours.interval?;
        let (agrees, differs) = match self {
            Self::Once(_) | Self::Unknown => return None,
            Self::Above(bound) => (low > bound, high <= bound),
            Self::Below(bound) => (high < bound, low >= bound),
            Self::Apart(_) => {
                let is_slight = target.contains(&low) && target.contains(&high);
                (!is_slight && (low > 0.0 || high < 0.0), is_slight)
            }
            _ => (
                target.contains(&value) && ours.error? <= (to? - from?) / 2.0,
                high < from? || low > to?,
            ),
        };
        (agrees || differs).then_some(agrees)
    }
}

impl std::fmt::Display for Published {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        // Its numbers are ours, and must not pass for the paper's.
        if self.parts().0 == "claim" {
            f.write_str("claim: ")?;
        }
        match *self {
            Self::Spread(mean, deviation) => write!(f, "{mean} ± {deviation}"),
            Self::Range(low, high) | Self::Within(low, high) => write!(f, "{low} to {high}"),
            Self::Above(low) => write!(f, "> {low}"),
            Self::Below(high) => write!(f, "< {high}"),
            Self::Apart(_) => f.write_str("≠ 0"),
            Self::AtMost(limit) => write!(f, "≤ {limit}"),
            // A share of two published counts has no last digit.
            other => match other.parts().1 {
                Some(value) if value.to_string().len() > 8 => f.write_str(&readable(value)),
                Some(value) => write!(f, "{value}"),
                None => f.write_str("–"),
            },
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Comparison {
    /// The table, figure or section of the paper.
    pub(crate) source: &'static str,
    case: String,
    quantity: String,
    published: Published,
    ours: Estimate,
    /// What was done otherwise than the paper says, or chosen where it is silent, because it fits.
    pub(crate) reading: Option<&'static str>,
    /// Such a reading, under which the value agrees.
    cause: Option<&'static str>,
}

impl Comparison {
    /// The header of [`words`](Self::words).
    pub(crate) const HEADER: [&str; 7] =
        ["Case", "Quantity", "Published", "Ours", "95 % interval", "n", "Verdict"];

    pub(crate) fn verdict(&self) -> &'static str {
        match self.published.judge(self.ours) {
            Some(true) => "agrees",
            Some(false) => "differs",
            None => "undecided",
        }
    }

    /// Why it differs, as far as these runs show.
    pub(crate) fn cause(&self) -> Option<&'static str> {
        let differs = self.reading.is_none() && self.published.judge(self.ours) == Some(false);
        differs.then(|| self.cause.unwrap_or("unknown"))
    }

    pub(super) fn rule(&self) -> &'static str {
        self.published.parts().0
    }

    /// From the published mean, in published standard deviations.
    fn distance(&self) -> Option<f64> {
        let Published::Spread(mean, deviation) = self.published else { return None };
        Some((self.ours.value? - mean) / deviation.max(LEAST_DEVIATION))
    }

    /// Its row for a reader.
    pub(crate) fn words(&self) -> Vec<String> {
        let Estimate { value, deviation, interval, count, .. } = self.ours;
        let beside = |text: Option<String>| text.unwrap_or_default();
        let spread = deviation.map(|deviation| format!(" ± {}", readable(deviation)));
        let distance = self.distance().map(|distance| format!(" ({distance:+.1} sd)"));
        let cause = self.cause().map(|_| match self.cause {
            Some(reading) => format!(", but not {reading}"),
            None => ", cause unknown".to_owned(),
        });
        vec![
            self.case.clone(),
            self.quantity.clone() + &beside(self.reading.map(|reading| format!(", {reading}"))),
            self.published.to_string(),
            value.map_or("–".to_owned(), readable) + &beside(spread),
            beside(interval.map(|(low, high)| format!("{} to {}", readable(low), readable(high)))),
            count.to_string(),
            self.verdict().to_owned() + &beside(distance) + &beside(cause),
        ]
    }

    /// Its row under [`COLUMNS`].
    pub(super) fn cells(&self, is_reduced: bool) -> Vec<String> {
        let ((rule, published, [from, to]), ours) = (self.published.parts(), self.ours);
        let spread = if let Published::Spread(_, sd) = self.published { Some(sd) } else { None };
        let (low, high) = ours.interval.unzip();
        let figures =
            [published, spread, from, to, ours.value, ours.deviation, ours.error, low, high];
        let words =
            [self.source, &self.case, &self.quantity, rule].map(|it| cell::text(it).into_owned());
        let closing = [
            ours.count.to_string(),
            ours.method.to_owned(),
            cell::number(self.distance()),
            self.verdict().to_owned(),
            u8::from(is_reduced).to_string(),
            self.reading.unwrap_or_default().to_owned(),
            self.cause().unwrap_or_default().to_owned(),
        ];
        words.into_iter().chain(figures.map(cell::number)).chain(closing).collect()
    }
}

/// The comparisons of a reproduction, as they are gathered.
#[derive(Debug, Default)]
pub(super) struct Comparisons {
    pub(super) rows: Vec<Comparison>,
    source: &'static str,
}

impl Comparisons {
    /// Names the table, figure or section that the next values come from.
    pub(super) fn source(&mut self, source: &'static str) {
        self.source = source;
    }

    pub(super) fn add(&mut self, case: &str, quantity: &str, published: Published, ours: Estimate) {
        let (source, case, quantity) = (self.source, case.to_owned(), quantity.to_owned());
        self.rows.push(Comparison {
            source,
            case,
            quantity,
            published,
            ours,
            reading: None,
            cause: None,
        });
    }

    /// Sets the last published value beside ours again, under a reading that was chosen because it
    /// fits. If that agrees, the reading is the cause of any difference.
    pub(super) fn reread(&mut self, reading: &'static str, quantity: &str, ours: Estimate) {
        let Some(stated) = self.rows.iter_mut().rfind(|row| row.reading.is_none()) else { return };
        stated.cause =
            stated.cause.or((stated.published.judge(ours) == Some(true)).then_some(reading));
        let (quantity, reading) = (quantity.to_owned(), Some(reading));
        let row = Comparison { quantity, ours, reading, cause: None, ..stated.clone() };
        self.rows.push(row);
    }
}

#[cfg(test)]
mod tests {
    use super::Published::*;
    use super::*;

    /// The verdict on a value with this standard error, from ten replicates.
    fn judged(published: Published, value: f64, error: f64) -> Option<bool> {
        let interval = Some((value - 2.0 * error, value + 2.0 * error));
        published.judge(Estimate {
            error: Some(error),
            interval,
            ..Estimate::observed(Some(value), 10)
        })
    }

    #[test]
    fn each_rule_agrees_differs_and_holds_back_as_it_says() {
        let cases = [
            (Spread(44.0, 11.0), 33.5, 9.0, Some(true)),
            (Spread(44.0, 11.0), 32.5, 9.0, Some(false)),
            (Spread(0.0, 0.0), 0.0004, 0.0, Some(true)),
            (Number(100.0), 109.0, 1.0, Some(true)),
            (Number(100.0), 111.0, 1.0, None),
            (Number(100.0), 113.0, 1.0, Some(false)),
            (Number(100.0), 100.0, 11.0, None),
            (Number(-5.0), -5.4, 0.1, Some(true)),
            (Share(0.5), 0.54, 0.001, Some(true)),
            (Share(0.035), 0.06, 0.001, Some(false)),
            (Range(1.1, 1.4), 1.5, 0.01, Some(false)),
            (Above(0.0), 1.0, 0.4, Some(true)),
            (Above(0.0), 1.0, 0.6, None),
            (Above(0.0), 0.0, 0.0, Some(false)),
            (Below(1.1), 1.0, 0.01, Some(true)),
            (Apart(0.1), -0.5, 0.1, Some(true)),
            (Apart(0.1), 0.05, 0.01, Some(false)),
            (Apart(0.1), 0.05, 0.1, None),
            (AtMost(10.0), 11.0, 0.0, Some(false)),
            (Once(31.0), 31.0, 0.0, None),
        ];
        for (published, value, error, verdict) in cases {
            assert_eq!(judged(published, value, error), verdict, "{published:?} and {value}");
        }
    }

    #[test]
    fn two_replicates_decide_nothing() {
        for published in [Spread(1.0, 1.0), Number(1.0), Above(0.0), AtMost(2.0), Number(9.0)] {
            assert_eq!(published.judge(Estimate::mean([1.0; 2])), None);
            assert!(published.judge(Estimate::mean([1.0; 3])).is_some());
        }
    }

    #[test]
    fn a_difference_has_a_cause_only_if_a_reading_ends_it() {
        let mut table = Comparisons::default();
        for (stated, reread) in [(1.0, 1.0), (2.0, 1.0), (2.0, 3.0)] {
            table.add("", "", Number(1.0), Estimate::mean([stated; 3]));
            table.reread("read so", "", Estimate::mean([reread; 3]));
        }
        let causes: Vec<_> = table.rows.iter().map(Comparison::cause).collect();
        assert_eq!(causes, [None, None, Some("read so"), None, Some("unknown"), None]);
        assert_eq!(table.rows[2].words()[6], "differs, but not read so");
    }

    #[test]
    fn the_manual_states_the_rules_in_the_words_of_the_report() {
        let manual = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/reproduce.md");
        let manual = std::fs::read_to_string(manual).unwrap();
        assert!(
            RULES.iter().all(|(name, rule)| manual.contains(&format!("| `{name}` | {rule} |")))
        );
        assert_eq!(COLUMNS.iter().find(|name| !manual.contains(&format!("`{name}`"))), None);
    }
}
