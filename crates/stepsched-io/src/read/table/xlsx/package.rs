//! The parts of an xlsx archive, the links between them, and their XML.

use std::{
    borrow::Cow,
    collections::HashMap,
    io::{BufRead, BufReader, Cursor, Read},
};

use encoding_rs::{Encoding, UTF_8};
use quick_xml::{
    Reader, XmlVersion,
    escape::resolve_xml_entity,
    events::{BytesStart, Event},
};

use crate::{
    Error,
    read::table::archive::{Archive, NEVER_READ, damaged},
};

/// A part in UTF-16 is held whole.
const LARGEST_IN_UTF16: u64 = 64 << 20;

pub(in crate::read::table) struct Package<'a> {
    pub(super) name: &'a str,
    archive: Archive<'a>,
    /// Each part's index by its path, in lower case and with forward slashes.
    parts: HashMap<String, usize>,
}

/// What a walk through a part meets. Tags come without their namespace.
pub(super) enum Node<'a> {
    Open(&'a str, &'a BytesStart<'a>),
    Close(&'a str),
    Text(&'a str),
}

/// A link from one part to another.
pub(super) struct Link {
    pub(super) id: String,
    /// The last word of its type, such as `worksheet`.
    pub(super) kind: String,
    pub(super) path: String,
}

/// Each attribute's name, without its namespace, and its value.
pub(super) fn attributes<'a>(tag: &'a BytesStart) -> impl Iterator<Item = (&'a str, Cow<'a, str>)> {
    let mut attributes = tag.attributes();
    attributes.with_checks(false);
    attributes.map_while(Result::ok).map(|attribute| {
        let name = attribute.key.local_name().into_inner();
        match attribute.value.contains('&') {
            true => (name, attribute.normalized_value(XmlVersion::Implicit1_0).unwrap_or_default()),
            false => (name, attribute.value),
        }
    })
}

pub(super) fn attribute<'a>(tag: &'a BytesStart, name: &str) -> Option<Cow<'a, str>> {
    attributes(tag).find(|attribute| attribute.0 == name).map(|attribute| attribute.1)
}

pub(super) fn is_true(value: &str) -> bool {
    matches!(value, "1" | "true")
}

impl<'a> Package<'a> {
    pub(in crate::read::table) fn new(name: &'a str, mut archive: Archive<'a>) -> Self {
        let count = archive.len();
        let mut path =
            |index| Some(resolved("", &String::from_utf8_lossy(archive.by_index_raw(index).ok()?.name_raw())));
        let parts = (0..count).filter_map(|index| Some((path(index)?, index))).collect();
        Self { name, archive, parts }
    }

    pub(in crate::read::table) fn paths(&self) -> impl Iterator<Item = &String> {
        self.parts.keys()
    }

    /// Only a part that has been measured may be read.
    pub(super) fn index(&self, path: &str) -> Option<usize> {
        let is_measured = (path.ends_with(".xml") || path.ends_with(".rels")) && !path.starts_with(NEVER_READ);
        self.parts.get(path).copied().filter(|_| is_measured)
    }

    /// Shows `visit` each node of a part, for as long as it returns true. A part that is not there has none.
    pub(super) fn walk(&self, path: &str, mut visit: impl FnMut(Node) -> Result<bool, Error>) -> Result<(), Error> {
        let (Some(index), mut archive) = (self.index(path), self.archive.clone()) else { return Ok(()) };
        let mut part =
            BufReader::with_capacity(1 << 16, archive.by_index(index).map_err(|cause| damaged(self.name, cause))?);
        let mark = Encoding::for_bom(part.fill_buf().map_err(|cause| damaged(self.name, cause))?);
        let Some((encoding, _)) = mark.filter(|mark| mark.0 != UTF_8) else { return self.walk_text(part, &mut visit) };
        let mut bytes = Vec::new();
        part.take(LARGEST_IN_UTF16).read_to_end(&mut bytes).map_err(|cause| damaged(self.name, cause))?;
        self.walk_text(Cursor::new(encoding.decode(&bytes).0.as_bytes()), &mut visit)
    }

    fn walk_text(&self, text: impl BufRead, visit: &mut impl FnMut(Node) -> Result<bool, Error>) -> Result<(), Error> {
        let (mut xml, mut buffer, mut depth) = (Reader::from_reader(text), Vec::new(), 0_usize);
        xml.config_mut().check_end_names = false;
        loop {
            buffer.clear();
            let goes_on = match xml.read_event_into(&mut buffer).map_err(|cause| damaged(self.name, cause))? {
                Event::Start(tag) => {
                    depth += 1;
                    visit(Node::Open(tag.local_name().into_inner(), &tag))?
                }
                Event::Empty(tag) => {
                    let name = tag.local_name().into_inner();
                    visit(Node::Open(name, &tag))? && visit(Node::Close(name))?
                }
                Event::End(tag) => {
                    depth = depth.saturating_sub(1);
                    visit(Node::Close(tag.local_name().into_inner()))?
                }
                Event::Text(text) => visit(Node::Text(&text.xml10_content()))?,
                Event::CData(text) => visit(Node::Text(&text.xml10_content()))?,
                Event::GeneralRef(entity) => match entity.resolve_char_ref() {
                    Ok(Some(letter)) => visit(Node::Text(letter.encode_utf8(&mut [0; 4])))?,
                    _ => visit(Node::Text(resolve_xml_entity(&entity).unwrap_or_default()))?,
                },
                Event::Eof if depth > 0 => return Err(damaged(self.name, "it ends too soon")),
                Event::Eof => false,
                _ => true,
            };
            if !goes_on {
                return Ok(());
            }
        }
    }

    /// Shows `visit` each opening tag of a part.
    pub(super) fn tags(&self, path: &str, mut visit: impl FnMut(&str, &BytesStart)) -> Result<(), Error> {
        self.walk(path, |node| {
            if let Node::Open(name, tag) = node {
                visit(name, tag);
            }
            Ok(true)
        })
    }

    /// The links of the part at `path`; with an empty one, those of the whole archive.
    pub(super) fn links(&self, path: &str) -> Result<Vec<Link>, Error> {
        let ((folder, file), mut links) = (path.rsplit_once('/').unwrap_or(("", path)), Vec::new());
        self.tags(&resolved(folder, &format!("_rels/{file}.rels")), |_, tag| {
            if let [Some(id), Some(kind), Some(target)] = ["Id", "Type", "Target"].map(|name| attribute(tag, name)) {
                let kind = kind.rsplit('/').next().unwrap_or_default().into();
                links.push(Link { id: id.into(), kind, path: resolved(folder, &target) });
            }
        })?;
        Ok(links)
    }
}

fn resolved(folder: &str, target: &str) -> String {
    let mut steps = Vec::new();
    for step in folder.split('/').filter(|_| !target.starts_with(['/', '\\'])).chain(target.split(['/', '\\'])) {
        match step {
            "" | "." => {}
            ".." => _ = steps.pop(),
            _ => steps.push(step),
        }
    }
    steps.join("/").to_lowercase()
}
