//! One piece of the search, and what it leaves to do.

use std::sync::Arc;

use super::{branch, branch::Division};
use crate::{
    numbers::to_float,
    one_change::total::{
        bound::{across::Choice, node::Node},
        core::{
            budget::{Budget, Exhausted},
            by_weight::ByWeight,
            exhaustive, widening,
            widening::Ending,
        },
        split::Best,
        tuning::Tuning,
    },
    run::control::Control,
};

/// The work that a search may take before the node is divided instead.
const BASE_WORK: usize = 150_000;

pub(crate) enum Task {
    /// `effort` multiplies the search's budget; `radius` is where an earlier search of this node ended.
    Search {
        node: Box<Node>,
        effort: f64,
        radius: Option<f64>,
    },
    Choose(Box<Choice>),
    /// `bytes` is this candidate's share of the choice.
    Across {
        choice: Arc<Choice>,
        index: usize,
        bytes: usize,
    },
}

/// The argument by which a task is done with.
#[derive(Clone, Copy, Debug)]
enum Closure {
    /// Its bound reaches the best cost.
    Bound,
    /// Its limits hold no split.
    NoSplitLeft,
    /// Every split with little enough excess was searched.
    CoreSearched,
    AllTried,
    Divided,
    /// It leaves a task for each kind that may still run across the date, and one for none.
    AcrossChosen,
    /// It is left as it is, or with some kinds fixed.
    Deferred,
}

/// What a task works with.
pub(crate) struct Worker<'a> {
    pub(crate) best: Best,
    pub(crate) left: Vec<Task>,
    bytes: usize,
    tuning: Tuning,
    control: &'a Control<'a>,
}

impl Task {
    pub(crate) fn search(node: Node, effort: f64) -> Self {
        Self::Search { node: Box::new(node), effort, radius: None }
    }

    pub(crate) fn bound(&self) -> i128 {
        match self {
            Self::Search { node, .. } => node.bound,
            Self::Choose(choice) => choice.bound(),
            Self::Across { choice, index, .. } => choice.bound_of(*index),
        }
    }

    pub(crate) fn kinds(&self) -> usize {
        match self {
            Self::Search { node, .. } => node.problem.len(),
            Self::Choose(choice) => choice.node.problem.len(),
            Self::Across { choice, .. } => choice.node.problem.len(),
        }
    }

    pub(crate) fn bytes(&self) -> usize {
        match self {
            Self::Search { node, .. } => node.bytes(),
            Self::Choose(choice) => choice.node.bytes(),
            Self::Across { bytes, .. } => bytes + 2 * size_of::<Self>(),
        }
    }
}

impl<'a> Worker<'a> {
    /// One of so many workers. They share three quarters of the memory; the rest is for the open tasks.
    pub(crate) fn new(best: Best, workers: usize, tuning: Tuning, control: &'a Control<'a>) -> Self {
        Self { best, left: Vec::new(), bytes: control.memory_limit() / 4 * 3 / workers, tuning, control }
    }

    /// A short search, only to find a good split.
    pub(crate) fn glance(&mut self, node: &mut Node) {
        let (mut budget, mut radius) = (self.budget(node, 0.1), widening::first_radius(node));
        widening::search(node, &mut radius, &mut self.best, &mut budget);
    }

    /// About the work of dividing the node, times `effort`.
    fn budget(&self, node: &Node, effort: f64) -> Budget<'a> {
        let fractional = node.fractional().count();
        // Dense algebra takes the square of the fractional kinds, until the sparse method takes over.
        let work = BASE_WORK + 60 * node.problem.len() + 20 * fractional * fractional.min(100);
        Budget::new((work as f64 * effort * self.tuning.effort) as u64, self.bytes, self.tuning, self.control)
    }

    /// Every task ends here. What it leaves, with the best split, must account for all the splits that it held.
    pub(crate) fn run(&mut self, task: Task) {
        #[cfg(test)]
        let held = crate::one_change::total::known::is_held_by(&task);
        let _closure = self.close(task);
        #[cfg(test)]
        assert!(
            !held || crate::one_change::total::known::survives(self.best.cost, &self.left),
            "{_closure:?} excluded the known optimum"
        );
    }

    fn close(&mut self, task: Task) -> Closure {
        if task.bound() >= self.best.cost {
            return Closure::Bound;
        }
        if self.control.must_stop() {
            return self.defer(task);
        }
        match task {
            Task::Search { node, effort, radius } => self.search(*node, effort, radius),
            Task::Choose(choice) => self.choose(*choice),
            Task::Across { choice, index, .. } => match choice.open(index, self.best.cost, self.control) {
                Some(node) => self.search(node, 1.0, None),
                None => Closure::NoSplitLeft,
            },
        }
    }

    fn defer(&mut self, task: Task) -> Closure {
        self.left.push(task);
        Closure::Deferred
    }

    /// Searches the node, and divides it if that takes more work than a division would.
    fn search(&mut self, mut node: Node, effort: f64, radius: Option<f64>) -> Closure {
        let mut budget = self.budget(&node, effort);
        let mut radius = radius.unwrap_or_else(|| widening::first_radius(&node));
        let ending = widening::search(&mut node, &mut radius, &mut self.best, &mut budget);
        let best = self.best.cost;
        if ending == Ending::Closed {
            return Closure::CoreSearched;
        }
        if self.control.must_stop() {
            return self.defer(Task::search(node, effort));
        }
        let kept = node.certificate.core(&node.problem, node.certificate.room(best));
        if kept.len() < node.problem.len() {
            node = node.subset(&kept);
            match node.problem.tighten(node.limits) {
                Some(limits) if limits == node.limits => {}
                limits => match limits.and_then(|limits| node.child(node.problem.clone(), limits, self.control)) {
                    Some(tighter) if tighter.bound < best => node = tighter,
                    Some(_) => return Closure::Bound,
                    None => return Closure::NoSplitLeft,
                },
            }
        }
        let tried_all = if node.problem.split_count() <= self.tuning.few_splits {
            Some(exhaustive::search(&node, &mut self.best, self.control))
        } else {
            let table = ByWeight::new(&node, self.tuning.few_cells * effort, self.bytes, self.control);
            table.map(|table| table.search(node.limits.overrun, &mut self.best, self.control))
        };
        match tried_all {
            Some(Some(())) => return Closure::AllTried,
            Some(None) => return self.defer(Task::search(node, effort)),
            None => {}
        }
        // A poor best split must not make every gain look small.
        let room = node.certificate.room(best);
        let in_reach = if budget.allowed > 0 { room.min(4.0 * radius) } else { room };
        let is_loose = 5.0 * node.undercharge(node.relaxed_sums()[0]) > room.min(30.0 * in_reach);
        let Some(division) = branch::divide(&node, is_loose, best, self.control) else {
            node.offer_centre(&mut self.best, self.control);
            return Closure::AllTried;
        };
        // Where bounds barely move, dividing doubles the work that meeting in the middle would only add to.
        let [least, most] = division.gains.map(|gain| (gain / in_reach).min(1.0));
        if most < 0.25 / effort.sqrt() && ending == Ending::Exhausted(Exhausted::Work) && budget.allowed > 0 {
            self.defer(Task::Search { node: Box::new(node), effort: effort * 4.0, radius: Some(radius) })
        } else {
            let effort = effort * (1.0 + (1.0 - least) * (1.0 - most));
            self.left.extend(division.parts.into_iter().map(|part| Task::search(part, effort)));
            Closure::Divided
        }
    }

    /// Divides the range of W, or the tally, once for all candidates, if each of them would otherwise have to.
    fn divide_choice(&self, choice: &Choice, undercharge: f64, is_stalled: bool) -> Option<Vec<Node>> {
        let (node, gap) = (&choice.node, to_float(self.best.cost - choice.bound()));
        let division = |halves| Division::new(node, halves, i128::MAX >> 1);
        let divide = |cut: i64| division(branch::by_late_weight(node, cut, self.control));
        if 4.0 * undercharge > gap && branch::weight_cut(node, true).is_some() {
            return Some(divide(branch::cut_below(node, undercharge)).parts);
        }
        if !is_stalled {
            return None;
        }
        let by_tally = branch::by_tally(node, self.control).map(division);
        let mut divisions = by_tally.into_iter().chain(branch::weight_cut(node, false).into_iter().map(divide));
        // Every candidate shares in the gain.
        let worth = 5.0 + 0.5 * choice.candidates(self.best.cost).count() as f64;
        let pays = |division: &Division| self.tuning.divides_choices_at_once || worth * division.gains[0] > gap;
        divisions.find(pays).map(|division| division.parts)
    }

    /// Rules out as many candidates as a few solves can, and leaves the rest as tasks of their own.
    fn choose(&mut self, mut choice: Choice) -> Closure {
        choice.node.offer_centre(&mut self.best, self.control);
        let mut remaining = usize::MAX;
        for round in 0.. {
            let Some(index) = choice.likeliest(self.best.cost) else { break };
            if self.control.must_stop() {
                return self.defer(Task::Choose(Box::new(choice)));
            }
            match choice.open(index, self.best.cost, self.control) {
                // Searching the first finds a good split. The others can wait for their turn.
                Some(node) if round == 0 => _ = self.search(node, 1.0, None),
                node => self.left.extend(node.map(|node| Task::search(node, 1.0))),
            }
            let (best, count) = (self.best.cost, choice.candidates(self.best.cost).count());
            if count <= self.tuning.few_candidates {
                choice.dismiss(index);
                break;
            }
            let index = choice.shrink(index, best);
            let undercharge = choice.bound_beside(index, self.control);
            choice.dismiss(index);
            let count = choice.candidates(best).count();
            if count <= self.tuning.few_candidates {
                break;
            }
            let is_stalled = self.tuning.divides_choices_at_once || round > 1 && count + 3 + count / 32 > remaining;
            if let Some(parts) = self.divide_choice(&choice, undercharge, is_stalled) {
                self.left.extend(parts.into_iter().map(|part| Task::Choose(Box::new(choice.part(part)))));
                return Closure::Divided;
            }
            if is_stalled {
                break;
            }
            remaining = count;
        }
        self.left.push(Task::search(choice.none_across(), 1.0));
        let bytes = choice.node.bytes() / choice.candidates(self.best.cost).count().max(1);
        let choice = Arc::new(choice);
        self.left.extend(choice.candidates(self.best.cost).map(|index| Task::Across {
            choice: choice.clone(),
            index,
            bytes,
        }));
        Closure::AcrossChosen
    }
}
