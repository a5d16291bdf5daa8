//! Solves a knapsack, branching on very long items where they get in the way.
//!
//! If the item that the linear relaxation cuts in two is far longer than most, the bound stays weak for as long as the
//! search toys with the short ones. Deciding that item first gives two knapsacks with sharp bounds.

use super::sack::{Effort, Item, Knapsack, Packing};
use crate::run::control::Control;

/// An item is long if it is this many times the median.
const LONG: i64 = 32;
/// The states for each item that a plain search may visit before branching begins.
const PLAIN_WORK: u64 = 4;
const MOST_BRANCHES: usize = 300;

/// The packings that hold, for each (item, least, most), that many copies of it.
struct Node {
    limits: Vec<(usize, i32, i32)>,
    ceiling: i64,
}

impl Knapsack<'_> {
    /// Calls `watch(value, ceiling)` now and then, and ends early if it returns true.
    pub(super) fn pack(&self, effort: Effort, control: &Control, watch: &mut dyn FnMut(i64, i64) -> bool) -> Packing {
        let stride = self.items.len() / 1024 + 1;
        let mut lengths: Vec<i64> = self.items.iter().step_by(stride).map(|item| item.length).collect();
        lengths.sort_unstable();
        let long = lengths.get(lengths.len() / 2).map_or(0, |median| median.saturating_mul(LONG));
        if self.items.get(self.greedy().edge).is_none_or(|item| item.length < long) {
            return self.search(effort, control, watch);
        }
        let work = effort.work.min(PLAIN_WORK * self.items.len() as u64);
        let mut best = self.search(Effort { work, ..effort }, control, watch);
        let mut open = vec![Node { limits: Vec::new(), ceiling: best.ceiling }];
        // The highest ceiling among the nodes that are done with.
        let (mut closed, mut branches) = (best.value, 0);
        loop {
            open.sort_by_key(|node| node.ceiling);
            best.ceiling = open.last().map_or(closed, |node| node.ceiling.max(closed));
            let to_beat = best.value.max(effort.to_beat);
            let Some(node) = open.pop().filter(|node| node.ceiling > to_beat + effort.tolerance) else { return best };
            if watch(best.value, best.ceiling) || control.must_stop() {
                return best;
            }
            let (mut items, mut forced) = (self.items.to_vec(), vec![0; self.items.len()]);
            for &(index, least, most) in &node.limits {
                (items[index].copies, forced[index]) = (most - least, least);
            }
            let sum = |of: fn(&Item) -> i64| {
                self.items.iter().zip(&forced).map(|(item, &n)| of(item) * i64::from(n)).sum::<i64>()
            };
            let (capacity, profit) = (self.capacity - sum(|item| item.length), sum(|item| item.profit));
            if capacity < 0 && !self.soft {
                continue;
            }
            let sack = Knapsack { items: &items, capacity, soft: self.soft };
            let greedy = sack.greedy();
            let splits = branches < MOST_BRANCHES && items.get(greedy.edge).is_some_and(|item| item.length >= long);
            let effort =
                Effort { to_beat: to_beat - profit, work: if splits { 0 } else { effort.work / 16 }, ..effort };
            let packing =
                sack.search(effort, control, &mut |value, _| watch(best.value.max(value + profit), best.ceiling));
            let ceiling = node.ceiling.min(packing.ceiling + profit);
            if packing.value + profit > best.value {
                best.value = packing.value + profit;
                best.taken = packing.taken.iter().zip(&forced).map(|(taken, forced)| taken + forced).collect();
            }
            closed = closed.max(if splits { best.value } else { ceiling });
            if splits {
                branches += 1;
                let (least, cut) = (forced[greedy.edge], forced[greedy.edge] + greedy.part);
                for (least, most) in [(least, cut), (cut + 1, least + items[greedy.edge].copies)] {
                    open.push(Node { limits: [&node.limits[..], &[(greedy.edge, least, most)]].concat(), ceiling });
                }
            }
        }
    }
}
