//! A node of the search: a problem within limits, centred on its relaxation's answer, with that answer's certificate.

use super::{
    certificate::Certificate,
    split_cost::{Limits, Problem},
};
use crate::{
    one_change::{relax, relax::Point, total::split::Best},
    run::control::Control,
};

#[derive(Clone, Debug)]
pub(crate) struct Node {
    pub(crate) problem: Problem,
    pub(crate) limits: Limits,
    pub(crate) certificate: Certificate,
    /// No split of this node costs less, unless it is no better than the best known.
    pub(crate) bound: i128,
}

impl Node {
    /// Solves the relaxation. `None` if no split is within the limits.
    pub(crate) fn open(problem: Problem, limits: Limits, start: Option<Point>, control: &Control) -> Option<Self> {
        let limits = problem.tighten(limits)?;
        Some(Self::open_within(problem, limits, start, control))
    }

    /// Solves the relaxation with the limits just as given.
    pub(crate) fn open_within(problem: Problem, limits: Limits, start: Option<Point>, control: &Control) -> Self {
        let point = relax::minimise(&problem.relaxation(limits), start, control);
        Self::certified(problem, limits, point, control)
    }

    /// Centres the problem on the point, and takes the bound that it gives.
    pub(crate) fn certified(mut problem: Problem, limits: Limits, mut point: Point, control: &Control) -> Self {
        let moves = round(&problem, &mut point);
        if moves.iter().any(|&moved| moved != 0) {
            problem.move_centre(&moves, control);
        }
        let certificate = Certificate::new(&problem, limits, &point, control);
        Self { bound: certificate.bound(), problem, limits, certificate }
    }

    /// Opens a part of this node.
    pub(crate) fn child(&self, problem: Problem, limits: Limits, control: &Control) -> Option<Self> {
        let [_, late_weight] = self.relaxed_sums();
        // Far from the old answer, sampling afresh is quicker than walking there.
        let shift = (limits.least_late as f64 - late_weight).max(late_weight - limits.most_late as f64);
        let heaviest = || problem.lineup.sizes.iter().map(|size| size.weight).max().unwrap_or(1) as f64;
        let start = (shift < 1.0 || shift < 20.0 * heaviest()).then(|| self.certificate.point());
        let child = Self::open(problem, limits, start, control)?;
        Some(Self { bound: child.bound.max(self.bound), ..child })
    }

    /// The same node with only the kinds of `kept`, which includes its core.
    pub(crate) fn subset(&self, kept: &[u32]) -> Self {
        Self { problem: self.problem.subset(kept), certificate: self.certificate.subset(kept), ..*self }
    }

    /// Offers a split next to the relaxed answer.
    pub(crate) fn offer_centre(&self, best: &mut Best, control: &Control) {
        let problem = &self.problem;
        if problem.overrun() <= self.limits.overrun {
            return best.offer(problem.cost(), || problem.centre.clone());
        }
        // The relaxed answer keeps to the overrun, and so does the split that rounds enough of it down.
        let mut too_long = problem.overrun() - self.limits.overrun;
        let mut rounded_up: Vec<u32> =
            self.fractional().filter(|&at| self.certificate.fraction[at] < 0).map(|at| at as u32).collect();
        // The last kinds give up the most length for their weight.
        let enough = rounded_up.iter().rposition(|&at| {
            too_long -= problem.lineup.sizes[at as usize].before;
            too_long <= 0
        });
        rounded_up.drain(..enough.unwrap_or(0));
        let mut lower = problem.subset(&rounded_up);
        lower.move_centre(&vec![-1; rounded_up.len()], control);
        if lower.overrun() <= self.limits.overrun {
            best.offer(lower.cost(), || lower.centre);
        }
    }

    pub(crate) fn fractional(&self) -> impl Iterator<Item = usize> {
        (0..self.problem.len()).filter(|&index| self.certificate.fraction[index] != 0)
    }

    /// A - D and W at the relaxation's answer.
    pub(crate) fn relaxed_sums(&self) -> [f64; 2] {
        let centre = [self.problem.overrun() as f64, self.problem.late_weight as f64];
        self.fractional().fold(centre, |[overrun, late_weight], index| {
            let (size, offset) = (&self.problem.lineup.sizes[index], self.certificate.offset(index));
            [overrun + size.before as f64 * offset, late_weight - size.weight as f64 * offset]
        })
    }

    /// About how much the bound loses by charging this overrun at the least W instead of the likely one.
    pub(crate) fn undercharge(&self, overrun: f64) -> f64 {
        overrun.max(0.0) * (self.relaxed_sums()[1] - self.limits.least_late as f64).max(0.0)
    }

    pub(crate) fn bytes(&self) -> usize {
        600 + 128 * self.problem.len()
    }
}

/// Splits the point into whole moves, which it returns, and fractions, which it leaves.
fn round(problem: &Problem, point: &mut Point) -> Vec<i32> {
    // Carrying the rounded weight along keeps the split near the point even if many kinds are fractional.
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
