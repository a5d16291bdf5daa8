//! Prices on machine time: a lower bound and a first plan, for a list of any length and times of any size.
//!
//! [`bound`] is what a bound rests on. The other files only choose the prices.

pub(super) mod bound;
mod choice;
mod grid;
mod newton;
mod rounding;

use self::{
    bound::{Ramp, TimePrices},
    choice::Market,
    grid::Grid,
};
use super::{plan::Plan, plant::Plant, question::Question};
use crate::{hashing::scramble, numbers::to_float, run::control::Control};

/// The prices are found on a sample of this many jobs, and then on ever larger ones.
const FIRST_SAMPLE: usize = if cfg!(test) { 6 } else { 2500 };
const SAMPLE_GROWTH: usize = 6;
/// The work after which a climb on a larger sample ends, and after which no larger sample is begun.
const WORK_FOR_A_SAMPLE: u64 = 1_200_000_000;

/// Prices that are being fitted to one question.
pub(super) struct Fit<'a> {
    plant: &'a Plant,
    question: Question,
    grid: Grid,
    heights: Vec<f64>,
    softness: f64,
    /// About the highest price.
    scale: f64,
    pub(super) work: u64,
}

impl<'a> Fit<'a> {
    /// Time from `horizon` on is free.
    pub(super) fn new(plant: &'a Plant, question: Question, horizon: i64) -> Self {
        let [slope, step] =
            plant.terms.iter().fold([0.0; 2], |sums, it| [sums[0] + it.slope as f64, sums[1] + it.step as f64]);
        let scale = slope / plant.machines.len() as f64 + 2.0 * step / plant.len() as f64 / plant.mean_length;
        let scale = if question.counts_costs && scale > 0.0 { scale } else { 1.0 };
        let grid = Grid::new(plant, horizon.max(1), 8);
        Self { plant, question, heights: vec![0.0; grid.len()], grid, softness: scale / 8.0, scale, work: 0 }
    }

    fn market(&self) -> Market<'_> {
        let fine = if self.question.counts_costs { 30.0 * self.scale } else { 1.0 };
        let Self { plant, question, ref grid, ref heights, softness, .. } = *self;
        Market { plant, question, grid, heights, softness, fine }
    }

    fn regrid(&mut self, horizon: i64, knots: usize) {
        let grid = Grid::new(self.plant, horizon.max(1), knots);
        (self.heights, self.grid) = (grid.adopt(&self.grid, &self.heights), grid);
    }

    /// One job from each of `count` stretches of the list.
    fn sample(&self, count: usize) -> Vec<u32> {
        let (all, count) = (self.plant.len(), count.min(self.plant.len()));
        let first = |number: usize| number * all / count;
        (0..count).map(|at| (first(at) + scramble([at as u64]) as usize % (first(at + 1) - first(at))) as u32).collect()
    }

    /// Returns the bound with every job at the cheapest of its tried starts, and what smoothing takes off that.
    fn climb(&mut self, jobs: &[u32], tolerance: f64, control: &Control) -> Option<[f64; 2]> {
        let (heights, reading) = newton::climb(self.market(), jobs, tolerance, WORK_FOR_A_SAMPLE, control)?;
        (self.heights, self.work) = (heights, self.work + reading.work);
        Some([reading.hard, reading.hard - reading.smooth])
    }

    /// Fits ever sharper prices on ever more knots, up to `knots`, until smoothing costs less than `loss` or sharper
    /// prices give no better bound. Returns about that bound, or `None` if the run ended first.
    pub(super) fn sharpen(&mut self, knots: usize, loss: impl Fn(f64) -> f64, control: &Control) -> Option<f64> {
        let (mut jobs, mut best) = (self.sample(FIRST_SAMPLE), None::<(f64, Vec<f64>, f64)>);
        for _ in 0..24 {
            // A job's shares spread over about the square root of the softness, which the knots must resolve.
            let wanted = (2.5 * self.plant.groups.len() as f64 * (self.scale / self.softness).sqrt()) as usize;
            if best.is_none() {
                self.regrid(self.grid.horizon, wanted.min(knots));
            }
            let [hard, lost] = self.climb(&jobs, 0.003, control)?;
            if wanted >= knots || lost <= loss(hard) {
                let value = self.estimate(&jobs, control)?;
                if let Some((_, heights, softness)) = best.as_ref().filter(|best| value <= best.0) {
                    (self.heights, self.softness) = (heights.clone(), *softness);
                    break;
                }
                best = Some((value, self.heights.clone(), self.softness));
                if lost <= loss(hard) || self.work > WORK_FOR_A_SAMPLE {
                    break;
                }
            }
            self.softness /= 3.0;
        }
        let (mut value, mut spent) = (best.map_or(0.0, |best| best.0), 0);
        while jobs.len() < self.plant.len() && spent < WORK_FOR_A_SAMPLE {
            let before = self.work;
            jobs = self.sample(if jobs.len() * SAMPLE_GROWTH * 2 > self.plant.len() {
                usize::MAX
            } else {
                jobs.len() * SAMPLE_GROWTH
            });
            value = self.climb(&jobs, 0.001, control)?[0];
            spent = self.work - before;
        }
        Some(value)
    }

    /// The exact bound, as a sample estimates it.
    fn estimate(&self, jobs: &[u32], control: &Control) -> Option<f64> {
        let (prices, weight) = (self.prices(), self.plant.len() as f64 / jobs.len() as f64);
        let paid = to_float(prices.paid_by(self.plant, self.question, jobs, control)?);
        Some((weight * paid - to_float(prices.capacity(self.plant))) / f64::from(prices.bits).exp2())
    }

    /// Asks whether all jobs can end by another time, starting from the prices so far.
    pub(super) fn move_last_end(&mut self, last_end: i64, knots: usize) {
        self.question.last_end = last_end;
        self.regrid(last_end, knots);
    }

    /// What one more tick on every machine is worth at the horizon.
    pub(super) fn price_at_horizon(&self) -> f64 {
        let mut sum = 0.0;
        for (index, group) in self.plant.groups.iter().enumerate() {
            // The mean over the last tenth, since the very last knot prices little.
            let from = self.grid.horizon - self.grid.horizon / 10 - 1;
            let each = group.machines.len() as f64 / (self.grid.horizon - from) as f64;
            self.grid.cover(index, from, self.grid.horizon, |knot, time| sum += each * time * self.heights[knot]);
        }
        sum
    }

    pub(super) fn prices(&self) -> TimePrices {
        TimePrices::new(self.plant, &self.grid.ramps(&self.heights))
    }

    /// The prices, with those at the horizon going on until `last_end`.
    pub(super) fn prices_until(&self, last_end: i64) -> TimePrices {
        let mut ramps = self.grid.ramps(&self.heights);
        for ramps in &mut ramps {
            let last = ramps.last().filter(|last| last.until == self.grid.horizon && last.until < last_end);
            ramps.extend(last.map(|last| Ramp { from: last.until, until: last_end, prices: [last.prices[1]; 2] }));
        }
        TimePrices::new(self.plant, &ramps)
    }

    /// `None` if the run ended first.
    pub(super) fn plan(&self, control: &Control) -> Option<Plan> {
        rounding::plan(&self.market(), control)
    }
}
