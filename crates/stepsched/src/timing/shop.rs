//! Times orders in any model: each job takes the model's next run.

use std::{cmp::Reverse, collections::BinaryHeap};

use stepsched_model::internal::groups;

use crate::{Instance, Schedule, Slot, Time, Violation};

/// Times each machine's jobs, which come as (machine, job), machine by machine and in running order. The result can
/// still miss a deadline.
pub(crate) fn place(
    instance: &Instance,
    turns: impl IntoIterator<Item = (usize, usize)>,
) -> Result<Schedule, Violation> {
    let mut slots: Vec<Slot> = Vec::with_capacity(instance.jobs().len());
    for (machine, job) in turns {
        let free = slots.last().filter(|last| last.machine() == machine).map(Slot::end).unwrap_or_default();
        let run = instance.run_next(job, machine, free)?;
        slots.push(Slot::new(job, machine, run.start(), run.end()));
    }
    Ok(Schedule { slots })
}

/// Gives each job in turn to the machine on which it ends first. Of equal machines, that is the one that is free first.
pub(crate) fn deal(instance: &Instance, order: &[usize]) -> Result<Schedule, Violation> {
    let queue = |group: Vec<usize>| group.into_iter().map(|machine| Reverse((Time::new(0), machine))).collect();
    let mut queues: Vec<BinaryHeap<_>> = groups(instance).into_iter().map(queue).collect();
    let mut slots = Vec::with_capacity(order.len());
    for &job in order {
        let firsts = || queues.iter().enumerate().filter_map(|(group, queue)| Some((group, queue.peek()?.0)));
        let runs = firsts()
            .filter_map(|(group, (free, machine))| Some((instance.next_run(job, machine, free)?, machine, group)));
        let (run, machine, group) = match runs.min_by_key(|&(run, machine, _)| (run.end(), machine)) {
            Some(best) => best,
            None => {
                let allowed = firsts().find(|(_, (_, machine))| instance.may_run(job, *machine));
                let (group, (free, machine)) = allowed.unwrap_or((0, (Time::new(0), 1)));
                (instance.run_next(job, machine, free)?, machine, group)
            }
        };
        queues[group].pop();
        queues[group].push(Reverse((run.end(), machine)));
        slots.push(Slot::new(job, machine, run.start(), run.end()));
    }
    slots.sort_by_key(Slot::machine);
    Ok(Schedule { slots })
}
