//! Bytes to text, a piece at a time: UTF-8, UTF-16, or an older encoding that is named or guessed.

use std::io::Read;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE};

use crate::{
    Error, Note,
    message::{Flag, message},
    text::quoted,
};

pub(super) const PIECE: usize = 1 << 16;
/// A guess rests on this much of the file, from its first letter beyond ASCII.
const SAMPLE: u64 = 1 << 18;
/// What Python and Windows call some encodings, and what the web does.
const OTHER_NAMES: [(&str, &str); 9] = [
    ("cp874", "windows-874"),
    ("cp932", "shift_jis"),
    ("cp936", "gbk"),
    ("cp949", "euc-kr"),
    ("cp950", "big5"),
    ("latin-1", "latin1"),
    ("latin-2", "latin2"),
    ("mac-roman", "macintosh"),
    ("utf-8-sig", "utf-8"),
];

pub(super) fn encoding_called(name: &str) -> Result<&'static Encoding, Error> {
    let hyphened = name.to_lowercase().replace('_', "-");
    let usual = OTHER_NAMES.iter().find(|names| names.0 == hyphened).map_or(&*hyphened, |names| names.1);
    Encoding::for_label_no_replacement(usual.as_bytes()).ok_or_else(|| {
        let (name, examples) = (quoted(name), "utf-8, windows-1250, windows-1251, shift_jis, gbk or euc-kr");
        Error::input(message!("{flag} is {name}; give an encoding such as {examples}", flag = Flag::ENCODING))
    })
}

pub(super) struct TextStream<'a> {
    name: &'a str,
    bytes: Box<dyn Read + 'a>,
    piece: Vec<u8>,
    decoder: Decoder,
    /// Nothing so far tells the encoding.
    only_ascii: bool,
    /// What takes the place of a guess.
    given: Option<&'static Encoding>,
    has_mark: bool,
    ended: bool,
    pub(super) guess: Option<Note>,
}

impl<'a> TextStream<'a> {
    /// `head` is the first piece of the file, and `bytes` the rest. With `is_binding`, the encoding that is `given`
    /// holds even for valid UTF-8.
    pub(super) fn new(
        name: &'a str,
        mut head: Vec<u8>,
        bytes: Box<dyn Read + 'a>,
        (given, is_binding): (Option<&'static Encoding>, bool),
    ) -> Self {
        let mark = Encoding::for_bom(&head);
        let known = match head[..] {
            [1..=255, 0, _, 0, ..] => Some(UTF_16LE),
            [0, 1..=255, 0, ..] => Some(UTF_16BE),
            _ => given.filter(|_| is_binding),
        };
        let known = mark.map(|mark| mark.0).or(known);
        head.drain(..mark.map_or(0, |mark| mark.1));
        let (decoder, has_mark) = (known.unwrap_or(UTF_8).new_decoder_without_bom_handling(), mark.is_some());
        Self {
            name,
            bytes,
            piece: head,
            decoder,
            only_ascii: known.is_none(),
            given,
            has_mark,
            ended: false,
            guess: None,
        }
    }

    pub(super) fn encoding(&self) -> &'static Encoding {
        self.decoder.encoding()
    }

    /// Whether the file's maker would take UTF-8 without a byte order mark for something else.
    pub(super) fn wants_mark(&self) -> bool {
        self.has_mark || self.encoding() != UTF_8
    }

    /// Appends more text. Returns false at the end of the file.
    pub(super) fn read_into(&mut self, text: &mut String) -> Result<bool, Error> {
        if self.ended {
            return Ok(false);
        }
        if self.piece.is_empty() {
            self.fetch(PIECE as u64)?;
        }
        self.ended = self.piece.is_empty();
        if self.only_ascii && !self.piece.is_ascii() {
            self.only_ascii = false;
            self.settle_encoding()?;
        }
        text.reserve(self.piece.len() * 3 + 16);
        let (result, _) = self.decoder.decode_to_string_without_replacement(&self.piece, text, self.ended);
        self.piece.clear();
        if result != DecoderResult::InputEmpty {
            let (name, encoding) = (self.name, self.encoding().name());
            return Err(Error::input(message!(
                "only part of {name} is {encoding} text; save it again as UTF-8, or name its encoding with {flag}",
                flag = Flag::ENCODING
            )));
        }
        Ok(!self.ended)
    }

    fn fetch(&mut self, most: u64) -> Result<usize, Error> {
        self.bytes
            .by_ref()
            .take(most)
            .read_to_end(&mut self.piece)
            .map_err(|cause| Error::io("read", self.name, &cause))
    }

    fn settle_encoding(&mut self) -> Result<(), Error> {
        let is_whole = (self.fetch(SAMPLE)? as u64) < SAMPLE;
        if is_mostly_utf8(&self.piece) {
            return Ok(());
        }
        let encoding = self.given.unwrap_or_else(|| {
            let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
            detector.feed(&self.piece, is_whole);
            let guess = detector.guess(None, Utf8Detection::Deny);
            let (name, encoding) = (self.name, guess.name());
            self.guess = Some(Note::info(message!(
                "{name} is not UTF-8, and was read as {encoding}; if its names look wrong, give {flag}",
                flag = Flag::ENCODING
            )));
            guess
        });
        self.decoder = encoding.new_decoder_without_bom_handling();
        Ok(())
    }
}

/// Other encodings make a valid letter of UTF-8 only by chance. A file that is patched together is refused later.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let letters = |text: &str| text.chars().filter(|letter| !letter.is_ascii()).count();
    let (valid, invalid) = bytes
        .utf8_chunks()
        .fold((0, 0), |(valid, invalid), chunk| (valid + letters(chunk.valid()), invalid + chunk.invalid().len()));
    valid >= invalid
}
