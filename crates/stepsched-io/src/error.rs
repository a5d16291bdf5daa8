//! What the user is told: errors that stop the work, and notes that do not.

use std::{fmt, io};

use crate::printable;

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The data or an option is wrong.
    Input,
    /// A file could not be opened, read or written.
    Io(io::ErrorKind),
    /// A bug in stepsched.
    Internal,
}

/// One or more faults. Each message names the place and the fix, and is safe to print on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    messages: Vec<String>,
}

impl Error {
    /// A fault in the data or an option.
    #[doc(hidden)]
    pub fn input(message: impl AsRef<str>) -> Self {
        Self::several([message])
    }

    /// A failure to `action` ("read", "write") the file called `name`.
    #[doc(hidden)]
    pub fn io(action: &str, name: impl fmt::Display, cause: &io::Error) -> Self {
        Self { kind: ErrorKind::Io(cause.kind()), ..Self::input(format!("cannot {action} {name}: {cause}")) }
    }

    pub(crate) fn several(messages: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let messages = messages.into_iter().map(|message| printable(message.as_ref()).into_owned()).collect();
        Self { kind: ErrorKind::Input, messages }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// One line for each fault.
    pub fn messages(&self) -> &[String] {
        &self.messages
    }
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.messages.join("\n"))
    }
}

impl std::error::Error for Error {}

/// Jobs stay indices here. The errors of a [`Problem`](crate::Problem) give their names.
impl From<stepsched::Error> for Error {
    fn from(cause: stepsched::Error) -> Self {
        let kind =
            if matches!(cause, stepsched::Error::Internal { .. }) { ErrorKind::Internal } else { ErrorKind::Input };
        Self { kind, ..Self::input(cause.to_string()) }
    }
}

/// One line that the user should see, safe to print on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Note {
    is_warning: bool,
    text: String,
}

impl Note {
    pub(crate) fn info(text: impl AsRef<str>) -> Self {
        Self { is_warning: false, text: printable(text.as_ref()).into_owned() }
    }

    pub(crate) fn warning(text: impl AsRef<str>) -> Self {
        Self { is_warning: true, ..Self::info(text) }
    }

    /// True if data was changed or may have been misread; false if the note only says how it was read.
    pub fn is_warning(&self) -> bool {
        self.is_warning
    }
}

impl fmt::Display for Note {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.text)
    }
}

/// Gathers faults so that the user can mend several at a time.
#[derive(Default)]
pub(crate) struct Faults {
    shown: Vec<(usize, String)>,
    hidden: usize,
}

impl Faults {
    const SHOWN: usize = 10;
    /// Reading stops after this many, since the file is plainly not what we take it for.
    const ENOUGH: usize = 1000;

    pub(crate) fn add(&mut self, row: usize, message: impl FnOnce() -> String) {
        if self.shown.len() < Self::SHOWN {
            self.shown.push((row, message()));
        } else {
            self.hidden += 1;
        }
    }

    pub(crate) fn forget(&mut self, row: usize) {
        self.shown.retain(|fault| fault.0 != row);
    }

    pub(crate) fn stop_if_many(&mut self) -> Result<(), Error> {
        if self.hidden < Self::ENOUGH { Ok(()) } else { self.check() }
    }

    pub(crate) fn check(&mut self) -> Result<(), Error> {
        if self.shown.is_empty() {
            return Ok(());
        }
        self.shown.sort_by_key(|fault| fault.0);
        let at_least = if self.hidden < Self::ENOUGH { "" } else { "at least " };
        let rest = (self.hidden > 0).then(|| format!("and {at_least}{} more", self.hidden));
        Err(Error::several(self.shown.iter().map(|fault| &fault.1).chain(&rest)))
    }
}
