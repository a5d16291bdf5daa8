//! The hash of the solvers' tables. It only affects speed: keys are always compared in full.

#[inline]
pub(crate) fn scramble(words: impl IntoIterator<Item = u64>) -> u64 {
    let mix = |hash: u64, word: u64| (hash ^ word).wrapping_mul(0x9E37_79B9_7F4A_7C15).rotate_left(29);
    mix(words.into_iter().fold(0, mix), 0)
}
