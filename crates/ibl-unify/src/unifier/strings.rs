//! Strings and the operations on them. Beside its value, a string has a template: how it follows from the slots.

use super::records::{Extent, NodeId, Str, StrId, Value};
use super::{DAMAGED, Unifier};
use crate::{Limit, Result, Type};
use ibl_format::template::{self, CUT, MAP, MAX_TEXT, OPEN};
use ibl_format::term::{ReadTerms, Term};
use ibl_format::varint;
use ibl_syntax::MAX_STRING;
use std::ops::Range;

/// A string with a longer template counts as a constant, and the steps then hold for this word alone.
const MAX_TEMPLATE: usize = 4096;

/// An operation that is not defined for all strings.
#[derive(Clone, Copy)]
enum Partial {
    Cut,
    Map(u32),
}

impl Unifier<'_> {
    /// What the steps since the start have depended on.
    pub fn guards(&self) -> &super::Guards {
        &self.s.guards
    }

    pub(super) fn bytes(&self, string: StrId) -> &[u8] {
        self.s.bytes(string)
    }

    pub(super) fn template(&self, string: StrId) -> &[u8] {
        &self.s.text[self.s.strings[string.at()].template.range()]
    }

    pub(super) fn is_constant(&self, string: StrId) -> bool {
        let Str { value, template } = self.s.strings[string.at()];
        value == template
    }

    fn push_template(&mut self, string: StrId) {
        let template = self.s.strings[string.at()].template;
        self.s.text.extend_from_within(template.range());
    }

    /// Appends some bytes of a string's value to the text.
    fn push_bytes(&mut self, string: StrId, bytes: Range<usize>) {
        let start = self.s.strings[string.at()].value.start as usize;
        self.s
            .text
            .extend_from_within(start + bytes.start..start + bytes.end);
    }

    /// Makes a string of the text from `start` on. Its template, if it has one, starts at `middle`.
    fn finish(&mut self, start: usize, middle: usize) -> Result<StrId> {
        let end = self.s.text.len();
        if end > MAX_TEXT {
            return Err(Limit::Size.into());
        }
        self.spend((end - start) / 32)?;
        let value = Extent::of(start..middle);
        let template = match end - middle {
            0 => value,
            1..=MAX_TEMPLATE => Extent::of(middle..end),
            _ => {
                self.s.guards.give_up();
                value
            }
        };
        self.s.strings.push(Str { value, template });
        self.within_size()?;
        Ok(StrId(self.s.strings.len() as u32 - 1))
    }

    pub(super) fn fill_slots<'s>(
        &mut self,
        slots: impl IntoIterator<Item = &'s [u8]>,
        symbolic: bool,
    ) -> Result<()> {
        self.s.slots = 0;
        for text in slots {
            let start = self.s.text.len();
            self.s.text.extend_from_slice(text);
            if symbolic {
                template::push_slot(&mut self.s.text, self.s.slots);
            }
            self.finish(start, start + text.len())?;
            self.s.slots += 1;
        }
        Ok(())
    }

    /// The string of a text or a slot.
    pub(super) fn literal(&mut self, term: Term) -> Result<StrId> {
        match term {
            Term::Slot(slot) if slot < self.s.slots => Ok(StrId(slot)),
            Term::Text(items) => {
                let start = self.s.text.len();
                self.s.text.extend_from_slice(self.terms.text(items));
                self.finish(start, self.s.text.len())
            }
            _ => Err(DAMAGED.into()),
        }
    }

    /// A node that no path leads to, for an operand that is known.
    pub(super) fn string_node(&mut self, string: StrId) -> Result<NodeId> {
        let id = self.add_node(Type::default())?;
        self.s.nodes[id.at()].value = Value::Known(string);
        Ok(id)
    }

    fn equal(&mut self, a: StrId, b: StrId) -> Result<bool> {
        self.spend(self.bytes(a).len() / 64)?;
        let equal = self.bytes(a) == self.bytes(b);
        let both_constant = self.is_constant(a) && self.is_constant(b);
        if !both_constant && self.template(a) != self.template(b) {
            let s = &mut *self.s;
            let templates = [a, b].map(|string| &s.text[s.strings[string.at()].template.range()]);
            s.guards.record(equal, &templates);
        }
        Ok(equal)
    }

    /// Gives a node its string, or compares with the one that it has.
    pub(super) fn bind(&mut self, id: NodeId, string: StrId) -> Result<bool> {
        let id = self.find(id);
        match self.s.nodes[id.at()].value {
            Value::Known(known) => self.equal(known, string),
            Value::Unknown if self.bytes(string).len() > MAX_STRING => Err(Limit::String.into()),
            Value::Unknown => {
                self.change(id).value = Value::Known(string);
                self.s.awake = true;
                Ok(true)
            }
            Value::Set(_) => Err(DAMAGED.into()),
        }
    }

    /// The string at a position of [`super::Scratch::operands`], if it is known.
    pub(super) fn operand(&self, at: usize) -> Option<StrId> {
        match self.value(self.s.operands[at]) {
            Value::Known(string) => Some(string),
            _ => None,
        }
    }

    /// The concatenation of operands that are known.
    pub(super) fn join(&mut self, operands: Range<usize>) -> Result<StrId> {
        let start = self.s.text.len();
        let mut constant = true;
        for at in operands.clone() {
            let string = self.operand(at).ok_or(DAMAGED)?;
            self.push_bytes(string, 0..self.bytes(string).len());
            constant &= self.is_constant(string);
            if self.s.text.len() > MAX_TEXT {
                return Err(Limit::String.into());
            }
        }
        let middle = self.s.text.len();
        for at in operands {
            if !constant && self.s.text.len() - middle <= MAX_TEMPLATE {
                self.push_template(self.operand(at).ok_or(DAMAGED)?);
            }
        }
        self.finish(start, middle)
    }

    /// What is left of `whole` between `before` and `after`.
    pub(super) fn cut(
        &mut self,
        whole: StrId,
        before: StrId,
        after: StrId,
    ) -> Result<Option<StrId>> {
        let is_nothing = |end| self.bytes(end).is_empty() && self.is_constant(end);
        if is_nothing(before) && is_nothing(after) {
            return Ok(Some(whole));
        }
        self.spend(self.bytes(whole).len() / 64)?;
        let rest = self.bytes(whole).strip_prefix(self.bytes(before));
        let rest = rest.and_then(|rest| rest.strip_suffix(self.bytes(after)));
        let length = rest.map(<[u8]>::len);
        let start = self.s.text.len();
        if let Some(length) = length {
            let skipped = self.bytes(before).len();
            self.push_bytes(whole, skipped..skipped + length);
        }
        self.conclude(
            Partial::Cut,
            &[whole, before, after],
            start,
            length.is_some(),
        )
    }

    /// What a mapping makes of a string.
    pub(super) fn map(&mut self, mapping: u32, input: StrId) -> Result<Option<StrId>> {
        let mappings = &self.schema.mappings;
        let length = self.bytes(input).len();
        self.spend(mappings.rules(mapping)?.len() * (1 + length / 16))?;
        let start = self.s.text.len();
        if mappings.replaces_every(mapping) {
            let mut changed = Vec::new();
            mappings.replace_every(mapping, self.bytes(input), &mut changed, MAX_STRING)?;
            if changed.len() > MAX_STRING {
                return Err(Limit::String.into());
            }
            self.s.text.append(&mut changed);
            return self.conclude(Partial::Map(mapping), &[input], start, true);
        }
        let found = mappings.find_match(mapping, self.bytes(input))?;
        if let Some((matched, replacement)) = &found {
            self.push_bytes(input, 0..matched.start);
            self.s.text.extend_from_slice(replacement);
            self.push_bytes(input, matched.end..length);
        }
        self.conclude(Partial::Map(mapping), &[input], start, found.is_some())
    }

    /// Ends an operation that has written its value from `start` on, if it is `defined`.
    fn conclude(
        &mut self,
        operation: Partial,
        arguments: &[StrId],
        start: usize,
        defined: bool,
    ) -> Result<Option<StrId>> {
        let middle = self.s.text.len();
        if !arguments.iter().all(|&argument| self.is_constant(argument)) {
            for &argument in arguments {
                self.s.text.push(OPEN);
                self.push_template(argument);
            }
            match operation {
                Partial::Cut => self.s.text.push(CUT),
                Partial::Map(mapping) => {
                    self.s.text.push(MAP);
                    varint::push(&mut self.s.text, mapping);
                }
            }
            // Another word takes the same steps only if the operation is defined for it just as here.
            let is_total = matches!(operation, Partial::Map(mapping) if self.schema.mappings.is_total(mapping)?);
            if !is_total {
                self.s.guards.record(defined, &[&self.s.text[middle..]]);
            }
        }
        let string = self.finish(start, middle)?;
        Ok(defined.then_some(string))
    }
}
