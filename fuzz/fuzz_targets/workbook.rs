//! The XML and the number formats inside a workbook, which changes to a packed file would hardly ever reach.
//!
//! The first line is a number format, and the rest is the content of a sheet.

#![no_main]

use std::io::{Cursor, Write};

use stepsched_io::{JobList, Plan, ReadOptions, Shop, Source};
use zip::{CompressionMethod, ZipWriter, write::SimpleFileOptions};

fn parts(format: &str, sheet: &str) -> Vec<(&'static str, String)> {
    if sheet.starts_with("<table:") {
        return vec![("content.xml", format!(r#"<table:table table:name="a">{sheet}</table:table>"#))];
    }
    let code = format.replace('&', "&amp;").replace('"', "&quot;").replace('<', "&lt;");
    let format = format!(r#"<numFmts><numFmt numFmtId="200" formatCode="{code}"/></numFmts>"#);
    vec![
        ("xl/workbook.xml", r#"<sheet name="a" id="a"/>"#.into()),
        ("xl/_rels/workbook.xml.rels", r#"<Relationship Id="a" Type="worksheet" Target="a.xml"/>"#.into()),
        ("xl/styles.xml", format + r#"<cellXfs><xf/><xf numFmtId="200"/><xf numFmtId="20"/></cellXfs>"#),
        ("xl/a.xml", sheet.into()),
    ]
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let Some((format, sheet)) = text.split_once('\n') else { return };
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, content) in parts(format, sheet) {
        zip.start_file(path, SimpleFileOptions::default().compression_method(CompressionMethod::Stored)).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    }
    let (bytes, options) = (zip.finish().unwrap().into_inner(), ReadOptions::default());
    let source = || Source::reader("book", &bytes[..]);
    if let Ok(list) = JobList::read(source(), &options) {
        assert!((0..list.len()).all(|job| !list.name(job).is_empty()));
    }
    _ = (Shop::read(source(), &options), Plan::read(source(), &options));
});
