//! Grows a tree against a fixed cutoff, and writes down the prices and the cuts of each node.
//!
//! The checker prunes a plain graph by the same prices. By induction that graph holds no more than the one here, so its
//! bounds are no weaker.

use std::fmt::Write;

use super::{
    Tree,
    bound::graph::{Prices, Test},
    node::Closure,
    worker::Worker,
};
use crate::evidence::Goal;

impl Tree<'_> {
    /// The section for a tree that has not run yet. Nodes that are open after so much work become leaves as they are.
    pub(crate) fn evidence(mut self, goal: Goal, most_work: u64) -> String {
        (self.table.keeps_trail, self.table.shortcuts.finds_plans) = (true, false);
        // The checker enumerates forward, so a leaf must be quick that way.
        self.table.shortcuts.is_backward = Some(false);
        let mut open = Vec::from_iter(std::mem::take(&mut self.open).into_values());
        let Self { control, question, ref table, .. } = self;
        let cutoff = if question.counts_costs { goal.on_grid() } else { 1 };
        let jobs: String = table.jobs.iter().map(|job| format!(" {job}")).collect();
        let mut text = format!("job-prices {goal} {}{jobs}\n", table.bits);
        let write = |text: &mut String, word: &str, prices: &Prices| {
            text.push_str(word);
            prices.0[..table.len()].iter().for_each(|price| _ = write!(text, " {price}"));
            text.push('\n');
        };
        while let Some(node) = open.pop() {
            if self.work > most_work || text.len() > control.memory_limit() / 4 || control.must_stop() {
                text.push_str("leaf\n");
                continue;
            }
            let mut worker = self.worker(cutoff, control.memory_limit().saturating_sub(table.bytes()) / 2, self.done);
            let closure = worker.close(&node);
            let Worker { mut trail, lessons, work, .. } = worker;
            lessons.into_iter().for_each(|lesson| self.experience.learn(lesson));
            (self.done, self.work) = (self.done + 1, self.work + work);
            if let [first, .., last] = &trail[..]
                && node.from.is_none()
            {
                // The last prices are the best, so they keep the checker's graph small from the start.
                [last, first].into_iter().for_each(|prices| write(&mut text, "prices", prices));
                text.push_str("pairs\n");
                trail[0] = last.clone();
            }
            trail.dedup_by(|later, sooner| later.0 == sooner.0);
            trail.iter().for_each(|prices| write(&mut text, "prices", prices));
            match closure {
                Closure::Divided(mut halves) => {
                    halves.sort_by_key(|half| half.from.as_ref().map(|from| from.2));
                    _ = match halves[0].from.as_ref().map(|from| (from.1.job, from.1.test)) {
                        Some((job, Test::EndsBy(time))) => writeln!(text, "divide-end {job} {time}"),
                        Some((job, Test::RunsIn(group))) => writeln!(text, "divide-group {job} {group}"),
                        None => Ok(()),
                    };
                    open.extend(halves);
                }
                Closure::Enumerated => {
                    trail.last().into_iter().for_each(|prices| write(&mut text, "enumerate", prices));
                    text.push_str("leaf\n");
                }
                Closure::Bound | Closure::Left(_) => text.push_str("leaf\n"),
            }
        }
        text
    }
}
