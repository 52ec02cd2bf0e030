//! Strings, the predicates that wait for them, and the record of what depended on a word's own strings.

use super::{DAMAGED, NodeId, Scratch, Undo, Unifier, Value, Waiting};
use crate::{Interner, Limit, Result, Type};
use ibl_format::tables::Mappings;
use ibl_format::template::{self, CUT, END, MAP, MAX_TEXT, OPEN, Strings};
use ibl_format::term::{Items, Operator, Predicate, ReadTerms, Term};
use ibl_format::varint;
use ibl_syntax::MAX_STRING;
use std::ops::Range;

/// A string with a longer template counts as a constant, and the steps then hold for this word alone.
const MAX_TEMPLATE: usize = 4096;
const MAX_GUARD_BYTES: usize = 1 << 24;

ibl_format::index! {
    /// A string of the structure.
    StrId
}

/// Two ranges of [`super::Scratch::text`]. They are one range if no slot went into the string.
#[derive(Clone, Copy, Debug)]
pub(super) struct Str {
    value: (u32, u32),
    template: (u32, u32),
}

fn range((start, end): (u32, u32)) -> Range<usize> {
    start as usize..end as usize
}

/// The tests on slots that the unifier has made, with their outcomes.
///
/// With other strings in the slots that give the same outcomes, it would have taken exactly the same steps.
#[derive(Clone, Debug, Default)]
pub struct Guards {
    /// An outcome, then a program. The test is that the program runs and, if it makes two strings, that they are equal.
    tests: Interner,
    /// Whether a test went unrecorded.
    incomplete: bool,
    encoded: Vec<u8>,
}

impl Guards {
    pub(super) fn clear(&mut self) {
        self.tests.clear();
        self.incomplete = false;
    }

    /// Whether the steps are the same for any strings.
    pub fn is_empty(&self) -> bool {
        self.tests.count() == 0 && !self.incomplete
    }

    /// Whether the steps are the same with `strings` in the slots.
    pub fn hold(&self, strings: &mut Strings, mappings: &Mappings<'_>) -> bool {
        let slots = strings.count();
        let holds = |test: &[u8]| {
            let ran = strings.run(&test[1..], 0, mappings).is_some();
            let passed = ran
                && strings
                    .get(slots + 1)
                    .is_none_or(|second| Some(second) == strings.get(slots));
            strings.truncate(slots);
            passed == (test[0] == 1)
        };
        !self.incomplete && self.tests.iter().all(holds)
    }

    fn record(&mut self, outcome: bool, templates: &[&[u8]]) {
        self.incomplete |= self.tests.bytes().len() > MAX_GUARD_BYTES;
        if !self.incomplete {
            self.encoded.clear();
            self.encoded.push(outcome.into());
            templates
                .iter()
                .for_each(|template| self.encoded.extend(template.iter().chain(&[END])));
            self.tests.intern(&self.encoded);
        }
    }
}

impl Scratch {
    pub(super) fn slot(&self, slot: u32) -> Option<&[u8]> {
        (slot < self.slots).then(|| self.bytes(StrId(slot)))
    }

    pub(super) fn bytes(&self, string: StrId) -> &[u8] {
        &self.text[range(self.strings[string.at()].value)]
    }
}

impl Unifier<'_> {
    /// What the steps since the start have depended on.
    pub fn guards(&self) -> &Guards {
        &self.s.guards
    }

    pub(super) fn bytes(&self, string: StrId) -> &[u8] {
        self.s.bytes(string)
    }

    pub(super) fn template(&self, string: StrId) -> &[u8] {
        &self.s.text[range(self.s.strings[string.at()].template)]
    }

    pub(super) fn is_constant(&self, string: StrId) -> bool {
        let Str { value, template } = self.s.strings[string.at()];
        value == template
    }

    fn push_value(&mut self, string: StrId) {
        self.s
            .text
            .extend_from_within(range(self.s.strings[string.at()].value));
    }

    fn push_template(&mut self, string: StrId) {
        self.s
            .text
            .extend_from_within(range(self.s.strings[string.at()].template));
    }

    /// Makes a string of the text from `start` on. Its template, if it has one, starts at `middle`.
    fn finish(&mut self, start: usize, middle: usize) -> Result<StrId> {
        let end = self.s.text.len();
        if end > MAX_TEXT {
            return Err(Limit::Size.into());
        }
        self.spend((end - start) / 32)?;
        let (value, template) = ((start as u32, middle as u32), (middle as u32, end as u32));
        self.s.guards.incomplete |= end - middle > MAX_TEMPLATE;
        let template = if (1..=MAX_TEMPLATE).contains(&(end - middle)) {
            template
        } else {
            value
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

    fn equal(&mut self, a: StrId, b: StrId) -> Result<bool> {
        self.spend(self.bytes(a).len() / 64)?;
        let equal = self.bytes(a) == self.bytes(b);
        if !(self.is_constant(a) && self.is_constant(b)) && self.template(a) != self.template(b) {
            let s = &mut *self.s;
            s.guards.record(
                equal,
                &[a, b].map(|string| &s.text[range(s.strings[string.at()].template)]),
            );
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

    /// Adds a predicate. It runs at the next [`Self::wake`].
    pub(super) fn post(
        &mut self,
        here: NodeId,
        operator: Operator,
        mut operands: Items,
    ) -> Result<bool> {
        if operands.left < 2 || operands.left > 2 && operator.predicate() != Predicate::Concat {
            return Err(DAMAGED.into());
        }
        self.spend(operands.left as usize)?;
        let start = self.s.operands.len() as u32;
        while let Some(operand) = self.terms.next(&mut operands)? {
            let id = match self.terms.term(operand)? {
                literal @ (Term::Text(_) | Term::Slot(_)) => {
                    let id = self.add_node(Type::default())?;
                    self.s.nodes[id.at()].value = Value::Known(self.literal(literal)?);
                    id
                }
                _ => match self.walk(here, operand, Self::enter)? {
                    Some(id) => id,
                    None => return Ok(false),
                },
            };
            self.s.operands.push(id);
        }
        self.s.waiting.push(Waiting {
            operator,
            operands: (start, self.s.operands.len() as u32),
            done: false,
        });
        self.s.awake = true;
        self.within_size().map(|()| true)
    }

    /// Runs predicates until none can run.
    pub(super) fn wake(&mut self) -> Result<bool> {
        while std::mem::take(&mut self.s.awake) {
            self.spend(self.s.waiting.len() / 2)?;
            for at in 0..self.s.waiting.len() {
                let waiting = self.s.waiting[at];
                match if waiting.done {
                    None
                } else {
                    self.run(waiting)?
                } {
                    None => {}
                    Some(false) => return Ok(false),
                    Some(true) => {
                        self.s.waiting[at].done = true;
                        self.s.trail.push(Undo::Waiting(at as u32));
                    }
                }
            }
        }
        Ok(true)
    }

    fn operand(&self, at: usize) -> Option<StrId> {
        if let Value::Known(string) = self.value(self.s.operands[at]) {
            Some(string)
        } else {
            None
        }
    }

    /// Whether a predicate holds, or `None` if it has to wait.
    fn run(
        &mut self,
        Waiting {
            operator, operands, ..
        }: Waiting,
    ) -> Result<Option<bool>> {
        let (first, last) = (operands.0 as usize, operands.1 as usize - 1);
        self.spend((last - first) / 4)?;
        let mut unknowns = (first..=last).filter(|&at| self.operand(at).is_none());
        let unknown = unknowns.next();
        if unknowns.next().is_some() || unknown.is_some() && operator.negated() {
            return Ok(None);
        }
        // Each predicate computes a string, which one of its operands then has to be.
        let (computed, target) = match (
            operator.predicate(),
            unknown,
            self.operand(first),
            self.operand(last),
        ) {
            (Predicate::Concat, Some(gap), _, Some(whole)) => {
                let (before, after) = (self.join(first..gap)?, self.join(gap + 1..last)?);
                let rest = self.cut(whole, before, after)?;
                (
                    rest.or_else(|| self.miss(Predicate::Concat, whole)),
                    Some(gap),
                )
            }
            (Predicate::Concat, ..) => (Some(self.join(first..last)?), Some(last)),
            (Predicate::Mapping(mapping), _, Some(input), _) => {
                let mut output = self.map(mapping, input)?;
                if output.is_none() && unknown.is_some() {
                    output = self.miss(operator.predicate(), input);
                }
                (output, Some(last))
            }
            (Predicate::Equal, None, string, _) => (string, Some(last)),
            (test @ (Predicate::StartsWith | Predicate::EndsWith), _, Some(whole), Some(part)) => {
                let empty = self.join(0..0)?;
                let (before, after) = if test == Predicate::StartsWith {
                    (part, empty)
                } else {
                    (empty, part)
                };
                (self.cut(whole, before, after)?, None)
            }
            _ => return Ok(None),
        };
        let holds = match (computed, target) {
            (Some(string), Some(at)) => self.bind(self.s.operands[at], string)?,
            _ => computed.is_some(),
        };
        Ok(Some(holds != operator.negated()))
    }

    /// The concatenation of operands that are known.
    fn join(&mut self, operands: Range<usize>) -> Result<StrId> {
        let (start, mut constant) = (self.s.text.len(), true);
        for at in operands.clone() {
            let string = self.operand(at).ok_or(DAMAGED)?;
            self.push_value(string);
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

    /// Ends an operation on `arguments` that has written its value from `start` on, if it is `defined`.
    fn conclude(
        &mut self,
        start: usize,
        defined: bool,
        arguments: &[StrId],
        close: (u8, Option<u32>),
    ) -> Result<Option<StrId>> {
        let middle = self.s.text.len();
        if !arguments.iter().all(|&argument| self.is_constant(argument)) {
            for &argument in arguments {
                self.s.text.push(OPEN);
                self.push_template(argument);
            }
            self.s.text.push(close.0);
            close
                .1
                .into_iter()
                .for_each(|number| varint::push(&mut self.s.text, number));
            self.s.guards.record(defined, &[&self.s.text[middle..]]);
        }
        Ok(Some(self.finish(start, middle)?).filter(|_| defined))
    }

    /// What is left of `whole` between `before` and `after`.
    fn cut(&mut self, whole: StrId, before: StrId, after: StrId) -> Result<Option<StrId>> {
        if [before, after]
            .into_iter()
            .all(|end| self.bytes(end).is_empty() && self.is_constant(end))
        {
            return Ok(Some(whole));
        }
        self.spend(self.bytes(whole).len() / 64)?;
        let rest = self.bytes(whole).strip_prefix(self.bytes(before));
        let length = rest
            .and_then(|rest| rest.strip_suffix(self.bytes(after)))
            .map(<[u8]>::len);
        let (start, from) = (
            self.s.text.len(),
            self.s.strings[whole.at()].value.0 as usize + self.bytes(before).len(),
        );
        length
            .into_iter()
            .for_each(|length| self.s.text.extend_from_within(from..from + length));
        self.conclude(
            start,
            length.is_some(),
            &[whole, before, after],
            (CUT, None),
        )
    }

    fn map(&mut self, mapping: u32, input: StrId) -> Result<Option<StrId>> {
        let mappings = &self.schema.mappings;
        self.spend(
            mappings.rule_starts.range(mapping)?.len() * (1 + self.bytes(input).len() / 16),
        )?;
        let found = mappings.find_match(mapping, self.bytes(input))?;
        let (start, source) = (self.s.text.len(), range(self.s.strings[input.at()].value));
        if let Some((matched, replacement)) = &found {
            self.s
                .text
                .extend_from_within(source.start..source.start + matched.start);
            self.s.text.extend_from_slice(replacement);
            self.s
                .text
                .extend_from_within(source.start + matched.end..source.end);
        }
        self.conclude(start, found.is_some(), &[input], (MAP, Some(mapping)))
    }

    /// The operands of a predicate that are not known.
    pub(super) fn unknowns(&self, waiting: Waiting) -> impl Iterator<Item = NodeId> {
        let operands = self.s.operands[range(waiting.operands)]
            .iter()
            .map(|&id| self.find(id));
        operands.filter(|&id| self.value(id) == Value::Unknown)
    }
}
