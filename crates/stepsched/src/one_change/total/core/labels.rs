//! The cheapest path to one exit, its overrun included: labels grow from both ends and meet in the middle.
//!
//! Choosing moves that fill the time up to the date is a subset sum. Meeting in the middle covers N² paths with 2N
//! labels, so even a narrow beam soon finds a near-exact fill.

use std::{collections::VecDeque, ops::Range};

use super::{
    budget::{Budget, Exhausted},
    graph::{Graph, UNREACHED},
};

/// Minimise the edges' cost + `overrun_price`·max(0, z), where z = `centre_overrun` + their length.
#[derive(Clone, Copy)]
pub(crate) struct Goal {
    /// The price on length at which bounds are taken. Not negative.
    pub(crate) price: i128,
    pub(crate) overrun_price: i128,
    pub(crate) centre_overrun: i64,
    pub(crate) most_overrun: i64,
    /// Dearer paths are of no interest.
    pub(crate) most_cost: i128,
}

pub(crate) struct Answer {
    /// The cost, and the length of the edge taken in each layer.
    pub(crate) cheapest: Option<(i128, Vec<i64>)>,
    /// No path that the beam dropped costs less.
    pub(crate) least_dropped: i128,
}

/// What the rest of a path can be, from one state.
#[derive(Clone, Copy)]
struct Outlook {
    /// The least priced cost.
    cost: i128,
    /// The least and the most length.
    reach: [i64; 2],
    /// The same among the paths of least priced cost.
    free_reach: [i64; 2],
}

#[derive(Clone, Copy)]
struct Label {
    cost: i128,
    bound: i128,
    length: i64,
    state: u32,
    /// Its place in [`Half::trail`]. While a layer grows: its parent's place, and `edge` leads from there.
    trail: u32,
    edge: u32,
}

/// The labels that grow from one end.
struct Half {
    /// The end of an edge that labels leave from: 0 going forward, 1 going back.
    tail: usize,
    outlooks: Vec<Outlook>,
    /// For each state, the least cost of the rest at each of [`Labelling::other_prices`].
    at_other_prices: Vec<i128>,
    /// By state and rising length. Within a state, cost falls.
    front: Vec<Label>,
    /// Where each state's labels are in `front`.
    spans: Vec<Range<u32>>,
    /// The parent and the last edge of every label ever kept.
    trail: Vec<(u32, u32)>,
}

impl Half {
    fn new(graph: &Graph, price: i128, other_prices: &[i128], tail: usize) -> Self {
        let ends = [0, graph.exits[0].state];
        let unreached = Outlook { cost: UNREACHED, reach: [i64::MAX, i64::MIN], free_reach: [0; 2] };
        let mut outlooks = vec![unreached; graph.states];
        outlooks[ends[1 - tail]] = Outlook { cost: 0, reach: [0; 2], free_reach: [0; 2] };
        let row = |state: u32| state as usize * other_prices.len();
        let mut at_other_prices = vec![UNREACHED; row(graph.states as u32)];
        at_other_prices[row(ends[1 - tail] as u32)..][..other_prices.len()].fill(0);
        let widen = |one: [i64; 2], other: [i64; 2]| [one[0].min(other[0]), one[1].max(other[1])];
        for step in 0..graph.edges.len() {
            let edge = &graph.edges[if tail == 0 { graph.edges.len() - 1 - step } else { step }];
            for (column, &price) in other_prices.iter().enumerate() {
                let (here, beyond) = (row(edge.ends[tail]) + column, row(edge.ends[1 - tail]) + column);
                at_other_prices[here] = at_other_prices[here].min(at_other_prices[beyond] + edge.priced(price));
            }
            let beyond = outlooks[edge.ends[1 - tail] as usize];
            let here = &mut outlooks[edge.ends[tail] as usize];
            let (cost, free_reach) = (beyond.cost + edge.priced(price), beyond.free_reach.map(|it| it + edge.length));
            here.reach = widen(here.reach, beyond.reach.map(|length| length + edge.length));
            if cost < here.cost {
                (here.cost, here.free_reach) = (cost, free_reach);
            } else if cost == here.cost {
                here.free_reach = widen(here.free_reach, free_reach);
            }
        }
        let mut spans = vec![0..0; graph.states];
        spans[ends[tail]] = 0..1;
        let front = vec![Label { cost: 0, bound: 0, length: 0, state: ends[tail] as u32, trail: 0, edge: 0 }];
        Self { tail, outlooks, at_other_prices, front, spans, trail: vec![(0, 0)] }
    }

    fn at(&self, state: u32) -> &[Label] {
        let span = &self.spans[state as usize];
        &self.front[span.start as usize..span.end as usize]
    }

    fn advance_to(&mut self, mut front: Vec<Label>) -> Vec<Label> {
        for (place, label) in (0..).zip(&mut front) {
            let span = &mut self.spans[label.state as usize];
            *span = if span.end == 0 { place } else { span.start }..place + 1;
            self.trail.push((label.trail, label.edge));
            label.trail = self.trail.len() as u32 - 1;
        }
        std::mem::replace(&mut self.front, front)
    }

    /// The edges of a label's path, from the middle outward.
    fn edges(&self, label: &Label) -> impl Iterator<Item = usize> {
        let places = std::iter::successors(Some(label.trail), |&place| Some(self.trail[place as usize].0));
        places.take_while(|&place| place != 0).map(|place| self.trail[place as usize].1 as usize)
    }
}

pub(crate) struct Labelling<'a> {
    graph: &'a Graph,
    goal: Goal,
    /// A label that has strayed from an exact fill is bounded better at a price further off.
    other_prices: Vec<i128>,
    halves: [Half; 2],
}

impl<'a> Labelling<'a> {
    /// Every state of `graph` lies on a path to its one exit.
    pub(crate) fn new(graph: &'a Graph, goal: Goal, other_prices: Vec<i128>) -> Self {
        Self { graph, goal, halves: [0, 1].map(|tail| Half::new(graph, goal.price, &other_prices, tail)), other_prices }
    }

    pub(crate) fn run(mut self, beam: usize, budget: &mut Budget) -> Result<Answer, Exhausted> {
        let (mut open, mut least_dropped) = (0..self.graph.layers.len() - 1, UNREACHED);
        let (mut grown, mut side) = (Vec::new(), 0);
        while !open.is_empty() {
            let sizes = self.halves.each_ref().map(|half| half.front.len());
            side = if sizes[0] == sizes[1] { 1 - side } else { usize::from(sizes[1] < sizes[0]) };
            let Some(layer) = (if side == 0 { open.next() } else { open.next_back() }) else { break };
            self.grow(side, layer, &mut grown, budget)?;
            // Less length at no more cost is never worse.
            grown.sort_by_key(|label| (label.state, label.length));
            grown.dedup_by(|longer, kept| {
                let is_dominated = longer.state == kept.state && longer.cost >= kept.cost;
                let is_twin = (longer.state, longer.length) == (kept.state, kept.length);
                if is_twin && !is_dominated {
                    *kept = *longer;
                }
                is_dominated || is_twin
            });
            if grown.is_empty() {
                return Ok(Answer { cheapest: None, least_dropped });
            }
            if grown.len() > beam {
                least_dropped = least_dropped.min(self.narrow(side, &mut grown, beam));
            }
            grown = self.halves[side].advance_to(grown);
        }
        Ok(Answer { cheapest: self.join(), least_dropped })
    }

    /// The overrun at which the side term less its priced stand-in is least.
    fn ideal_overrun(&self) -> i64 {
        if self.goal.price > self.goal.overrun_price { self.goal.most_overrun } else { 0 }
    }

    /// No path that continues this label costs less.
    #[inline]
    fn bound(&self, half: &Half, state: u32, cost: i128, length: i64) -> i128 {
        let outlook = &half.outlooks[state as usize];
        let Goal { price, overrun_price, centre_overrun, most_overrun, .. } = self.goal;
        let so_far = centre_overrun + length;
        if so_far + outlook.reach[0] > most_overrun {
            return UNREACHED;
        }
        let overrun = self.ideal_overrun().max(so_far + outlook.reach[0]).min(so_far + outlook.reach[1]);
        let mut rest = outlook.cost + price * i128::from(so_far - overrun) + overrun_price * i128::from(overrun.max(0));
        if cost + rest <= self.goal.most_cost {
            let others = &half.at_other_prices[state as usize * self.other_prices.len()..];
            for (&price, other) in self.other_prices.iter().zip(others) {
                let side = price * i128::from(so_far) + (overrun_price - price).min(0) * i128::from(most_overrun);
                rest = rest.max(other + side);
            }
        }
        cost + rest
    }

    fn grow(&self, side: usize, layer: usize, grown: &mut Vec<Label>, budget: &mut Budget) -> Result<(), Exhausted> {
        let half = &self.halves[side];
        let held = |half: &Half| 2 * size_of_val(&half.trail[..]) + size_of_val(&half.front[..]);
        let held: usize = self.halves.iter().map(held).sum();
        grown.clear();
        for number in self.graph.layers[layer]..self.graph.layers[layer + 1] {
            let edge = &self.graph.edges[number];
            let (parents, state, before) = (half.at(edge.ends[half.tail]), edge.ends[1 - half.tail], grown.len());
            for parent in parents {
                let (cost, length) = (parent.cost + edge.cost, parent.length + edge.length);
                let bound = self.bound(half, state, cost, length);
                if bound <= self.goal.most_cost {
                    grown.push(Label { cost, bound, length, state, trail: parent.trail, edge: number as u32 });
                }
            }
            budget.spend(1 + parents.len() + (6 + self.other_prices.len() / 2) * (grown.len() - before))?;
            budget.hold(held + 2 * size_of_val(&grown[..]))?;
        }
        Ok(())
    }

    /// Keeps the labels with the best bounds. Among equals, those that stay on course for an exact fill.
    /// Returns the best bound among the rest.
    fn narrow(&self, side: usize, labels: &mut Vec<Label>, beam: usize) -> i128 {
        let wanted = self.ideal_overrun() - self.goal.centre_overrun;
        let rank = |(place, label): (usize, &Label)| {
            // Both halves aim to use the same share of their free reach, so that their aims add up.
            let [ahead, behind] =
                [side, 1 - side].map(|half| self.halves[half].outlooks[label.state as usize].free_reach);
            let share =
                (wanted - ahead[0] - behind[0]) as f64 / (ahead[1] - ahead[0] + behind[1] - behind[0]).max(1) as f64;
            let miss = label.length + ahead[0] + (share.clamp(0.0, 1.0) * (ahead[1] - ahead[0]) as f64) as i64 - wanted;
            (-label.bound >> self.graph.unit.trailing_zeros(), -miss.abs(), place)
        };
        let mut ranks: Vec<_> = labels.iter().enumerate().map(rank).collect();
        let (_, dropped, best) = ranks.select_nth_unstable(labels.len() - beam - 1);
        let mut is_kept = vec![false; labels.len()];
        best.iter().for_each(|rank| is_kept[rank.2] = true);
        let mut is_kept = is_kept.into_iter();
        labels.retain(|_| is_kept.next() == Some(true));
        -dropped.0 << self.graph.unit.trailing_zeros()
    }

    /// The cheapest pair of labels at one state.
    fn join(&self) -> Option<(i128, Vec<i64>)> {
        let (Goal { overrun_price, centre_overrun, most_overrun, .. }, [forward, backward]) = (self.goal, &self.halves);
        let (mut cheapest, mut least) = (None, self.goal.most_cost + 1);
        // Partners that overrun, by rising length, and by rising cost once the overrun is paid for.
        let mut overrunning: VecDeque<&Label> = VecDeque::new();
        let paying = |label: &Label| label.cost + overrun_price * i128::from(label.length);
        for seconds in backward.front.chunk_by(|left, right| left.state == right.state) {
            let firsts = forward.at(seconds[0].state);
            let (mut fitting, mut allowed) = (0, 0);
            overrunning.clear();
            for second in seconds.iter().rev() {
                let free = -(centre_overrun + second.length);
                fitting += firsts[fitting..].iter().take_while(|first| first.length <= free).count();
                while let Some(first) = firsts.get(allowed).filter(|first| first.length - most_overrun <= free) {
                    while overrunning.pop_back_if(|last| paying(last) >= paying(first)).is_some() {}
                    overrunning.push_back(first);
                    allowed += 1;
                }
                while overrunning.pop_front_if(|first| first.length <= free).is_some() {}
                for first in firsts[..fitting].last().into_iter().chain(overrunning.front().copied()) {
                    let cost = first.cost + second.cost + overrun_price * i128::from((first.length - free).max(0));
                    if cost < least {
                        (cheapest, least) = (Some((first, second)), cost);
                    }
                }
            }
        }
        let (first, second) = cheapest?;
        let mut edges: Vec<usize> = forward.edges(first).collect();
        edges.reverse();
        edges.extend(backward.edges(second));
        Some((least, edges.into_iter().map(|number| self.graph.edges[number].length).collect()))
    }
}
