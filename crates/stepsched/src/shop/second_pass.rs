//! Many schedules tie on lateness. This lowers the sum of end times among them, and proves nothing.

use super::{
    plan::Plan,
    plant::Plant,
    search::{
        anneal::{Round, cool},
        descent::sort_neighbours,
        tariff::Tariff,
    },
};
use crate::{Objective, run::control::Control};

/// `plan` is complete. The result never costs more.
pub(super) fn sooner(plant: &Plant, plan: Plan, control: &Control) -> Plan {
    if !matches!(plant.instance.objective(), Objective::Tardiness | Objective::Late) {
        return plan;
    }
    let (tariff, mut sooner) = (Tariff::of_ends(plant, &plant.ends(&plan)), plan.clone());
    sort_neighbours(plant, &tariff, &mut sooner, 100, control);
    let work = (40 * (plant.len() as u64).pow(2)).clamp(20_000, 20_000_000);
    let sooner = cool(plant, &tariff, &sooner, Round { work, heat: 0.05, seed: 0, goal: 0.0 }, control);
    if plant.score(&sooner) <= plant.score(&plan) { plant.completed(sooner) } else { plan }
}
