//! Whole numbers of 256 bits. Each place that uses them says why they are enough.

pub(crate) use i256::I256 as Big;

pub(crate) const ZERO: Big = Big::from_u8(0);
pub(crate) const ONE: Big = Big::from_u8(1);

pub(crate) fn big(value: impl Into<Big>) -> Big {
    value.into()
}

pub(crate) fn sum(values: impl Iterator<Item = Big>) -> Big {
    values.fold(ZERO, |sum, value| sum + value)
}

/// The least whole number that is no less than `value` / 2^places, held between 0 and `most`.
pub(crate) fn rounded_up(value: Big, places: u32, most: i128) -> i128 {
    (-(-value >> places)).clamp(ZERO, big(most)).as_i128()
}
