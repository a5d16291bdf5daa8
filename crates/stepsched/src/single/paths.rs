//! Finds the cheapest split in a graph. Everything here is decided in integers.
//!
//! An exit fixes W, which leaves a shortest-path problem with one side term, `W·max(0, z)` for z = A - D. For any
//! price λ >= 0 that term is at least `λz + min(0, W - λ) × the most overrun`, so a shortest path gives a bound.
//! Each exit gets the price that makes its bound best, and then labels settle what the bound leaves open.

use super::{
    budget::{Budget, Exhausted},
    graph::{Exit, Graph, UNREACHED},
    labels::{Goal, Labelling},
    problem::{Limits, Problem},
    split::Best,
};
use crate::chain::product;

const MOST_PRICE_STEPS: usize = 14;

/// The paths to one exit, at their best price.
struct Lane {
    graph: Graph,
    price: i128,
    bound: i128,
}

pub(super) struct Paths<'a> {
    core: &'a Problem,
    limits: Limits,
    unit: i128,
    /// Splits that cost this much or more need not be found.
    cutoff: i128,
    /// No path that is still open costs less.
    pub(super) bound: i128,
}

impl<'a> Paths<'a> {
    pub(super) fn new(core: &'a Problem, limits: Limits, graph: &Graph, cutoff: i128) -> Self {
        Self { core, limits, unit: graph.unit.into(), cutoff, bound: i128::MIN }
    }

    /// Offers `best` the cheapest path under the cutoff, if the budget lasts. `price` is the relaxation's λ.
    pub(super) fn search(
        &mut self,
        mut graph: Graph,
        price: f64,
        curiosity: u64,
        best: &mut Best,
        budget: &mut Budget,
    ) -> Result<(), Exhausted> {
        let price = ((price * graph.unit as f64) as i128).min(self.highest_price());
        let (mut lanes, mut held): (Vec<Lane>, usize) = (Vec::new(), 0);
        let (mut distance, mut pruned_for) = (graph.distances(price), i128::MAX);
        // For a while, quick looks ignore the cutoff: a split beyond it may still be the best so far.
        let (curious_until, mut is_first) = (budget.spent + curiosity, true);
        loop {
            let target = if is_first || budget.spent < curious_until { best.cost } else { best.cost.min(self.cutoff) };
            let bound_of = |exit: &Exit| self.bound_at(exit.late_weight, price, distance[exit.state]);
            graph.exits.retain(|exit| bound_of(exit) < target);
            graph.exits.sort_by_cached_key(|exit| -bound_of(exit));
            let bounds = graph.exits.last().map(bound_of).into_iter().chain(lanes.iter().map(|lane| lane.bound));
            self.bound = bounds.min().unwrap_or(i128::MAX);
            let limited = |&exit: &Exit| (exit, self.limit(exit.late_weight, price, target));
            if !is_first && target < pruned_for && graph.exits.len() > 3 {
                budget.spend(2 * graph.edges.len())?;
                graph = graph.within(price, &distance, &graph.exits.iter().map(limited).collect::<Vec<_>>());
                (distance, pruned_for) = (graph.distances(price), target);
                continue;
            }
            let Some(exit) = graph.exits.pop() else { break };
            budget.spend(graph.edges.len())?;
            let part = graph.within(price, &distance, &[limited(&exit)]);
            let mut lane = self.best_price(part, price, best.cost, budget)?;
            is_first = false;
            if !self.settle(&mut lane, budget.tuning.first_beam, best, budget)? {
                held += size_of_val(&lane.graph.edges[..]);
                budget.hold(held)?;
                lanes.push(lane);
            }
        }
        drop((graph, distance));
        let mut beam = budget.tuning.first_beam;
        while !lanes.is_empty() {
            beam = beam.saturating_mul(4);
            lanes.sort_by_key(|lane| -lane.bound);
            for place in (0..lanes.len()).rev() {
                if lanes[place].bound >= self.cutoff || self.settle(&mut lanes[place], beam, best, budget)? {
                    lanes.remove(place);
                    self.bound = lanes.iter().map(|lane| lane.bound).min().unwrap_or(i128::MAX);
                }
            }
        }
        Ok(())
    }

    /// Keeps price × length far inside an `i128`.
    fn highest_price(&self) -> i128 {
        (1 << 119) / i128::from(self.core.frame.horizon.max(1))
    }

    /// The part of a split's cost that is on no edge and is no overrun.
    fn base(&self, late_weight: i64) -> i128 {
        self.core.chains + product(late_weight, self.core.frame.date)
    }

    /// What the bound adds to a path's priced cost.
    fn side(&self, late_weight: i64, price: i128) -> i128 {
        price * i128::from(self.core.overrun())
            + self.limits.least_side_cost(i128::from(late_weight) * self.unit, price)
    }

    fn bound_at(&self, late_weight: i64, price: i128, distance: i128) -> i128 {
        self.base(late_weight) - (-(distance + self.side(late_weight, price)) >> self.unit.trailing_zeros())
    }

    /// The most that a path's priced cost can be if its split costs less than `best`.
    fn limit(&self, late_weight: i64, price: i128, best: i128) -> i128 {
        (best - 1 - self.base(late_weight)) * self.unit - self.side(late_weight, price)
    }

    /// Maximises the bound, a concave function of the price, by intersecting the lines of two shortest paths.
    fn best_price(&self, graph: Graph, start: i128, best: i128, budget: &mut Budget) -> Result<Lane, Exhausted> {
        let late_weight = graph.exits[0].late_weight;
        let kink = graph.scaled(late_weight);
        let (mut price, mut found) = (start, (i128::MIN, start));
        // A rising and a falling tangent, each as its value at price 0 and its slope.
        let mut tangents: [Option<(i128, i128)>; 2] = [None; 2];
        let mut shortest = Vec::new();
        for _ in 0..MOST_PRICE_STEPS {
            budget.spend(graph.edges.len())?;
            shortest.clear();
            shortest.resize(graph.states, (UNREACHED, 0));
            shortest[0] = (0, self.core.overrun());
            for edge in &graph.edges {
                let [from, to] = edge.ends.map(|state| state as usize);
                let cost = shortest[from].0 + edge.priced(price);
                if cost < shortest[to].0 {
                    shortest[to] = (cost, shortest[from].1 + edge.length);
                }
            }
            let (distance, overrun) = shortest[graph.exits[0].state];
            let value = distance + self.side(late_weight, price);
            found = found.max((value, price));
            // Below the kink an overrun of 0 is best, above it the most, and at it anything between.
            let [least, most] = [price > kink, price >= kink].map(|past| if past { self.limits.overrun } else { 0 });
            let slope = i128::from(overrun - overrun.clamp(least, most));
            if slope == 0 || self.bound_at(late_weight, price, distance) >= best {
                break;
            }
            tangents[usize::from(slope < 0)] = Some((value - slope * price, slope));
            let next = match tangents {
                [Some(rising), Some(falling)] => (falling.0 - rising.0) / (rising.1 - falling.1),
                [Some(_), None] if price < kink => kink,
                [Some(_), None] => price.saturating_mul(4).saturating_add(self.unit),
                _ if price > kink => kink,
                _ => 0,
            };
            let next = next.clamp(0, self.highest_price());
            if std::mem::replace(&mut price, next) == next {
                break;
            }
        }
        let (value, price) = found;
        Ok(Lane { bound: self.bound_at(late_weight, price, value - self.side(late_weight, price)), graph, price })
    }

    /// Prices on both sides of the lane's, from where the longest move could just use up the lane's gap.
    fn other_prices(&self, lane: &Lane, best: i128) -> Vec<i128> {
        let longest = lane.graph.edges.iter().map(|edge| edge.length.abs()).max().unwrap_or(0);
        let nearest =
            ((best - lane.bound) * self.unit / i128::from(longest.max(1))).clamp(1, self.highest_price() >> 8);
        let distances = [1, 5, 25, 125].into_iter().flat_map(|times| [times * nearest, -times * nearest]);
        distances.map(|distance| (lane.price + distance).clamp(0, self.highest_price())).collect()
    }

    /// Searches a lane with at most `beam` labels in a layer, and returns whether it is known to hold no split that
    /// costs less than the cutoff and than the best.
    fn settle(&self, lane: &mut Lane, beam: usize, best: &mut Best, budget: &mut Budget) -> Result<bool, Exhausted> {
        if lane.bound >= best.cost {
            return Ok(true);
        }
        let (exit, price) = (lane.graph.exits[0], lane.price);
        budget.spend(5 * lane.graph.edges.len())?;
        let limit = self.limit(exit.late_weight, price, best.cost);
        lane.graph = lane.graph.within(price, &lane.graph.distances(price), &[(exit, limit)]);
        let goal = Goal {
            price,
            overrun_price: lane.graph.scaled(exit.late_weight),
            centre_overrun: self.core.overrun(),
            most_overrun: self.limits.overrun,
            most_cost: (best.cost - 1 - self.base(exit.late_weight)) * self.unit,
        };
        let other_prices =
            if beam > budget.tuning.first_beam { self.other_prices(lane, best.cost) } else { Vec::new() };
        budget.spend(other_prices.len() * lane.graph.edges.len())?;
        budget.hold(2 * size_of_val(&other_prices[..]) * lane.graph.states)?;
        let answer = Labelling::new(&lane.graph, goal, other_prices).run(beam, budget)?;
        if let Some((cost, lengths)) = answer.cheapest {
            let moves = lengths.iter().rev().zip(&self.core.lineup.sizes).map(|(length, size)| length / size.before);
            let early = self.core.centre.early.iter().zip(moves).map(|(early, moved)| early + moved as i32).collect();
            best.offer(self.base(exit.late_weight) + cost / self.unit, || self.core.centre.with_early(early));
        }
        let unexplored = (self.base(exit.late_weight) + answer.least_dropped / self.unit).min(best.cost);
        lane.bound = lane.bound.max(unexplored);
        Ok(lane.bound >= best.cost.min(self.cutoff))
    }
}
