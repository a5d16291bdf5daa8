//! The work on one node of the tree: raise its bound, enumerate, and divide it if that does not close it.

use std::sync::Arc;

use super::{
    bound::{
        enumerate::Enumeration,
        graph::{Cut, Graph, Prices},
        mirror::Mirror,
        pairs,
        table::Table,
        times::Times,
    },
    cuts, plans,
    pricing::{COLDEST, Guess, Pricing},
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

/// How many times the work of pricing an enumeration may take, at the root and below it.
const ENUMERATION_FOR_PRICING: [f64; 2] = [20.0, 8.0];
/// With due dates, both ways of enumerating are tried at every level that is a multiple of this.
const LEVELS_FOR_A_TURN: u32 = 4;
/// How many cuts get a trial, at the root and deep in the tree.
const CUTS_TRIED: [f64; 2] = [24.0, 10.0];
/// One node in this many makes a plan of its shares.
const NODES_FOR_A_PLAN: u64 = 8;

#[derive(Clone)]
pub(super) struct Node {
    /// The graph of its parent, and its own side of the cut. The root has neither.
    pub(super) from: Option<(Arc<Graph>, Cut, bool)>,
    pub(super) guess: Arc<Guess>,
    /// In the table's unit.
    pub(super) bound: i64,
    pub(super) depth: u32,
    /// The bound of its parent's prices alone, which tells apart nodes that share an enumeration's bound.
    pub(super) priced: i64,
}

/// How the work on a node ended.
pub(super) enum Closure {
    /// Its prices leave no room below the best cost.
    Bound,
    /// All its schedules below the best cost were enumerated.
    Enumerated,
    Divided([Node; 2]),
    /// The run must end, or memory is short. It stays open with this bound.
    Left(i64),
}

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

impl<'a> Worker<'a> {
    pub(super) fn close(&mut self, node: &Node) -> Closure {
        let (table, control) = (self.table, self.control);
        let (most, mut guess) = (table.most_below(self.cutoff), Guess::clone(&node.guess));
        let mut pricing = match &node.from {
            Some((graph, cut, is_inside)) => {
                if table.counts_costs {
                    guess.temperature = guess.temperature.max(0.5 * (most - node.bound) as f64 / table.len() as f64);
                }
                let mut pricing = Pricing::new(table, graph.half(*cut, *is_inside), guess, most, control);
                pricing.raise(0.2, 10);
                pricing
            }
            None => match self.price_root(guess) {
                Ok(pricing) => pricing,
                Err(bound) => {
                    return if bound > table.most_below(self.cutoff) { Closure::Bound } else { Closure::Left(bound) };
                }
            },
        };
        pricing.bound = pricing.bound.max(node.bound);
        let closure = self.settle(&mut pricing, node.depth);
        self.work += pricing.work;
        self.trail.append(&mut pricing.trail);
        self.trail.extend(pricing.paths.filter(|_| table.keeps_trail).map(|paths| paths.prices));
        closure
    }

    /// Builds the graph and prices it. An error holds the bound at which it ended early.
    fn price_root(&mut self, mut guess: Guess) -> Result<Pricing<'a>, i64> {
        let (table, control, most) = (self.table, self.control, self.table.most_below(self.cutoff));
        let prices = Prices::new(table, &table.may_skip, guess.prices.iter().copied());
        self.trail.extend(table.keeps_trail.then(|| prices.clone()));
        let times = Times::new(table, &prices).ok_or(0)?;
        self.work += table.bytes() as u64;
        let room = Some(most - times.bound).filter(|&room| room >= 0).ok_or(times.bound)?;
        let (graph, work) = pairs::graph(table, &times, room, self.bytes / 64, control).ok_or(times.bound)?;
        self.work += 2 * work;
        let for_a_job = room as f64 / table.len().max(1) as f64;
        guess.temperature = match self.question.counts_costs {
            true => guess.temperature.clamp(0.3 * for_a_job, for_a_job).max(COLDEST),
            false => guess.temperature.max(0.5 * for_a_job),
        };
        let mut pairs = Pricing::new(table, graph, guess, most, control);
        pairs.bound = pairs.bound.max(times.bound);
        for share in [0.5, 0.1] {
            pairs.raise(share, 20);
            self.follow_flows(&mut pairs, 1.0);
        }
        Ok(pairs)
    }

    fn offer(&mut self, plan: Plan, pricing: &mut Pricing) {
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

    fn polish(&mut self, plan: &Plan, effort: f64, pricing: &mut Pricing) {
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

    fn follow_flows(&mut self, pricing: &mut Pricing, effort: f64) {
        if !pricing.is_closed() {
            let plan = plans::of_flows(self.plant, self.table, &mut pricing.flows);
            self.polish(&plan, effort, pricing);
        }
    }

    fn settle(&mut self, pricing: &mut Pricing, depth: u32) -> Closure {
        if depth > 0 && self.seed.is_multiple_of(NODES_FOR_A_PLAN) {
            self.follow_flows(pricing, 1.0);
        }
        if pricing.is_closed() {
            return Closure::Bound;
        }
        pricing.prune();
        let any_cut = cuts::any(self.table, &pricing.graph);
        let allowance = if any_cut.is_none() {
            u64::MAX
        } else {
            (pricing.work as f64 * if depth == 0 { ENUMERATION_FOR_PRICING[0] } else { ENUMERATION_FOR_PRICING[1] })
                as u64
        };
        if self.table.shortcuts.enumerates || any_cut.is_none() {
            self.enumerate_either_way(pricing, allowance, depth);
        }
        if pricing.is_closed() {
            return Closure::Enumerated;
        }
        let candidates = cuts::candidates(self.table, &pricing.graph, &mut pricing.flows, self.plant.mean_length);
        let count = (CUTS_TRIED[0] / (1.0 + 0.5 * f64::from(depth))).max(CUTS_TRIED[1]) as usize;
        let chosen = self.experience.choose(pricing, candidates, count, self.seed, &mut self.lessons);
        let Some((cut, is_inside_likelier)) =
            chosen.or(any_cut.map(|cut| (cut, true))).filter(|_| !self.control.must_stop())
        else {
            return Closure::Left(pricing.bound);
        };
        let (graph, guess) = (Arc::new(std::mem::take(&mut pricing.graph)), Arc::new(pricing.guess.clone()));
        let half = |is_inside| Node {
            from: Some((graph.clone(), cut, is_inside)),
            guess: guess.clone(),
            bound: pricing.bound,
            depth: depth + 1,
            priced: pricing.paths.as_ref().map_or(0, |paths| paths.bound),
        };
        Closure::Divided([!is_inside_likelier, is_inside_likelier].map(half))
    }

    /// Goes the way that did better last. Now and then, the other gets a turn.
    fn enumerate_either_way(&mut self, pricing: &mut Pricing, allowance: u64, depth: u32) {
        let is_backward = self.table.shortcuts.is_backward.unwrap_or(pricing.guess.is_backward);
        let bound = self.enumerate(pricing, allowance, is_backward);
        let may_turn = self.table.shortcuts.is_backward.is_none() && self.table.has_due_dates();
        if may_turn && depth.is_multiple_of(LEVELS_FOR_A_TURN) {
            pricing.guess.is_backward ^= self.enumerate(pricing, allowance, !is_backward) > bound;
        }
    }

    /// Widens the beam for as long as the work is allowed, and returns the bound that this alone gives.
    fn enumerate(&mut self, pricing: &mut Pricing, allowance: u64, is_backward: bool) -> i64 {
        let (table, mut beam, mut spent) = (self.table, self.table.shortcuts.first_beam, 0);
        let (mut reached, bytes) = (i64::MIN, self.bytes / 2);
        let fits = |graph: &Graph, beam| {
            Enumeration::bytes(table, graph, beam).saturating_add(if is_backward { Mirror::bytes(graph) } else { 0 })
                < bytes
        };
        while !pricing.is_closed() && fits(&pricing.graph, beam) {
            let Some(paths) = &pricing.paths else { break };
            let mirror = is_backward.then(|| Mirror::new(table, &pricing.graph));
            let mirrored = mirror.as_ref().and_then(|it| Some((it, it.graph.paths(table, paths.prices.clone())?)));
            let enumeration = match &mirrored {
                Some((mirror, paths)) => Enumeration::backward(table, mirror, paths, pricing.most),
                None => Enumeration::new(table, &pricing.graph, paths, pricing.most),
            };
            spent += (pricing.graph.edges.len() * (2 + table.len() / 32)) as u64;
            reached = paths.bound;
            let plan = loop {
                let Some(finding) = fits(&pricing.graph, beam).then(|| enumeration.run(beam, self.control)).flatten()
                else {
                    break None;
                };
                (spent, pricing.bound) = (spent + finding.work, pricing.bound.max(finding.bound));
                if let Some(edges) = &finding.edges {
                    break Some(plans::of_edges(self.plant, table, &pricing.graph, edges));
                }
                // Each fourfold beam raises the bound by about as much as the last did.
                let (gap, gain) = ((pricing.most - finding.bound) as f64, (finding.bound - reached) as f64);
                let is_near = finding.work as f64 * 4f64.powf((gap / gain.max(1.0)).max(1.0)) < 10.0 * allowance as f64;
                reached = finding.bound;
                if pricing.bound > pricing.most || spent + 4 * finding.work > allowance && !is_near {
                    break None;
                }
                beam *= 4;
            };
            let Some(plan) = plan else { break };
            let before = self.cutoff;
            self.offer(plan.clone(), pricing);
            debug_assert!(self.cutoff < before, "an enumerated schedule costs what its edges say");
            if self.cutoff == before || pricing.is_closed() {
                break;
            }
            self.polish(&plan, 0.5, pricing);
            pricing.prune();
        }
        pricing.work += spent;
        reached
    }
}
