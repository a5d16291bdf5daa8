//! A limit on how many long jobs are early.
//!
//! Where the jobs in doubt are all about as long, the relaxation fills the time up to the date with a fraction of one.
//! Dividing on one type only passes that fraction to the next. Dividing on their number removes it.

use crate::prepare::Size;

#[derive(Clone, Copy, Debug)]
pub(super) struct Tally {
    /// A job is long if its `before` is at least this.
    pub(super) shortest: i64,
    /// The least and the most by which the number of long early jobs may exceed that at the centre.
    pub(super) range: [i64; 2],
}

impl Tally {
    /// Counts no job, and so rules nothing out.
    pub(super) const NONE: Self = Self { shortest: i64::MAX, range: [-1, 1] };

    pub(super) fn counts(&self, size: &Size) -> bool {
        size.before >= self.shortest
    }

    pub(super) fn is_none(&self) -> bool {
        self.shortest == Self::NONE.shortest
    }

    /// The same limit, seen from a centre that has made these moves.
    pub(super) fn after(self, sizes: &[Size], moves: &[i32]) -> Self {
        if self.is_none() {
            return self;
        }
        let counted = sizes.iter().zip(moves).filter(|(size, _)| self.counts(size));
        let moved: i64 = counted.map(|(_, &moved)| i64::from(moved)).sum();
        Self { range: self.range.map(|end| end - moved), ..self }
    }
}
