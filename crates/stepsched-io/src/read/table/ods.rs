//! OpenDocument workbooks, a cell at a time. Calamine would lay out the whole rectangle up to the furthest cell.

use std::io::BufReader;

use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use super::{
    CellKind, Measure,
    archive::{Archive, damaged},
    sheets::{Sheets, duration_text, number_text},
    sink::{LONGEST_ROW, WIDEST},
};
use crate::{DecimalMark, Error, Note, parse::duration};

pub(super) fn read(name: &str, archive: &mut Archive, sheets: Sheets) -> Result<Vec<Note>, Error> {
    sheets.pick(|sheets| {
        let content = archive.by_name("content.xml").map_err(|cause| damaged(name, cause))?;
        let mut xml = Reader::from_reader(BufReader::new(content));
        xml.config_mut().expand_empty_elements = true;
        let (mut buffer, mut walk) = (Vec::new(), Walk::default());
        loop {
            buffer.clear();
            match xml.read_event_into(&mut buffer).map_err(|cause| damaged(name, cause))? {
                Event::Start(tag) => walk.open(&tag, sheets),
                Event::End(tag) => walk.close(tag.name().as_ref(), sheets)?,
                Event::Text(text) => walk.add_text(&text.xml10_content()),
                Event::CData(text) => walk.add_text(&text.xml10_content()),
                Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                    Ok(Some(letter)) => walk.add_text(letter.encode_utf8(&mut [0; 4])),
                    _ => walk.add_text(resolve_xml_entity(&entity).unwrap_or_default()),
                },
                Event::Eof if walk.depth == 0 => return Ok(()),
                Event::Eof => return Err(damaged(name, "it ends too soon")),
                _ => {}
            }
        }
    })
}

/// Where we are in the document.
#[derive(Default)]
struct Walk {
    depth: usize,
    /// The depth of a comment or a drawing, whose text belongs to no cell.
    aside: Option<usize>,
    style: String,
    hidden_styles: Vec<String>,
    row: usize,
    row_repeats: usize,
    column: usize,
    column_repeats: usize,
    text: String,
    /// The kind of a cell that has a value. Its paragraphs then only show that value.
    typed: Option<CellKind>,
    /// A number cell as it is shown, which is where a unit in its format turns up.
    shown: String,
    paragraphs: usize,
    in_paragraph: bool,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    Some(tag.try_get_attribute(name).ok()??.normalized_value(XmlVersion::Implicit1_0).ok()?.into_owned())
}

fn count(tag: &BytesStart, name: &str) -> usize {
    attribute(tag, name).and_then(|count| count.parse::<u32>().ok()).unwrap_or(1) as usize
}

impl Walk {
    fn open(&mut self, tag: &BytesStart, sheets: &mut Sheets) {
        self.depth += 1;
        match tag.name().as_ref() {
            _ if self.aside.is_some() => {}
            "style:style" => self.style = attribute(tag, "style:name").unwrap_or_default(),
            "style:table-properties" if attribute(tag, "table:display").is_some_and(|shown| shown == "false") => {
                self.hidden_styles.push(std::mem::take(&mut self.style));
            }
            "table:table" => {
                let is_hidden =
                    attribute(tag, "table:style-name").is_some_and(|style| self.hidden_styles.contains(&style));
                sheets.begin(&attribute(tag, "table:name").unwrap_or_default(), is_hidden, &[]);
                self.row = 1;
            }
            "table:table-row" if !sheets.is_open() => self.aside = Some(self.depth),
            "table:table-row" => (self.row_repeats, self.column) = (count(tag, "table:number-rows-repeated"), 0),
            "table:table-cell" | "table:covered-table-cell" => {
                (self.column_repeats, self.paragraphs) = (count(tag, "table:number-columns-repeated"), 0);
                (self.text, self.typed) = value(tag).map_or((String::new(), None), |(text, kind)| (text, Some(kind)));
                self.shown.clear();
                self.shown.push_str(match attribute(tag, "office:value-type").as_deref() {
                    Some("percentage") => "%",
                    Some("currency") => "¤",
                    _ => "",
                });
            }
            "text:p" | "text:h" => {
                self.in_paragraph = true;
                self.paragraphs += 1;
                self.add_text(if self.paragraphs > 1 { "\n" } else { "" });
            }
            "text:s" if self.text.len() <= LONGEST_ROW && self.typed.is_none() => {
                self.add_text(&" ".repeat(count(tag, "text:c").min(LONGEST_ROW + 1)));
            }
            "text:tab" => self.add_text("\t"),
            "text:line-break" => self.add_text("\n"),
            name if name == "office:annotation" || name == "table:dde-links" || name.starts_with("draw:") => {
                self.aside = Some(self.depth)
            }
            _ => {}
        }
    }

    fn close(&mut self, name: &str, sheets: &mut Sheets) -> Result<(), Error> {
        match name {
            _ if self.aside.is_some() => self.aside = self.aside.filter(|&depth| depth != self.depth),
            "text:p" | "text:h" => self.in_paragraph = false,
            "table:table-cell" | "table:covered-table-cell" => {
                let repeats = if self.text.is_empty() { 0 } else { self.column_repeats.min(WIDEST + 1) };
                let measure = Measure::of_shown(&self.shown);
                for column in self.column..self.column + repeats {
                    sheets.cell(self.row, column, &self.text, self.typed.unwrap_or_default(), measure)?;
                }
                self.column = (self.column + self.column_repeats).min(WIDEST);
            }
            "table:table-row" => {
                sheets.end_rows(self.row_repeats)?;
                self.row = self.row.saturating_add(self.row_repeats);
            }
            _ => {}
        }
        self.depth = self.depth.saturating_sub(1);
        Ok(())
    }

    /// Stops just past the limit, which the row then reports.
    fn add_text(&mut self, text: &str) {
        match self.typed {
            _ if !self.in_paragraph || self.aside.is_some() => {}
            None if self.text.len() <= LONGEST_ROW => self.text.push_str(text),
            Some(CellKind::Number) if self.shown.len() <= LONGEST_ROW => self.shown.push_str(text),
            _ => {}
        }
    }
}

fn value(tag: &BytesStart) -> Option<(String, CellKind)> {
    let kind = attribute(tag, "office:value-type")?;
    if attribute(tag, "calcext:value-type").is_some_and(|kind| kind == "error") {
        return None;
    }
    match kind.as_str() {
        "float" | "percentage" | "currency" => {
            Some((number_text(attribute(tag, "office:value")?.parse().ok()?), CellKind::Number))
        }
        "date" => Some((attribute(tag, "office:date-value")?.trim_end_matches("T00:00:00").into(), CellKind::Date)),
        "time" => {
            let text = attribute(tag, "office:time-value")?;
            let Ok(length) = duration::parse(&text, Some(DecimalMark::Point)) else {
                return Some((text, CellKind::Text));
            };
            let seconds = length.number.size.to_f64();
            Some((duration_text(if length.number.negative { -seconds } else { seconds }), CellKind::Duration))
        }
        _ => Some((attribute(tag, "office:string-value").filter(|text| !text.is_empty())?, CellKind::Text)),
    }
}
