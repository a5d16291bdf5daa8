//! Which column is which.

use super::roles::Role;
use crate::{
    Error, ReadOptions,
    message::{Flag, Message, message},
    parse::heading::{Heading, Suffix},
    read::table::{Record, column_letters},
    text::{listed, quoted},
};

/// The headings that the user gave for each role.
#[derive(Clone, Default)]
pub(super) struct Chosen([Option<String>; Role::ALL.len()]);

impl Chosen {
    pub(super) fn new(options: &ReadOptions) -> Result<Self, Error> {
        let mut chosen = Self::default();
        for (name, heading) in &options.columns {
            let role =
                Role::ALL.into_iter().find(|role| role.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
                    Error::input(message!(
                        "{column} names {name}; choose job, before, after, saving or weight",
                        column = Flag::COLUMN,
                        name = quoted(name)
                    ))
                })?;
            chosen.0[role as usize] = Some(fold(heading));
        }
        if [Role::After, Role::Saving].iter().all(|&role| chosen.get(role).is_some_and(|heading| !heading.is_empty())) {
            return Err(Error::input(Message::from(Flag::COLUMN) + " names both after and saving; give one of them"));
        }
        Ok(chosen)
    }

    pub(super) fn get(&self, role: Role) -> Option<&str> {
        self.0[role as usize].as_deref()
    }
}

fn any_heading(role: Role) -> Message {
    Flag::column(role.name(), "\"HEADING\"")
}

fn fold(heading: &str) -> String {
    heading.trim_matches('"').split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// A row read as a header.
pub(super) struct Header<'a> {
    pub(super) texts: Vec<&'a str>,
    pub(super) headings: Vec<Heading>,
    /// For each role, the columns that fit it best.
    candidates: [Vec<usize>; Role::ALL.len()],
    chosen: &'a Chosen,
}

impl<'a> Header<'a> {
    pub(super) fn new(record: &Record<'a>, chosen: &'a Chosen) -> Self {
        const WIDEST: usize = 16_384;
        let texts: Vec<&str> = record.texts().take(WIDEST).collect();
        let headings: Vec<Heading> = texts.iter().map(|text| Heading::parse(text)).collect();
        let named = Role::ALL.map(|role| {
            let wanted = chosen.get(role).filter(|wanted| !wanted.is_empty())?;
            let exact: Vec<usize> = (0..texts.len()).filter(|&column| fold(texts[column]) == wanted).collect();
            let without_unit = (0..texts.len()).filter(|&column| headings[column].name == wanted);
            Some(if exact.is_empty() { without_unit.collect() } else { exact })
        });
        // Outside the paper's notation, `w` is as likely a width.
        let is_papers = ["a", "b"].iter().all(|name| headings.iter().any(|heading| heading.name == *name));
        let rank = |role: Role, heading: &Heading| {
            let is_papers_weight =
                is_papers && role == Role::Weight && heading.name == "w" && heading.suffix == Suffix::None;
            if is_papers_weight { Some(usize::MAX) } else { role.rank(heading) }
        };
        let candidates = Role::ALL.map(|role| {
            if chosen.get(role).is_some() || role == Role::After && named[Role::Saving as usize].is_some() {
                return named[role as usize].clone().unwrap_or_default();
            }
            let is_free = |column: &usize| !named.iter().flatten().any(|taken| taken.contains(column));
            let columns = (0..texts.len()).filter(|&column| !texts[column].is_empty()).filter(is_free);
            let ranked: Vec<_> = columns.filter_map(|column| Some((rank(role, &headings[column])?, column))).collect();
            let best = ranked.iter().map(|fit| fit.0).min();
            ranked.iter().filter(|fit| Some(fit.0) == best).map(|fit| fit.1).collect()
        });
        Self { texts, headings, candidates, chosen }
    }

    /// `After`, or `Saving` if that stands for it.
    pub(super) fn second(&self) -> Role {
        let has = |role: Role| !self.candidates[role as usize].is_empty();
        let is_asked_for = |role| self.chosen.get(role).is_some_and(|heading| !heading.is_empty());
        let saving = is_asked_for(Role::Saving) || has(Role::Saving) && !has(Role::After) && !is_asked_for(Role::After);
        if saving { Role::Saving } else { Role::After }
    }

    pub(super) fn missing(&self) -> impl Iterator<Item = Role> {
        [Role::Job, Role::Before, self.second(), Role::Weight].into_iter().filter(|&role| {
            let is_optional =
                matches!(role, Role::Job | Role::Weight) && self.chosen.get(role).is_none_or(str::is_empty);
            !is_optional && self.candidates[role as usize].is_empty()
        })
    }

    /// Says which columns are missing, and how to name them.
    pub(super) fn complaint(&self) -> Message {
        let wanted = |role: Role| self.chosen.get(role).map_or_else(|| format!("`{}`", role.name()), quoted);
        let names: Vec<String> = self.missing().map(wanted).collect();
        let flags: Vec<Message> = self.missing().map(any_heading).collect();
        message!(
            "no column is called {names}; the headings seem to be {headings}; add a header row such as \
             job,before,after, or use {flags}",
            names = names.join(" or "),
            headings = listed(self.texts.iter().filter(|text| !text.is_empty())),
            flags = Message::joined(&flags, " "),
        )
    }

    /// The column with this role, or why there are two.
    pub(super) fn column(&self, role: Role) -> Result<Option<usize>, Message> {
        match self.candidates[role as usize][..] {
            [first, second, ..] if role != Role::Job => {
                let [first, second] =
                    [first, second].map(|at| format!("{} ({})", column_letters(at), quoted(self.texts[at])));
                Err(message!(
                    "columns {first} and {second} could both be `{name}`; rename one, or use {column}",
                    name = role.name(),
                    column = any_heading(role)
                ))
            }
            ref columns => Ok(columns.first().copied()),
        }
    }
}
