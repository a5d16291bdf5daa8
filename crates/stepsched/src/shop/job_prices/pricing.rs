//! Raises the bound of one graph, by climbing its smooth stand-in at ever lower temperatures, and prunes as it goes.

use super::{
    bound::{
        graph::{Graph, Paths, Prices},
        table::Table,
    },
    climb::{Goal, Metric},
    smooth::{Flow, Smooth},
};
use crate::run::control::Control;

/// Below this temperature, the rounding of the prices would show.
pub(super) const COLDEST: f64 = 16.0;

/// What one search for prices hands to the next.
#[derive(Clone)]
pub(super) struct Guess {
    /// In the table's unit, as is the temperature.
    pub(super) prices: Vec<f64>,
    pub(super) temperature: f64,
    pub(super) metric: Metric,
}

pub(super) struct Pricing<'a> {
    pub(super) table: &'a Table,
    pub(super) graph: Graph,
    pub(super) guess: Guess,
    /// Only schedules that cost at most this are of interest.
    pub(super) most: i64,
    pub(super) bound: i64,
    /// At the guess's prices, unless those were too poor to use.
    pub(super) paths: Option<Paths>,
    pub(super) flows: Vec<Flow>,
    /// The prices by which it has pruned, if the table asks for them.
    pub(super) trail: Vec<Prices>,
    /// About the bound that the best prices would give.
    ceiling: f64,
    pub(super) work: u64,
    pub(super) control: &'a Control<'a>,
}

impl<'a> Pricing<'a> {
    pub(super) fn new(table: &'a Table, graph: Graph, guess: Guess, most: i64, control: &'a Control<'a>) -> Self {
        let mut pricing = Self {
            table,
            graph,
            guess,
            most,
            bound: i64::MIN,
            paths: None,
            flows: Vec::new(),
            trail: Vec::new(),
            ceiling: f64::INFINITY,
            work: 0,
            control,
        };
        pricing.take_bound();
        pricing.prune_if_worthwhile();
        pricing
    }

    pub(super) fn is_closed(&self) -> bool {
        self.bound > self.most
    }

    /// Takes the bound that the guess gives.
    fn take_bound(&mut self) {
        let prices = Prices::new(self.table, &self.graph.may_skip, self.guess.prices.iter().copied());
        self.work += 2 * self.graph.edges.len() as u64 + 200;
        self.paths = self.graph.paths(self.table, prices);
        self.bound = self.paths.as_ref().map_or(self.bound, |paths| self.bound.max(paths.bound));
    }

    fn prune_if_worthwhile(&mut self) {
        if let Some(paths) = self.paths.as_ref().filter(|paths| paths.bound <= self.most) {
            let sample = self.graph.edges.iter().step_by(61);
            let gone = sample.filter(|edge| paths.detour(edge) > self.most - paths.bound).count() * 61;
            if gone * 6 >= self.graph.edges.len() {
                self.prune();
            }
        }
    }

    pub(super) fn prune(&mut self) {
        if let Some(paths) = self.paths.as_mut().filter(|paths| paths.bound <= self.most) {
            self.work += 2 * self.graph.edges.len() as u64;
            self.trail.extend(self.table.keeps_trail.then(|| paths.prices.clone()));
            self.graph = self.graph.pruned(self.table, paths, self.most);
        }
    }

    /// One climb at the present temperature. Returns whether it reached the top.
    fn climb(&mut self) -> bool {
        let (Some(paths), Guess { prices, temperature, metric, .. }) = (&self.paths, &mut self.guess) else {
            return true;
        };
        let mut smooth = Smooth::new(self.table, &self.graph, paths, *temperature);
        let enough = (self.most - paths.bound) as f64 / *temperature + 1.0;
        let summit = metric.climb(
            &mut smooth,
            vec![0.0; prices.len()],
            Goal { tolerance: 0.02, most_steps: 60, enough },
            self.control,
        );
        for (job, (price, moved)) in prices.iter_mut().zip(&summit.moves).enumerate() {
            *price = paths.prices.0[job] as f64 + *temperature * moved;
        }
        self.ceiling = paths.bound as f64 + *temperature * smooth.excess(&summit.moves);
        (self.flows, self.work) = (smooth.flows(), self.work + smooth.work + 2 * smooth.len() as u64);
        smooth.mark(&mut self.graph, 0.0);
        self.take_bound();
        // Edges that the climb did not see must not have become cheap.
        let limit = self.guess.temperature as i64;
        let is_unseen =
            |paths: &Paths| self.graph.edges.iter().any(|edge| !edge.is_marked() && paths.detour(edge) <= limit);
        let is_top = summit.is_top && !self.paths.as_ref().is_some_and(is_unseen);
        if is_top {
            smooth.mark(&mut self.graph, 1e-6);
        }
        self.prune_if_worthwhile();
        // Without costs, prices have no scale of their own, and cooling is the quickest way to stretch them.
        if let Some(paths) = self.paths.as_ref().filter(|_| !self.table.counts_costs && !summit.is_top) {
            let room = -paths.bound as f64 / self.guess.temperature / self.table.len() as f64;
            let factor = match room {
                ..0.5 => 0.5,
                3.0.. => 2.0,
                _ => 1.0,
            };
            self.guess.temperature = (factor * self.guess.temperature).max(COLDEST);
        }
        is_top
    }

    /// Climbs and cools until better prices could close no more than `share` of the gap.
    pub(super) fn raise(&mut self, share: f64, most_climbs: usize) {
        for _ in 0..most_climbs {
            if self.is_closed() || self.paths.is_none() || self.control.must_stop() {
                return;
            }
            if self.climb() {
                let room = self.most as f64 - self.bound as f64;
                if self.ceiling - self.bound as f64 <= share * room || !self.table.counts_costs {
                    return;
                }
                self.guess.temperature = (self.guess.temperature / 3.0).max(COLDEST);
            }
        }
    }
}
