//! Oversized input is dealt with inside a cap on memory.

#[path = "../../../stepsched-io/tests/common/books.rs"]
mod books;

use self::books::{archive, ods, ods_rows, xlsx, xlsx_rows};
use crate::{Desk, PAPER, Run};

const CAPPED: &str = "ulimit -v 150000;";

fn solve(file: impl AsRef<[u8]>) -> Run {
    let desk = Desk::new();
    desk.put("file", file);
    desk.shell(&format!("{CAPPED} $0 solve file --date 20"))
}

fn one_sheet(rows: &str) -> Vec<u8> {
    xlsx(&[("name=\"Jobs\"", rows)])
}

#[test]
fn an_endless_row_is_refused() {
    for start in ["", "job,before,after\n", "job,before,after\n\"", "[{\"job\": \""] {
        let line = format!("{CAPPED} (printf '{start}'; yes | tr -d '\\n') | $0 solve - --date 20");
        Desk::new().shell(&line).refuses("1 MiB");
    }
}

#[test]
fn a_long_row_is_refused_in_every_format() {
    let csv = format!("{PAPER}{},1,1\n", "x".repeat(1 << 20));
    solve(&csv).refuses("row 5: the row is longer than 1 MiB");
    solve(one_sheet(&xlsx_rows(&csv))).refuses("row 5: the row is longer than 1 MiB");
    solve(ods(&ods_rows(&csv))).refuses("row 5: the row is longer than 1 MiB");
    let spaces = r#"<table:table-cell><text:p>x<text:s text:c="4000000000"/></text:p></table:table-cell>"#;
    solve(ods(&ods_rows(&format!("{PAPER}{spaces},1,1")))).refuses("1 MiB");
    solve(one_sheet(&xlsx_rows(&"x".repeat(20 << 20)))).refuses("1 MiB");
}

#[test]
fn deep_nesting_is_refused() {
    solve("[".repeat(1_000_000)).refuses("nested");
    solve(one_sheet(&"<a>".repeat(1_000_000))).refuses("nested");
    solve(ods(&"<a>".repeat(1_000_000))).refuses("nested");
}

#[test]
fn a_workbook_that_unpacks_to_too_much_is_refused() {
    for part in ["xl/sharedStrings.xml", "content.xml"] {
        let book = archive(&[(part.into(), "<a/>".repeat(100_000))]);
        // The archive's directory holds the unpacked size 24 bytes into each entry.
        let declaring = |size: u32| {
            let (mut book, entry) = (book.clone(), book.windows(4).rposition(|bytes| bytes == b"PK\x01\x02").unwrap());
            book[entry + 24..entry + 28].copy_from_slice(&size.to_le_bytes());
            book
        };
        solve(declaring(4_000_000_000)).refuses("unpacks to more");
        solve(declaring(1000)).refuses("damaged");
    }
}

#[test]
fn styles_and_shared_text_may_not_swell() {
    for part in ["xl/styles.xml", "xl/sharedStrings.xml"] {
        solve(archive(&[(part.into(), "<xf/>".repeat(1_000_000))])).refuses("unpacks to more");
    }
}

#[test]
fn endless_repeats_are_refused() {
    let row =
        ods_rows(&format!("{},1,1", "x".repeat(1000))).replacen('>', " table:number-rows-repeated=\"4000000000\">", 1);
    solve(ods(&(ods_rows(PAPER) + &row))).refuses("far more cells");
}

#[test]
fn a_stray_cell_in_the_far_corner_is_left_out() {
    let in_xlsx = xlsx_rows(PAPER) + r#"<row r="1048576"><c r="XFD1048576"><v>7</v></c></row>"#;
    let gap = r#"<table:table-row table:number-rows-repeated="1048571"><table:table-cell table:number-columns-repeated="16384"/></table:table-row>"#;
    let in_ods = ods_rows(PAPER) + gap + &ods_rows(r#"<table:table-cell table:number-columns-repeated="16383"/>,7"#);
    for book in [one_sheet(&in_xlsx), ods(&in_ods)] {
        solve(book).exits(0).prints("80, proven").warns("row 1048576: \"7\" stands under no heading");
    }
}
