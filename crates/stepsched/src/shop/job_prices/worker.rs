//! What the work on one node needs and leaves behind, and the plans that it finds on the way.

use super::{
    bound::{graph::Prices, table::Table},
    pricing::Pricing,
    trials::{Experience, Lesson},
};
use crate::{
    run::control::Control,
    shop::{
        plan::Plan,
        plant::Plant,
        question::Question,
        search::{
            anneal::{Round, cool},
            tariff::Tariff,
        },
    },
};

pub(super) struct Worker<'a> {
    pub(super) plant: &'a Plant,
    pub(super) table: &'a Table,
    pub(super) question: Question,
    pub(super) tariff: &'a Tariff,
    pub(super) control: &'a Control<'a>,
    /// Only schedules that cost less are of interest.
    pub(super) cutoff: i128,
    pub(super) found: Option<Plan>,
    pub(super) bytes: usize,
    pub(super) seed: u64,
    pub(super) experience: &'a Experience,
    pub(super) lessons: Vec<Lesson>,
    /// If the table asks for them: all prices by which the node was pruned, and then those at which it ended.
    pub(super) trail: Vec<Prices>,
    pub(super) work: u64,
}

impl Worker<'_> {
    pub(super) fn offer(&mut self, plan: Plan, pricing: &mut Pricing) {
        let score = self.plant.score(&plan);
        let cost = match self.question.counts_costs {
            true => score.cost,
            false => i128::from(self.plant.is_makespan() && score.cost > self.question.last_end.into()),
        };
        if score.faults == 0 && cost < self.cutoff {
            (self.cutoff, self.found, pricing.most) = (cost, Some(plan), self.table.most_below(cost));
            pricing.bound = pricing.bound.max(0);
        }
    }

    pub(super) fn polish(&mut self, plan: &Plan, effort: f64, pricing: &mut Pricing) {
        if !self.table.shortcuts.finds_plans {
            return;
        }
        let work = (effort * 10.0 * (self.table.len() as f64).powi(2)) as u64;
        let goal = if self.plant.is_makespan() {
            self.question.last_end as f64
        } else {
            self.table.whole(pricing.bound.max(0)) as f64
        };
        self.seed += 1 << 32;
        self.work += 3 * work;
        let round = Round { work, heat: 0.03, seed: self.seed, goal };
        self.offer(cool(self.plant, self.tariff, plan, round, self.control), pricing);
    }
}
