//! A workbook's number formats, such as `"WO-"0000` or `[<60]0" s";0.0," ks"`, as far as they change what a cell says.

use std::cmp::Ordering;

use super::Measure;
use crate::{
    Decimal, DecimalMark,
    parse::{duration, number},
};

/// Excel keeps a format to 255 characters.
const LONGEST: usize = 1024;

#[derive(Debug)]
pub(crate) struct NumberFormat {
    /// Empty for a built-in format that depends on the reader's country.
    code: String,
    sections: Vec<Section>,
}

#[derive(Debug, PartialEq)]
enum Piece {
    /// With what stands for it where the number has no digit: `0` for a zero, and nothing otherwise.
    Digit {
        is_zero: bool,
    },
    /// The number as it is.
    General,
    Text(String),
}

/// One of the parts between semicolons.
#[derive(Debug, Default)]
struct Section {
    /// The number is compared with a limit, and must give one of these results.
    condition: Option<(Vec<Ordering>, f64)>,
    /// Those left of the point, and those right of it.
    pieces: [Vec<Piece>; 2],
    is_grouped: bool,
    /// Each comma after the digits shows the number a thousand times smaller.
    thousands: u32,
    /// It has an exponent or a fraction, which we do not spell.
    is_intricate: bool,
    /// It shows a whole length of time, as `[h]:mm` does.
    is_elapsed: bool,
    measure: Measure,
}

impl NumberFormat {
    /// `None` if it shows every number as it is.
    pub(super) fn parse(code: &str) -> Option<Self> {
        if code.len() > LONGEST || matches!(&*code.to_ascii_lowercase(), "" | "general" | "@" | "0") {
            return None;
        }
        let (mut letters, mut sections) = (code.chars(), Vec::new());
        while sections.len() < 3 && !letters.as_str().is_empty() {
            sections.push(Section::parse(&mut letters));
        }
        Some(Self { code: code.into(), sections })
    }

    pub(super) fn of_measure(measure: Measure) -> Self {
        Self { code: String::new(), sections: vec![Section { is_intricate: true, measure, ..Section::default() }] }
    }

    pub(crate) fn code(&self) -> &str {
        &self.code
    }

    pub(super) fn is_elapsed(&self) -> bool {
        self.sections[0].is_elapsed
    }

    /// Without conditions, the first section speaks for all: the others only mark a sign or hide a zero.
    fn section(&self, number: &str) -> &Section {
        let holds = |section: &&Section| {
            section.condition.as_ref().is_none_or(|(results, limit)| {
                number
                    .parse()
                    .ok()
                    .and_then(|value: f64| value.partial_cmp(limit))
                    .is_some_and(|it| results.contains(&it))
            })
        };
        self.sections.iter().find(holds).unwrap_or(&self.sections[0])
    }

    pub(crate) fn measure(&self, number: &str) -> Measure {
        match self.section(number) {
            section if number == "0" && section.condition.is_some() && section.measure == Measure::Word => {
                Measure::None
            }
            section => section.measure,
        }
    }

    /// The number as it is shown, unless that leaves out some of its digits.
    pub(crate) fn shown(&self, number: &str) -> Option<String> {
        let section = self.section(number);
        let (whole, fraction) = number.split_once('.').unwrap_or((number, ""));
        let is_plain = [whole, fraction].iter().all(|part| part.bytes().all(|byte| byte.is_ascii_digit()));
        let is_spelled = is_plain && !section.is_intricate && section.thousands == 0;
        is_spelled.then(|| section.spell(number, whole.trim_start_matches('0'), fraction)).flatten()
    }

    /// Whether it makes a label of a number, as `00042` and `WO-42` are, and no amount.
    pub(crate) fn is_label(&self, number: &str) -> bool {
        let section = self.section(number);
        let zeros = section.pieces[0].iter().filter(|piece| **piece == Piece::Digit { is_zero: true }).count();
        let has_prefix = matches!(section.pieces[0].first(), Some(Piece::Text(text)) if !text.trim().is_empty());
        matches!(section.measure, Measure::Parted) || section.measure != Measure::Money && (zeros > 1 || has_prefix)
    }

    /// A number that stands for a time, as it is shown. The error completes a sentence that has named the cell.
    pub(crate) fn time(&self, number: &str) -> Result<String, String> {
        let thousands = self.section(number).thousands;
        let what = match self.measure(number) {
            Measure::None if thousands == 0 => return Ok(number.into()),
            Measure::Time(unit) if thousands == 0 => return Ok(format!("{number} {unit}")),
            Measure::Time(unit) if let Some(shown) = in_thousands(number, thousands) => {
                return Ok(format!("{shown} {unit}"));
            }
            Measure::Parted if let Some(shown) = self.shown(number).filter(|shown| has_unit(shown)) => {
                return Ok(shown);
            }
            Measure::None | Measure::Time(_) => "in thousands",
            Measure::Parted => "with its digits parted",
            Measure::Percent => "as a percentage",
            Measure::Money => "as money",
            Measure::Clock { .. } | Measure::Date { .. } => "as a date",
            Measure::Foreign | Measure::Word => "with a word that is no unit of time",
        };
        let format = if self.code.is_empty() { "its format".into() } else { format!("the format {}", self.code) };
        Err(format!(", shown {what} by {format}; enter a time, and format the cell as a plain number or a time"))
    }
}

fn has_unit(text: &str) -> bool {
    duration::parse(text, Some(DecimalMark::Point)).is_ok_and(|length| length.has_unit)
}

fn in_thousands(text: &str, thousands: u32) -> Option<String> {
    let number = number::parse(text, Some(DecimalMark::Point)).ok().filter(|_| thousands <= 4)?;
    let size = Decimal::new(number.size.digits(), number.size.places() + 3 * thousands);
    Some(format!("{}{size}", if number.negative { "-" } else { "" }))
}

impl Section {
    /// Reads up to the next semicolon.
    fn parse(letters: &mut std::str::Chars) -> Self {
        let (mut section, mut side, mut calendar, mut is_money) = (Self::default(), 0, String::new(), false);
        while let Some(letter) = letters.next() {
            let has_digits = section.pieces.iter().flatten().any(|piece| !matches!(piece, Piece::Text(_)));
            let mut skip = |rest: &str| {
                let found = letters.as_str().get(..rest.len()).is_some_and(|text| text.eq_ignore_ascii_case(rest));
                found && letters.nth(rest.len() - 1).is_some()
            };
            let text: String = match letter.to_ascii_lowercase() {
                ';' => break,
                'g' if skip("eneral") => {
                    section.pieces[side].push(Piece::General);
                    continue;
                }
                'a' if skip("m/pm") || skip("/p") => continue,
                'e' if skip("+") || skip("-") => {
                    section.is_intricate = true;
                    continue;
                }
                '"' => letters.by_ref().take_while(|&letter| letter != '"').collect(),
                '\\' => letters.next().into_iter().collect(),
                // These only pad, by the width of the next letter.
                '_' | '*' => letters.next().map(|_| String::new()).unwrap_or_default(),
                '[' => {
                    let inside: String = letters.by_ref().take_while(|&letter| letter != ']').collect();
                    section.condition = condition(&inside).or(section.condition);
                    if !inside.is_empty() && inside.chars().all(|letter| "hmsHMS".contains(letter)) {
                        section.is_elapsed = true;
                        // Elapsed minutes are no month.
                        calendar += &inside.to_ascii_lowercase().replace('m', "ms");
                    }
                    // `[$€-407]` is a currency, and `[$-407]` only a language.
                    let sign = inside.strip_prefix('$').and_then(|rest| rest.split('-').next()).unwrap_or_default();
                    is_money |= !sign.is_empty();
                    sign.into()
                }
                '0' | '#' | '?' => {
                    section.is_grouped |= std::mem::take(&mut section.thousands) > 0;
                    section.pieces[side].push(Piece::Digit { is_zero: letter == '0' });
                    continue;
                }
                other => {
                    match other {
                        '.' if side == 0 => side = 1,
                        ',' if has_digits => section.thousands += 1,
                        '/' if has_digits => section.is_intricate = true,
                        'd' | 'm' | 'y' | 'h' | 's' => calendar.push(other),
                        _ if other == '@' || other.is_ascii_alphabetic() => {}
                        _ => section.pieces[side].push(Piece::Text(letter.into())),
                    }
                    continue;
                }
            };
            section.pieces[side].extend((!text.is_empty()).then_some(Piece::Text(text)));
        }
        section.measure = match section.measure_of_texts() {
            _ if !calendar.is_empty() => Measure::of_calendar(&calendar),
            _ if is_money => Measure::Money,
            measure => measure,
        };
        section.is_intricate |=
            matches!(section.measure, Measure::Percent | Measure::Clock { .. } | Measure::Date { .. });
        section
    }

    fn measure_of_texts(&self) -> Measure {
        let outline = self.pieces.iter().flatten().map(|piece| if let Piece::Text(text) = piece { text } else { "\0" });
        let outline: String = outline.collect();
        // As in `#'##0`, a sign before each three digits only groups them.
        let ungrouped = ["'", "’", " ", "\u{a0}", "\u{202f}"]
            .iter()
            .fold(outline.clone(), |outline, sign| outline.replace(&format!("{sign}\0\0\0"), "\0\0\0"));
        let between = ungrouped.trim_matches(|letter| letter != '\0').replace('\0', "");
        if between.is_empty() || self.is_intricate {
            Measure::of_shown(&outline.replace('\0', ""))
        } else {
            Measure::Parted
        }
    }

    fn spell(&self, number: &str, whole: &str, fraction: &str) -> Option<String> {
        let is_digit = |piece: &&Piece| matches!(piece, Piece::Digit { .. });
        let [mut places, decimals] = self.pieces.each_ref().map(|pieces| pieces.iter().filter(is_digit).count());
        if !self.pieces[0].contains(&Piece::General) && (places == 0 || fraction.len() > decimals) {
            return None;
        }
        let (mut shown, mut digits) = (String::new(), whole.chars());
        for piece in &self.pieces[0] {
            match piece {
                Piece::Text(text) => shown += text,
                Piece::General => shown += number,
                Piece::Digit { is_zero } => {
                    shown.extend((*is_zero && digits.as_str().len() < places).then_some('0'));
                    // The first place takes all the digits that have none of their own.
                    while digits.as_str().len() >= places {
                        shown.extend(digits.next());
                        let left = digits.as_str().len();
                        shown.extend((self.is_grouped && left > 0 && left % 3 == 0).then_some(','));
                    }
                    places -= 1;
                }
            }
        }
        let has_decimals =
            !fraction.is_empty() && decimals > 0 || self.pieces[1].contains(&Piece::Digit { is_zero: true });
        shown.extend(has_decimals.then_some('.'));
        digits = fraction.chars();
        for piece in &self.pieces[1] {
            match piece {
                Piece::Text(text) => shown += text,
                piece => shown.extend(digits.next().or((*piece == Piece::Digit { is_zero: true }).then_some('0'))),
            }
        }
        Some(shown.trim().to_owned()).filter(|shown| !shown.is_empty())
    }
}

/// `<=60` as the results that meet it, and the limit.
fn condition(text: &str) -> Option<(Vec<Ordering>, f64)> {
    let limit = text.trim_start_matches(['<', '=', '>']);
    let signs = &text[..text.len() - limit.len()];
    let results = [('<', Ordering::Less), ('=', Ordering::Equal), ('>', Ordering::Greater)];
    let results = results.into_iter().filter(|result| signs.contains(result.0)).map(|result| result.1);
    Some((results.collect(), limit.trim().parse().ok().filter(|_| !signs.is_empty())?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Unit;

    #[test]
    fn formats_show_their_measure() {
        let plain =
            ["0.00E+00", "#,##0_);(#,##0)", "[$-407]0", "[Red]0;0;\"nil\"", "_-* #,##0\\ _€_-", "#\\'##0", "# ?/?"];
        for (codes, measure) in [
            (&plain[..], Measure::None),
            (&["0\" h\"", "0.0\\ \\h", "General\" Std.\"", "[>9]0\" min\";0\" h\""], Measure::Time(Unit::Hour)),
            (&["0.0%", "0\" %\""], Measure::Percent),
            (&["\"$\"#,##0.00", "0\\ [$kr-41D]", "0 €"], Measure::Money),
            (&["0\" kg\"", "0\" pcs/h\""], Measure::Foreign),
            (&["0\" points\""], Measure::Word),
            (&["0\"h\"00", "00\\:00", "0\".\"00"], Measure::Parted),
            (&["[h]:mm", "hh:mm AM/PM", "h\"h\"mm"], Measure::Clock { has_seconds: false }),
            (&["[h]:mm:ss", "mm:ss.0", "[m]", "d\"d\" hh:mm"], Measure::Clock { has_seconds: true }),
            (&["d-mmm", "[$-407]mmmm", "dd.mm.yyyy"], Measure::Date { has_time: false }),
            (&["m/d/yy h:mm"], Measure::Date { has_time: true }),
        ] {
            codes
                .iter()
                .for_each(|code| assert_eq!(NumberFormat::parse(code).unwrap().measure("5"), measure, "{code}"));
        }
    }

    #[test]
    fn numbers_are_spelled_as_a_spreadsheet_shows_them() {
        for (code, number, shown) in [
            ("00000", "42", Some("00042")),
            ("\"WO-\"0000", "123456", Some("WO-123456")),
            ("000\\-00\\-00", "1234", Some("000-12-34")),
            ("#,##0.00", "1234567.5", Some("1,234,567.50")),
            ("0.0#", "0.1", Some("0.1")),
            ("\"No. \"General", "1.5", Some("No. 1.5")),
            ("00", "1.5", None),
            ("0%", "1", None),
        ] {
            assert_eq!(NumberFormat::parse(code).unwrap().shown(number).as_deref(), shown, "{code}");
        }
    }
}
