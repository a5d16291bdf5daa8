//! One name a line, with an empty line between machines.

use std::io::{self, Write};

use super::buffer::pass_on;
use crate::{Report, printable};

pub(super) fn schedule(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let mut text = Vec::new();
    for (index, row) in report.rows().enumerate() {
        if row.position == 1 && index > 0 {
            text.push(b'\n');
        }
        text.extend_from_slice(printable(&row.name).as_bytes());
        text.push(b'\n');
        pass_on(&mut text, out)?;
    }
    out.write_all(&text)
}
