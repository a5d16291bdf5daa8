//! Chooses the job that runs across the date, when some jobs get slower.
//!
//! An early job must then really start before the date, and the last may break the ratio order. So either no job runs
//! across, or one copy of some type s does, and costs `Q_early(x) + Q_late(y - e_s) + W·max(D, A + before_s)`.
//! One certificate of the problem with no job across bounds every s. By the convexity of `Q_late`, choosing s adds at
//! least this to that certificate's L, on top of the terms `g_j (x_j - x*_j)`:
//!
//! ```text
//! λ·before_s - ∂Q_late/∂y_s (ȳ) + max(0, -g_s) + min(0, least_late - λ) × useful_overrun(s)
//! ```

use super::{
    node::Node,
    problem::{Limits, pick, useful_overrun},
};
use crate::{
    chain::{Chain, to_float},
    control::Control,
};

/// A node with no overrun that also stands for its splits with a job across the date.
pub(super) struct Choice {
    pub(super) node: Node,
    /// The least that choosing each type adds to L.
    extra: Vec<f64>,
    /// No schedule of this choice costs less, unless it is no better than the best known.
    pub(super) bound: i128,
}

impl Choice {
    /// `floor` is a bound that is already known.
    pub(super) fn new(mut node: Node, floor: i128) -> Self {
        let (problem, certificate) = (&node.problem, &node.certificate);
        let (price, mut extra) = (certificate.prices[0], vec![f64::INFINITY; problem.len()]);
        let least_late = node.limits.least_late as f64;
        let fraction = |at: usize| i128::from(certificate.fraction[at]);
        Chain::Late.curvature(&problem.lineup, fraction, |at, size, bend| {
            let overrun = useful_overrun(size) as f64;
            if overrun > 0.0 {
                let doubled = (problem.late_slope[at] << certificate.places) - 2 * bend;
                let late = to_float(doubled) / (2u64 << certificate.places) as f64;
                let paid = price * size.before as f64 + (-certificate.reduced[at]).max(0.0);
                let rounding = 8.0 * f64::EPSILON * (paid + late.abs() + (least_late + price) * overrun);
                extra[at] = paid - late + (least_late - price).min(0.0) * overrun - rounding;
            }
        });
        let bound = certificate.bound_with(extra.iter().copied().fold(0.0, f64::min)).max(floor);
        // A parent's bound for splits with no job across says nothing about those with one.
        node.bound = certificate.bound().max(floor);
        Self { node, extra, bound }
    }

    /// The types that may run across the date in a schedule cheaper than `best`.
    pub(super) fn candidates(&self, best: i128) -> impl Iterator<Item = usize> {
        let room = self.node.certificate.room(best);
        (0..self.extra.len()).filter(move |&index| self.extra[index] <= room)
    }

    pub(super) fn likeliest(&self, best: i128) -> Option<usize> {
        self.candidates(best).min_by(|&left, &right| self.extra[left].total_cmp(&self.extra[right]))
    }

    pub(super) fn bound_of(&self, index: usize) -> i128 {
        self.node.certificate.bound_with(self.extra[index]).max(self.bound)
    }

    /// The excess that is left for the other types once this much has been added to L.
    pub(super) fn room_after(&self, index: Option<usize>, best: i128) -> f64 {
        let (room, extra) = (self.node.certificate.room(best), index.map_or(0.0, |index| self.extra[index]));
        room - extra + f64::EPSILON * (room.abs() + extra.abs())
    }

    /// The same choice without the types that are settled whichever job runs across.
    pub(super) fn shrunk(&self, best: i128) -> Self {
        let Node { problem, certificate, .. } = &self.node;
        let excess = self.room_after(self.likeliest(best), best).max(self.room_after(None, best));
        let room = certificate.room(best);
        let is_open = |index: usize| self.extra[index] <= room || !certificate.settles(problem, index, excess);
        let kept: Vec<u32> = (0..problem.len() as u32).filter(|&index| is_open(index as usize)).collect();
        Self { node: self.node.subset(&kept), extra: pick(&self.extra, &kept), bound: self.bound }
    }

    /// The node in which this type runs across the date.
    pub(super) fn open(&self, index: usize, best: i128, control: &Control) -> Option<Node> {
        let mut kept = self.node.certificate.core(&self.node.problem, self.room_after(Some(index), best));
        let place = kept.binary_search(&(index as u32)).unwrap_or_else(|place| {
            kept.insert(place, index as u32);
            place
        });
        let Node { mut problem, certificate, limits, .. } = self.node.subset(&kept);
        problem.put_across(place);
        let limits = Limits { overrun: useful_overrun(&problem.lineup.sizes[place]), ..limits };
        let node = Node::open(problem, limits, Some(certificate.point()), control)?;
        Some(Node { bound: node.bound.max(self.bound_of(index)), ..node })
    }

    /// The node in which no job runs across the date.
    pub(super) fn none_across(&self) -> Node {
        let mut node = self.node.clone();
        node.problem.late_slope = Vec::new();
        node
    }
}
