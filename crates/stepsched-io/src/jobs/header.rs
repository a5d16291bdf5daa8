//! Which column is which.

use crate::{
    Error, ReadOptions,
    parse::heading::{Heading, Suffix},
    table::{Record, column_letters},
    text::{listed, quoted},
};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Job,
    Before,
    After,
    Saving,
    Weight,
}

/// Words that say "a time" without saying which, as in `Old processing time`.
const FILLERS: &str = "time times duration durations processing run runtime cycle machine the on of date change \
    upgrade zeit dauer maschine temps durée tiempo duración tempo durata tijd";

impl Role {
    pub(super) const ALL: [Self; 5] = [Self::Job, Self::Before, Self::After, Self::Saving, Self::Weight];

    pub(crate) fn name(self) -> &'static str {
        ["job", "before", "after", "saving", "weight"][self as usize]
    }

    /// Its other names, the likeliest first.
    fn synonyms(self) -> &'static str {
        match self {
            Self::Job => {
                "job name,job id,job no,job number,jobs,order,order no,order number,order id,work order,task,task name,\
                 task id,auftrag,auftragsnummer,auftrag nr,commande,tâche,tarea,pedido,ordine,name,id,item,part,product,\
                 test,label,bezeichnung,nom,nombre"
            }
            Self::Before => "before,old,current,original,now,pre,vorher,alt,alte,bisher,avant,ancien,antes,prima,voor",
            Self::After => "after,new,improved,future,post,nachher,neu,neue,après,apres,nouveau,después,despues,dopo",
            Self::Saving => "saving,savings,saved,reduction,ersparnis,einsparung,ahorro",
            Self::Weight => "weights,job weight,weighting,weight factor,gewichtung",
        }
    }

    /// How well a heading fits: 0 for the role's own name, more for a synonym.
    pub(crate) fn rank(self, heading: &Heading) -> Option<usize> {
        // `weight (kg)` is a mass.
        if self == Self::Weight && heading.suffix != Suffix::None {
            return None;
        } else if let Some(role) =
            Self::ALL.into_iter().find(|role| heading.name.bytes().filter(|&byte| byte != b' ').eq(role.name().bytes()))
        {
            return (role == self).then_some(usize::from(heading.suffix == Suffix::Remark));
        }
        let mut synonyms = self.synonyms().split(',');
        match (self, heading.name.as_str()) {
            (Self::Job | Self::Weight, name) => synonyms.position(|synonym| synonym == name).map(|place| place + 2),
            (Self::Before, "a") | (Self::Saving, "b") => Some(3),
            (_, name) => {
                let mut telling = name.split(' ').filter(|word| !FILLERS.split(' ').any(|filler| filler == *word));
                let word = telling.next().unwrap_or(&heading.remark);
                if telling.next().is_some() || name.is_empty() {
                    return None;
                }
                synonyms.any(|synonym| synonym == word).then_some(2)
            }
        }
    }
}

/// The headings that the user gave for each role.
#[derive(Clone, Default)]
pub(super) struct Chosen([Option<String>; 5]);

impl Chosen {
    pub(super) fn new(options: &ReadOptions) -> Result<Self, Error> {
        let mut chosen = Self::default();
        for (name, heading) in &options.columns {
            let role =
                Role::ALL.into_iter().find(|role| role.name().eq_ignore_ascii_case(name.trim())).ok_or_else(|| {
                    Error::input(format!(
                        "--column names {}; choose job, before, after, saving or weight",
                        quoted(name)
                    ))
                })?;
            chosen.0[role as usize] = Some(fold(heading));
        }
        if [Role::After, Role::Saving].iter().all(|&role| chosen.get(role).is_some_and(|heading| !heading.is_empty())) {
            return Err(Error::input("--column names both after and saving; give one of them"));
        }
        Ok(chosen)
    }

    pub(super) fn get(&self, role: Role) -> Option<&str> {
        self.0[role as usize].as_deref()
    }
}

fn fold(heading: &str) -> String {
    heading.trim_matches('"').split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase()
}

/// A row read as a header.
pub(super) struct Header<'a> {
    pub(super) texts: Vec<&'a str>,
    pub(super) headings: Vec<Heading>,
    /// For each role, the columns that fit it best.
    candidates: [Vec<usize>; 5],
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
    pub(super) fn complaint(&self) -> String {
        let wanted = |role: Role| self.chosen.get(role).map_or_else(|| format!("`{}`", role.name()), quoted);
        let names: Vec<String> = self.missing().map(wanted).collect();
        let flags: Vec<String> = self.missing().map(|role| format!("--column {}=\"HEADING\"", role.name())).collect();
        format!(
            "no column is called {}; the headings seem to be {}; add a header row such as job,before,after, or use {}",
            names.join(" or "),
            listed(self.texts.iter().filter(|text| !text.is_empty())),
            flags.join(" "),
        )
    }

    /// The column with this role, or why there are two.
    pub(super) fn column(&self, role: Role) -> Result<Option<usize>, String> {
        match self.candidates[role as usize][..] {
            [first, second, ..] if role != Role::Job => {
                let [first, second] =
                    [first, second].map(|at| format!("{} ({})", column_letters(at), quoted(self.texts[at])));
                let role = role.name();
                Err(format!(
                    "columns {first} and {second} could both be `{role}`; rename one, or use --column {role}=\"HEADING\""
                ))
            }
            ref columns => Ok(columns.first().copied()),
        }
    }
}
