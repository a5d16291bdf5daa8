//! JSON for programs. Numbers are exact decimals without exponents.

use std::{
    fmt::Display,
    io::{self, Write},
};

use super::{pass_on, push_count};
use crate::{CheckReport, Decimal, Moment, Problem, Report, SweepReport, text::is_hidden};

/// Rises only if a field changes its meaning. New fields do not raise it.
pub(crate) const FORMAT_VERSION: u32 = 1;

#[inline]
fn push_string(text: &mut Vec<u8>, value: &str) {
    text.push(b'"');
    if value.bytes().all(|byte| matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\') {
        text.extend_from_slice(value.as_bytes());
    } else {
        for letter in value.chars() {
            match letter {
                '"' | '\\' => text.extend([b'\\', letter as u8]),
                _ if is_hidden(letter) => text.extend(format!("\\u{:04x}", letter as u32).bytes()),
                _ => text.extend(letter.encode_utf8(&mut [0; 4]).bytes()),
            }
        }
    }
    text.push(b'"');
}

/// The fields of one object, written as they come.
struct Object {
    text: Vec<u8>,
    gap: &'static str,
}

impl Object {
    fn document() -> Self {
        Self { text: format!("{{\n  \"format_version\": {FORMAT_VERSION}").into_bytes(), gap: ",\n  " }
    }

    fn raw(&mut self, name: &str, value: impl Display) -> &mut Self {
        let gap = if self.text.is_empty() { "{" } else { self.gap };
        self.text.extend(format!("{gap}\"{name}\": {value}").bytes());
        self
    }

    fn string(&mut self, name: &str, value: &str) -> &mut Self {
        push_string(&mut self.raw(name, "").text, value);
        self
    }

    fn moment(&mut self, name: &str, value: Option<Moment>) -> &mut Self {
        match value {
            Some(value) => self.string(name, &value.to_string()),
            None => self,
        }
    }

    fn model(&mut self, problem: &Problem) -> &mut Self {
        self.string("objective_name", problem.instance().objective().name());
        self.raw("machines", problem.instance().machines());
        match problem.scale().unit() {
            Some(unit) => self.string("unit", unit.name()),
            None => self.raw("unit", "null"),
        };
        if let Some(clock) = problem.clock() {
            self.moment("start_at", Some(clock.start()))
                .string("zone", &clock.zone())
                .raw("working_time", clock.pauses());
        }
        self
    }

    fn date(&mut self, time: Decimal, at: Option<Moment>) -> &mut Self {
        self.raw("date", time).moment("date_at", at)
    }
}

pub(super) fn schedule(report: &Report, out: &mut dyn Write) -> io::Result<()> {
    let (problem, solution, scale) = (report.problem(), report.solution(), report.problem().scale());
    let finish = solution.schedule().finish();
    let mut head = Object::document();
    head.string("status", solution.status().name());
    head.raw("objective", scale.cost(solution.objective())).raw("lower_bound", scale.cost(solution.lower_bound()));
    head.date(scale.time(problem.date().time()), problem.date().at());
    head.string("method", solution.method().name()).string("stop", solution.stop().name());
    if let Some(rule) = solution.rule() {
        head.string("rule", rule.name());
    }
    head.model(problem).raw("finish", scale.time(finish)).moment("finish_at", report.end_at(finish));
    head.raw("schedule", "[");
    let mut text = head.text;
    for (index, row) in report.rows().enumerate() {
        if index > 0 {
            text.push(b',');
        }
        text.extend_from_slice(b"\n    {\"job\": ");
        push_string(&mut text, &row.name);
        text.extend_from_slice(b", \"machine\": ");
        push_count(&mut text, row.machine);
        text.extend_from_slice(b", \"start\": ");
        scale.time(row.start).push_to(&mut text, b'.');
        text.extend_from_slice(b", \"end\": ");
        scale.time(row.end).push_to(&mut text, b'.');
        if let (Some(start), Some(end)) = (row.start_at, row.end_at) {
            write!(text, ", \"start_at\": \"{start}\", \"end_at\": \"{end}\"")?;
        }
        text.push(b'}');
        pass_on(&mut text, out)?;
    }
    text.extend_from_slice(b"\n  ]\n}\n");
    out.write_all(&text)
}

pub(super) fn sweep(report: &SweepReport, out: &mut dyn Write) -> io::Result<()> {
    let scale = report.problem().scale();
    out.write_all(&Object::document().model(report.problem()).raw("points", "[").text)?;
    for (index, row) in report.rows().iter().enumerate() {
        let (best, mut point) = (row.best, Object { text: Vec::new(), gap: ", " });
        point.date(scale.time(row.date.time()), row.date.at()).string("status", best.status().name());
        point.raw("objective", scale.cost(best.objective())).raw("lower_bound", scale.cost(best.lower_bound()));
        point
            .raw("finish", scale.time(best.finish()))
            .moment("finish_at", row.finish_at)
            .string("stop", best.stop().name());
        if let Some((cost, finish)) = row.kept {
            point.raw("kept_objective", scale.cost(cost)).raw("kept_finish", scale.time(finish));
            point.moment("kept_finish_at", row.kept_finish_at);
        }
        out.write_all(if index == 0 { b"\n    " } else { b",\n    " })?;
        out.write_all(&point.text)?;
        out.write_all(b"}")?;
    }
    out.write_all(b"\n  ]\n}\n")
}

pub(super) fn check(report: &CheckReport, out: &mut dyn Write) -> io::Result<()> {
    let (problem, scale) = (report.problem(), report.problem().scale());
    let mut fields = Object::document();
    fields.raw("valid", report.accepted().is_some());
    if let Some(accepted) = report.accepted() {
        let best = &accepted.best;
        fields.string("status", accepted.status().name()).raw("objective", scale.cost(accepted.cost));
        fields.raw("best_objective", scale.cost(best.objective())).raw("lower_bound", scale.cost(best.lower_bound()));
        fields.raw("excess", scale.cost(accepted.excess())).string("stop", best.stop().name());
        fields.raw("finish", scale.time(accepted.schedule.finish())).moment("finish_at", report.finish_at());
    }
    fields.date(scale.time(problem.date().time()), problem.date().at()).model(problem).raw("violations", "[");
    for (index, violation) in report.violations().iter().enumerate() {
        fields.text.extend_from_slice(if index == 0 { b"" } else { b", " });
        push_string(&mut fields.text, violation);
    }
    out.write_all(&fields.text)?;
    out.write_all(b"]\n}\n")
}
