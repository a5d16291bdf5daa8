//! Raises the smooth bound by Newton's method, in floats that nothing trusts.
//!
//! With a_c the time that start c takes of each unknown, and q_c its share, the gradient is the demand less the
//! capacity, `Σ_j Σ_c q_c a_c - capacity`, and the curvature is `-Σ_j Cov_q(a) / τ_j`.

use super::choice::{Choice, Market};
use crate::{
    dense::{Cholesky, quick_dot},
    run::control::Control,
};

/// The jobs are summed in this many parts, however many threads there are.
const PARTS: usize = 4;

/// The smooth bound at one set of heights, as a sample of the jobs estimates it.
pub(super) struct Reading {
    pub(super) smooth: f64,
    /// With each job at its cheapest start.
    pub(super) hard: f64,
    /// The sum of the jobs' temperatures.
    warmth: f64,
    gradient: Vec<f64>,
    /// Less the curvature, row by row. Only the lower triangle is filled.
    stiffness: Vec<f64>,
    pub(super) work: u64,
}

impl Reading {
    fn of_part(market: &Market, jobs: &[u32], control: &Control) -> Option<Self> {
        let count = market.grid.len();
        let (gradient, stiffness) = (vec![0.0; count], vec![0.0; count * count]);
        let mut sum = Self { smooth: 0.0, hard: 0.0, warmth: 0.0, gradient, stiffness, work: 0 };
        let (mut choice, mut mean, mut touched, mut row) =
            (Choice::default(), vec![0.0; count], Vec::new(), Vec::new());
        for (number, &job) in jobs.iter().enumerate() {
            if number % 256 == 0 && control.must_stop() {
                return None;
            }
            choice.make(market, job as usize);
            (sum.smooth, sum.hard) = (sum.smooth + choice.smooth, sum.hard + choice.least);
            sum.warmth += choice.temperature;
            for start in &choice.starts {
                row.clear();
                start.cover(market.grid, |knot, time| match row.last_mut() {
                    Some((last, sum)) if *last == knot => *sum += time,
                    _ => row.push((knot, time)),
                });
                row.retain(|entry| entry.1 > 0.0);
                for &(knot, time) in &row {
                    touched.extend((mean[knot] == 0.0).then_some(knot));
                    mean[knot] += start.share * time;
                }
                sum.add_square(&row, start.share / choice.temperature);
            }
            row.clear();
            row.extend(touched.drain(..).map(|knot| (knot, std::mem::take(&mut mean[knot]))));
            row.iter().for_each(|&(knot, time)| sum.gradient[knot] += time);
            sum.add_square(&row, -1.0 / choice.temperature);
        }
        sum.work += choice.work;
        Some(sum)
    }

    #[inline]
    fn add_square(&mut self, row: &[(usize, f64)], factor: f64) {
        let count = self.gradient.len();
        for (at, &(knot, time)) in row.iter().enumerate() {
            for &(other, other_time) in &row[..=at] {
                self.stiffness[knot.max(other) * count + knot.min(other)] += factor * time * other_time;
            }
        }
        self.work += (row.len() * row.len() / 4) as u64;
    }

    /// `None` if the run ended first.
    fn new(market: &Market, jobs: &[u32], control: &Control) -> Option<Self> {
        let size = jobs.len() * market.grid.len();
        let parts = jobs.chunks(if size < 50_000 { usize::MAX } else { jobs.len().div_ceil(PARTS) }).collect();
        let mut parts = control.threads().map(size, parts, |jobs| Self::of_part(market, jobs, control)).into_iter();
        let mut sum = parts.next()??;
        for part in parts {
            let part = part?;
            (sum.smooth, sum.hard, sum.warmth) =
                (sum.smooth + part.smooth, sum.hard + part.hard, sum.warmth + part.warmth);
            sum.gradient.iter_mut().zip(&part.gradient).for_each(|(sum, part)| *sum += part);
            sum.stiffness.iter_mut().zip(&part.stiffness).for_each(|(sum, part)| *sum += part);
            sum.work += part.work;
        }
        let (weight, capacity) = (market.plant.len() as f64 / jobs.len() as f64, &market.grid.capacity);
        let rent = quick_dot(capacity, market.heights);
        (sum.smooth, sum.hard, sum.warmth) =
            (weight * sum.smooth - rent, weight * sum.hard - rent, weight * sum.warmth);
        sum.gradient.iter_mut().zip(capacity).for_each(|(demand, capacity)| *demand = weight * *demand - capacity);
        sum.stiffness.iter_mut().for_each(|entry| *entry *= weight);
        Some(sum)
    }

    /// The damped step, and about what it gains. A height that is 0 and would fall stays out of it.
    fn step(&mut self, market: &Market, damping: f64) -> (Vec<f64>, f64) {
        let count = self.gradient.len();
        let is_free = |&knot: &usize| self.gradient[knot] > 0.0 || market.heights[knot] > 0.0;
        let free: Vec<usize> = (0..count).filter(is_free).collect();
        let mut factor = Cholesky::default();
        for (at, &knot) in free.iter().enumerate() {
            // Where demand is far from capacity, a few times the softness is as far as the curvature holds.
            let ridge = damping * (self.gradient[knot].abs() + 1e-3 * market.grid.capacity[knot]) / market.softness;
            let row = &self.stiffness[knot * count..];
            factor.push_quickly(
                free[..at].iter().map(|&other| row[other]),
                row[knot],
                ridge + 1e-12 * row[knot].abs() + 1e-300,
            );
        }
        let mut step: Vec<f64> = free.iter().map(|&knot| self.gradient[knot]).collect();
        factor.solve_lower(&mut step);
        let gain = 0.5 * quick_dot(&step, &step);
        factor.solve_upper(&mut step);
        let mut heights = market.heights.to_vec();
        free.iter().zip(step).for_each(|(&knot, step)| heights[knot] = (heights[knot] + step).max(0.0));
        self.work += (free.len().pow(3) / 40) as u64;
        (heights, gain)
    }
}

/// Climbs from the market's heights until a step would gain less than `tolerance` times the sum of the temperatures,
/// or `most_work` is spent. `None` if the run ended first.
pub(super) fn climb(
    market: Market,
    jobs: &[u32],
    tolerance: f64,
    most_work: u64,
    control: &Control,
) -> Option<(Vec<f64>, Reading)> {
    let (mut heights, mut reading) = (market.heights.to_vec(), Reading::new(&market, jobs, control)?);
    let mut damping = 0.1;
    for _ in 0..60 {
        let (trial, gain) = reading.step(&Market { heights: &heights, ..market }, damping);
        let is_flat = gain.is_nan() || gain < tolerance * reading.warmth;
        if is_flat && damping < 0.01 || reading.work > most_work || damping > 1e4 {
            break;
        }
        let mut next = Reading::new(&Market { heights: &trial, ..market }, jobs, control)?;
        let gained = next.smooth - reading.smooth;
        (next.work, reading.work) = (next.work + reading.work, next.work + reading.work);
        damping *= if gained > 0.7 * gain {
            0.15
        } else if gained > 0.0 {
            0.8
        } else {
            5.0
        };
        if gained > 0.0 {
            (heights, reading) = (trial, next);
        } else if is_flat {
            break;
        }
    }
    Some((heights, reading))
}
