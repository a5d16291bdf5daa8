//! The jobs' numbers as integers on a common scale, which is refined as finer values turn up.

use crate::{Decimal, Unit, decimal::power_of_ten, parse::number::Number};

/// A job's numbers, by their place in [`Ledger::rows`].
pub(crate) const BEFORE: usize = 0;
pub(crate) const AFTER: usize = 1;
pub(crate) const WEIGHT: usize = 2;
pub(crate) const FIELDS: [&str; 3] = ["before", "after", "weight"];

/// A value does not fit the scale. If it is one that was stored earlier, its job and field.
pub(crate) struct Overflow(pub(crate) Option<(usize, usize)>);

#[derive(Clone, Debug, Default)]
pub(crate) struct Ledger {
    /// Only a saving can be negative.
    pub(crate) rows: Vec<[i64; 3]>,
    pub(crate) time_places: u32,
    pub(crate) weight_places: u32,
    /// The unit of plain numbers in `before` and `after`.
    pub(crate) units: [Option<Unit>; 2],
    /// Some value carried its own unit, so all times are held in seconds.
    pub(crate) in_seconds: bool,
}

impl Ledger {
    pub(crate) fn places(&self, field: usize) -> u32 {
        if field == WEIGHT { self.weight_places } else { self.time_places }
    }

    pub(crate) fn get(&self, job: usize, field: usize) -> Decimal {
        Decimal::new(self.rows[job][field].unsigned_abs().into(), self.places(field))
    }

    /// What a plain 1 is stored as; 0 if plain numbers lack the unit that they need.
    pub(crate) fn one(&self, field: usize) -> i64 {
        let unit = if field != WEIGHT && self.in_seconds { self.units[field].map_or(0, Unit::seconds) } else { 1 };
        (u128::from(unit) * power_of_ten(self.places(field))) as i64
    }

    /// Stores a number that is already in the ledger's unit.
    #[inline]
    pub(crate) fn set(&mut self, job: usize, field: usize, number: Number) -> Result<(), Overflow> {
        self.refine(field, number.size.places())?;
        let size = number.size.on_scale(self.places(field)).and_then(|size| i64::try_from(size).ok());
        let size = size.ok_or(Overflow(None))?;
        self.rows[job][field] = if number.negative { -size } else { size };
        Ok(())
    }

    /// Makes the scale of `field` at least this fine.
    #[inline]
    pub(crate) fn refine(&mut self, field: usize, places: u32) -> Result<(), Overflow> {
        if places > self.places(field) {
            let factor = power_of_ten(places - self.places(field)) as i64;
            self.multiply(if field == WEIGHT { [1, 1, factor] } else { [factor, factor, 1] })?;
            *(if field == WEIGHT { &mut self.weight_places } else { &mut self.time_places }) = places;
        }
        Ok(())
    }

    /// The first time other than zero whose column has no unit.
    pub(crate) fn first_without_unit(&self) -> Option<(usize, usize)> {
        let lacks_unit = |row: &[i64; 3], field: usize| self.units[field].is_none() && row[field] != 0;
        let mut rows = self.rows.iter().enumerate();
        rows.find_map(|(job, row)| {
            [BEFORE, AFTER].into_iter().find(|&field| lacks_unit(row, field)).map(|field| (job, field))
        })
    }

    pub(crate) fn convert_to_seconds(&mut self) -> Result<(), Overflow> {
        if !self.in_seconds {
            let [before, after] = self.units.map(|unit| unit.map_or(1, Unit::seconds) as i64);
            self.multiply([before, after, 1])?;
            self.in_seconds = true;
        }
        Ok(())
    }

    /// Changes nothing if the largest value would overflow.
    fn multiply(&mut self, factors: [i64; 3]) -> Result<(), Overflow> {
        for field in (0..3).filter(|&field| factors[field] > 1) {
            let largest = self.rows.iter().map(|row| row[field].abs()).enumerate().max_by_key(|job| job.1);
            if let Some((job, _)) = largest.filter(|job| job.1.checked_mul(factors[field]).is_none()) {
                return Err(Overflow(Some((job, field))));
            }
        }
        for row in &mut self.rows {
            *row = [row[0] * factors[0], row[1] * factors[1], row[2] * factors[2]];
        }
        Ok(())
    }
}
