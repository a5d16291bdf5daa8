//! Machines that can stand in for each other.

use std::collections::{BTreeMap, HashMap};

use crate::Instance;

/// The machines in groups, by rising number. Those of one group have the same timeline and may run the same jobs.
/// A group lists no more machines than there are jobs, and at least one.
pub fn groups(instance: &Instance) -> Vec<Vec<usize>> {
    let (sets, most) = (&instance.terms.allowed.sets, instance.jobs.len().max(1));
    // For each machine that some job names: the sets that hold it, and a number of its own if it holds a slot.
    let mut named: BTreeMap<usize, Vec<usize>> = BTreeMap::new();
    for slot in instance.terms.held.values() {
        named.insert(slot.machine(), vec![sets.len() + slot.machine()]);
    }
    for (number, set) in sets.iter().enumerate() {
        set.iter().for_each(|&machine| named.entry(machine).or_default().push(number));
    }
    let each_kind = if instance.timelines().is_some() { usize::MAX } else { most };
    let unnamed = |from: usize, to: usize| (from..=to).filter(|machine| !named.contains_key(machine)).take(each_kind);
    let (changing, all) = (instance.changing(), instance.machines());
    let mut machines: Vec<usize> =
        unnamed(1, changing).chain(unnamed(changing + 1, all)).chain(named.keys().copied()).collect();
    machines.sort_unstable();
    let (mut groups, mut known): (Vec<Vec<usize>>, _) = (Vec::new(), HashMap::new());
    for machine in machines {
        let timeline = instance.timelines().map(|timelines| timelines[machine - 1].simplified());
        let group = *known.entry((timeline, machine <= changing, named.get(&machine))).or_insert(groups.len());
        groups.resize(groups.len().max(group + 1), Vec::new());
        if groups[group].len() < most {
            groups[group].push(machine);
        }
    }
    groups
}
