//! Finds the cheapest split in a graph, exit by exit, with ever wider beams.

use super::{
    budget::{Budget, Exhausted},
    exit_pricing::{Pricing, Route},
    graph::{Exit, Graph},
};
use crate::one_change::total::{
    bound::split_cost::{Limits, Problem},
    split::Best,
};

pub(crate) struct Paths<'a> {
    pricing: Pricing<'a>,
    /// Splits that cost this much or more need not be found.
    cutoff: i128,
    /// The routes that the first beam did not settle, and their bytes.
    routes: Vec<Route>,
    held: usize,
    /// No path that is still open costs less.
    pub(crate) bound: i128,
}

impl<'a> Paths<'a> {
    pub(crate) fn new(core: &'a Problem, limits: Limits, graph: &Graph, cutoff: i128) -> Self {
        let pricing = Pricing { core, limits, unit: graph.unit.into() };
        Self { pricing, cutoff, routes: Vec::new(), held: 0, bound: i128::MIN }
    }

    /// Offers `best` the cheapest path under the cutoff, if the budget lasts. `price` is the relaxation's λ.
    ///
    /// For `curiosity` units of work the cutoff is ignored: a split beyond it may still be the best so far.
    pub(crate) fn search(
        &mut self,
        graph: Graph,
        price: f64,
        curiosity: u64,
        best: &mut Best,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        self.visit_exits(graph, price, budget.spent + curiosity, best, budget)?;
        let mut beam = budget.tuning.first_beam;
        while !self.routes.is_empty() {
            beam = beam.saturating_mul(4);
            self.routes.sort_by_key(|route| -route.bound);
            for place in (0..self.routes.len()).rev() {
                let route = &mut self.routes[place];
                if route.bound < self.cutoff {
                    self.pricing.label(route, beam, best, budget)?;
                }
                if route.bound >= best.cost.min(self.cutoff) {
                    self.routes.remove(place);
                }
                self.bound = self.least_of_routes();
            }
        }
        Ok(())
    }

    fn least_of_routes(&self) -> i128 {
        self.routes.iter().map(|route| route.bound).min().unwrap_or(i128::MAX)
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
            self.bound = graph.exits.last().map_or(i128::MAX, bound_of).min(self.least_of_routes());
            let limited = |&exit: &Exit| (exit, pricing.limit(exit.late_weight, price, target));
            if !is_first && target < pruned_for && graph.exits.len() > 3 {
                budget.spend(2 * graph.edges.len())?;
                graph = graph.within(price, &distance, &graph.exits.iter().map(limited).collect::<Vec<_>>());
                (distance, reach, pruned_for) = (graph.distances(price), graph.reaches(), target);
                continue;
            }
            let Some(exit) = graph.exits.pop() else { return Ok(()) };
            budget.spend(graph.edges.len())?;
            let route = pricing.route(graph.within(price, &distance, &[limited(&exit)]), price, best.cost, budget)?;
            self.visit(route, best, budget)?;
            is_first = false;
        }
    }

    /// Tries the first beam on a route, and on its halves for as long as halving raises the bound.
    fn visit(&mut self, route: Route, best: &mut Best, budget: &mut Budget) -> Result<(), Exhausted> {
        let mut fresh = vec![route];
        while let Some(mut route) = fresh.pop() {
            self.pricing.label(&mut route, budget.tuning.first_beam, best, budget)?;
            let target = best.cost.min(self.cutoff);
            if route.bound >= target {
                continue;
            }
            match self.pricing.halves(&route, target, best.cost, budget)? {
                Some(halves) => fresh.extend(halves),
                None => {
                    self.held += route.graph.bytes();
                    self.routes.push(route);
                }
            }
            budget.hold(self.held + fresh.iter().map(|route| route.graph.bytes()).sum::<usize>())?;
        }
        Ok(())
    }
}
