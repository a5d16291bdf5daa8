//! The open tasks, least bound first. They run in batches whose size and merging do not depend on the threads.

use std::collections::BTreeMap;

use super::task::{Task, Worker};
use crate::{
    one_change::total::{split::Best, tuning::Tuning},
    run::control::Control,
};

const LARGEST_BATCH: usize = 16;

#[derive(Default)]
pub(crate) struct Queue {
    /// By bound, and then newest first.
    tasks: BTreeMap<(i128, i64), Task>,
    pushed: i64,
    done: usize,
    bytes: usize,
}

impl Queue {
    pub(crate) fn push(&mut self, task: Task) {
        self.pushed += 1;
        self.bytes += task.bytes();
        self.tasks.insert((task.bound(), -self.pushed), task);
    }

    /// No schedule costs less.
    pub(crate) fn bound(&self, best: i128) -> i128 {
        self.tasks.first_key_value().map_or(best, |(key, _)| key.0.min(best))
    }

    /// Runs the next batch. `allowance` is the memory for the whole job list, which the limit does not count.
    pub(crate) fn step(&mut self, best: &mut Best, allowance: usize, tuning: Tuning, control: &Control) {
        // Early tasks improve the best split most, so batches start small.
        let size = (1 + self.done / 3).min(LARGEST_BATCH);
        let batch: Vec<Task> = std::iter::from_fn(|| self.tasks.pop_first()).take(size).map(|(_, task)| task).collect();
        self.bytes -= batch.iter().map(Task::bytes).sum::<usize>();
        self.done += batch.len();
        let workers = batch.len().max(1);
        let run = |task: Task| {
            let mut worker = Worker::new(best.clone(), workers, tuning, control);
            worker.run(task);
            (worker.best, worker.left)
        };
        for (found, left) in control.threads().map(self.done * 2000 + allowance / 100, batch, run) {
            if found.cost < best.cost {
                *best = found;
            }
            left.into_iter().for_each(|task| self.push(task));
        }
        self.bytes -= self.tasks.split_off(&(best.cost, i64::MIN)).values().map(Task::bytes).sum::<usize>();
        if self.bytes.saturating_sub(allowance) > control.memory_limit() / 4 {
            control.run_out_of_memory();
        }
    }
}
