//! The job list, from a file or from columns in memory.

mod carried;
mod cell_reader;
pub(crate) mod columns;
mod header;
pub(crate) mod list;
pub(crate) mod listing;
pub(crate) mod names;
pub(crate) mod numbers;
pub(crate) mod roles;
mod rows;
pub(crate) mod strings;
mod totals;
