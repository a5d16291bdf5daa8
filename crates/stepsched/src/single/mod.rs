//! The least total on one machine.

use crate::{Cost, Instance, control::Control, prepare::Preparation, solve::Outcome, timing};

pub(crate) fn solve(instance: &Instance, preparation: &Preparation, _: Option<Cost>, control: &Control) -> Outcome {
    let order: Vec<u32> = match preparation.types(instance, control) {
        Some(types) => {
            let weighted = (0..types.lineup.len()).flat_map(|index| types.members(index));
            weighted.chain(&types.weightless).copied().collect()
        }
        None => (0..instance.jobs().len() as u32).collect(),
    };
    Outcome { schedule: timing::best_schedule(instance, &[order]), lower_bound: Cost::new(0) }
}
