//! Lets a node run past the date, but only as far as some job could make worthwhile.
//!
//! The relaxation is solved with no overrun first, because one huge job would otherwise drag it far from the answer.
//! With that certificate, a split in which type s is early and overruns by at most `useful_overrun(s)` costs at least
//!
//! ```text
//! L + max(0, g_s) + min(0, least_late - λ) × useful_overrun(s) - max(0, ν) × (the fall in least_late)
//! ```
//!
//! A lower cap raises `least_late`, which rules out more types in turn.

use super::{
    node::Node,
    problem::{Limits, useful_overrun},
};
use crate::control::Control;

const MOST_ROUNDS: usize = 8;

/// The limits of the whole problem, if the certificate of `root`, which has no overrun, holds for them as it is.
pub(super) fn free_limits(root: &Node) -> Option<Limits> {
    let [on_length, on_weight] = root.certificate.prices;
    let is_free = |limits: &Limits| on_length < limits.least_late as f64 * (1.0 - f64::EPSILON) && on_weight <= 0.0;
    root.problem.tighten(Limits::NONE).filter(is_free)
}

/// The node of every split that can beat `best`, where `root` has only those with no overrun.
pub(super) fn allow(root: Node, best: i128, control: &Control) -> Option<Node> {
    let Node { problem, certificate, limits: tight, .. } = root;
    let [on_length, on_weight] = certificate.prices;
    let mut limits = problem.tighten(Limits::NONE)?;
    for _ in 0..MOST_ROUNDS {
        let room = certificate.room(best);
        let gift = on_weight.max(0.0) * (tight.least_late - limits.least_late) as f64;
        let is_possible = |&(overrun, reduced): &(i64, f64)| {
            let (earned, paid) = (on_length * overrun as f64, limits.least_late as f64 * overrun as f64);
            let rounding = 8.0 * f64::EPSILON * (reduced.abs() + earned + paid + gift + room.abs());
            reduced.max(0.0) + (paid - earned).min(0.0) - gift - rounding <= room
        };
        let types = problem.lineup.sizes.iter().map(useful_overrun).zip(certificate.reduced.iter().copied());
        let overrun = types.filter(is_possible).map(|(overrun, _)| overrun).max().unwrap_or(0);
        if overrun >= limits.overrun {
            break;
        }
        limits = problem.tighten(Limits { overrun, ..limits })?;
    }
    Some(Node::open_within(problem, limits, Some(certificate.point()), control))
}
