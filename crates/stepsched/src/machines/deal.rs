//! Makes a first plan by dealing each chain's jobs out to the machines, from the back.

use std::{cmp::Reverse, collections::BinaryHeap};

use super::{
    advice::Advice,
    shop::{Place, Shop},
};
use crate::{chain::Chain, control::Control};

/// One machine's load in the chain being dealt.
#[derive(Clone, Copy, Default)]
struct Load {
    weight: i64,
    length: i64,
    /// The longest job's length, and the job.
    longest: (i64, usize),
}

/// `doubtful` lists the types to send late first, if a machine's early jobs do not fit. `None` if the run ended.
pub(super) fn deal(shop: &Shop, advice: &Advice, doubtful: &[u32], control: &Control) -> Option<Vec<Place>> {
    let late = Place::new(0, Chain::Late);
    let (mut plan, mut loads) = (vec![late; shop.job_count()], vec![Load::default(); shop.lanes]);
    if shop.date > 0 {
        // Each type's first jobs run across the date, and its next ones are the other early jobs.
        let mut placed = vec![0; shop.lineup.len()];
        for (lane, &kind) in advice.across.iter().enumerate() {
            let (kind, size) = (kind as usize, &shop.lineup.sizes[kind as usize]);
            let job = shop.jobs_of(kind).start + placed[kind];
            placed[kind] += 1;
            plan[job] = Place::new(lane, Chain::Early);
            loads[lane] = Load { weight: size.weight, length: size.before, longest: (size.before, job) };
        }
        let wanted = |kind: usize, job: usize| {
            (placed[kind]..advice.early[kind] as usize).contains(&(job - shop.jobs_of(kind).start))
        };
        // If every machine has a job across, what has to be even is the length ahead of that job.
        let all_across = advice.across.len() == shop.lanes;
        let set_aside: Vec<i64> = loads.iter().map(|load| if all_across { load.length } else { 0 }).collect();
        loads.iter_mut().zip(&set_aside).for_each(|(load, length)| load.length -= length);
        deal_chain(shop, Chain::Early, wanted, &mut loads, &mut plan, control)?;
        loads.iter_mut().zip(&set_aside).for_each(|(load, length)| load.length += length);
        for kind in doubtful.iter().map(|&kind| kind as usize).chain(shop.kinds(Chain::Early).rev()) {
            for job in shop.jobs_of(kind) {
                let load = &mut loads[plan[job].lane()];
                if plan[job].chain() == Chain::Early
                    && load.length - load.longest.0 >= shop.date
                    && job != load.longest.1
                {
                    load.length -= shop.lineup.sizes[kind].before;
                    plan[job] = late;
                }
            }
        }
    }
    loads.iter_mut().for_each(|load| *load = Load { length: load.length.max(shop.date), ..Load::default() });
    let is_late: Vec<bool> = plan.iter().map(|place| place.chain() == Chain::Late).collect();
    deal_chain(shop, Chain::Late, |_, job| is_late[job], &mut loads, &mut plan, control)?;
    Some(plan)
}

/// For the total, each job goes to the lightest machine, which evens out the squares in its cost. The last few early
/// jobs cost little anywhere, so they go to the shortest machine instead, as every job does for makespan.
fn deal_chain(
    shop: &Shop,
    chain: Chain,
    wanted: impl Fn(usize, usize) -> bool,
    loads: &mut [Load],
    plan: &mut [Place],
    control: &Control,
) -> Option<()> {
    let sizes = &shop.lineup.sizes[..];
    let wanted = &wanted;
    let jobs = || {
        shop.kinds(chain)
            .rev()
            .flat_map(|kind| shop.jobs_of(kind).filter(move |&job| wanted(kind, job)).map(move |job| (kind, job)))
    };
    let mut length_left: i64 = jobs().map(|(kind, _)| chain.length(&sizes[kind])).sum();
    let levels_from = match chain == Chain::Early && sizes.iter().any(|size| size.weight > 1) {
        true => shop.longest.saturating_mul(2 * shop.lanes as i64).min(length_left / 16),
        false => 0,
    };
    let mut by_weight = shop.by_total;
    let key = |load: &Load, lane: usize, by_weight: bool| {
        Reverse((if by_weight { load.weight } else { 0 }, load.length, lane))
    };
    let mut queue: BinaryHeap<_> = loads.iter().enumerate().map(|(lane, load)| key(load, lane, by_weight)).collect();
    for (dealt, (kind, job)) in jobs().enumerate() {
        if dealt % (1 << 16) == 0 && control.must_stop() {
            return None;
        }
        if by_weight && length_left < levels_from {
            by_weight = false;
            queue = loads.iter().enumerate().map(|(lane, load)| key(load, lane, false)).collect();
        }
        let mut first = queue.peek_mut()?;
        let (lane, length) = (first.0.2, chain.length(&sizes[kind]));
        let load = &mut loads[lane];
        if load.weight == 0 || length > load.longest.0 {
            load.longest = (length, job);
        }
        (load.weight, load.length) = (load.weight + sizes[kind].weight, load.length + length);
        (plan[job], length_left) = (Place::new(lane, chain), length_left - length);
        *first = key(load, lane, by_weight);
    }
    Some(())
}
