//! The paper's methods and the generators, against brute force and the paper's own examples.

mod export;
mod generate;
#[cfg(feature = "lp")]
mod models;
mod oracle;
mod rules;
#[cfg(feature = "lp")]
mod study;
