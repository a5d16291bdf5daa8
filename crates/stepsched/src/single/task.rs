//! One piece of the search, and what it leaves to do.

use std::sync::Arc;

use super::{
    across::Choice,
    branch,
    budget::{Budget, Exhausted},
    node::Node,
    problem::useful_overrun,
    split::Best,
    tuning::Tuning,
};
use crate::control::Control;

/// The work that a search may take before the node is divided instead.
const BASE_WORK: usize = 150_000;

pub(super) enum Task {
    /// `effort` multiplies the search's budget; `radius` is where an earlier search of this node ended.
    Search {
        node: Box<Node>,
        effort: f64,
        radius: Option<f64>,
    },
    /// `has_tried` says whether some candidate has been searched, so that the best known split is a fair one.
    Choose {
        choice: Box<Choice>,
        has_tried: bool,
    },
    Across {
        choice: Arc<Choice>,
        index: usize,
    },
}

/// What a task works with.
pub(super) struct Worker<'a> {
    pub(super) best: Best,
    pub(super) left: Vec<Task>,
    pub(super) bytes: usize,
    pub(super) tuning: Tuning,
    pub(super) control: &'a Control<'a>,
}

impl Task {
    pub(super) fn search(node: Node, effort: f64) -> Self {
        Self::Search { node: Box::new(node), effort, radius: None }
    }

    pub(super) fn bound(&self) -> i128 {
        match self {
            Self::Search { node, .. } => node.bound,
            Self::Choose { choice, .. } => choice.bound,
            Self::Across { choice, index } => choice.bound_of(*index),
        }
    }

    pub(super) fn bytes(&self) -> usize {
        match self {
            Self::Search { node, .. } => node.bytes(),
            Self::Choose { choice, .. } => choice.node.bytes(),
            Self::Across { .. } => 2 * size_of::<Self>(),
        }
    }
}

impl<'a> Worker<'a> {
    /// About the work of dividing the node, times `effort`.
    fn budget(&self, node: &Node, effort: f64) -> Budget<'a> {
        let work = BASE_WORK + 60 * node.problem.len() + 20 * node.fractional().count().pow(2);
        Budget::new((work as f64 * effort * self.tuning.effort) as u64, self.bytes, self.tuning, self.control)
    }

    pub(super) fn run(&mut self, task: Task) {
        if task.bound() >= self.best.cost {
            return;
        }
        if self.control.must_stop() {
            return self.left.push(task);
        }
        match task {
            Task::Search { node, effort, radius } => self.search(*node, effort, radius),
            Task::Choose { choice, has_tried } => self.choose(*choice, has_tried),
            Task::Across { choice, index } => {
                if let Some(node) = choice.open(index, self.best.cost, self.control) {
                    self.search(node, 1.0, None);
                }
            }
        }
    }

    /// Searches the node, and divides it if that takes more work than a division would.
    fn search(&mut self, mut node: Node, effort: f64, radius: Option<f64>) {
        node.offer_centre(&mut self.best);
        let mut budget = self.budget(&node, effort);
        let mut radius = radius.unwrap_or_else(|| node.first_radius());
        let outcome = node.search(&mut radius, &mut self.best, &mut budget);
        let (Err(exhausted), best) = (outcome, self.best.cost) else { return };
        if node.bound >= best {
            return;
        }
        if self.control.must_stop() {
            return self.left.push(Task::search(node, effort));
        }
        let kept = node.certificate.core(&node.problem, node.certificate.room(best));
        if kept.len() < node.problem.len() {
            node = node.subset(&kept);
            match node.problem.tighten(node.limits) {
                Some(limits) if limits == node.limits => {}
                limits => match limits.and_then(|limits| node.child(node.problem.clone(), limits, self.control)) {
                    Some(tighter) if tighter.bound < best => node = tighter,
                    _ => return,
                },
            }
        }
        let Some(division) = branch::divide(&node, best, self.control) else {
            return node.offer_centre(&mut self.best);
        };
        // Where bounds barely move, dividing doubles the work that meeting in the middle would only add to.
        let [least, most] = division.gains;
        if most < 0.2 && exhausted == Exhausted::Work && budget.allowed > 0 {
            self.left.push(Task::Search { node: Box::new(node), effort: effort * 4.0, radius: Some(radius) });
        } else {
            let effort = effort * (1.0 + (1.0 - least) * (1.0 - most));
            self.left.extend(division.parts.into_iter().map(|part| Task::search(part, effort)));
        }
    }

    fn choose(&mut self, choice: Choice, has_tried: bool) {
        choice.node.offer_centre(&mut self.best);
        if !has_tried
            && let Some(mut node) =
                choice.likeliest(self.best.cost).and_then(|index| choice.open(index, self.best.cost, self.control))
        {
            // Only to find a good split: the candidate is searched in full in its turn.
            let mut budget = self.budget(&node, 1.0);
            node.offer_centre(&mut self.best);
            let _ = node.search(&mut node.first_radius(), &mut self.best, &mut budget);
        }
        let best = self.best.cost;
        let choice = choice.shrunk(best);
        let (node, likeliest) = (&choice.node, choice.likeliest(best));
        let overrun = likeliest.map_or(0, |index| useful_overrun(&node.problem.lineup.sizes[index]));
        let is_pressing = node.certificate.prices[0] > node.limits.least_late as f64;
        let undercharge = if is_pressing { node.undercharge(overrun as f64) } else { 0.0 };
        let is_loose = 4.0 * undercharge > choice.room_after(likeliest, best) && undercharge > 2.0 * overrun as f64;
        if is_loose
            && node.limits.least_late < node.limits.most_late
            && choice.candidates(best).count() > self.tuning.few_candidates
        {
            let parts = branch::by_late_weight(node, branch::cut_below(node, undercharge), self.control);
            let choose = |part| Task::Choose { choice: Box::new(Choice::new(part, choice.bound)), has_tried: false };
            return self.left.extend(parts.into_iter().flatten().map(choose));
        }
        self.left.push(Task::search(choice.none_across(), 1.0));
        let choice = Arc::new(choice);
        self.left.extend(choice.candidates(best).map(|index| Task::Across { choice: choice.clone(), index }));
    }
}
