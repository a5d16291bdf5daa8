//! Grows real schedules along a graph, a job at a time, on the machine that is free first.
//!
//! A schedule costs the graph's bound, plus the reduced costs of its edges, plus `skip - π` for each job that it leaves
//! for last. A partial one must also reach every job that it lacks. It is dropped if that leaves no room below the best
//! cost, or if another has run the same jobs, frees the machines at the same times, and costs less or wins the tie.
//! If no more than that is dropped, the search is a proof. Otherwise the least that it dropped is a bound.
//!
//! All of this also holds in a [`Mirror`], where the partial schedules are ends, and the machine free last goes next.

use std::cmp::Ordering;

use hashbrown::{HashTable, hash_table::Entry};

use super::{
    graph::{Graph, Paths},
    mirror::{Load, Mirror},
    reach::{Outlook, Reach},
    set::Set,
    table::{NO_RUN, Table},
};
use crate::{hashing::scramble, numbers::SplitMix64, run::control::Control};

#[derive(Clone, Copy)]
struct State {
    jobs: Set,
    jobs_hash: u64,
    /// The sum of the reduced costs so far.
    spent: i64,
    /// What its own jobs cost, and in a mirror the load of the others.
    cost: i64,
    lacking: Load,
    /// No schedule that continues it spends less.
    least: i64,
    /// A guess at what such a schedule spends.
    guess: i64,
    /// The step that led to it. It joins the trail when the state is extended.
    step: Step,
}

#[derive(Clone, Copy)]
struct Step {
    parent: u32,
    edge: u32,
}

const ROOT: u32 = u32::MAX;

#[derive(Default)]
struct Layer {
    states: Vec<State>,
    /// For each state, the vertices of its machines in rising order.
    vertices: Vec<u32>,
}

pub(crate) struct Finding {
    /// The cheapest schedule found, as its edges in the order in which they were taken.
    pub(crate) edges: Option<Vec<u32>>,
    /// The chosen schedule, if the graph holds it and it has not been found, costs at least this.
    pub(crate) bound: i64,
    pub(crate) work: u64,
}

pub(crate) struct Enumeration<'a> {
    table: &'a Table,
    graph: &'a Graph,
    paths: &'a Paths,
    /// Where `graph` is that of a mirror.
    mirror: Option<&'a Mirror>,
    room: i64,
    first_edge: Vec<u32>,
    reduced: Vec<i64>,
    reach: Reach,
    machines: usize,
}

/// A narrow beam is after good schedules, and a wide one after the bound.
const NARROW_BEAM: usize = 100;

impl<'a> Enumeration<'a> {
    /// About what a search with this beam holds at most.
    pub(crate) fn bytes(table: &Table, graph: &Graph, beam: usize) -> usize {
        let machines: usize = graph.parts.iter().map(|part| part.machines).sum();
        let for_a_state =
            8 * (size_of::<State>() + 4 * machines + 24) + 2 * size_of::<Step>() * (table.len() + machines);
        Reach::bytes(table, graph) + graph.bytes() / 2 + beam.saturating_mul(for_a_state)
    }

    /// For the schedules that cost at most `most`, which is no less than the bound of `paths`.
    pub(crate) fn new(table: &'a Table, graph: &'a Graph, paths: &'a Paths, most: i64) -> Self {
        let (room, mut first_edge) = (most - paths.bound, vec![0; graph.times.len() + 1]);
        graph.edges.iter().for_each(|edge| first_edge[edge.from as usize + 1] += 1);
        (0..graph.times.len()).for_each(|vertex| first_edge[vertex + 1] += first_edge[vertex]);
        let (reach, machines) =
            (Reach::new(table, graph, paths, room), graph.parts.iter().map(|part| part.machines).sum());
        let reduced = graph.edges.iter().map(|edge| paths.reduced(edge).min(room + 1)).collect();
        Self { table, graph, paths, mirror: None, room, first_edge, reduced, reach, machines }
    }

    /// The same from the schedules' ends. `paths` are the mirror's, and the edges found are those of the graph itself.
    pub(crate) fn backward(table: &'a Table, mirror: &'a Mirror, paths: &'a Paths, most: i64) -> Self {
        Self { mirror: Some(mirror), ..Self::new(table, &mirror.graph, paths, most) }
    }

    /// Keeps at most `beam` states in a layer. `None` if the run ended first.
    pub(crate) fn run(&self, beam: usize, control: &Control) -> Option<Finding> {
        let mut search = Search {
            of: self,
            room: self.room,
            beam,
            worst_guess: i64::MAX,
            least_dropped: i64::MAX,
            trail: Vec::new(),
            next: Layer::default(),
            known: HashTable::new(),
            best: None,
            work: 0,
            ends: Vec::new(),
        };
        let start = State {
            jobs: Set::default(),
            jobs_hash: 0,
            spent: 0,
            cost: 0,
            lacking: self.mirror.map(Mirror::whole_load).unwrap_or_default(),
            least: 0,
            guess: 0,
            step: Step { parent: ROOT, edge: ROOT },
        };
        let sources = self.graph.parts.iter().flat_map(|part| std::iter::repeat_n(part.source, part.machines));
        let (mut layer, mut outlook, mut ways) =
            (Layer { states: vec![start], vertices: sources.collect() }, self.reach.outlook(), Vec::new());
        while !layer.states.is_empty() {
            for (count, at) in search.narrowed(&layer).into_iter().enumerate() {
                if count % 1024 == 0 && control.must_stop() {
                    return None;
                }
                let (state, waiting) = (&layer.states[at], search.next.states.len());
                search.extend(state, &layer.vertices[at * self.machines..][..self.machines], &mut outlook, &mut ways);
                if search.next.states.len() / beam > (waiting / beam).max(1) {
                    search.lower_worst_guess();
                }
            }
            std::mem::swap(&mut layer, &mut search.next);
            search.next.states.clear();
            search.next.vertices.clear();
            search.known.clear();
            search.worst_guess = i64::MAX;
        }
        let edges = search.best.map(|last| {
            let steps = std::iter::successors(Some(last), |step| search.trail.get(step.parent as usize).copied());
            let mut edges: Vec<u32> = steps.map(|step| step.edge).filter(|&edge| edge != ROOT).collect();
            edges.reverse();
            self.mirror.map(|mirror| mirror.unmirrored(&edges)).unwrap_or(edges)
        });
        Some(Finding { edges, bound: self.paths.bound + search.least_dropped.min(search.room + 1), work: search.work })
    }
}

struct Search<'a> {
    of: &'a Enumeration<'a>,
    /// It shrinks as schedules are found.
    room: i64,
    beam: usize,
    /// The next layer has enough states whose guess is no worse than this.
    worst_guess: i64,
    least_dropped: i64,
    trail: Vec<Step>,
    next: Layer,
    known: HashTable<(u64, u32)>,
    best: Option<Step>,
    work: u64,
    ends: Vec<i64>,
}

impl Search<'_> {
    /// The states that go on.
    fn narrowed(&mut self, layer: &Layer) -> Vec<usize> {
        let mut ranks: Vec<(i64, usize)> = layer.states.iter().map(|state| state.guess).zip(0..).collect();
        let worst = (ranks.len() > self.beam).then(|| *ranks.select_nth_unstable(self.beam).1);
        let goes_on = |&at: &usize| {
            let goes_on = worst.is_none_or(|worst| (layer.states[at].guess, at) < worst);
            self.least_dropped = self.least_dropped.min(if goes_on { i64::MAX } else { layer.states[at].least });
            goes_on
        };
        (0..layer.states.len()).filter(goes_on).collect()
    }

    fn lower_worst_guess(&mut self) {
        let mut guesses: Vec<i64> = self.next.states.iter().map(|state| state.guess).collect();
        self.worst_guess = *guesses.select_nth_unstable(self.beam).1;
    }

    /// Tries each way on for the machine that is free first.
    fn extend(&mut self, state: &State, vertices: &[u32], outlook: &mut Outlook, ways: &mut Vec<(u32, i64)>) {
        let Enumeration { table, graph, paths, mirror, ref first_edge, ref reduced, ref reach, .. } = *self.of;
        let time = |vertex: u32| graph.times[vertex as usize];
        let Some(machine) = (0..vertices.len()).min_by_key(|&at| time(vertices[at])) else { return };
        let others = || vertices[..machine].iter().chain(&vertices[machine + 1..]).copied();
        reach.look(outlook, &state.jobs, others());
        let (parent, is_narrow) = (self.trail.len() as u32, self.beam <= NARROW_BEAM);
        self.trail.push(state.step);
        self.work += (10 + vertices.len() * (2 + table.len() / 64)) as u64;
        ways.push((vertices[machine], state.spent));
        while let Some((vertex, spent)) = ways.pop() {
            for number in first_edge[vertex as usize]..first_edge[vertex as usize + 1] {
                let (edge, spent) = (&graph.edges[number as usize], spent + reduced[number as usize]);
                let (job, step) = (edge.job(), Step { parent, edge: number });
                self.work += 2;
                if spent > self.room || job < table.len() && state.jobs.has(job) {
                    continue;
                } else if job == table.len() && time(edge.to) != NO_RUN {
                    ways.push((edge.to, spent));
                    continue;
                } else if job == table.len() && others().all(|vertex| time(vertex) == NO_RUN) {
                    self.finish(&state.jobs, spent, step);
                    continue;
                }
                let lacking = match mirror {
                    Some(mirror) => mirror.load_after(state.lacking, job, others().chain([edge.to])),
                    None => Some(state.lacking),
                };
                let (Some(lacking), cost) = (lacking, state.cost + edge.cost()) else { continue };
                // Whatever the prices say, the other jobs cost no less than nothing.
                let [least, guess] = reach
                    .to_come(outlook, job, edge.to, is_narrow)
                    .map(|more| (spent + more).max(if mirror.is_some() { cost - paths.bound } else { 0 }));
                let guess = (least + guess) / 2;
                self.work += 4 + table.len() as u64 / 32;
                if least <= self.room && guess >= self.worst_guess {
                    self.least_dropped = self.least_dropped.min(least);
                } else if least <= self.room {
                    let mut child = State { spent, cost, lacking, least, guess, step, ..*state };
                    if job < table.len() {
                        child.jobs.put(job, true);
                        child.jobs_hash = child.jobs_hash.wrapping_add(SplitMix64(job as u64).next());
                    }
                    self.admit(child, vertices, machine, edge.to);
                }
            }
        }
    }

    /// Takes a schedule whose machines have all stopped.
    fn finish(&mut self, jobs: &Set, mut spent: i64, step: Step) {
        let Enumeration { table, graph, paths, .. } = *self.of;
        for job in (0..table.len()).filter(|&job| !jobs.has(job)) {
            if !graph.may_skip.has(job) {
                return;
            }
            spent += table.skips[job] - paths.prices.0[job];
        }
        if spent <= self.room {
            (self.best, self.room) = (Some(step), spent - (1 << table.bits));
        }
    }

    /// Adds a state to the next layer, unless it loses to one that is there, or puts it in the place of one that loses.
    fn admit(&mut self, state: State, vertices: &[u32], machine: usize, vertex: u32) {
        let (Enumeration { table, graph, machines, .. }, next) = (self.of, &mut self.next);
        let from = next.vertices.len();
        next.vertices.extend_from_slice(vertices);
        let own = &mut next.vertices[from..];
        let place = machine + own[machine + 1..].iter().take_while(|&&other| other < vertex).count();
        own[machine..=place].rotate_left(1);
        own[place] = vertex;
        let of = |at: usize| &next.vertices[at * machines..][..*machines];
        let (count, times) =
            (next.states.len(), |at: usize| of(at).iter().map(|&vertex| u64::from(graph.times[vertex as usize])));
        let hash = scramble(times(count)) ^ state.jobs_hash;
        let is_rival = |&(known, at): &(u64, u32)| {
            known == hash
                && table.shortcuts.merges_states
                && next.states[at as usize].jobs == state.jobs
                && times(at as usize).eq(times(count))
        };
        self.work += 20 + *machines as u64;
        let rival = match self.known.entry(hash, is_rival, |known| known.0) {
            Entry::Vacant(entry) => {
                entry.insert((hash, count as u32));
                return next.states.push(state);
            }
            Entry::Occupied(entry) => entry.get().1 as usize,
        };
        let (by_cost, is_same) = (state.cost.cmp(&next.states[rival].cost), of(count) == of(rival));
        let theirs = next.states[rival].step;
        match by_cost.then_with(|| self.by_ends(state.step, theirs)) {
            Ordering::Equal if !is_same => return self.next.states.push(state),
            Ordering::Less => {
                self.next.states[rival] = state;
                self.next.vertices.copy_within(from.., rival * machines);
            }
            _ => {}
        }
        self.next.vertices.truncate(from);
    }

    /// Compares two partial schedules of the same jobs by the end of the first job whose ends differ.
    fn by_ends(&mut self, mut ours: Step, mut theirs: Step) -> Ordering {
        let (graph, mut ends) = (self.of.graph, std::mem::take(&mut self.ends));
        ends.clear();
        ends.resize(self.of.table.len() + 1, 0);
        loop {
            for (step, sign) in [(ours, 1), (theirs, -1)] {
                let edge = &graph.edges[step.edge as usize];
                let time = |vertex: u32| i64::from(graph.times[vertex as usize]);
                ends[edge.job()] += sign * if self.of.mirror.is_some() { -time(edge.from) } else { time(edge.to) };
            }
            self.work += 4;
            if ours.parent == theirs.parent {
                break;
            }
            (ours, theirs) = (self.trail[ours.parent as usize], self.trail[theirs.parent as usize]);
        }
        let difference = ends[..self.of.table.len()].iter().copied().find(|&difference| difference != 0);
        self.ends = ends;
        difference.unwrap_or(0).cmp(&0)
    }
}
