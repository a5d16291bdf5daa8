//! The choices that affect speed and never the optimum. Tests vary them, so that small lists reach every path.

#[derive(Clone, Copy, Debug)]
pub(crate) struct Tuning {
    /// Scales the work that a search may take before its node is divided. At 0 only dividing is left.
    pub(crate) effort: f64,
    /// The labels kept in a layer on the first try.
    pub(crate) first_beam: usize,
    /// Up to this many candidates for the job across the date are quicker to try than to rule out.
    pub(crate) few_candidates: usize,
    /// A node with up to this many splits is tried in full instead of being divided.
    pub(crate) few_splits: f64,
    /// Nor is one divided whose table by weight has at most so many cells, for each unit of effort.
    pub(crate) few_cells: f64,
    /// Whether to hope that the last early job starts in time unasked.
    pub(crate) tries_without_choice: bool,
    /// Whether to divide a choice of that job before ruling out stalls, and whatever the gain.
    pub(crate) divides_choices_at_once: bool,
    /// Problems with more kinds than this are cut down before they are scanned again and again.
    pub(crate) shortlist_from: usize,
}

impl Tuning {
    pub(crate) const DEFAULT: Self = Self {
        effort: 1.0,
        first_beam: 24,
        few_candidates: 12,
        few_splits: (1 << 20) as f64,
        few_cells: 2e7,
        tries_without_choice: true,
        divides_choices_at_once: false,
        shortlist_from: 2000,
    };
}
