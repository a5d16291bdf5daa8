//! What a column's heading says: its name, and the unit of its numbers.

use super::number::to_ascii;
use crate::Unit;

/// What follows the name in `before (min)` or `before_min`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Suffix {
    None,
    Unit(Unit),
    /// A measure that we cannot convert, such as `ms` or `kg`.
    Foreign(String),
    /// Any other remark in brackets.
    Remark,
}

impl Suffix {
    /// Reads `min`, `[min]`, `in minutes`, `(min/piece)` or `(old machine) [min]`.
    pub(crate) fn parse(text: &str) -> Self {
        // This marks a carried column in our own output.
        if text.ends_with("(input)") {
            return Self::Remark;
        }
        let parts = text.split(['(', ')', '[', ']', ',', ';']).map(|part| match part.split_once('/') {
            // Pieces an hour are a rate, not a time.
            Some((_, per)) if Self::parse_one(per).unit().is_some() => Self::Foreign(part.trim().into()),
            Some((measure, _)) => Self::parse_one(measure),
            None => Self::parse_one(part),
        });
        let telling = |suffix: &Self| match suffix {
            Self::Unit(_) | Self::Foreign(_) => 0,
            Self::Remark => 1,
            Self::None => 2,
        };
        parts.min_by_key(telling).unwrap_or(Self::None)
    }

    fn parse_one(text: &str) -> Self {
        const FOREIGN: &str = "ms us µs ns msec millis milliseconds microseconds wk wks week weeks month months year \
            years shift shifts mm:ss m:ss min:sec % pct percent kg g t lb lbs oz tons tonnes";
        let text = text.to_lowercase();
        let text = text.trim_matches(|letter: char| letter.is_whitespace() || letter == '.');
        let text = text.strip_prefix("in ").unwrap_or(text);
        match Unit::from_word(text) {
            Some(unit) => Self::Unit(unit),
            None if matches!(text, "" | "h:mm" | "hh:mm" | "h:mm:ss" | "hh:mm:ss") => Self::None,
            None if FOREIGN.split(' ').any(|word| word == text) => Self::Foreign(text.into()),
            None => Self::Remark,
        }
    }

    pub(crate) fn unit(&self) -> Option<Unit> {
        if let Self::Unit(unit) = *self { Some(unit) } else { None }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Heading {
    /// Words in lower case, with one space between them.
    pub(crate) name: String,
    pub(crate) suffix: Suffix,
    /// The first word in brackets, as in `Time (old)`.
    pub(crate) remark: String,
}

impl Heading {
    pub(crate) fn parse(text: &str) -> Self {
        let mut spaced = String::new();
        let mut after_small_letter = false;
        for letter in text.chars().take(200).map(|letter| to_ascii(letter).unwrap_or(letter)) {
            if after_small_letter && letter.is_uppercase() {
                spaced.push(' ');
            }
            after_small_letter = letter.is_lowercase();
            spaced.extend(letter.to_lowercase());
        }
        let (name, brackets) = spaced.split_at(spaced.find(['(', '[']).unwrap_or(spaced.len()));
        let is_gap = |letter: char| !letter.is_alphanumeric() && letter != '%';
        let mut words: Vec<&str> = name.split(is_gap).filter(|word| !word.is_empty()).collect();
        let mut suffix = Suffix::parse(brackets);
        if suffix == Suffix::None && words.len() > 1 {
            let is_measure = |suffix: &Suffix| matches!(suffix, Suffix::Unit(_) | Suffix::Foreign(_));
            // The unit may come last, as in `before_min`, or first, as in `Hours before`.
            for at in [words.len() - 1, 0] {
                let measure = Suffix::parse(words[at]);
                if is_measure(&measure) && (at > 0 || words[at].len() > 1) {
                    words.remove(at);
                    words.pop_if(|word| *word == "in");
                    suffix = measure;
                    break;
                }
            }
        }
        let remark = brackets.split(is_gap).find(|word| !word.is_empty()).unwrap_or_default().into();
        Self { name: words.join(" "), suffix, remark }
    }
}
