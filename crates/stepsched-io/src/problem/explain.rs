//! The library's errors in the user's names, rows and numbers.

use crate::{Error, Problem, Scale, parse::advice::TOO_LARGE, read::jobs::listing::Listing, text::quoted};

impl Problem {
    pub(crate) fn explain(&self, cause: stepsched::Error) -> Error {
        explain(&self.listing, &self.scale, cause)
    }
}

pub(super) fn explain(listing: &Listing, scale: &Scale, cause: stepsched::Error) -> Error {
    match cause {
        stepsched::Error::TooLarge { field, job, value, .. } => {
            let place = job.map_or_else(|| "the date".into(), |job| format!("{}: `{field}`", listing.place(job)));
            let value = if field == "weight" {
                scale.weight(value.into()).to_string()
            } else {
                scale.phrase(scale.time(value.into()))
            };
            Error::input(format!("{place} is {value}, {TOO_LARGE}"))
        }
        stepsched::Error::NotCovered { job: Some(job), .. } => {
            Error::input(format!("{cause} (see {}, job {})", listing.place(job), quoted(&listing.name(job))))
        }
        _ => cause.into(),
    }
}
