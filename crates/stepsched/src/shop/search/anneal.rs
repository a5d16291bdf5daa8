//! Simulated annealing over the drawn changes.

use super::{
    moves::{Kind, Mover},
    state::State,
    tariff::Tariff,
};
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

/// Gives each kind of change a share of the work that follows what it has lately gained for its work.
struct Shares {
    gained: [f64; Kind::ALL.len()],
    worked: [f64; Kind::ALL.len()],
    /// The work after which each kind has its next turn.
    turns: [f64; Kind::ALL.len()],
    /// The reciprocal of each share.
    strides: [f64; Kind::ALL.len()],
}

impl Shares {
    const EVEN: Self = Self { gained: [0.0; _], worked: [0.0; _], turns: [0.0; _], strides: [1.0; _] };

    fn next(&self) -> usize {
        (1..self.turns.len()).fold(0, |first, kind| if self.turns[kind] < self.turns[first] { kind } else { first })
    }

    fn charge(&mut self, kind: usize, work: u64) {
        self.worked[kind] += work as f64;
        self.turns[kind] += work as f64 * self.strides[kind];
    }

    fn review(&mut self) {
        let rates: [f64; Kind::ALL.len()] = std::array::from_fn(|kind| self.gained[kind] / (self.worked[kind] + 1.0));
        let mean = rates.iter().sum::<f64>() / rates.len() as f64;
        self.strides = rates.map(|rate| if mean > 0.0 { 1.0 / (0.3 + rate / mean) } else { 1.0 });
        self.gained.iter_mut().chain(&mut self.worked).for_each(|sum| *sum *= 0.98);
    }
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
    let (mut shares, mut kind, mut charged) = (Shares::EVEN, 0, state.work);
    while least > round.goal && plant.len() > 0 {
        if state.work >= next_poll {
            next_poll = state.work + WORK_PER_POLL.min(round.work / 16 + 1);
            let done = state.work as f64 / round.work as f64;
            if done >= 1.0 || control.must_stop() {
                break;
            }
            temperature = tariff.scale * round.heat * 30f64.powf(-done);
            shares.review();
        }
        shares.charge(kind, state.work - std::mem::replace(&mut charged, state.work));
        kind = shares.next();
        let luck = mover.stream.share();
        let Some(change) = mover.draw(Kind::ALL[kind], &mut state) else { continue };
        let [rise, steering] = state.price(&change);
        let sum = rise + steering;
        if sum > 0.0 && (sum > 20.0 * temperature || sum > -temperature * luck.ln()) {
            continue;
        }
        if best.is_none() && (rise > 0.0 || tariff.target.is_some()) {
            best = Some(state.plan());
            state.work += plant.len() as u64 / 16;
        }
        shares.gained[kind] += (-sum).clamp(0.0, tariff.scale);
        state.make(&change, rise);
        let now = standing(&mut state);
        if now < least {
            (least, best) = (now, None);
        }
    }
    best.unwrap_or_else(|| state.plan())
}
