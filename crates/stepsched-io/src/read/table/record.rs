//! One row of cells, whatever file it came from.

use super::Measure;

/// What a file says a cell holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum CellKind {
    /// Text. Every cell of a CSV file is text.
    #[default]
    Text,
    /// A number, with a decimal point and perhaps an exponent.
    Number,
    /// A length of time or a time of day, as `h:mm:ss` with any decimals.
    Duration,
    /// A date as `2026-03-02`, or with a time as `2026-03-02T08:00:00`.
    Date,
}

/// A cell of the input.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cell<'a> {
    pub(crate) text: &'a str,
    pub(crate) kind: CellKind,
}

impl<'a> Cell<'a> {
    /// Its text; empty for a blank cell.
    pub fn text(&self) -> &'a str {
        self.text
    }

    /// What the text stands for.
    pub fn kind(&self) -> CellKind {
        self.kind
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Span {
    pub(super) start: u32,
    pub(super) end: u32,
    pub(super) kind: CellKind,
    pub(super) measure: Measure,
}

#[derive(Clone, Copy)]
pub(crate) struct Record<'a> {
    /// As a spreadsheet numbers it.
    pub(crate) number: usize,
    pub(super) text: &'a str,
    pub(super) spans: &'a [Span],
}

impl<'a> Record<'a> {
    pub(crate) fn len(&self) -> usize {
        self.spans.len()
    }

    #[inline]
    pub(crate) fn bytes(&self, column: usize) -> &'a [u8] {
        self.spans.get(column).map_or(&[], |span| &self.text.as_bytes()[span.start as usize..span.end as usize])
    }

    /// The cell without the spaces round it; blank past the end of the row.
    #[inline]
    pub(crate) fn cell(&self, column: usize) -> Cell<'a> {
        let Some(span) = self.spans.get(column) else { return Cell::default() };
        let text = &self.text[span.start as usize..span.end as usize];
        let is_tight = matches!(text.as_bytes(), [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~']);
        Cell { text: if is_tight { text } else { text.trim() }, kind: span.kind }
    }

    pub(crate) fn measure(&self, column: usize) -> Measure {
        self.spans.get(column).map_or(Measure::None, |span| span.measure)
    }

    pub(crate) fn texts(self) -> impl Iterator<Item = &'a str> + Clone {
        (0..self.len()).map(move |column| self.cell(column).text)
    }
}

/// A row that is being put together.
#[derive(Default)]
pub(crate) struct RecordBuffer {
    text: String,
    spans: Vec<Span>,
}

impl RecordBuffer {
    pub(crate) fn clear(&mut self) {
        self.text.clear();
        self.spans.clear();
    }

    /// The bytes of text so far.
    pub(crate) fn size(&self) -> usize {
        self.text.len()
    }

    pub(crate) fn push(&mut self, text: &str, kind: CellKind) {
        self.set(self.spans.len(), text, kind);
    }

    pub(crate) fn set(&mut self, column: usize, text: &str, kind: CellKind) {
        if self.spans.len() <= column {
            self.spans.resize(column + 1, Span::default());
        }
        let start = self.text.len() as u32;
        self.text.push_str(text);
        self.spans[column] = Span { start, end: self.text.len() as u32, kind, measure: Measure::None };
    }

    pub(super) fn set_measured(&mut self, column: usize, text: &str, kind: CellKind, measure: Measure) {
        self.set(column, text, kind);
        if kind == CellKind::Number {
            self.spans[column].measure = measure;
        }
    }

    pub(crate) fn record(&self, number: usize) -> Record<'_> {
        Record { number, text: &self.text, spans: &self.spans }
    }
}

/// A column's letters in a spreadsheet: A, B, ..., AA.
pub(crate) fn column_letters(column: usize) -> String {
    let last = char::from(b'A' + (column % 26) as u8);
    if column < 26 { last.into() } else { format!("{}{last}", column_letters(column / 26 - 1)) }
}
