//! Divides a node in two: by the late weight, by the number of long early jobs, or by the early count of one kind.

use std::cmp::Reverse;

use crate::{
    numbers::to_float,
    one_change::total::bound::{
        node::Node,
        split_cost::{Limits, Problem},
        tally::Tally,
    },
    run::control::Control,
};

/// On problems up to this size, several divisions are tried before one is chosen.
const TRY_SEVERAL_UP_TO: usize = 4000;
/// More fractional kinds than this show that early and late jobs interleave.
const INTERLEAVED_FROM: usize = 200;

pub(crate) struct Division {
    /// The halves that hold any split.
    pub(crate) parts: Vec<Node>,
    /// By how much the bound of each half rises toward the best cost, the smaller first.
    pub(crate) gains: [f64; 2],
}

impl Division {
    pub(crate) fn new(node: &Node, halves: [Option<Node>; 2], best: i128) -> Self {
        let reached = |half: &Option<Node>| half.as_ref().map_or(best, |half| half.certificate.bound().min(best));
        let [one, other] = halves.each_ref().map(|half| to_float(reached(half) - node.certificate.bound()).max(0.0));
        Self { parts: halves.into_iter().flatten().collect(), gains: [one.min(other), one.max(other)] }
    }

    fn score(&self) -> f64 {
        (self.gains[0] + 0.02 * self.gains[1]) * self.gains[1]
    }
}

/// The division that raises the bounds most. `None` if the node holds just its centre.
///
/// `is_loose` says that the range of W is what holds the bound down.
pub(crate) fn divide(node: &Node, is_loose: bool, best: i128, control: &Control) -> Option<Division> {
    let (problem, is_large) = (&node.problem, node.problem.len() > TRY_SEVERAL_UP_TO);
    let mut divisions = Vec::from_iter(
        weight_cut(node, is_loose).map(|cut| Division::new(node, by_late_weight(node, cut, control), best)),
    );
    let is_free = |&index: &usize| problem.range[index][0] < problem.range[index][1];
    // The other fractional kinds would make up for any one kind.
    if !divisions.is_empty() && node.fractional().count() > INTERLEAVED_FROM {
        return divisions.pop();
    }
    if !is_loose {
        divisions.extend(by_tally(node, control).map(|halves| Division::new(node, halves, best)));
    }
    let mut kinds: Vec<usize> = node.fractional().collect();
    kinds.sort_by(|&left, &right| stake(node, right).total_cmp(&stake(node, left)));
    kinds.truncate(match (is_large, is_loose) {
        (true, true) => 0,
        (false, false) => 3,
        _ => 1,
    });
    if kinds.is_empty() && (!is_large || divisions.is_empty()) {
        let firmness = |index: usize| node.certificate.reduced[index].abs();
        kinds.extend(
            (0..problem.len()).filter(is_free).min_by(|&left, &right| firmness(left).total_cmp(&firmness(right))),
        );
    }
    // One job that is far longer than the rest allows an overrun that no other could use.
    let mut longest: Vec<usize> = (0..problem.len()).filter(is_free).collect();
    let overrun_of = |index: usize| problem.frame.useful_overrun(&problem.lineup.sizes[index]);
    if let Some(tenth) = longest.len().checked_sub(1).map(|last| last.min(9)) {
        longest.select_nth_unstable_by_key(tenth, |&index| Reverse((overrun_of(index), index)));
        let top = longest[..=tenth].iter().copied().max_by_key(|&index| (overrun_of(index), index));
        let stands_out =
            |&top: &usize| overrun_of(top) == node.limits.overrun && overrun_of(top) > 2 * overrun_of(longest[tenth]);

        kinds.extend(top.filter(|top| is_loose && stands_out(top) && !kinds.contains(top)));
    }
    for index in kinds {
        let [fewest, most] = problem.range[index];
        let cut =
            (problem.centre.early[index] - i32::from(node.certificate.fraction[index] < 0)).clamp(fewest, most - 1);
        let narrow = |problem: &mut Problem, _: &mut Limits, range| problem.range[index] = range;
        divisions.push(Division::new(node, halves(node, [[fewest, cut], [cut + 1, most]], narrow, control), best));
    }
    divisions.into_iter().max_by(|left, right| left.score().total_cmp(&right.score()))
}

/// Opens a part of the node for each range, which `narrow` writes into the part's problem or limits.
fn halves<T: Send>(
    node: &Node,
    [lower, upper]: [[T; 2]; 2],
    narrow: impl Fn(&mut Problem, &mut Limits, [T; 2]) + Sync,
    control: &Control,
) -> [Option<Node>; 2] {
    let open = |range: [T; 2]| {
        let (mut problem, mut limits) = (node.problem.clone(), node.limits);
        narrow(&mut problem, &mut limits, range);
        node.child(problem, limits, control)
    };
    control.threads().join(node.problem.len() * 8, || open(lower), || open(upper)).into()
}

/// About what it costs to round a fractional kind.
fn stake(node: &Node, index: usize) -> f64 {
    let (size, offset) = (&node.problem.lineup.sizes[index], node.certificate.offset(index).abs());
    size.weight as f64 * (size.before + size.after) as f64 * offset.min(1.0 - offset)
}

/// The parts with fewer and with more long early jobs than the relaxation has, unless it has a whole number.
pub(crate) fn by_tally(node: &Node, control: &Control) -> Option<[Option<Node>; 2]> {
    let (problem, sizes) = (&node.problem, &node.problem.lineup.sizes);
    let mut tally = problem.tally;
    if tally.is_none() {
        let doubtful = node.fractional().max_by(|&left, &right| stake(node, left).total_cmp(&stake(node, right)))?;
        let copies: i64 = problem.range.iter().map(|range| i64::from(range[1])).sum();
        tally = Tally { shortest: (sizes[doubtful].before / 2).max(1), range: [-copies, copies] };
    }
    let counted = node.fractional().filter(|&index| tally.counts(&sizes[index]));
    let relaxed: f64 = counted.map(|index| node.certificate.offset(index)).sum();
    let ([fewest, most], cut) = (tally.range, relaxed.floor() as i64);
    let narrow = |problem: &mut Problem, _: &mut Limits, range| problem.tally = Tally { range, ..tally };
    ((relaxed - relaxed.round()).abs() > 1e-3 && (fewest..most).contains(&cut))
        .then(|| halves(node, [[fewest, cut], [cut + 1, most]], narrow, control))
}

/// Where to cut the range of W, if that is worth trying.
pub(crate) fn weight_cut(node: &Node, is_loose: bool) -> Option<i64> {
    let ([overrun, late_weight], Limits { least_late, most_late, .. }) = (node.relaxed_sums(), node.limits);
    // Shaving slivers off a range of huge weights could go on almost for ever.
    let sliver = 1e-3f64.max(1e-7 * late_weight);
    let (below, above) = (late_weight - least_late as f64, most_late as f64 - late_weight);
    if least_late == most_late || below <= sliver || above < -sliver || is_narrow(node) {
        None
    } else if is_loose {
        Some(cut_below(node, node.undercharge(overrun)))
    } else {
        (above > sliver).then_some((late_weight - 1e-6).floor() as i64)
    }
}

/// Whether a range of W as wide as the node's holds less than one split on average.
///
/// Where the relaxation is flat, each cut of W gains half the gap and closes nothing. Dividing on kinds ends sooner.
fn is_narrow(node: &Node) -> bool {
    let Node { problem, limits, .. } = node;
    let free = problem.lineup.sizes.iter().zip(&problem.range);
    let span: f64 = free.map(|(size, &[fewest, most])| f64::from(most - fewest) * size.weight as f64).sum();
    (limits.most_late - limits.least_late) as f64 * problem.split_count() < span
}

/// A late weight just far enough below the likely one that the part up to it should close at once.
///
/// Moving a weight δ costs at least about ½ρδ², where ρ is the early jobs' mean ratio.
pub(crate) fn cut_below(node: &Node, undercharge: f64) -> i64 {
    let (frame, late_weight) = (node.problem.frame, node.relaxed_sums()[1]);
    let ratio = frame.date as f64 / (frame.total_weight as f64 - late_weight).max(1.0);
    let width = late_weight - node.limits.least_late as f64;
    // An answer at the top of its range shows that the last such cut did not close its part.
    let is_at_top = node.limits.most_late as f64 - late_weight < 1e-3 * width;
    let distance = if is_at_top { width / 2.0 } else { (2.0 * (undercharge / ratio).sqrt()).min(width / 3.0) };
    (late_weight - distance).floor() as i64
}

/// The parts with W up to `cut` and above it. The node's limits allow more than one W.
pub(crate) fn by_late_weight(node: &Node, cut: i64, control: &Control) -> [Option<Node>; 2] {
    let Limits { least_late, most_late, .. } = node.limits;
    let cut = cut.clamp(least_late, most_late - 1);
    let narrow = |_: &mut Problem, limits: &mut Limits, range| [limits.least_late, limits.most_late] = range;
    halves(node, [[least_late, cut], [cut + 1, most_late]], narrow, control)
}
