//! A node of the search: a problem within limits, centred on its relaxation's answer, with that answer's certificate.

use super::{
    budget::{Budget, Exhausted},
    certificate::Certificate,
    paths::Paths,
    problem::{Limits, Problem},
    split::Best,
    states,
};
use crate::{
    control::Control,
    relax::{self, Point},
};

#[derive(Clone, Debug)]
pub(super) struct Node {
    pub(super) problem: Problem,
    pub(super) limits: Limits,
    pub(super) certificate: Certificate,
    /// No split of this node costs less, unless it is no better than the best known.
    pub(super) bound: i128,
}

impl Node {
    /// Solves the relaxation. `None` if no split is within the limits.
    pub(super) fn open(mut problem: Problem, limits: Limits, start: Option<Point>, control: &Control) -> Option<Self> {
        let limits = problem.tighten(limits)?;
        let mut point = relax::minimise(&problem.relaxation(limits), start, control);
        let moves = round(&problem, &mut point);
        if moves.iter().any(|&moved| moved != 0) {
            problem.move_centre(&moves);
        }
        let certificate = Certificate::new(&problem, limits, &point);
        Some(Self { bound: certificate.bound(), problem, limits, certificate })
    }

    /// Opens a part of this node.
    pub(super) fn child(&self, problem: Problem, limits: Limits, control: &Control) -> Option<Self> {
        let [_, late_weight] = self.relaxed_sums();
        // Far from the old answer, sampling afresh is quicker than walking there.
        let shift = (limits.least_late as f64 - late_weight).max(late_weight - limits.most_late as f64);
        let heaviest = || problem.lineup.sizes.iter().map(|size| size.weight).max().unwrap_or(1) as f64;
        let start = (shift < 1.0 || shift < 20.0 * heaviest()).then(|| self.certificate.point());
        let child = Self::open(problem, limits, start, control)?;
        Some(Self { bound: child.bound.max(self.bound), ..child })
    }

    /// The same node with only the types of `kept`, which includes its core.
    pub(super) fn subset(&self, kept: &[u32]) -> Self {
        Self { problem: self.problem.subset(kept), certificate: self.certificate.subset(kept), ..*self }
    }

    pub(super) fn offer_centre(&self, best: &mut Best) {
        if self.problem.overrun() <= self.limits.overrun {
            best.offer(self.problem.cost(), || self.problem.centre.clone());
        }
    }

    pub(super) fn fractional(&self) -> impl Iterator<Item = usize> {
        (0..self.problem.len()).filter(|&index| self.certificate.fraction[index] != 0)
    }

    /// A - D and W at the relaxation's answer.
    pub(super) fn relaxed_sums(&self) -> [f64; 2] {
        let centre = [self.problem.overrun() as f64, self.problem.late_weight as f64];
        self.fractional().fold(centre, |[overrun, late_weight], index| {
            let (size, offset) = (&self.problem.lineup.sizes[index], self.certificate.offset(index));
            [overrun + size.before as f64 * offset, late_weight - size.weight as f64 * offset]
        })
    }

    /// About how much the bound loses by charging this overrun at the least W instead of the likely one.
    pub(super) fn undercharge(&self, overrun: f64) -> f64 {
        overrun.max(0.0) * (self.relaxed_sums()[1] - self.limits.least_late as f64).max(0.0)
    }

    pub(super) fn bytes(&self) -> usize {
        600 + 128 * self.problem.len()
    }

    /// Searches the splits near the relaxation's answer, in ever wider circles, until the node is closed.
    ///
    /// A narrow circle is cheap, and its good splits shrink the room that the last circle must cover. `excess` is the
    /// radius to begin with, and is left where the search ended.
    pub(super) fn search(&mut self, excess: &mut f64, best: &mut Best, budget: &mut Budget) -> Result<(), Exhausted> {
        let undercharge = self.undercharge(self.relaxed_sums()[0]);
        let mut previous = (0.0, 0.0);
        let mut shortlist: Option<(f64, Self)> = None;
        while self.bound < best.cost {
            let room = self.certificate.room(best.cost);
            let is_last = *excess * 1.2 >= room;
            let radius = if is_last { room } else { *excess };
            // Scanning a long list for every circle would cost more than the circles.
            if self.problem.len() > budget.tuning.shortlist_from
                && shortlist.as_ref().is_none_or(|(covered, _)| *covered < radius)
            {
                let covered = room.min(radius * 1000.0);
                shortlist = Some((covered, self.subset(&self.certificate.core(&self.problem, covered))));
            }
            let source = shortlist.as_ref().map_or(&*self, |(_, node)| node);
            let core = source.subset(&source.certificate.core(&source.problem, radius));
            let began = budget.spent;
            budget.spend(source.problem.len() + 20 * core.problem.len())?;
            let graph = states::build(&core.problem, &core.certificate, self.limits, radius, budget)?;
            let (edges, allowed, has_exit) = (graph.edges.len() as f64, budget.allowed, !graph.exits.is_empty());
            if !is_last {
                budget.allowed = allowed.min(budget.spent + 4 * (budget.spent - began) + 2000);
            }
            let mut paths = Paths::new(&core.problem, self.limits, &graph);
            let outcome = paths.search(graph, self.certificate.prices[0], best, budget);
            budget.allowed = allowed;
            let covers_room = radius >= self.certificate.room(best.cost);
            let outside = if covers_room { best.cost } else { self.certificate.bound_with(radius) };
            self.bound = self.bound.max(paths.bound.min(outside).min(best.cost));
            if is_last {
                return outcome;
            }
            if has_exit
                && edges > 500.0
                && self.bound < best.cost
                && 3.0 * undercharge > self.certificate.room(best.cost)
            {
                return Err(Exhausted::Work);
            }
            // Aim to treble the graph each time.
            let power = (edges / previous.1).ln() / (radius / previous.0).ln();
            *excess = radius * if edges > 100.0 && power > 0.8 { 3f64.powf(1.0 / power).max(1.15) } else { 4.0 };
            previous = (radius, edges);
        }
        Ok(())
    }

    /// A radius at which the search has something to find.
    pub(super) fn first_radius(&self) -> f64 {
        let sizes = &self.problem.lineup.sizes;
        let scale = |index: usize| sizes[index].weight as f64 * (sizes[index].before + sizes[index].after) as f64;
        self.fractional().map(scale).reduce(f64::min).map_or(1.0, |least| (least / 4.0).max(1.0))
    }
}

/// Splits the point into whole moves, which it returns, and fractions, which it leaves.
fn round(problem: &Problem, point: &mut Point) -> Vec<i32> {
    // Carrying the rounded weight along keeps the split near the point even if many types are fractional.
    let mut carried = 0.0;
    let rounded = |(index, moved): (usize, &mut f64)| {
        let [least, most] = problem.range[index].map(|end| end - problem.centre.early[index]);
        let mut whole = (*moved as i32).clamp(least, most);
        if f64::from(whole) != *moved {
            *moved = moved.max(least.into()).min(most.into());
            let weight = problem.lineup.sizes[index].weight as f64;
            let snapped = if (*moved - moved.round()).abs() < 1e-9 { moved.round() } else { *moved };
            whole = (snapped + carried / weight).round().clamp(snapped.floor(), snapped.ceil()) as i32;
            carried += weight * (snapped - f64::from(whole));
            *moved = snapped;
        }
        *moved -= f64::from(whole);
        whole
    };
    point.moves.iter_mut().enumerate().map(rounded).collect()
}
