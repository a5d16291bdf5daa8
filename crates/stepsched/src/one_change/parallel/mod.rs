//! Several identical machines, for either objective.
//!
//! A relaxation that pools the machines gives a bound and says which jobs to run early. Those are dealt out, and
//! annealing improves the plan. Small lists are then solved exactly, and middling ones get a sharper bound.

mod anneal;
mod assignment;
mod certificate;
mod deal;
mod job_prices;
mod move_cost;
mod relaxation;
mod subsets;
#[cfg(test)]
pub(crate) mod tests;

use stepsched_model::internal::{Goal, OneChange};

use self::{
    anneal::{Annealer, Round},
    assignment::{Layout, Place},
    job_prices::Paths,
    relaxation::{Advice, Relaxation},
};
use super::{
    kinds::{Kinds, Preparation},
    unplanned::unplanned,
};
use crate::{
    Job,
    run::{
        control::Control,
        outcome::{Effort, Outcome},
    },
    timing::one_change as timing,
};

/// Lists of up to this many jobs are solved exactly.
const EXACT_UP_TO: usize = 18;
/// Up to this many, that is quicker than annealing.
const EXACT_AT_ONCE: usize = 15;
/// A gain below this share of the cost does not keep the search going: on short lists, and on the longest, where a
/// move reaches the least and costs the most.
const NEGLIGIBLE: [f64; 2] = [1e-6, 2e-5];

/// The cells of a table of paths that take about as long as trying one move.
const CELLS_PER_MOVE: u64 = 100;

/// What a run may use. Tests take parts away, to expose the others.
#[derive(Clone, Copy)]
struct Means {
    exact_up_to: usize,
    /// The most moves to try without a gain.
    patience: u64,
}

pub(crate) fn solve(instance: &OneChange, preparation: &Preparation, effort: Effort, control: &Control) -> Outcome {
    let means = match effort {
        Effort::Brief => Means { exact_up_to: 0, patience: 200_000 },
        Effort::Full => Means { exact_up_to: EXACT_UP_TO, patience: 12_000_000 },
    };
    solve_with(instance, preparation, means, control)
}

fn solve_with(instance: &OneChange, preparation: &Preparation, means: Means, control: &Control) -> Outcome {
    let unweighted;
    let kinds = match instance.goal() {
        Goal::Total => preparation.kinds(instance, control),
        Goal::Makespan if control.must_stop() => None,
        Goal::Makespan => {
            let jobs: Vec<Job> = instance.jobs().iter().map(|job| job.with_weight(1)).collect();
            unweighted = Kinds::new(&jobs, control);
            unweighted.as_ref()
        }
    };
    let Some(kinds) = kinds else { return unplanned(instance) };
    let layout = Layout::new(instance, kinds);
    let mut search =
        Search { layout: &layout, control, means, plan: Vec::new(), cost: i128::MAX, bound: layout.solitary_bound() };
    if layout.machines == layout.job_count() {
        search.offer(layout.solitary_plan());
    } else {
        search.run();
    }
    let schedule = if search.cost < i128::MAX { layout.schedule(&search.plan) } else { layout.list_schedule() };
    Outcome { schedule, lower_bound: layout.in_ticks(search.bound) }
}

/// The best plan and the best bound so far, on the layout's grid.
struct Search<'a> {
    layout: &'a Layout<'a>,
    control: &'a Control<'a>,
    means: Means,
    plan: Vec<Place>,
    /// `i128::MAX` until there is a plan.
    cost: i128,
    bound: i128,
}

impl Search<'_> {
    fn offer(&mut self, plan: Vec<Place>) {
        let cost = self.layout.cost(&plan);
        if cost < self.cost {
            (self.plan, self.cost) = (plan, cost);
            self.report();
        }
    }

    fn raise_bound(&mut self, mut bound: i128) {
        if !self.layout.by_total {
            // A machine ends a whole number of steps after time 0 or after the date.
            let (step, date) = (i128::from(self.layout.time_step), i128::from(self.layout.date));
            bound += (-bound).rem_euclid(step).min((date - bound).rem_euclid(step).max(date - bound));
        }
        if bound > self.bound {
            self.bound = bound;
            self.report();
        }
    }

    fn report(&self) {
        if self.cost < i128::MAX {
            self.control.report(self.layout.in_ticks(self.cost), self.layout.in_ticks(self.bound));
        }
    }

    fn is_over(&self) -> bool {
        let is_close = || self.control.gap_reached(self.layout.in_ticks(self.cost), self.layout.in_ticks(self.bound));
        (self.cost < i128::MAX && is_close()) || self.control.must_stop()
    }

    /// Whether only an exact method could still gain enough to matter.
    fn is_settled(&self) -> bool {
        self.is_over() || ((self.cost - self.bound) as f64) < self.negligible()
    }

    fn negligible(&self) -> f64 {
        let [least, most] = NEGLIGIBLE;
        self.cost as f64 * (most * self.layout.job_count() as f64 / 1e6).clamp(least, most)
    }

    fn run(&mut self) {
        let (layout, control) = (self.layout, self.control);
        if let Some(warm) = &control.settings().warm_start {
            self.offer(layout.plan_of(&timing::retimed(layout.instance, warm)));
        }
        // With few jobs for each machine, pooling them says little, and a plain list schedule can beat its advice.
        if layout.by_total && layout.job_count() < 16 * layout.machines && !self.is_over() {
            self.offer(layout.plan_of(&layout.list_schedule()));
        }
        let Some(advice) = self.relax() else { return };
        if layout.job_count() <= EXACT_AT_ONCE {
            self.solve_exactly();
        }
        if !self.is_settled() {
            self.improve(&advice);
        }
        self.solve_exactly();
    }

    /// Bounds the cost, deals out first plans, and returns the advice that has the best bound.
    fn relax(&mut self) -> Option<Advice> {
        if self.is_over() {
            return None;
        }
        if !self.layout.by_total {
            let advice = relaxation::for_makespan(self.layout, self.control)?;
            self.follow(&advice);
            return Some(advice);
        }
        let (mut relaxation, mut best) = (Relaxation::new(self.layout), None::<Advice>);
        for _ in 0..5 {
            let (advice, may_improve) = relaxation.advise(self.control)?;
            self.follow(&advice);
            if best.as_ref().is_none_or(|best| advice.bound > best.bound) {
                best = Some(advice);
                // Even a negligible gap is worth this much, since it proves lists in which the date plays no part.
                if !self.is_over() {
                    self.raise_bound(relaxation.sharper_bound(self.control)?);
                }
            }
            if !may_improve || self.is_settled() {
                break;
            }
        }
        best
    }

    fn doubtful(&self, advice: &Advice) -> Vec<u32> {
        advice.doubtful(self.layout, 4096 + 64 * self.layout.machines)
    }

    fn follow(&mut self, advice: &Advice) {
        self.raise_bound(advice.bound);
        if !self.is_over()
            && let Some(plan) = deal::deal(self.layout, advice, &self.doubtful(advice), self.control)
        {
            self.offer(plan);
        }
    }

    fn solve_exactly(&mut self) {
        let jobs = self.layout.job_count();
        if jobs > self.means.exact_up_to || self.is_over() {
            return;
        }
        if subsets::bytes_needed(jobs) > self.control.memory_limit() {
            return self.control.run_out_of_memory();
        }
        if let Some(plan) = subsets::best_plan(self.layout, self.control) {
            self.offer(plan);
            self.raise_bound(self.cost);
        }
    }

    /// Anneals in ever longer rounds, until much work has passed without a gain.
    fn improve(&mut self, advice: &Advice) {
        let (layout, jobs) = (self.layout, self.layout.job_count() as u64);
        let mut annealer = Annealer::new(layout, &self.doubtful(advice));
        let patience = self.means.patience.min(jobs * jobs * 1500);
        let (mut work, mut idle, mut mark) = ((200 * jobs).min(patience / 16 + 1), 0, self.cost);
        let mut priced = false;
        for round in 0.. {
            let gap = (self.cost - self.bound) as f64;
            // The gap says how much there is to gain, but not in how large steps, so rounds differ in heat.
            let each = gap / jobs as f64;
            let hot = match layout.by_total {
                true => [each, 5.0 * each, 25.0 * each][round % 3],
                false => [each, gap / 4.0, 10.0 * each, 2.0 * gap][round % 4],
            };
            let goal = self.bound.max((self.bound as f64 / (1.0 - 0.999 * self.control.settings().gap)) as i128);
            let round = Round { work, temperatures: [hot, hot / 30.0], cost: self.cost, goal };
            let plan = annealer.cool(&self.plan, round, self.control);
            self.offer(plan);
            idle += work;
            if (mark - self.cost) as f64 >= (0.03 * gap).max(self.negligible()) {
                (idle, mark) = (0, self.cost);
            }
            // The sharper bound aims at the best cost, so it waits until that is good.
            if !priced && work >= patience / 8 && !self.is_settled() {
                priced = true;
                self.price_paths(advice);
            }
            if idle >= patience || self.is_settled() {
                break;
            }
            work = (2 * work).min(patience / 3 + 1);
        }
    }

    fn price_paths(&mut self, advice: &Advice) {
        let (control, cost, bound) = (self.control, self.cost, self.bound);
        if let Some(mut paths) = Paths::new(self.layout, cost, bound, CELLS_PER_MOVE * self.means.patience, control) {
            let found = paths.bound(&advice.prices, cost, bound, control, &mut |bound| {
                self.raise_bound(bound);
                self.is_over()
            });
            self.raise_bound(found);
        }
    }
}
