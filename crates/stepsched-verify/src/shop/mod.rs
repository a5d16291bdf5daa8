//! The evidence that serves every model.

mod enumerate;
mod graph;
pub(crate) mod job_prices;
pub(crate) mod question;
pub(crate) mod subsets;
mod table;
pub(crate) mod time_prices;
