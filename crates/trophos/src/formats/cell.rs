//! How every table that Trophos writes spells a number and a user's text.

use std::borrow::Cow;

use super::table::notes;

/// The shortest digits that read back as the same number. An undefined or infinite value is empty.
pub(crate) fn number(value: impl Into<Option<f64>>) -> String {
    match value.into().filter(|value| value.is_finite()) {
        None => String::new(),
        Some(0.0) => "0".to_owned(),
        Some(value) if (1e-4..1e15).contains(&value.abs()) => format!("{value}"),
        Some(value) => format!("{value:e}"),
    }
}

/// A user's text, behind an apostrophe if a spreadsheet would take it for a formula.
/// Quoting is left to the CSV writer.
pub(crate) fn text(text: &str) -> Cow<'_, str> {
    if needs_guard(text) { format!("'{text}").into() } else { text.into() }
}

/// A user's text as a whole CSV field: guarded as by [`text`], and in quotes unless it is a plain
/// name. Quotes also keep it whole where a spreadsheet splits at semicolons, and tell a species
/// called `NA` or `#2` from a missing value or a comment.
pub(crate) fn field(name: &str) -> String {
    let plain = name.starts_with(char::is_alphanumeric)
        && name.chars().all(|c| c.is_alphanumeric() || " ._-/()".contains(c));
    let guarded = text(name);
    if plain && name != "NA" && !notes::is_prose(name) && !notes::is_total(name) {
        return guarded.into_owned();
    }
    format!("\"{}\"", guarded.replace('"', "\"\""))
}

/// Undoes [`text`].
pub(crate) fn original_text(cell: &str) -> &str {
    cell.strip_prefix('\'').filter(|rest| needs_guard(rest)).unwrap_or(cell)
}

/// Text that only looks guarded needs a guard too, or reading would strip its own apostrophe.
fn needs_guard(text: &str) -> bool {
    text.trim_start_matches(|c: char| c == '\'' || c.is_whitespace())
        .starts_with(['=', '+', '-', '@'])
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn numbers_are_short_and_exact() {
        let spellings = [(3.0, "3"), (-0.0, "0"), (0.1, "0.1"), (2.5e-7, "2.5e-7"), (1e15, "1e15")];
        for (value, spelling) in spellings {
            assert_eq!(number(value), spelling);
        }
        assert_eq!(number(1.0 / 3.0).parse(), Ok(1.0 / 3.0));
        assert_eq!([number(None), number(f64::NAN), number(f64::INFINITY)], ["", "", ""]);
    }

    #[test]
    fn formulas_are_guarded_and_come_back() {
        assert_eq!(text("=1+1"), "'=1+1");
        assert_eq!(text("'Apapane"), "'Apapane");
        for name in ["=1+1", "+a", "-a", "@a", "\t=a", "'=a", "''-", "'Apapane", "a=b", ""] {
            assert_eq!(original_text(&text(name)), name);
        }
    }
}
