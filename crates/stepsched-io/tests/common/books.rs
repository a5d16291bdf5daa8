//! Small workbooks, put together from their XML.

use std::io::{Cursor, Write};

use zip::{ZipWriter, write::SimpleFileOptions};

pub(crate) fn archive(parts: &[(String, String)]) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in parts {
        zip.start_file(path.as_str(), SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

/// Each sheet is its attributes and its rows. The styles 1 to 3 are `[h]:mm:ss`, `h:mm` and a date,
/// and 4 to 8 show a percentage, money, h, min and kg.
pub(crate) fn xlsx(sheets: &[(&str, &str)]) -> Vec<u8> {
    const KIND: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";
    let link = |id: usize, kind: &str, target: &str| {
        format!(r#"<Relationship Id="r{id}" Type="{KIND}/{kind}" Target="{target}"/>"#)
    };
    let (mut parts, mut listed, mut links) = (Vec::new(), String::new(), String::new());
    for (id, (attributes, rows)) in sheets.iter().enumerate() {
        parts
            .push((format!("xl/worksheets/{id}.xml"), format!("<worksheet><sheetData>{rows}</sheetData></worksheet>")));
        listed += &format!(r#"<sheet {attributes} sheetId="{id}" r:id="r{id}"/>"#);
        links += &link(id, "worksheet", &format!("worksheets/{id}.xml"));
    }
    let styles = [0, 46, 20, 14, 9, 7, 164, 165, 166].map(|format| format!(r#"<xf numFmtId="{format}"/>"#)).concat();
    let formats = [(164, "h"), (165, "min"), (166, "kg")]
        .map(|(id, unit)| format!(r#"<numFmt numFmtId="{id}" formatCode="0&quot; {unit}&quot;"/>"#))
        .concat();
    parts.extend([
        (
            "_rels/.rels".into(),
            format!("<Relationships>{}</Relationships>", link(0, "officeDocument", "xl/workbook.xml")),
        ),
        ("xl/_rels/workbook.xml.rels".into(), format!("<Relationships>{links}</Relationships>")),
        ("xl/workbook.xml".into(), format!(r#"<workbook xmlns:r="{KIND}"><sheets>{listed}</sheets></workbook>"#)),
        (
            "xl/styles.xml".into(),
            format!("<styleSheet><numFmts>{formats}</numFmts><cellXfs>{styles}</cellXfs></styleSheet>"),
        ),
    ]);
    archive(&parts)
}

/// The rows of simple CSV as those of an xlsx sheet. A cell `1.5@2` has the style 2.
pub(crate) fn xlsx_rows(csv: &str) -> String {
    let cell = |text: &str| match text.split_once('@').unwrap_or((text, "0")) {
        (number, style) if number.parse::<f64>().is_ok() => format!(r#"<c s="{style}"><v>{number}</v></c>"#),
        _ => format!(r#"<c t="inlineStr"><is><t>{text}</t></is></c>"#),
    };
    csv.lines().map(|line| format!("<row>{}</row>", line.split(',').map(cell).collect::<String>())).collect()
}

pub(crate) fn ods(rows: &str) -> Vec<u8> {
    let table = format!(r#"<table:table table:name="Jobs">{rows}</table:table>"#);
    archive(&[("content.xml".into(), format!("<office:document-content>{table}</office:document-content>"))])
}

/// The rows of simple CSV as those of an ods sheet. A cell in angle brackets is taken as it is.
pub(crate) fn ods_rows(csv: &str) -> String {
    let cell = |text: &str| match text.parse::<f64>() {
        _ if text.starts_with('<') => text.to_owned(),
        Ok(_) => format!(r#"<table:table-cell office:value-type="float" office:value="{text}"/>"#),
        Err(_) => format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#),
    };
    csv.lines()
        .map(|line| format!("<table:table-row>{}</table:table-row>", line.split(',').map(cell).collect::<String>()))
        .collect()
}
