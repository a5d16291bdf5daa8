//! Whether a heading's times are those of a whole job, or of each of its pieces.

use std::ops::Range;

use crate::Unit;

const PER: &str = "per pro je par por pr";
const PIECES: &str = "pc pcs pce piece pieces part parts unit units item items ea each stk st stck stück stueck teil \
    pièce pièces pieza piezas pz pza pezzo stuk szt ks шт";
/// Benchmarks give the time of one run as in `ns/op`.
const JOBS: &str = "job order task batch lot run test auftrag los charge op operation iter iteration call loop query";
/// These need no word before them.
const EACH: &str = "each ea apiece";

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(crate) enum Per {
    #[default]
    Unsaid,
    Job,
    /// So many pieces as this power of ten.
    Pieces(u32),
    /// Something else, such as `kg`.
    Other(String),
}

fn is_one_of(word: &str, words: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

pub(crate) fn is_piece(word: &str) -> bool {
    is_one_of(word, PIECES)
}

impl Per {
    /// Whether a time must be multiplied to be that of a job.
    pub(crate) fn is_share(&self) -> bool {
        matches!(self, Self::Pieces(_) | Self::Other(_))
    }

    /// What a heading in lower case says, and where.
    pub(super) fn find(text: &str) -> Option<(Self, Range<usize>)> {
        let words = text.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty());
        let words: Vec<(usize, &str)> = words.map(|word| (word.as_ptr().addr() - text.as_ptr().addr(), word)).collect();
        let end = |word: &(usize, &str)| word.0 + word.1.len();
        (0..words.len()).find_map(|at| {
            let (word, rest) = (words[at].1, &words[at + 1..]);
            let is_time = Unit::from_word(word).is_some() || matches!(word, "time" | "duration" | "zeit" | "ss" | "mm");
            let from = match rest.first() {
                Some(next) if is_time && text[end(&words[at])..next.0].trim() == "/" => end(&words[at]),
                Some(_) if is_one_of(word, PER) => words[at].0,
                Some((_, "time")) if matches!(word, "piece" | "unit") && !text.contains("time unit") => {
                    return Some((Self::Pieces(0), words[at].0..end(&words[at])));
                }
                _ if is_one_of(word, EACH) && rest.first().is_none_or(|next| !is_one_of(next.1, JOBS))
                    || word == "stückzeit" =>
                {
                    return Some((Self::Pieces(0), words[at].0..end(&words[at])));
                }
                _ => return None,
            };
            let (first, second) = (rest[0], rest.get(1).filter(|word| is_piece(word.1)));
            let power = ["1", "10", "100", "1000"].iter().position(|count| *count == first.1);
            let per = match power {
                Some(power) => return Some((Self::Pieces(power as u32), from..end(second.unwrap_or(&first)))),
                None if is_piece(first.1) => Self::Pieces(0),
                None if is_one_of(first.1, JOBS) => Self::Job,
                // `Mill Pro 2` is a name, and `min/h` a rate.
                None if !is_time && word != "per" || Unit::from_word(first.1).is_some() => return None,
                None => return Some((Self::Other(first.1.into()), 0..0)),
            };
            Some((per, from..end(&first)))
        })
    }
}
