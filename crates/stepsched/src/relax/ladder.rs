//! Solves (K_early + K_late + diag(1/θ)) p = b in about linear time, when the two orders nearly agree.
//!
//! The inverse of a chain's K is the conductance matrix of a rail of resistors Δρ, grounded at ρ = 0. Each type is a
//! rung of conductance w²θ between the two rails. By Woodbury's identity, p_j = θ_j (b_j - w_j × the voltage across
//! rung j), when the currents w_j θ_j b_j are fed in. Eliminating a junction only adds conductances, so the
//! factorisation never subtracts.

use crate::{chain::Chain, prepare::Lineup};

/// The most multiplications for each junction in one factorisation.
const MOST_WORK: usize = 6000;

pub(super) struct Ladder<'a> {
    lineup: &'a Lineup,
    /// The two junctions of each type. Junctions are numbered in elimination order, and the ground comes last.
    rungs: Vec<[usize; 2]>,
    rails: Vec<([usize; 2], f64)>,
    /// Where the links from each junction to the following ones begin in `links`.
    first_link: Vec<usize>,
    links: Vec<f64>,
    to_ground: Vec<f64>,
    pivots: Vec<f64>,
}

impl<'a> Ladder<'a> {
    /// `None` if the orders differ too much.
    pub(super) fn new(lineup: &'a Lineup) -> Option<Self> {
        let mut mean_position: Vec<usize> = (0..lineup.len()).collect();
        for (position, &index) in lineup.by_after.iter().enumerate() {
            mean_position[index as usize] += position;
        }
        let (mut rungs, mut rails) = (vec![[usize::MAX; 2]; lineup.len()], Vec::new());
        // For each junction, the summed positions of its types, and their number.
        let mut centres: Vec<(usize, usize)> = Vec::new();
        for (side, chain) in Chain::BOTH.into_iter().enumerate() {
            let mut junction = usize::MAX;
            for position in 0..lineup.len() {
                let (index, step) = (chain.at(lineup, position), chain.ratio_step(lineup, position));
                if step > 0.0 {
                    rails.push(([junction, centres.len()], 1.0 / step));
                    junction = centres.len();
                    centres.push((0, 0));
                }
                rungs[index][side] = junction;
                if let Some(centre) = centres.get_mut(junction) {
                    *centre = (centre.0 + mean_position[index], centre.1 + 1);
                }
            }
        }
        let ground = centres.len();
        let mut order: Vec<usize> = (0..ground).collect();
        order.sort_by_key(|&junction| centres[junction].0 / centres[junction].1);
        let mut number = vec![0; ground];
        order.iter().enumerate().for_each(|(new, &old)| number[old] = new);
        let mut reach: Vec<usize> = (0..ground).collect();
        for ends in rungs.iter_mut().chain(rails.iter_mut().map(|rail| &mut rail.0)) {
            *ends = ends.map(|old| number.get(old).copied().unwrap_or(ground));
            let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
            if high < ground {
                reach[low] = reach[low].max(high);
            }
        }
        let (mut first_link, mut farthest, mut work) = (vec![0], 0, 0);
        for (junction, &reached) in reach.iter().enumerate() {
            farthest = reached.max(farthest);
            first_link.push(first_link[junction] + farthest - junction);
            work += (farthest - junction).pow(2) / 2;
            if work > MOST_WORK * ground.min(20_000) + 50 * ground {
                return None;
            }
        }
        let (links, to_ground) = (vec![0.0; first_link[ground]], vec![0.0; ground]);
        Some(Self { lineup, rungs, rails, first_link, links, pivots: to_ground.clone(), to_ground })
    }

    pub(super) fn factorise(&mut self, theta: &[f64]) {
        let ground = self.pivots.len();
        self.links.fill(0.0);
        self.to_ground.fill(0.0);
        let conductances =
            self.lineup.sizes.iter().zip(theta).map(|(size, theta)| (size.weight as f64).powi(2) * theta);
        for (ends, conductance) in self.rungs.iter().copied().zip(conductances).chain(self.rails.iter().copied()) {
            let (low, high) = (ends[0].min(ends[1]), ends[0].max(ends[1]));
            if high < ground {
                self.links[self.first_link[low] + high - low - 1] += conductance;
            } else if low < ground {
                self.to_ground[low] += conductance;
            }
        }
        for junction in 0..ground {
            let (start, end) = (self.first_link[junction], self.first_link[junction + 1]);
            let (done, later) = self.links.split_at_mut(end);
            let own = &done[start..];
            self.pivots[junction] = self.to_ground[junction] + own.iter().sum::<f64>();
            for (offset, &link) in own.iter().enumerate().filter(|(_, link)| **link != 0.0) {
                let (neighbour, share) = (junction + 1 + offset, link / self.pivots[junction]);
                self.to_ground[neighbour] += share * self.to_ground[junction];
                let theirs = &mut later[self.first_link[neighbour] - end..];
                theirs.iter_mut().zip(&own[offset + 1..]).for_each(|(entry, other)| *entry += share * other);
            }
        }
    }

    /// Overwrites b with p.
    pub(super) fn solve(&self, theta: &[f64], vector: &mut [f64]) {
        let ground = self.pivots.len();
        let weight = |index: usize| self.lineup.sizes[index].weight as f64;
        let links = |junction: usize| &self.links[self.first_link[junction]..self.first_link[junction + 1]];
        let mut volts = vec![0.0; ground + 1];
        for (index, &[early, late]) in self.rungs.iter().enumerate() {
            let current = weight(index) * theta[index] * vector[index];
            volts[early] += current;
            volts[late] -= current;
        }
        volts[ground] = 0.0;
        for junction in 0..ground {
            let share = volts[junction] / self.pivots[junction];
            volts[junction + 1..].iter_mut().zip(links(junction)).for_each(|(volt, link)| *volt += link * share);
        }
        for junction in (0..ground).rev() {
            let pull: f64 = volts[junction + 1..].iter().zip(links(junction)).map(|(volt, link)| volt * link).sum();
            volts[junction] = (volts[junction] + pull) / self.pivots[junction];
        }
        for (index, &[early, late]) in self.rungs.iter().enumerate() {
            vector[index] = theta[index] * (vector[index] - weight(index) * (volts[early] - volts[late]));
        }
    }
}
