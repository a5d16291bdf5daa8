//! Jobs that are alike in every way start in input order.

use crate::{Instance, MachineState, Schedule, Slot, Time, hashing::scramble};

/// All that the model knows of a job, but for its machines.
fn features(instance: &Instance, job: usize) -> impl Iterator<Item = u64> {
    let states = [MachineState::Before, MachineState::After].into_iter();
    let states = states.chain((0..instance.duration_columns()).map(MachineState::Column));
    let terms = [Instance::release, Instance::due, Instance::deadline, Instance::job_date, Instance::fixed_start];
    let times = states.map(move |state| instance.duration(job, state)).chain(terms.map(|term| term(instance, job)));
    times.map(|time| time.map_or(u64::MAX, Time::get)).chain([instance.jobs()[job].weight().get()])
}

pub(super) fn in_input_order(instance: &Instance, Schedule { mut slots }: Schedule) -> Schedule {
    let is_free = |&job: &usize| instance.held_slot(job).is_none();
    let mut places = vec![0; slots.len()];
    slots.iter().enumerate().for_each(|(place, slot)| places[slot.job()] = place);
    let machines = |job: usize| instance.allowed_machines(job).unwrap_or_default();
    let hash = |job: usize| scramble(features(instance, job).chain(machines(job).iter().map(|&it| it as u64)));
    let mut jobs: Vec<(u64, usize)> = (0..slots.len()).filter(is_free).map(|job| (hash(job), job)).collect();
    jobs.sort_unstable();
    let are_twins = |&(hash, one): &(u64, usize), &(other_hash, other): &(u64, usize)| {
        hash == other_hash && features(instance, one).eq(features(instance, other)) && machines(one) == machines(other)
    };
    for twins in jobs.chunk_by(are_twins).filter(|twins| twins.len() > 1) {
        let mut theirs: Vec<_> = twins.iter().map(|twin| (slots[places[twin.1]].start(), places[twin.1])).collect();
        theirs.sort_unstable();
        for (&(_, job), (start, place)) in twins.iter().zip(theirs) {
            slots[place] = Slot::new(job, slots[place].machine(), start, slots[place].end());
        }
    }
    Schedule { slots }
}
