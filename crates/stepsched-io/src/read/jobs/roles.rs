//! The one list of what a job list's columns can mean.

use crate::parse::heading::{Heading, Suffix};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Job,
    Before,
    After,
    Saving,
    Weight,
}

/// What a column's cells hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Name,
    /// A length of time.
    Length,
    /// A number without a unit. A blank is 1.
    Factor,
}

struct Meaning {
    name: &'static str,
    kind: Kind,
    /// Its other names, the likeliest first.
    synonyms: &'static str,
}

/// Words that say "a time" without saying which, as in `Old processing time`.
const FILLERS: &str = "time times duration durations processing run runtime cycle machine the on of date change \
    upgrade zeit dauer maschine temps durée tiempo duración tempo durata tijd";

impl Role {
    pub(crate) const ALL: [Self; 5] = [Self::Job, Self::Before, Self::After, Self::Saving, Self::Weight];

    #[inline]
    const fn meaning(self) -> Meaning {
        let (name, kind, synonyms) = match self {
            Self::Job => (
                "job",
                Kind::Name,
                "job name,job id,job no,job number,jobs,order,order no,order number,order id,work order,task,task name,\
                 task id,auftrag,auftragsnummer,auftrag nr,commande,tâche,tarea,pedido,ordine,name,id,item,part,product,\
                 test,label,bezeichnung,nom,nombre",
            ),
            Self::Before => (
                "before",
                Kind::Length,
                "before,old,current,original,now,pre,vorher,alt,alte,bisher,avant,ancien,antes,prima,voor",
            ),
            Self::After => (
                "after",
                Kind::Length,
                "after,new,improved,future,post,nachher,neu,neue,après,apres,nouveau,después,despues,dopo",
            ),
            Self::Saving => ("saving", Kind::Length, "saving,savings,saved,reduction,ersparnis,einsparung,ahorro"),
            Self::Weight => ("weight", Kind::Factor, "weights,job weight,weighting,weight factor,gewichtung"),
        };
        Meaning { name, kind, synonyms }
    }

    pub(crate) fn name(self) -> &'static str {
        self.meaning().name
    }

    #[inline]
    pub(crate) fn kind(self) -> Kind {
        self.meaning().kind
    }

    /// How well a heading fits: 0 for the role's own name, more for a synonym.
    pub(crate) fn rank(self, heading: &Heading) -> Option<usize> {
        let is_named = |role: &Self| heading.name.bytes().filter(|&byte| byte != b' ').eq(role.name().bytes());
        // `weight (kg)` is a mass.
        if self.kind() == Kind::Factor && heading.suffix != Suffix::None {
            return None;
        } else if let Some(role) = Self::ALL.into_iter().find(is_named) {
            return (role == self).then_some(usize::from(heading.suffix == Suffix::Remark));
        }
        let mut synonyms = self.meaning().synonyms.split(',');
        match (self, heading.name.as_str()) {
            (_, name) if self.kind() != Kind::Length => {
                synonyms.position(|synonym| synonym == name).map(|place| place + 2)
            }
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
