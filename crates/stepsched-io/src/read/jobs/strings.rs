//! Many short texts in one allocation.

use std::hint::black_box;

#[derive(Clone, Debug, Default)]
pub(crate) struct Strings {
    text: String,
    ends: Vec<u32>,
}

/// More text than 32-bit offsets can reach.
pub(crate) struct Full;

impl From<Full> for crate::Error {
    fn from(_: Full) -> Self {
        Self::input("the names or the other columns hold more than 4 GiB of text; shorten or remove them")
    }
}

impl Strings {
    #[inline]
    pub(crate) fn push(&mut self, text: &str) -> Result<(), Full> {
        self.ends.push(u32::try_from(self.text.len() + text.len()).map_err(|_| Full)?);
        self.text.push_str(text);
        Ok(())
    }

    pub(crate) fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline]
    pub(crate) fn range(&self, index: usize) -> (usize, usize) {
        (index.checked_sub(1).map_or(0, |previous| self.ends[previous] as usize), self.ends[index] as usize)
    }

    #[inline]
    pub(crate) fn get(&self, index: usize) -> &str {
        let (start, end) = self.range(index);
        &self.text[start..end]
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = &str> {
        let mut start = 0;
        self.ends.iter().map(move |&end| &self.text[std::mem::replace(&mut start, end as usize)..end as usize])
    }

    /// Loads these texts into the cache. A schedule visits them at random; in a tight loop the misses overlap.
    pub(crate) fn prefetch(&self, indices: impl Iterator<Item = usize> + Clone) {
        // Both ends, since they may lie on two cache lines.
        let ranges = indices.map(|index| self.range(index));
        black_box(ranges.clone().fold(0, |sum, (start, end)| sum ^ start ^ end));
        let byte = |at: usize| self.text.as_bytes().get(at).unwrap_or(&0);
        black_box(ranges.fold(0, |sum, (start, end)| sum ^ byte(start) ^ byte(end)));
    }

    /// All the texts, run together.
    pub(crate) fn joined(&self) -> &str {
        &self.text
    }

    pub(crate) fn truncate(&mut self, count: usize) {
        self.ends.truncate(count);
        self.text.truncate(self.ends.last().map_or(0, |&end| end as usize));
    }
}
