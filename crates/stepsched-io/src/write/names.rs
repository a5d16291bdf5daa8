//! One name a line, with an empty line between machines.

use std::io::{self, Write};

use super::buffer::pass_on;
use crate::{Report, printable};

pub(super) fn schedule(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (problem, mut text, mut machine) = (report.problem(), Vec::new(), 1);
    let counts_each = problem.machines_differ();
    for (index, row) in report.rows().enumerate() {
        if row.position == 1 {
            // Where machines differ, one without a job keeps its empty line, or the next would pass for it.
            let lines = if counts_each { row.machine - machine } else { usize::from(index > 0) };
            text.resize(text.len() + lines, b'\n');
            machine = row.machine;
        }
        text.extend_from_slice(printable(&row.name).as_bytes());
        text.push(b'\n');
        pass_on(&mut text, out)?;
    }
    if counts_each && machine == 1 {
        // A list with no empty line at all would be dealt out afresh.
        text.resize(text.len() + problem.instance().machines() - 1, b'\n');
    }
    out.write_all(&text)
}
