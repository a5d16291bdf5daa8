//! Arithmetic that all solvers share.

use num_integer::Integer;

/// The greatest common divisor, or 1 if every value is zero.
pub(crate) fn common_divisor(values: impl Iterator<Item = i64>) -> i64 {
    let mut divisor = 0;
    for value in values {
        if divisor == 0 || value % divisor != 0 {
            divisor = value.gcd(&divisor);
        }
        if divisor == 1 {
            break;
        }
    }
    divisor.max(1)
}

pub(crate) fn product(left: i64, right: i64) -> i128 {
    i128::from(left) * i128::from(right)
}

/// The same as `value as f64`, which is a slow library call even for small values.
pub(crate) fn to_float(value: i128) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(value: i128) -> f64 {
        value as f64
    }
    i64::try_from(value).map_or_else(|_| wide(value), |narrow| narrow as f64)
}

pub(crate) struct SplitMix64(pub(crate) u64);

impl SplitMix64 {
    pub(crate) fn next(&mut self) -> u64 {
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        mixed ^ mixed >> 31
    }

    /// A number from 0 to `count - 1`.
    #[inline]
    pub(crate) fn below(&mut self, count: usize) -> usize {
        ((u128::from(self.next()) * count as u128) >> 64) as usize
    }

    /// A number from 0 to 1.
    #[inline]
    pub(crate) fn share(&mut self) -> f64 {
        (self.next() >> 11) as f64 / (1u64 << 53) as f64
    }

    pub(crate) fn between(&mut self, low: u64, high: u64) -> u64 {
        low + self.next() % (high - low + 1)
    }
}
