//! Reads a choice from its name.

use std::{fmt, str::FromStr};

use crate::{Error, Method, Objective};

impl FromStr for Method {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        by_name("method", text, Self::ALL)
    }
}

impl FromStr for Objective {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        by_name("objective", text, Self::ALL)
    }
}

/// Finds the choice that is displayed as `text`.
pub fn by_name<T: Copy + fmt::Display>(name: &'static str, text: &str, choices: &[T]) -> Result<T, Error> {
    choices.iter().copied().find(|choice| choice.to_string() == text).ok_or_else(|| {
        let names: Vec<String> = choices.iter().map(T::to_string).collect();
        Error::invalid(name, format!("is {text:?}; choose one of {}", names.join(", ")))
    })
}
