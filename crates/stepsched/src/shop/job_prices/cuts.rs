//! The cuts that are worth trying: those that part a job's shares into two halves that lie far apart.

use super::{
    bound::{
        graph::{Cut, Graph, Test},
        table::{NO_RUN, Table},
    },
    smooth::Flow,
};

/// The ways in which the halves can lie apart: in time, in cost, and in their groups.
pub(super) const KINDS: usize = 3;
/// Every run passes this test, so it parts them from leaving the job for last.
const RUNS_AT_ALL: Test = Test::EndsBy(NO_RUN - 1);

#[derive(Clone, Copy)]
pub(super) struct Candidate {
    pub(super) cut: Cut,
    pub(super) kind: usize,
    /// The share of the job that is inside the cut.
    pub(super) inside: f64,
    /// Comparable within a kind.
    pub(super) merit: f64,
    pub(super) distance: f64,
}

/// The best cut of each kind for each job that the shares do not settle.
pub(super) fn candidates(table: &Table, graph: &Graph, flows: &mut [Flow], mean_length: f64) -> Vec<Candidate> {
    flows.sort_unstable_by_key(|flow| (flow.job, flow.end));
    let mut all = Vec::new();
    for flows in flows.chunk_by(|left, right| left.job == right.job) {
        let job = flows[0].job as usize;
        let sums =
            |flow: &Flow| [1.0, f64::from(flow.end), table.cost(job, flow.end) as f64].map(|it| it * flow.amount);
        let add = |left: [f64; 3], right: [f64; 3]| std::array::from_fn(|at| left[at] + right[at]);
        let run = flows.iter().map(sums).fold([0.0; 3], add);
        let skipped = if graph.may_skip.has(job) { (1.0 - run[0]).max(0.0) } else { 0.0 };
        let mut best: [Option<Candidate>; KINDS] = [None; KINDS];
        let mut consider = |kind: usize, test: Test, inside: f64, distance: f64, apart: f64| {
            let inside = inside / (run[0] + skipped);
            let merit = inside * (1.0 - inside) * distance;
            if merit > best[kind].map_or(0.0, |best| best.merit) && inside.min(1.0 - inside) > 1e-3 {
                best[kind] = Some(Candidate {
                    cut: Cut { job, test },
                    kind,
                    inside,
                    merit,
                    distance: (apart / mean_length).clamp(0.1, 4.0),
                });
            }
        };
        let mut before = [0.0; 3];
        for pair in flows.windows(2) {
            before = add(before, sums(&pair[0]));
            for kind in (0..2).filter(|_| pair[0].end < pair[1].end) {
                let distance = (run[kind + 1] - before[kind + 1]) / (run[0] - before[0]) - before[kind + 1] / before[0];
                consider(
                    kind,
                    Test::EndsBy((pair[0].end + pair[1].end) / 2),
                    before[0],
                    distance * (1.0 - skipped),
                    (run[1] - before[1]) / (run[0] - before[0]) - before[1] / before[0],
                );
            }
        }
        consider(1, RUNS_AT_ALL, run[0], table.skips[job] as f64 - run[2] / run[0], f64::MAX);
        for group in (0..table.sheets.len()).filter(|_| table.sheets.len() > 1) {
            let inside = flows.iter().filter(|flow| flow.group as usize == group).map(|flow| flow.amount).sum();
            consider(2, Test::RunsIn(group), inside, 1.0 - skipped, 2.0 * mean_length);
        }
        let time_cut = best[0].map(|best| best.cut);
        best[1]
            .take_if(|by_cost| Some(by_cost.cut) == time_cut)
            .inspect(|&by_cost| best = [None, Some(by_cost), best[2]]);
        all.extend(best.into_iter().flatten());
    }
    all
}

/// Any cut that leaves something on both sides. `None` if every job has one end on one group, or none.
pub(super) fn any(table: &Table, graph: &Graph) -> Option<Cut> {
    let mut seen = vec![None; table.len()];
    graph.edges.iter().filter(|edge| edge.job() < table.len()).find_map(|edge| {
        let (job, end) = (edge.job(), graph.times[edge.to as usize]);
        let group = graph.group_of(edge);
        let test = match *seen[job].get_or_insert((group, end)) {
            _ if graph.may_skip.has(job) => RUNS_AT_ALL,
            (other, _) if other != group => Test::RunsIn(group),
            (_, other) if other != end => Test::EndsBy(other.min(end)),
            _ => return None,
        };
        Some(Cut { job, test })
    })
}
