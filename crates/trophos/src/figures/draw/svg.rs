//! The small change of SVG and HTML: escaping, text and coordinates.

use std::fmt;

use super::Point;

pub(crate) const INK: &str = "#222222";
pub(crate) const FONT_SIZE: f64 = 12.0;

/// `write!` to a `String`, which cannot fail.
macro_rules! put {
    ($markup:expr, $($format:tt)+) => {{
        let _ = std::fmt::Write::write_fmt(&mut $markup, format_args!($($format)+));
    }};
}
pub(crate) use put;

/// Text that is safe in an element or a quoted attribute, without the characters that XML forbids.
pub(crate) fn escape(text: &str) -> String {
    let is_forbidden =
        |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    quick_xml::escape::escape(text.replace(is_forbidden, " ")).into_owned()
}

/// At most so many characters, the last an ellipsis if any were left out.
pub(crate) fn shorten(text: &str, longest: usize) -> String {
    if text.chars().nth(longest).is_none() {
        return text.to_owned();
    }
    text.chars().take(longest.saturating_sub(1)).chain(['…']).collect()
}

/// About how wide a text is. The viewer chooses the font, so this errs on the wide side.
pub(crate) fn width(text: &str) -> f64 {
    let ems = |c: char| match c {
        ' ' | '.' | ',' | 'i' | 'l' | 'j' | '(' | ')' => 0.3,
        'f' | 'r' | 't' | '-' => 0.4,
        'm' | 'w' | 'A'..='Z' => 0.8,
        _ => 0.6,
    };
    text.chars().map(ems).sum::<f64>() * FONT_SIZE
}

/// A place in a path, to a tenth of a pixel.
pub(crate) struct At(pub(in crate::figures) Point);

impl fmt::Display for At {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.1} {:.1}", self.0.0, self.0.1)
    }
}

/// A line of `markup`, centred in height on a point. `anchor` is start, middle or end.
pub(crate) fn text((x, y): Point, anchor: &str, markup: &str) -> String {
    let baseline = y + 0.35 * FONT_SIZE;
    format!(r#"<text x="{x:.1}" y="{baseline:.1}" text-anchor="{anchor}">{markup}</text>"#)
}

/// The same, turned anticlockwise about the point.
pub(crate) fn turned(degrees: f64, at: Point, anchor: &str, markup: &str) -> String {
    format!(r#"<g transform="rotate(-{degrees} {})">{}</g>"#, At(at), text(at, anchor, markup))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_cannot_leave_its_element_or_attribute() {
        assert_eq!(escape("<a b=\"c\">&'\0\u{ffff}"), "&lt;a b=&quot;c&quot;&gt;&amp;&apos;  ");
        assert_eq!([shorten("Émyde", 5), shorten("Émydes", 5)], ["Émyde", "Émyd…"]);
    }
}
