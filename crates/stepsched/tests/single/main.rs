//! One machine and the least total, through the public interface.

mod audit;
mod limits;
mod optimum;
mod oracle;

use stepsched::{Instance, Job, Method, Settings};

fn instance(rows: &[oracle::Row], date: u64) -> Instance {
    Instance::new(rows.iter().map(|&(before, after, weight)| Job::new(before, after).with_weight(weight)), date)
        .unwrap()
}

fn exact() -> Settings {
    Settings::default().with_method(Method::Exact)
}

/// The paper's Example 1, whose date is 20.
const EXAMPLE: [oracle::Row; 3] = [(16, 5, 1), (18, 9, 1), (22, 12, 1)];
