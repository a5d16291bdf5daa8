//! Workbooks that LibreOffice itself has calculated and saved.

use serde_json::json;

use crate::{Desk, Run};

/// A title, times typed as h:mm, `after` as a formula, and a totals row. No formula has a value yet.
fn flat_workbook() -> String {
    let text = |text: &str| {
        format!(r#"<table:table-cell office:value-type="string"><text:p>{text}</text:p></table:table-cell>"#)
    };
    let time = |value: &str| {
        format!(r#"<table:table-cell table:style-name="hours" office:value-type="time" office:time-value="{value}"/>"#)
    };
    let formula =
        |formula: &str| format!(r#"<table:table-cell table:style-name="hours" table:formula="of:={formula}"/>"#);
    let rows = [
        [text("Week 12"), text(""), text("")],
        [text("Order"), text("Old time"), text("New time")],
        [text("Müller &amp; Söhne"), time("PT36H00M00S"), formula("[.B3]/3")],
        [formula("&quot;Lot &quot;&amp;7"), time("PT00H20M00S"), formula("[.B4]*0.35")],
        [text("Shaft"), time("PT02H30M00S"), formula("[.B5]-TIME(0;45;0)")],
        [text("Yhteensä"), formula("SUM([.B3:.B5])"), formula("SUM([.C3:.C5])")],
    ];
    let rows = rows.map(|cells| format!("<table:table-row>{}</table:table-row>", cells.concat())).concat();
    let spaces = [
        ("office", "office:1.0"),
        ("table", "table:1.0"),
        ("text", "text:1.0"),
        ("style", "style:1.0"),
        ("number", "datastyle:1.0"),
        ("of", "of:1.2"),
    ];
    let spaces = spaces
        .map(|(prefix, name)| format!(r#" xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}""#))
        .concat();
    format!(
        r#"<?xml version="1.0" encoding="UTF-8"?>
        <office:document{spaces} office:version="1.2" office:mimetype="application/vnd.oasis.opendocument.spreadsheet">
          <office:automatic-styles>
            <number:time-style style:name="elapsed" number:truncate-on-overflow="false">
              <number:hours/><number:text>:</number:text><number:minutes number:style="long"/>
            </number:time-style>
            <style:style style:name="hours" style:family="table-cell" style:data-style-name="elapsed"/>
          </office:automatic-styles>
          <office:body><office:spreadsheet><table:table table:name="Orders">{rows}</table:table></office:spreadsheet></office:body>
        </office:document>"#
    )
}

#[test]
#[ignore = "needs LibreOffice"]
fn formulas_and_time_cells_are_read_from_xlsx_and_ods() {
    let desk = Desk::new();
    desk.put("orders.fods", flat_workbook());
    for ending in ["xlsx", "ods"] {
        let profile = format!("-env:UserInstallation=file://{}", desk.path("profile").display());
        let converted =
            desk.program("soffice").args([&profile, "--headless", "--convert-to", ending, "orders.fods"]).output();
        Run::from(converted.unwrap()).exits(0);
        let lengths = |date: &str| {
            let answer = desk
                .run(&format!("solve orders.{ending} --date {date} --format json"))
                .exits(0)
                .warns("totals row")
                .json();
            let length = |row: &serde_json::Value| {
                json!([row["job"], row["end"].as_u64().unwrap() - row["start"].as_u64().unwrap()])
            };
            json!(answer["schedule"].as_array().unwrap().iter().map(length).collect::<Vec<_>>())
        };
        assert_eq!(lengths("1000h"), json!([["Lot 7", 1200], ["Shaft", 9000], ["Müller & Söhne", 129_600]]));
        assert_eq!(lengths("0"), json!([["Lot 7", 420], ["Shaft", 6300], ["Müller & Söhne", 43_200]]));
    }
}
