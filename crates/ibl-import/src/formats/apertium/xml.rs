//! XML as a sequence of tags and text. No entity but the five predefined ones is expanded.

use crate::error::excerpt;
use quick_xml::XmlVersion;
use quick_xml::escape::resolve_xml_entity;
use quick_xml::events::{BytesRef, BytesStart, Event};
use std::borrow::Cow;

pub(super) enum Node<'a> {
    /// An empty element is a start and an end.
    Start(Element<'a>),
    End,
    Text(Cow<'a, str>),
}

pub(super) struct Element<'a>(BytesStart<'a>);

impl Element<'_> {
    pub fn name(&self) -> &str {
        self.0.name().0
    }

    /// Empty if the element has none.
    pub fn attribute(&self, name: &str) -> Result<String, String> {
        let found = self.0.try_get_attribute(name);
        let Some(attribute) = found.map_err(|error| error.to_string())? else {
            return Ok(String::new());
        };
        let value = attribute.normalized_value(XmlVersion::Explicit1_0);
        Ok(value.map_err(|error| error.to_string())?.into_owned())
    }
}

pub(super) struct Xml<'a> {
    text: &'a str,
    reader: quick_xml::Reader<&'a [u8]>,
    /// The line that the byte at `counted_to` is on.
    line: u64,
    counted_to: usize,
}

impl<'a> Xml<'a> {
    pub fn new(text: &'a str) -> Self {
        let mut reader = quick_xml::Reader::from_str(text);
        reader.config_mut().expand_empty_elements = true;
        Self {
            text,
            reader,
            line: 1,
            counted_to: 0,
        }
    }

    /// The line on which the last node ends.
    pub fn line(&mut self) -> u64 {
        let position = self.reader.buffer_position() as usize;
        let end = position.clamp(self.counted_to, self.text.len());
        let passed = &self.text.as_bytes()[self.counted_to..end];
        self.line += passed.iter().filter(|&&byte| byte == b'\n').count() as u64;
        self.counted_to = end;
        self.line
    }

    /// Only to be called while an element is open, or before the root.
    pub fn next(&mut self) -> Result<Node<'a>, String> {
        loop {
            let event = self.reader.read_event();
            return Ok(match event.map_err(|error| excerpt_of(&error))? {
                Event::Start(start) => Node::Start(Element(start)),
                Event::End(_) => Node::End,
                Event::Text(text) => Node::Text(text.xml10_content()),
                Event::CData(text) => Node::Text(text.xml10_content()),
                Event::GeneralRef(reference) => Node::Text(resolve(&reference)?),
                Event::Eof => return Err("the file ends before its last element does".into()),
                _ => continue,
            });
        }
    }

    /// The next child of an element that holds no text, or `None` at the end of the element.
    pub fn child(&mut self) -> Result<Option<Element<'a>>, String> {
        loop {
            match self.next()? {
                Node::Start(element) => return Ok(Some(element)),
                Node::End => return Ok(None),
                // lttoolbox passes over stray text between entries, and dictionaries have some.
                Node::Text(_) => {}
            }
        }
    }

    /// Passes over the rest of the element that was started last.
    pub fn skip(&mut self) -> Result<(), String> {
        let mut open = 1_usize;
        while open > 0 {
            match self.next()? {
                Node::Start(_) => open += 1,
                Node::End => open -= 1,
                Node::Text(_) => {}
            }
        }
        Ok(())
    }
}

/// The parser's messages quote the file.
fn excerpt_of(error: &quick_xml::Error) -> String {
    let message = error.to_string();
    let printable = message.chars().filter(|c| !c.is_control());
    printable.take(200).collect()
}

fn resolve(reference: &BytesRef<'_>) -> Result<Cow<'static, str>, String> {
    if let Some(c) = reference
        .resolve_char_ref()
        .map_err(|error| excerpt_of(&error))?
    {
        return Ok(c.to_string().into());
    }
    let text = resolve_xml_entity(reference).ok_or_else(|| {
        let name = excerpt(reference);
        format!("the entity `&{name};` is not expanded; `xmllint --noent` writes a file without it")
    })?;
    Ok(text.into())
}

/// The encoding that the XML declaration names.
pub(super) fn declared_encoding(head: &str) -> Option<String> {
    match quick_xml::Reader::from_str(head).read_event() {
        Ok(Event::Decl(declaration)) => Some(declaration.encoding()?.ok()?.into_owned()),
        _ => None,
    }
}
