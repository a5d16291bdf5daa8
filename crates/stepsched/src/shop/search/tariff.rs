//! What a local search minimises: the objective with fines for what is forbidden, or a stand-in for it.

use crate::shop::plant::{NEVER, Plant};

/// The cost of one job's end.
#[derive(Clone, Copy)]
pub(super) struct Fee {
    pub(super) due: i64,
    pub(super) deadline: i64,
    pub(super) slope: f64,
    step: f64,
    /// Infinite for a job that must stay on a machine.
    pub(super) skip: f64,
}

#[derive(Clone)]
pub(crate) struct Tariff {
    pub(super) fees: Vec<Fee>,
    /// For a missed deadline, and again for each mean length by which it is missed. It outweighs all other costs.
    pub(super) fine: f64,
    pub(super) mean_length: f64,
    /// The price of each tick until a machine is done. It breaks ties toward plans that leave room.
    pub(super) on_finish: f64,
    /// For the makespan: machines pay for running past this.
    pub(super) target: Option<i64>,
    /// About what a poor move costs.
    pub(crate) scale: f64,
}

impl Tariff {
    fn new(plant: &Plant, fee: impl Fn(usize) -> Fee) -> Self {
        let fees: Vec<Fee> = (0..plant.len()).map(fee).collect();
        let count = plant.len().max(1) as f64;
        let (horizon, mean_length) = (plant.horizon as f64, plant.mean_length);
        let [slope, step] = fees.iter().fold([0.0; 2], |sums, fee| [sums[0] + fee.slope, sums[1] + fee.step]);
        Self {
            fine: 1.0 + slope * horizon + step,
            on_finish: 0.3 * step / count / mean_length,
            scale: (slope * mean_length + step) / count,
            target: None,
            mean_length,
            fees,
        }
    }

    /// The plant's own objective. For the makespan, machines aim to be done by `target`.
    pub(crate) fn of(plant: &Plant, target: i128) -> Self {
        let mut tariff = Self::new(plant, |job| {
            let terms = &plant.terms[job];
            let skip = terms.skip.map_or(f64::INFINITY, |skip| skip as f64);
            Fee { due: terms.due, deadline: terms.deadline, slope: terms.slope as f64, step: terms.step as f64, skip }
        });
        if plant.is_makespan() {
            (tariff.target, tariff.on_finish) = (Some(target as i64), 0.05);
            (tariff.fine, tariff.scale) =
                (1e3 * tariff.mean_length * (plant.len() as f64).powi(2), 0.3 * tariff.mean_length);
        }
        tariff
    }

    /// Only the fines, for a search that has yet to find any schedule.
    pub(crate) fn of_faults(plant: &Plant) -> Self {
        let tariff = Self::new(plant, |job| {
            let skip = plant.terms[job].skip.map_or(f64::INFINITY, |_| 0.0);
            Fee { due: NEVER, deadline: plant.terms[job].deadline, slope: 0.0, step: 0.0, skip }
        });
        Self { scale: 2.0, ..tariff }
    }

    /// The sum of end times, where no job may cost more than it does at `ends`.
    pub(crate) fn of_ends(plant: &Plant, ends: &[Option<i64>]) -> Self {
        Self::new(plant, |job| {
            let (terms, end) = (&plant.terms[job], ends[job].unwrap_or(NEVER));
            let is_paid = terms.slope == 0 && (terms.step == 0 || end > terms.due);
            let deadline = terms.deadline.min(if is_paid { NEVER } else { terms.due.max(end) });
            Fee { due: 0, deadline, slope: 1.0, step: 0.0, skip: f64::INFINITY }
        })
    }

    /// `None` stands for a job that has no start.
    #[inline]
    pub(super) fn cost(&self, job: usize, end: Option<i64>) -> f64 {
        let Some(end) = end else { return 8.0 * self.fine };
        let fee = &self.fees[job];
        let cost = if end > fee.due { fee.step + fee.slope * (end - fee.due) as f64 } else { 0.0 };
        if end > fee.deadline {
            cost + self.fine * (1.0 + (end - fee.deadline) as f64 / self.mean_length)
        } else {
            cost
        }
    }

    /// The ends round `end` at which the cost is a straight line, and its slope.
    #[inline]
    pub(super) fn straight(&self, job: usize, end: i64) -> ([i64; 2], f64) {
        let (fee, mut range, mut slope) = (&self.fees[job], [0, NEVER], 0.0);
        for (kink, rate) in [(fee.due, fee.slope), (fee.deadline, self.fine / self.mean_length)] {
            if end > kink {
                (range[0], slope) = (range[0].max(kink + 1), slope + rate);
            } else {
                range[1] = range[1].min(kink);
            }
        }
        (range, slope)
    }

    /// What a machine pays for being done at this time.
    #[inline]
    pub(super) fn finish_cost(&self, finish: i64) -> f64 {
        let over = self.target.map_or(0, |target| (finish - target).max(0)) as f64;
        self.on_finish * finish as f64 + over * (1.0 + over / (over + self.mean_length))
    }
}
