//! Simulated annealing over the drawn changes.

use super::{moves::Mover, state::State, tariff::Tariff};
use crate::{
    run::control::Control,
    shop::{plan::Plan, plant::Plant},
};

const WORK_PER_POLL: u64 = if cfg!(test) { 200 } else { 20_000 };

#[derive(Clone, Copy)]
pub(crate) struct Round {
    pub(crate) work: u64,
    /// The first temperature, as a share of [`Tariff::scale`]. The last is a thirtieth of it.
    pub(crate) heat: f64,
    pub(crate) seed: u64,
    /// A plan that costs no more ends the round.
    pub(crate) goal: f64,
}

/// The objective with its fines, without the terms that only steer.
fn standing(state: &mut State) -> f64 {
    if state.tariff.target.is_none() {
        return state.cost;
    }
    state.work += state.lines.len() as u64 / 4;
    state.cost + state.lines.iter().map(|line| line.finish()).max().unwrap_or(0) as f64
}

/// The best plan met on the way from `start`.
pub(crate) fn cool(plant: &Plant, tariff: &Tariff, start: &Plan, round: Round, control: &Control) -> Plan {
    let (mut state, mut mover) = (State::new(plant, tariff, start), Mover::new(round.seed));
    // The best plan is copied only when the search is about to leave it.
    let (mut least, mut best) = (standing(&mut state), None);
    let (mut next_poll, mut temperature) = (0, 0.0);
    while least > round.goal && plant.len() > 0 {
        if state.work >= next_poll {
            next_poll = state.work + WORK_PER_POLL.min(round.work / 16 + 1);
            let done = state.work as f64 / round.work as f64;
            if done >= 1.0 || control.must_stop() {
                break;
            }
            temperature = tariff.scale * round.heat * 30f64.powf(-done);
        }
        let luck = mover.stream.share();
        let Some(change) = mover.draw(&mut state) else { continue };
        let [rise, steering] = state.price(&change);
        let sum = rise + steering;
        if sum > 0.0 && (sum > 20.0 * temperature || sum > -temperature * luck.ln()) {
            continue;
        }
        if best.is_none() && (rise > 0.0 || tariff.target.is_some()) {
            best = Some(state.plan());
            state.work += plant.len() as u64 / 16;
        }
        state.make(&change, rise);
        let now = standing(&mut state);
        if now < least {
            (least, best) = (now, None);
        }
    }
    best.unwrap_or_else(|| state.plan())
}
