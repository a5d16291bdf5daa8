//! Counts time from the moment S at which the first machine falls free, which the general solver proves sooner than a
//! present moment with held jobs.
//!
//! Each machine is down until it falls free, and every other moment is S earlier, or else 0. The schedules of the two
//! problems then match one to one, and their costs differ by what each job would cost if it ended at S.

use crate::{Error, Instance, MachineState, Objective, Slot, Time, Timeline};

/// The `open` jobs on that clock, and S. `None` if something is settled that starts from now on.
pub(super) fn shifted_rest(
    instance: &Instance,
    held: &[Slot],
    open: &[usize],
) -> Result<Option<(Instance, Time)>, Error> {
    let has_own_moment = |&job: &usize| instance.fixed_start(job).or(instance.job_date(job)).is_some();
    let is_settled_ahead = held.iter().any(|slot| slot.start() >= instance.now()) || open.iter().any(has_own_moment);
    if is_settled_ahead || open.is_empty() || instance.machines() > Instance::MAX_TIMELINES {
        return Ok(None);
    }
    let mut free = vec![instance.now(); instance.machines()];
    held.iter().for_each(|slot| free[slot.machine() - 1] = free[slot.machine() - 1].max(slot.end()));
    // A job of no length whose due date has passed must still end after it, so one tick of the past stays.
    let spare = u64::from(instance.objective() == Objective::Late);
    let shift = free.iter().min().map_or(0, |first| first.get().saturating_sub(spare));
    if open.iter().any(|&job| instance.deadline(job).is_some_and(|deadline| deadline.get() < shift)) {
        return Ok(None);
    }
    let earlier = |time: Time| Time::new(time.get().saturating_sub(shift));
    let timeline = |(machine, &free): (usize, &Time)| {
        let whole = instance.timeline(machine).ok_or_else(|| Error::internal("a machine has no timeline"))?;
        let busy = (free.get() > shift).then_some((Time::new(0), MachineState::Down));
        let later = whole.changes().iter().copied().filter(|change| change.0 > free);
        let changes = [(free, whole.state_at(free))].into_iter().chain(later).map(|(at, state)| (earlier(at), state));
        Timeline::new(busy.into_iter().chain(changes))
    };
    let timelines: Vec<Timeline> = (1..).zip(&free).map(timeline).collect::<Result<_, _>>()?;
    let column = |of: fn(&Instance, usize) -> Option<Time>| open.iter().map(move |&job| of(instance, job).map(earlier));
    let rest = instance.only(open)?.with_now(0)?.with_timelines(timelines)?.with_releases(column(Instance::release))?;
    let rest = rest.with_due_dates(column(Instance::due))?.with_deadlines(column(Instance::deadline))?;
    Ok(Some((rest, Time::new(shift))))
}
