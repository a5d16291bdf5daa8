//! The order in which the methods get their turns, and how much work each may take. Work is counted, not timed, so a
//! run that no limit cuts short is the same every time.

use super::{
    first_plans,
    plan::Plan,
    plant::{NEVER, Plant},
    question::Question,
    record::Record,
    search::{
        anneal::{Round, cool},
        descent::sort_neighbours,
        tariff::Tariff,
    },
    subsets::{self, Answer},
    time_prices::Fit,
};
use crate::{Method, Objective, run::control::Control};

/// Up to this many jobs, trying every set is the quickest way. Beyond the second number it is out of reach.
const SUBSETS_UP_TO: [usize; 2] = [9, 20];
/// The work without a gain after which `auto` ends. A unit takes a few nanoseconds.
const PATIENCE: u64 = 250_000_000;
/// Annealers that run side by side, however many threads there are.
const ANNEALERS: u64 = 2;

pub(super) struct Stages<'a> {
    pub(super) record: Record<'a>,
    plant: &'a Plant,
    control: &'a Control<'a>,
    rounds: u64,
}

impl<'a> Stages<'a> {
    pub(super) fn new(plant: &'a Plant, control: &'a Control<'a>) -> Self {
        let mut record = Record::new(plant, first_plans::by_rule(plant, false), control);
        if record.cost().is_none() {
            record.offer(first_plans::by_rule(plant, true));
        }
        record.raise_bound(first_plans::solitary_bound(plant).unwrap_or(i128::MAX));
        Self { record, plant, control, rounds: 0 }
    }

    pub(super) fn run(&mut self) {
        if self.plant.len() <= SUBSETS_UP_TO[0] {
            self.try_subsets(u64::MAX);
        }
        if !self.record.is_over() {
            if self.plant.is_makespan() {
                self.price_time_for_makespan()
            } else {
                self.price_time()
            };
        }
        if self.record.cost().is_none() && self.refutes_quickly() {
            return;
        }
        self.anneal(self.short_round());
        self.try_subsets(PATIENCE);
        self.anneal_while_it_gains();
    }

    /// Whether a little work proves that there is no schedule.
    pub(super) fn refutes_quickly(&mut self) -> bool {
        if self.plant.len() <= 12 {
            self.try_subsets(PATIENCE);
        }
        if self.record.cost().is_none() {
            self.anneal(self.short_round());
        }
        if self.record.cost().is_none() && !self.record.is_over() {
            let deadlines = self.plant.terms.iter().map(|terms| terms.deadline).filter(|&deadline| deadline < NEVER);
            let horizon =
                deadlines.fold(self.plant.instance.last_moment().get() as i64, i64::max).min(self.plant.horizon);
            let (question, loss) =
                (Question::can_all_end_by(NEVER), 1e-4 * self.plant.mean_length * self.plant.len() as f64);
            let mut fit = Fit::new(self.plant, question, horizon);
            if fit.sharpen(self.knots(), |_| loss, self.control).is_some() {
                self.offer_sorted(fit.plan(self.control));
                if fit.prices().bound(self.plant, question, self.control) > Some(0) {
                    self.record.raise_bound(i128::MAX);
                }
            }
        }
        self.record.bound == i128::MAX
    }

    fn try_subsets(&mut self, work: u64) {
        let plant = self.plant;
        if plant.len() > SUBSETS_UP_TO[1]
            || subsets::work_to_partition(plant) > 4.0 * work as f64
            || self.record.is_over()
        {
            return;
        }
        match subsets::solve(plant, self.record.cost().unwrap_or(i128::MAX), work / 8, self.control) {
            Answer::Best(plan) => {
                self.record.offer(plan);
                self.record.raise_bound(self.record.score.cost);
            }
            Answer::Infeasible => self.record.raise_bound(i128::MAX),
            Answer::GaveUp => {}
        }
    }

    fn knots(&self) -> usize {
        let for_a_group = match self.plant.instance.objective() {
            Objective::Makespan => 24,
            Objective::Late => 80,
            _ => 320,
        };
        (for_a_group * self.plant.groups.len()).min(640).min(self.plant.len() / 2)
    }

    fn offer_sorted(&mut self, plan: Option<Plan>) {
        let Some(mut plan) = plan else { return };
        sort_neighbours(self.plant, &Tariff::of(self.plant, 0), &mut plan, 100, self.control);
        self.record.offer(plan);
    }

    fn price_time(&mut self) {
        let (plant, control) = (self.plant, self.control);
        let finish = plant.ends(&self.record.plan).into_iter().flatten().max().unwrap_or(0);
        let horizon = match plant.terms.iter().all(|terms| terms.skip.is_some()) {
            true => plant
                .terms
                .iter()
                .map(|terms| terms.due)
                .filter(|&due| due < NEVER)
                .max()
                .unwrap_or(0)
                .min(plant.horizon),
            false => finish + finish / 16,
        };
        let mut fit = Fit::new(plant, Question::LEAST_COST, horizon);
        let share = if plant.instance.objective() == Objective::Late { 2e-3 } else { 1e-4 };
        let share = f64::max(share, 0.3 / plant.len() as f64);
        let floor = 0.01 * self.record.score.cost as f64;
        if fit.sharpen(self.knots(), |bound| share * bound.max(floor), control).is_some() {
            self.record.raise_bound(fit.prices().bound(plant, Question::LEAST_COST, control).unwrap_or(0));
            self.offer_sorted(fit.plan(control));
        }
    }

    /// The work that does not fit before T falls as a convex function of T, so Newton's method closes in from below.
    fn price_time_for_makespan(&mut self) {
        let (plant, control, knots) = (self.plant, self.control, self.knots());
        let shortest: i64 = (0..plant.len()).map(|job| plant.lengths(job)[0]).sum();
        let mut last_end = (shortest / plant.machines.len() as i64).max(self.record.bound as i64);
        let loss = shortest as f64 * f64::max(3e-4, 0.05 / plant.len() as f64);
        let mut fit = Fit::new(plant, Question::can_all_end_by(last_end), last_end);
        for _ in 0..8 {
            let Some(left_over) = fit.sharpen(knots, |_| loss, control) else { return };
            let step = (left_over / fit.price_at_horizon()).max(0.0).min(last_end as f64) as i64;
            let is_last = step <= last_end / 2000;
            // The prices so far, carried on past their horizon, usually prove most of the step.
            for tried in [step - step / 50, step / 2, 0].into_iter().filter(|_| is_last || step < last_end / 20) {
                let question = Question::can_all_end_by(last_end + tried);
                if self.record.bound <= question.last_end.into()
                    && fit.prices_until(question.last_end).bound(plant, question, control) > Some(0)
                {
                    self.record.raise_bound(i128::from(question.last_end) + 1);
                }
            }
            if is_last || last_end > plant.horizon {
                break;
            }
            last_end += step;
            fit.move_last_end(last_end, knots);
        }
        self.offer_sorted(fit.plan(control).map(|plan| plant.completed(plan)));
    }

    fn short_round(&self) -> u64 {
        let jobs = self.plant.len() as u64;
        (60 * jobs * jobs).min(PATIENCE / 16)
    }

    /// One round of each annealer from the best plan.
    fn anneal(&mut self, work: u64) {
        if self.record.is_over() {
            return;
        }
        let (plant, record, control) = (self.plant, &self.record, self.control);
        let run = |seed: u64| {
            let (tariff, heat) = match record.cost() {
                None => (Tariff::of_faults(plant), [0.01, 0.2, 0.05, 0.5][seed as usize % 4]),
                Some(cost) => {
                    let tariff = Tariff::of(plant, if seed % 4 < 2 { record.bound } else { cost - 1 });
                    // The gap says how much there is to gain, and the work for each job how far it is safe to stray.
                    let each = record.gap() / if plant.is_makespan() { 1.0 } else { plant.len() as f64 } / tariff.scale;
                    let most = (work as f64 / plant.len() as f64 / 3e4).powi(2).min(0.5);
                    (tariff, (each * [2.0, 10.0, 0.5, 40.0, 5.0][seed as usize % 5]).min(most))
                }
            };
            let goal = record.cost().map_or(0.0, |_| record.goal() as f64);
            cool(plant, &tariff, &record.plan, Round { work, heat, seed, goal }, control)
        };
        let plans = control.threads().map(work as usize / 8, (self.rounds..self.rounds + ANNEALERS).collect(), run);
        self.rounds += ANNEALERS;
        plans.into_iter().for_each(|plan| _ = self.record.offer(plan));
    }

    fn anneal_while_it_gains(&mut self) {
        let is_endless = self.control.settings().method == Method::Exact && self.control.has_time_limit();
        let patience = PATIENCE.min(20_000 * (self.plant.len() as u64).pow(2));
        let (mut work, mut idle, mut mark) = (self.short_round(), 0, self.record.score);
        while !self.record.is_over() && (idle < patience || is_endless) {
            work = (2 * work).min(patience / 3 + 1);
            let worth = (0.05 * self.record.gap()).max(2e-5 * self.record.score.cost as f64);
            self.anneal(work);
            idle += work;
            if self.record.score.faults < mark.faults || (mark.cost - self.record.score.cost) as f64 >= worth {
                (idle, mark) = (0, self.record.score);
            }
        }
    }
}
