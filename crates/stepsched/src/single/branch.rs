//! Divides a node in two: by the late weight, or by the early count of one type.

use super::{node::Node, problem::Limits};
use crate::control::Control;

/// On problems up to this size, several types are tried before one is chosen.
const TRY_SEVERAL_UP_TO: usize = 400;

pub(super) struct Division {
    /// The parts that hold any split.
    pub(super) parts: Vec<Node>,
    /// The share of the node's gap that each half closes, the smaller first.
    pub(super) gains: [f64; 2],
}

impl Division {
    fn new(node: &Node, halves: [Option<Node>; 2], best: i128) -> Self {
        let floor = node.certificate.bound();
        let gain = |half: &Node| ((half.certificate.bound().min(best) - floor).max(0)) as f64 / (best - floor) as f64;
        let [one, other] = halves.each_ref().map(|half| half.as_ref().map_or(1.0, gain));
        Self { parts: halves.into_iter().flatten().collect(), gains: [one.min(other), one.max(other)] }
    }

    fn score(&self) -> f64 {
        (self.gains[0] + 0.01) * (self.gains[1] + 0.001)
    }
}

/// The division that raises the bounds most. `None` if the node holds just its centre.
pub(super) fn divide(node: &Node, best: i128, control: &Control) -> Option<Division> {
    let [overrun, late_weight] = node.relaxed_sums();
    let (undercharge, room) = (node.undercharge(overrun), node.certificate.room(best));
    let mut divisions = Vec::new();
    if node.limits.least_late < node.limits.most_late {
        let is_loose = 5.0 * undercharge > room;
        let cut = if is_loose { cut_below(node, undercharge) } else { (late_weight - 1e-6).floor() as i64 };
        let division = Division::new(node, by_late_weight(node, cut, control), best);
        if is_loose && node.problem.len() > TRY_SEVERAL_UP_TO {
            return Some(division);
        }
        divisions.push(division);
    }
    let problem = &node.problem;
    let stake = |&index: &usize| {
        let (size, offset) = (&problem.lineup.sizes[index], node.certificate.offset(index).abs());
        size.weight as f64 * (size.before + size.after) as f64 * offset.min(1.0 - offset)
    };
    let mut types: Vec<usize> = node.fractional().collect();
    types.sort_by(|left, right| stake(right).total_cmp(&stake(left)));
    types.truncate(if problem.len() <= TRY_SEVERAL_UP_TO { 3 } else { 1 });
    if types.is_empty() && divisions.is_empty() {
        types.extend(problem.range.iter().position(|[fewest, most]| fewest < most));
    }
    for index in types {
        let [fewest, most] = problem.range[index];
        let cut =
            (problem.centre.early[index] - i32::from(node.certificate.fraction[index] < 0)).clamp(fewest, most - 1);
        let halves = [[fewest, cut], [cut + 1, most]].map(|range| {
            let mut narrowed = problem.clone();
            narrowed.range[index] = range;
            node.child(narrowed, node.limits, control)
        });
        divisions.push(Division::new(node, halves, best));
    }
    divisions.into_iter().max_by(|left, right| left.score().total_cmp(&right.score()))
}

/// A late weight just far enough below the likely one that the part up to it should close at once.
///
/// Moving a weight δ costs at least about ½ρδ², where ρ is the early jobs' mean ratio.
pub(super) fn cut_below(node: &Node, undercharge: f64) -> i64 {
    let (frame, late_weight) = (node.problem.frame, node.relaxed_sums()[1]);
    let ratio = frame.date as f64 / (frame.total_weight as f64 - late_weight).max(1.0);
    let distance = (2.0 * (undercharge / ratio).sqrt()).min((late_weight - node.limits.least_late as f64) / 3.0);
    (late_weight - distance).floor() as i64
}

/// The parts with W up to `cut` and above it. The node's limits allow more than one W.
pub(super) fn by_late_weight(node: &Node, cut: i64, control: &Control) -> [Option<Node>; 2] {
    let cut = cut.clamp(node.limits.least_late, node.limits.most_late - 1);
    let open = |limits: Limits| node.child(node.problem.clone(), limits, control);
    let (lower, upper) = (Limits { most_late: cut, ..node.limits }, Limits { least_late: cut + 1, ..node.limits });
    control.join(node.problem.len() * 8, || open(lower), || open(upper)).into()
}
