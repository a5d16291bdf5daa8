//! The little dense algebra that the two methods need.

pub(super) fn dot(left: &[f64], right: &[f64]) -> f64 {
    left.iter().zip(right).map(|(left, right)| left * right).sum()
}

/// Removes from `vector` its part along `normal`, twice for accuracy, and returns that part's coefficient.
pub(super) fn project_out(vector: &mut [f64], normal: &[f64], square: f64) -> f64 {
    let mut total = 0.0;
    for _ in 0..2 {
        let along = dot(vector, normal) / square;
        vector.iter_mut().zip(normal).for_each(|(entry, normal)| *entry -= along * normal);
        total += along;
    }
    total
}

/// The factor L of a matrix LLᵀ that gains and loses rows, each change in quadratic time.
#[derive(Default)]
pub(super) struct Cholesky {
    rows: usize,
    /// Row by row, each up to the diagonal.
    entries: Vec<f64>,
}

/// Where a row begins.
fn packed(row: usize) -> usize {
    row * (row + 1) / 2
}

impl Cholesky {
    pub(super) fn rows(&self) -> usize {
        self.rows
    }

    /// Appends the row with these entries left of the diagonal. Its pivot is at least `ridge`.
    pub(super) fn push(&mut self, left: impl Iterator<Item = f64>, diagonal: f64, ridge: f64) {
        self.entries.extend(left);
        let (done, new) = self.entries.split_at_mut(packed(self.rows));
        solve_lower(done, new);
        let pivot = (diagonal - dot(new, new)).max(0.0) + ridge;
        self.entries.push(pivot.sqrt());
        self.rows += 1;
    }

    /// Drops a row and its column. Plane rotations bring each later row back to its diagonal.
    pub(super) fn remove(&mut self, gone: usize) {
        let mut rotations: Vec<(f64, f64)> = Vec::new();
        for row in gone + 1..self.rows {
            let entries = &mut self.entries[packed(row)..packed(row + 1)];
            for (column, &(cos, sin)) in (gone..).zip(&rotations) {
                let (left, right) = (entries[column], entries[column + 1]);
                (entries[column], entries[column + 1]) = (cos * left + sin * right, cos * right - sin * left);
            }
            let length = (entries[row - 1].powi(2) + entries[row].powi(2)).sqrt();
            rotations.push((entries[row - 1] / length, entries[row] / length));
            entries[row - 1] = length;
            self.entries.copy_within(packed(row)..packed(row) + row, packed(row - 1));
        }
        self.rows -= 1;
        self.entries.truncate(packed(self.rows));
    }

    /// Multiplies by L⁻¹.
    pub(super) fn solve_lower(&self, vector: &mut [f64]) {
        solve_lower(&self.entries, vector);
    }

    /// Multiplies by L⁻ᵀ.
    pub(super) fn solve_upper(&self, vector: &mut [f64]) {
        for row in (0..vector.len()).rev() {
            let entries = &self.entries[packed(row)..];
            vector[row] /= entries[row];
            let solved = vector[row];
            vector[..row].iter_mut().zip(entries).for_each(|(entry, above)| *entry -= above * solved);
        }
    }
}

fn solve_lower(factor: &[f64], vector: &mut [f64]) {
    for row in 0..vector.len() {
        let entries = &factor[packed(row)..];
        vector[row] = (vector[row] - dot(&entries[..row], vector)) / entries[row];
    }
}
