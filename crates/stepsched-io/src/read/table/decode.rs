//! Bytes to text, a piece at a time: UTF-8, UTF-16 or Windows-1252.

use std::io::{self, Read};

use encoding_rs::{Decoder, DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

pub(super) const PIECE: usize = 1 << 16;

pub(super) struct TextStream<'a> {
    bytes: Box<dyn Read + 'a>,
    piece: Vec<u8>,
    decoder: Decoder,
    /// Nothing so far rules out Windows-1252.
    only_ascii: bool,
    has_mark: bool,
    ended: bool,
}

impl<'a> TextStream<'a> {
    /// `head` is the first piece of the file, and `bytes` the rest.
    pub(super) fn new(mut head: Vec<u8>, bytes: Box<dyn Read + 'a>) -> Self {
        let mark = Encoding::for_bom(&head);
        let encoding = match head[..] {
            [1..=255, 0, _, 0, ..] => UTF_16LE,
            [0, 1..=255, 0, ..] => UTF_16BE,
            _ => UTF_8,
        };
        let (encoding, skipped) = mark.unwrap_or((encoding, 0));
        head.drain(..skipped);
        let (decoder, has_mark) = (encoding.new_decoder_without_bom_handling(), mark.is_some());
        Self { bytes, piece: head, decoder, only_ascii: encoding == UTF_8 && !has_mark, has_mark, ended: false }
    }

    /// Whether the file's maker would take UTF-8 without a byte order mark for something else.
    pub(super) fn wants_mark(&self) -> bool {
        self.has_mark || self.decoder.encoding() != UTF_8
    }

    /// Appends more text. Returns false at the end of the file.
    pub(super) fn read_into(&mut self, text: &mut String) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        if self.piece.is_empty() {
            self.bytes.by_ref().take(PIECE as u64).read_to_end(&mut self.piece)?;
        }
        self.ended = self.piece.is_empty();
        if self.only_ascii && !self.piece.is_ascii() {
            self.only_ascii = false;
            // A letter may straddle the piece's end, so look a little further.
            self.bytes.by_ref().take(4).read_to_end(&mut self.piece)?;
            if !starts_as_utf8(&self.piece) {
                self.decoder = WINDOWS_1252.new_decoder_without_bom_handling();
            }
        }
        text.reserve(self.piece.len() * 3 + 16);
        let (result, _) = self.decoder.decode_to_string_without_replacement(&self.piece, text, self.ended);
        self.piece.clear();
        if result != DecoderResult::InputEmpty {
            let problem = format!("only part of it is {} text; save it again as UTF-8", self.decoder.encoding().name());
            return Err(io::Error::new(io::ErrorKind::InvalidData, problem));
        }
        Ok(!self.ended)
    }
}

/// Windows-1252 text is almost never valid UTF-8 beyond its ASCII, so the first other letter tells them apart.
fn starts_as_utf8(bytes: &[u8]) -> bool {
    bytes.utf8_chunks().next().is_some_and(|chunk| !chunk.valid().is_ascii())
}
