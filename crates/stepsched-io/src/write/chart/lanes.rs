//! One lane of bars for each machine. Jobs too narrow to tell apart share a bar, which bounds the chart's size.

use stepsched::{Schedule, Slot, Time};

use super::{
    axis::Range,
    drawing::{AFTER, Area, BEFORE, Drawing, Font, INK, WHITE},
    lettering::fitted,
};
use crate::{Report, report::gaps::gaps, text::counted};

pub(super) const MOST_LANES: usize = 100;
/// About the most bars in one group of lanes.
const MOST_BARS: f64 = 1500.0;
const NARROWEST_BAR: f64 = 2.5;

pub(super) struct Lanes<'a> {
    report: &'a Report,
    lanes: Vec<&'a [Slot]>,
    count: usize,
    /// Only the plan's times are all on the report's calendar.
    is_plan: bool,
}

impl<'a> Lanes<'a> {
    pub(super) fn new(report: &'a Report, schedule: &'a Schedule, is_plan: bool) -> Self {
        let lanes = || schedule.slots().chunk_by(|left, right| left.machine() == right.machine());
        Self { report, lanes: lanes().take(MOST_LANES).collect(), count: lanes().count(), is_plan }
    }

    /// The machines in use, drawn or not.
    pub(super) fn count(&self) -> usize {
        self.count
    }

    pub(super) fn has_wait(&self) -> bool {
        self.lanes.iter().any(|lane| gaps(self.report.problem().instance(), lane).next().is_some())
    }

    fn pitch(&self) -> f64 {
        (208.0 / self.lanes.len() as f64).clamp(22.0, 52.0).min(600.0 / self.lanes.len() as f64).floor()
    }

    pub(super) fn height(&self) -> f64 {
        self.pitch() * self.lanes.len().max(1) as f64
    }

    pub(super) fn draw(&self, drawing: &mut Drawing, area: Area, range: Range) {
        let pitch = self.pitch();
        let gap = (pitch / 12.0).clamp(0.5, 2.0);
        for (index, lane) in self.lanes.iter().enumerate() {
            let top = area.top + pitch * index as f64;
            let area = Area { top: top + gap, bottom: top + pitch - gap, ..area };
            if self.report.problem().instance().machines() > 1 && (pitch >= 13.0 || index == 0 || index % 5 == 4) {
                let name = format!("M{}", lane[0].machine());
                drawing.text((area.left - 8.0, area.y(0.5) + 4.0), &name, Font::LABEL.anchored("end"));
            }
            self.draw_lane(drawing, lane, area, range);
        }
    }

    fn draw_lane(&self, drawing: &mut Drawing, mut lane: &[Slot], area: Area, range: Range) {
        let problem = self.report.problem();
        let x = |time: Time| area.x(range.share(time.get().into()));
        let jobs: usize = self.lanes.iter().map(|lane| lane.len()).sum();
        let crowded = if jobs as f64 > MOST_BARS { area.width() * self.lanes.len() as f64 / MOST_BARS } else { 0.0 };
        let is_narrow = |slot: &Slot| x(slot.end()) - x(slot.start()) < NARROWEST_BAR.max(crowded * 2.0);
        let mut free = Time::new(0);
        while let Some(first) = lane.first() {
            if free < first.start() {
                let hint = format!("Waits {}", problem.time_phrase(Time::new(first.start().get() - free.get())));
                let right = x(first.start());
                drawing.hatching(Area { left: x(free).min(right - 2.0), right, ..area }, &hint);
            }
            let joins = |pair: &&[Slot]| {
                pair.iter().all(is_narrow)
                    && pair[0].end() == pair[1].start()
                    && problem.applies(&pair[0]) == problem.applies(&pair[1])
            };
            let (run, rest) = lane.split_at(1 + lane.windows(2).take_while(joins).count());
            (lane, free) = (rest, run[run.len() - 1].end());
            let (left, width) = (x(first.start()), x(free) - x(first.start()));
            let bar = Area { left, right: left + (width - (width / 4.0).min(1.0)).max(0.4), ..area };
            let (fill, colour) = if problem.applies(first) == 0 { (BEFORE, INK) } else { (AFTER, WHITE) };
            let name = if run.len() > 1 { counted(run.len(), "job").into() } else { problem.name(first.job()) };
            drawing.rectangle(bar, fill, &format!("{}: {}", fitted(&name, 1.0, 50.0), self.span(first.start(), free)));
            let label = fitted(&name, 12.0, bar.width() - 6.0);
            if bar.height() >= 14.0 && (label == name || run.len() == 1 && label.chars().count() > 5) {
                drawing.text((bar.x(0.5), bar.y(0.5) + 4.0), &label, Font { colour, ..Font::LABEL.anchored("middle") });
            } else if run.len() == 1 && bar.width() >= 11.0 && fitted(&name, 10.0, bar.height() - 4.0) == name {
                drawing.upright_text(bar, &name, colour);
            }
        }
    }

    fn span(&self, start: Time, end: Time) -> String {
        let (report, problem) = (self.report, self.report.problem());
        match report.start_at(start).zip(report.end_at(end)).filter(|_| self.is_plan) {
            Some((start, end)) => format!("{} to {}", start.short(), end.max(start).short()),
            None => format!("{} to {}", problem.time_phrase(start), problem.time_phrase(end)),
        }
    }
}
