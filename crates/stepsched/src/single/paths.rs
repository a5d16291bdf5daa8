//! Finds the cheapest split in a graph, exit by exit, with ever wider beams.

use super::{
    budget::{Budget, Exhausted},
    graph::{Exit, Graph},
    lane::{Lane, Pricing},
    problem::{Limits, Problem},
    split::Best,
};

pub(super) struct Paths<'a> {
    pricing: Pricing<'a>,
    /// Splits that cost this much or more need not be found.
    cutoff: i128,
    /// The lanes that the first beam did not settle, and their bytes.
    lanes: Vec<Lane>,
    held: usize,
    /// No path that is still open costs less.
    pub(super) bound: i128,
}

impl<'a> Paths<'a> {
    pub(super) fn new(core: &'a Problem, limits: Limits, graph: &Graph, cutoff: i128) -> Self {
        let pricing = Pricing { core, limits, unit: graph.unit.into() };
        Self { pricing, cutoff, lanes: Vec::new(), held: 0, bound: i128::MIN }
    }

    /// Offers `best` the cheapest path under the cutoff, if the budget lasts. `price` is the relaxation's λ.
    ///
    /// For `curiosity` units of work the cutoff is ignored: a split beyond it may still be the best so far.
    pub(super) fn search(
        &mut self,
        graph: Graph,
        price: f64,
        curiosity: u64,
        best: &mut Best,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        self.visit_exits(graph, price, budget.spent + curiosity, best, budget)?;
        let mut beam = budget.tuning.first_beam;
        while !self.lanes.is_empty() {
            beam = beam.saturating_mul(4);
            self.lanes.sort_by_key(|lane| -lane.bound);
            for place in (0..self.lanes.len()).rev() {
                let lane = &mut self.lanes[place];
                if lane.bound < self.cutoff {
                    self.pricing.label(lane, beam, best, budget)?;
                }
                if lane.bound >= best.cost.min(self.cutoff) {
                    self.lanes.remove(place);
                }
                self.bound = self.least_of_lanes();
            }
        }
        Ok(())
    }

    fn least_of_lanes(&self) -> i128 {
        self.lanes.iter().map(|lane| lane.bound).min().unwrap_or(i128::MAX)
    }

    fn visit_exits(
        &mut self,
        mut graph: Graph,
        price: f64,
        curious_until: u64,
        best: &mut Best,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let pricing = self.pricing;
        let price = ((price * graph.unit as f64) as i128).min(pricing.highest_price());
        let (mut distance, mut pruned_for, mut is_first) = (graph.distances(price), i128::MAX, true);
        let mut reach = graph.reaches();
        loop {
            let target = if is_first || budget.spent < curious_until { best.cost } else { best.cost.min(self.cutoff) };
            let bound_of =
                |exit: &Exit| pricing.bound_within(exit.late_weight, price, distance[exit.state], reach[exit.state]);
            graph.exits.retain(|exit| bound_of(exit) < target);
            graph.exits.sort_by_key(|exit| -bound_of(exit));
            self.bound = graph.exits.last().map_or(i128::MAX, bound_of).min(self.least_of_lanes());
            let limited = |&exit: &Exit| (exit, pricing.limit(exit.late_weight, price, target));
            if !is_first && target < pruned_for && graph.exits.len() > 3 {
                budget.spend(2 * graph.edges.len())?;
                graph = graph.within(price, &distance, &graph.exits.iter().map(limited).collect::<Vec<_>>());
                (distance, reach, pruned_for) = (graph.distances(price), graph.reaches(), target);
                continue;
            }
            let Some(exit) = graph.exits.pop() else { return Ok(()) };
            budget.spend(graph.edges.len())?;
            let lane = pricing.lane(graph.within(price, &distance, &[limited(&exit)]), price, best.cost, budget)?;
            self.visit(lane, best, budget)?;
            is_first = false;
        }
    }

    /// Tries the first beam on a lane, and on its halves for as long as halving raises the bound.
    fn visit(&mut self, lane: Lane, best: &mut Best, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut fresh = vec![lane];
        while let Some(mut lane) = fresh.pop() {
            self.pricing.label(&mut lane, budget.tuning.first_beam, best, budget)?;
            let target = best.cost.min(self.cutoff);
            if lane.bound >= target {
                continue;
            }
            match self.pricing.halves(&lane, target, best.cost, budget)? {
                Some(halves) => fresh.extend(halves),
                None => {
                    self.held += lane.graph.bytes();
                    self.lanes.push(lane);
                }
            }
            budget.hold(self.held + fresh.iter().map(|lane| lane.graph.bytes()).sum::<usize>())?;
        }
        Ok(())
    }
}
