//! Whether some schedule costs less than a goal.

use stepsched_model::{Instance, Objective, Time, internal::groups};

use crate::tree::INFINITE;

/// For the makespan, and for a goal above all costs, every schedule that meets the goal counts as costing 0. A positive
/// bound then shows that there is none.
pub(crate) struct Question<'a> {
    pub(super) instance: &'a Instance,
    /// Machines that can stand in for each other.
    pub(super) groups: Vec<Vec<usize>>,
    pub(super) goal: i128,
    counts_costs: bool,
}

impl<'a> Question<'a> {
    pub(crate) fn new(instance: &'a Instance, goal: i128) -> Self {
        let counts_costs = goal < INFINITE && instance.objective() != Objective::Makespan;
        Self { instance, groups: groups(instance), goal, counts_costs }
    }

    /// The most that a schedule may cost.
    pub(super) fn most(&self) -> i128 {
        if self.counts_costs { self.goal - 1 } else { 0 }
    }

    /// What it shows that no schedule costs less than this.
    pub(super) fn answer(&self, bound: i128) -> i128 {
        if bound > self.most() { self.goal } else { bound.max(0) }
    }

    pub(super) fn cost(&self, job: usize, end: u64) -> i128 {
        if self.counts_costs { self.instance.cost_of(job, Time::new(end)).get() as i128 } else { 0 }
    }

    pub(super) fn last_end(&self, job: usize) -> u64 {
        let deadline = self.instance.latest_end(job).map_or(1 << 63, Time::get);
        let is_makespan = self.instance.objective() == Objective::Makespan;
        if is_makespan { (self.goal - 1).clamp(0, deadline.into()) as u64 } else { deadline }
    }

    /// When a job ends that comes next on a machine of this group, if it can and that is soon enough.
    pub(super) fn next_end(&self, group: usize, job: usize, free: u64) -> Option<u64> {
        let end = self.instance.next_run(job, self.groups[group][0], Time::new(free))?.end().get();
        (end <= self.last_end(job)).then_some(end)
    }

    /// The price at which a job may be left out. Any price would be sound, since it only adds a choice.
    pub(super) fn skip(&self, job: usize) -> Option<i128> {
        let price = self.instance.cost_if_last(job, self.groups.iter().map(|group| group[0]))?;
        Some(if self.counts_costs { price.get() as i128 } else { 0 })
    }
}
