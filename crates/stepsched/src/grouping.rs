//! Puts equal jobs side by side, in rising order of before / weight.

use hashbrown::{HashTable, hash_table::Entry};

use crate::{control::Control, hashing::scramble, prepare::Size, sort};

/// Up to this many types, their table stays in the cache.
const MOST_HASHED_TYPES: usize = 1 << 16;
/// With fewer copies of a type than this on average, sorting the jobs is quicker than hashing them first.
const FEWEST_COPIES: usize = if cfg!(test) { 2 } else { 8 };

pub(crate) struct Groups {
    pub(crate) sizes: Vec<Size>,
    /// Job indices, type by type, each type's in input order.
    pub(crate) members: Vec<u32>,
    /// Where each type begins in `members`, and then its length.
    pub(crate) first_member: Vec<u32>,
}

/// Groups `job(0..count)`, each a size and an index. The indices rise. `None` if the run ended first.
pub(crate) fn group(
    count: usize,
    job: impl Fn(usize) -> (Size, u32) + Send + Sync,
    control: &Control,
) -> Option<Groups> {
    by_hashing(count, &job, control).or_else(|| by_sorting(count, &job, control))
}

fn sorted(
    count: usize,
    record: impl Fn(usize) -> (Size, u32) + Send + Sync,
    control: &Control,
) -> Option<Vec<(Size, u32)>> {
    let tie = |(left, _): &(Size, u32), (right, _): &(Size, u32)| {
        left.compare_after(right).then(left.weight.cmp(&right.weight))
    };
    sort::by_ratio(count, record, |(size, _)| (size.before, size.weight), tie, control)
}

fn by_sorting(count: usize, job: impl Fn(usize) -> (Size, u32) + Send + Sync, control: &Control) -> Option<Groups> {
    let jobs = sorted(count, job, control)?;
    let (mut sizes, mut first_member) = (Vec::with_capacity(count), Vec::with_capacity(count + 1));
    for (position, (size, _)) in (0..).zip(&jobs) {
        if sizes.last() != Some(size) {
            sizes.push(*size);
            first_member.push(position);
        }
    }
    first_member.push(count as u32);
    Some(Groups { sizes, members: jobs.iter().map(|job| job.1).collect(), first_member })
}

/// Sorts only the types. `None` as soon as there are too many.
fn by_hashing(count: usize, job: impl Fn(usize) -> (Size, u32), control: &Control) -> Option<Groups> {
    let hash = |size: &Size| scramble([size.before, size.after, size.weight].map(|number| number as u64));
    let (mut known, mut types) = (HashTable::<u16>::new(), Vec::<(Size, u32)>::new());
    let mut type_of_job = Vec::new();
    for (size, _) in (0..count).map(&job) {
        let size_of = |&number: &u16| &types[usize::from(number)].0;
        let number = match known.entry(hash(&size), |number| *size_of(number) == size, |number| hash(size_of(number))) {
            Entry::Occupied(entry) => *entry.get(),
            Entry::Vacant(_) if types.len() >= MOST_HASHED_TYPES.min(count / FEWEST_COPIES) => return None,
            Entry::Vacant(entry) => {
                types.push((size, 0));
                *entry.insert((types.len() - 1) as u16).get()
            }
        };
        types[usize::from(number)].1 += 1;
        type_of_job.push(number);
    }
    let order = sorted(types.len(), |number| (types[number].0, number as u32), control)?;
    let (mut first_member, mut next_member) = (vec![0], vec![0; types.len()]);
    for (place, &(_, number)) in order.iter().enumerate() {
        next_member[number as usize] = first_member[place];
        first_member.push(first_member[place] + types[number as usize].1);
    }
    let mut members = vec![0; count];
    for (position, &number) in type_of_job.iter().enumerate() {
        let next = &mut next_member[usize::from(number)];
        members[*next as usize] = job(position).1;
        *next += 1;
    }
    Some(Groups { sizes: order.iter().map(|entry| entry.0).collect(), members, first_member })
}
