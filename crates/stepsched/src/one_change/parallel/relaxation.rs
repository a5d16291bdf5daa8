//! Solves each objective's relaxation, for a lower bound and for advice on which jobs to run early.

use super::{
    assignment::Layout,
    certificate::{Centres, Certificate, certify},
};
use crate::{
    one_change::{
        chain::Chain,
        makespan::pool_machines,
        relax,
        relax::{Penalty, Point, Program},
    },
    run::control::Control,
};

pub(super) struct Advice {
    pub(super) bound: i128,
    /// The copies of each kind to run early.
    pub(super) early: Vec<i32>,
    /// The kinds of the jobs to run across the date, at most one a machine.
    pub(super) across: Vec<u32>,
    /// For each kind, about what one job adds to the cost if it is early, and if it is late.
    pub(super) prices: Vec<[f64; 2]>,
}

impl Advice {
    /// Up to `most` kinds, starting with those whose side of the date matters least.
    pub(super) fn doubtful(&self, layout: &Layout, most: usize) -> Vec<u32> {
        let firmness = |(kind, [early, late]): (usize, &[f64; 2])| {
            let firmness =
                (early - late).abs() / (layout.lineup.sizes[kind].before as f64 + 0.01 * layout.longest as f64 + 1e-9);
            u64::from((firmness as f32).to_bits()) << 32 | kind as u64
        };
        let mut keys: Vec<u64> = self.prices.iter().enumerate().map(firmness).collect();
        if most < keys.len() {
            keys.select_nth_unstable(most);
            keys.truncate(most);
        }
        keys.sort_unstable();
        keys.iter().map(|&key| key as u32).collect()
    }
}

/// The convex program for the total on pooled machines, whose variables are the early copies of each kind.
pub(super) struct Relaxation<'a> {
    layout: &'a Layout<'a>,
    program: Program,
    point: Option<Point>,
}

impl<'a> Relaxation<'a> {
    /// The program is M times `½ Σ w a x + ½ Σ w c y + (xᵀK_early x + yᵀK_late y) / 2M + D·Σ w y`, with Σ a x <= M·D.
    pub(super) fn new(layout: &'a Layout<'a>) -> Self {
        let (machines, date) = (layout.machines as f64, layout.date as f64);
        let (mut slope, mut steep) = (vec![0.0; layout.lineup.len()], 1.0_f64);
        let copies = |kind: usize| f64::from(layout.copies[kind]);
        Chain::Late.curvature(&layout.lineup, copies, |kind, size, bend| {
            slope[kind] = machines * size.weight as f64 * (0.5 * (size.before - size.after) as f64 - date) - bend;
            steep = steep.max(if size.before > 0 { -2.0 * slope[kind] / size.before as f64 } else { 0.0 });
        });
        let weight = layout.sum(|size| size.weight) as f64;
        let program = Program {
            lineup: layout.lineup.clone(),
            range: (0..slope.len()).map(|kind| [0.0, copies(kind)]).collect(),
            slope,
            penalties: [
                Penalty { kinks: [machines * date; 2], slopes: [0.0, steep, steep] },
                // The early weight is free: these kinks are out of reach.
                Penalty { kinks: [-weight, 2.0 * weight], slopes: [-1.0, 0.0, 1.0] },
                Penalty { kinks: [-1.0, 1.0], slopes: [0.0; 3] },
            ],
            shortest_counted: i64::MAX,
        };
        Self { layout, program, point: None }
    }

    /// Solves the program, and then adapts it to the jobs that should run across the date. The flag says whether that
    /// changed it, so that another call may do better. `None` if the run ended first.
    pub(super) fn advise(&mut self, control: &Control) -> Option<(Advice, bool)> {
        let layout = self.layout;
        let point = match layout.date {
            0 => Point::zero(self.program.len()),
            _ => relax::minimise(&self.program, self.point.take(), control),
        };
        let price = point.prices[0] / layout.machines as f64;
        let Certificate { bound, prices, across, allowance, overrun } =
            certify(layout, &point.moves, price, Centres::Shares, control)?;
        let mut changed = false;
        if overrun > 0.0 {
            // The allowance grows with λ at this rate, as if that much more time were on sale.
            let Penalty { kinks, slopes } = &mut self.program.penalties[0];
            let (end, slope) =
                (kinks[0] + overrun, ((price - allowance / overrun) * layout.machines as f64).clamp(0.0, slopes[2]));
            changed = end != kinks[1] || (slope - slopes[1]).abs() > 1e-4 * slope;
            (kinks[1], slopes[1]) = (end, slope);
        }
        // Rounding errors are carried along, so that the early length stays right.
        let mut owed = 0.0;
        let round = |kind: usize| {
            let (wanted, length) = (point.moves[kind], layout.lineup.sizes[kind].before.max(1) as f64);
            let copies = (wanted + owed / length).round().min(wanted.ceil()).max(wanted.floor());
            owed += (wanted - copies) * length;
            (copies as i32).clamp(0, layout.copies[kind])
        };
        let early = (0..layout.lineup.len()).map(round).collect();
        self.point = Some(point);
        Some((Advice { bound, early, across, prices }, changed))
    }

    /// Another bound from the last solution, which uses more of the fact that weights are whole numbers.
    pub(super) fn sharper_bound(&self, control: &Control) -> Option<i128> {
        let point = self.point.as_ref()?;
        Some(
            certify(
                self.layout,
                &point.moves,
                point.prices[0] / self.layout.machines as f64,
                Centres::Halves,
                control,
            )?
            .bound,
        )
    }
}

pub(super) fn for_makespan(layout: &Layout, control: &Control) -> Option<Advice> {
    let sizes = &layout.lineup.sizes[..];
    if layout.date == 0 {
        let prices = sizes.iter().map(|size| [size.after as f64; 2]).collect();
        return Some(Advice {
            bound: dateless_bound(layout, Chain::Late).into(),
            early: vec![0; sizes.len()],
            across: Vec::new(),
            prices,
        });
    }
    let pool = pool_machines(sizes, &layout.copies, layout.date, layout.machines, control)?;
    let all_early = dateless_bound(layout, Chain::Early);
    // A schedule that ends before the date has no late job.
    let (bound, price, chain) =
        if all_early < layout.date { (all_early, 1.0, Chain::Early) } else { (pool.bound, pool.price, Chain::Late) };
    let prices = sizes.iter().map(|size| [price * size.before as f64, chain.length(size) as f64]).collect();
    Some(Advice { bound: bound.into(), early: pool.early, across: pool.across, prices })
}

/// A bound on the finish if every job takes its time in this chain, from time 0: the mean load, and the fact that
/// some machine runs k + 1 of the k·M + 1 longest jobs.
fn dateless_bound(layout: &Layout, chain: Chain) -> i64 {
    let mut sums = vec![0];
    for (_, size) in layout.jobs(chain).rev() {
        sums.push(sums[sums.len() - 1] + chain.length(size));
    }
    let crowded =
        (1..sums.len()).step_by(layout.machines).enumerate().map(|(rounds, end)| sums[end] - sums[end - rounds - 1]);
    let mean = (sums[sums.len() - 1] as u64).div_ceil(layout.machines as u64) as i64;
    crowded.fold(mean, i64::max)
}
