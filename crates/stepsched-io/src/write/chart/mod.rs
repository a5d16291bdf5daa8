//! Charts as SVG. They have no script, id, class or style sheet, so any number of them can stand inside a page.

mod axis;
mod drawing;
mod gantt;
mod lanes;
mod progress;
mod sweep;

pub(super) use self::{drawing::escaped, gantt::Gantt, sweep::sweep};

/// Whether a chart carries its own title, or stands in a page that has one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Title {
    Shown,
    Hidden,
}
