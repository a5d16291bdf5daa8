//! Text in a chart: escaped, measured, and cut to fit.

use unicode_width::UnicodeWidthChar;

use crate::printable;

/// Users' text for XML or HTML, in an element or in a quoted attribute.
pub(in crate::write) fn escaped(text: &str) -> String {
    let mut safe = String::with_capacity(text.len());
    for letter in printable(text).chars() {
        match letter {
            '&' => safe.push_str("&amp;"),
            '<' => safe.push_str("&lt;"),
            '>' => safe.push_str("&gt;"),
            '"' => safe.push_str("&quot;"),
            // XML has no way to hold these two.
            '\u{fffe}' | '\u{ffff}' => safe.extend(letter.escape_default()),
            _ => safe.push(letter),
        }
    }
    safe
}

/// A generous guess, since the reader's font is unknown.
fn letter_width(letter: char, size: f64) -> f64 {
    size * match letter {
        'i' | 'j' | 'l' | 'f' | 'r' | 't' | 'I' | ' ' | '.' | ',' | ':' | ';' | '-' | '\'' | '(' | ')' => 0.37,
        'm' | 'w' | 'M' | 'W' | '%' | '@' => 0.95,
        'A'..='Z' => 0.72,
        _ => 0.63 * letter.width().unwrap_or(1) as f64,
    }
}

pub(super) fn text_width(text: &str, size: f64) -> f64 {
    text.chars().map(|letter| letter_width(letter, size)).sum()
}

/// The text, cut with an ellipsis if it is wider than `room`.
pub(super) fn fitted(text: &str, size: f64, room: f64) -> String {
    // Letters of no width must not make a label of any length.
    const MOST_LETTERS: usize = 240;
    let text = printable(text);
    if text.chars().nth(MOST_LETTERS).is_none() && text_width(&text, size) <= room {
        return text.into_owned();
    }
    let mut left = room - size;
    let fits = |letter: &char| {
        left -= letter_width(*letter, size);
        left >= 0.0
    };
    text.chars().take(MOST_LETTERS).take_while(fits).chain(['…']).collect()
}
