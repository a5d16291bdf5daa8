//! The paper's methods and the generators, against brute force and the paper's own examples.

mod generate;
mod oracle;
mod rules;
