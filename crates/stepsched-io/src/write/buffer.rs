//! Text that is gathered before it is written.

use std::io::{self, Write};

/// Writers fill a plain vector, which is quicker than many small writes. This empties it once it is large.
#[inline]
pub(super) fn pass_on(text: &mut Vec<u8>, out: &mut dyn Write) -> io::Result<()> {
    if text.len() >= 1 << 16 {
        out.write_all(text)?;
        text.clear();
    }
    Ok(())
}

#[inline]
pub(super) fn push_count(text: &mut Vec<u8>, count: usize) {
    crate::decimal::push_whole(text, count as u64);
}
