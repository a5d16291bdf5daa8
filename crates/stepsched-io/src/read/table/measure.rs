//! What a workbook shows beside a number, as in `20%` or `5 h`. Only the cell's format holds it.

use crate::{Unit, parse::heading::Suffix};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Measure {
    #[default]
    None,
    Time(Unit),
    Percent,
    Money,
    /// A measure that we know and cannot convert, such as `kg` or `weeks`.
    Foreign,
    /// Any other word.
    Word,
}

impl Measure {
    /// From a cell as it is shown, with or without its digits.
    pub(super) fn of_shown(text: &str) -> Self {
        if text.contains('%') {
            return Self::Percent;
        } else if text.contains(|sign| matches!(sign, '$' | '¢'..='¥' | '₠'..='⃀')) {
            return Self::Money;
        }
        match text.trim_matches(|letter: char| !letter.is_alphabetic()) {
            // The E of an exponent.
            "" | "E" | "e" => Self::None,
            words => match Suffix::parse(words) {
                Suffix::Unit(unit) => Self::Time(unit),
                Suffix::Foreign(_) => Self::Foreign,
                Suffix::None | Suffix::Remark => Self::Word,
            },
        }
    }

    /// From an xlsx number format such as `0.0" h"`. Its first section, for positive numbers, decides.
    pub(super) fn of_format(code: &str) -> Self {
        let (mut letters, mut shown) = (code.chars(), String::new());
        while let Some(letter) = letters.next() {
            match letter {
                ';' => break,
                '"' => shown.extend(letters.by_ref().take_while(|&letter| letter != '"')),
                '\\' => shown.extend(letters.next()),
                // These only pad, by the width of the next letter.
                '_' | '*' => _ = letters.next(),
                '[' => {
                    let inside: String = letters.by_ref().take_while(|&letter| letter != ']').collect();
                    // `[$€-407]` is a currency, and `[$-407]` only a language.
                    if inside.starts_with('$') && !inside.starts_with("$-") {
                        return Self::Money;
                    }
                }
                _ if letter.is_ascii_alphanumeric() => {}
                _ => shown.push(letter),
            }
        }
        Self::of_shown(&shown)
    }

    /// A number that stands for a time, with its unit. The error completes a sentence that has named the cell.
    pub(crate) fn on_time(self, number: &str) -> Result<String, String> {
        let what = match self {
            Self::None => return Ok(number.into()),
            Self::Time(unit) => return Ok(format!("{number} {unit}")),
            Self::Percent => "as a percentage",
            Self::Money => "as money",
            Self::Foreign | Self::Word => "with a unit other than s, min, h or d",
        };
        Err(format!(", shown {what}; enter a time, and format the cell as a plain number or a time"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formats_show_their_measure() {
        let plain = ["General", "0.00E+00", "#,##0_);(#,##0)", "[$-407]0", "[Red]0;0;\"nil\"", "_-* #,##0\\ _€_-", "@"];
        for (codes, measure) in [
            (&plain[..], Measure::None),
            (&["0\" h\"", "0.0\\ \\h", "General\" Std.\""], Measure::Time(Unit::Hour)),
            (&["0.0%", "0\" %\""], Measure::Percent),
            (&["\"$\"#,##0.00", "0\\ [$kr-41D]", "0 €"], Measure::Money),
            (&["0\" kg\"", "0\" pcs/h\""], Measure::Foreign),
            (&["0\" points\""], Measure::Word),
        ] {
            codes.iter().for_each(|code| assert_eq!(Measure::of_format(code), measure, "{code}"));
        }
    }
}
