//! One term of a chain's quadratic, less the part of it that no split can avoid.
//!
//! From some position on, a split moves a whole weight m, and x̄ moves k + r, with k whole and |r| <= ½. So
//!
//! ```text
//! ½ Δρ ((m - k - r)² - r²) = ½ Δρ (m - k)(m - k - 2r) >= 0
//! ```

use crate::numbers::to_float;

#[derive(Clone, Copy)]
pub(crate) struct Square {
    /// ½ Δρ.
    pub(crate) half_step: f64,
    /// k and r, kept apart so that a difference loses no digits.
    whole: i64,
    rest: f64,
}

impl Square {
    /// `offset` is k + r, times 2^places.
    pub(crate) fn new(ratio_step: f64, offset: i128, places: u32) -> Self {
        let whole = (offset + (1 << places >> 1)) >> places;
        let rest = to_float(offset - (whole << places)) / (1u64 << places) as f64;
        Self { half_step: 0.5 * ratio_step, whole: whole as i64, rest }
    }

    /// m - k - r.
    #[inline]
    pub(crate) fn deviation(&self, moved: i64) -> f64 {
        (moved - self.whole) as f64 - self.rest
    }

    /// ½ Δρ r².
    pub(crate) fn unavoidable(&self) -> f64 {
        self.half_step * self.rest * self.rest
    }

    #[inline]
    pub(crate) fn at(&self, moved: i64) -> f64 {
        let steps = (moved - self.whole) as f64;
        self.half_step * steps * (steps - 2.0 * self.rest)
    }
}
