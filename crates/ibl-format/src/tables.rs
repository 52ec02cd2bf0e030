//! The sections that lookup needs, and what takes several of them to tell about a word.

use crate::affixes::Affixes;
use crate::codec::require;
use crate::codec::term::ReadTerms;
use crate::container::Container;
use crate::counts::Counts;
use crate::delayed::{Delayed, NodeId};
use crate::features::RequiredFeature;
use crate::index::Index;
use crate::macros::Macros;
use crate::mappings::Mappings;
use crate::pe::Pe;
use crate::plans::Plans;
use crate::shapes::Shapes;

use crate::template::Strings;
use crate::terms::Terms;
use crate::types::Types;
use crate::words::{Heading, Words};
use crate::{
    Checked, Damaged, Flaw, FormatError, MAX_COMBINATIONS, PeId, Result, Section, WordAt, WordId,
};

/// The sections that lookup reads.
#[derive(Clone, Copy, Debug)]
#[allow(missing_docs, reason = "each field is the section of that name")]
pub struct Tables<'a> {
    pub types: Types<'a>,
    pub macros: Macros<'a>,
    pub mappings: Mappings<'a>,
    pub terms: Terms<'a>,
    pub pe: Pe<'a>,
    pub shapes: Shapes<'a>,
    pub plans: Plans<'a>,
    pub words: Words<'a>,
    pub index: Index<'a>,
    pub counts: Counts<'a>,
    /// This and `affixes` are there if the archive requires delayed generators.
    pub delayed: Option<Delayed<'a>>,
    pub affixes: Option<Affixes<'a>>,
}

/// What the number of an element is made of: its lowest digit is the variant, and then each part has one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Digits {
    /// How many variants the word has.
    pub variants: u32,
    /// The pe-result of each of its parts, with its number of elements.
    pub pe_results: Vec<(PeId, u32)>,
}

impl Digits {
    /// Which element of each pe-result goes into an element of the word, counted from 0.
    pub fn choices(&self, element: u32) -> Vec<(PeId, u32)> {
        let mut rest = element / self.variants.max(1);
        let mut choices = Vec::new();
        for &(result, size) in &self.pe_results {
            choices.push((result, rest % size.max(1)));
            rest /= size.max(1);
        }
        choices
    }
}

impl<'a> Tables<'a> {
    /// Finds the tables. With `checksums`, every byte of them is compared with those first.
    pub fn read(
        container: &Container<'a>,
        checksums: bool,
    ) -> std::result::Result<Self, FormatError> {
        let bytes = |section: Section| {
            container
                .section(section, checksums)?
                .ok_or(FormatError::Missing(section.name()))
        };
        let requires =
            |feature| container.required_features() & RequiredFeature::bits(&[feature]) != 0;
        let if_delayed = |section| {
            requires(RequiredFeature::Delayed)
                .then(|| bytes(section))
                .transpose()
        };
        let is_compact = requires(RequiredFeature::Compact);
        let mut tables = Tables {
            types: Types::read(bytes(Section::Types)?)?,
            macros: Macros::read(bytes(Section::Macros)?)?,
            mappings: Mappings::read(bytes(Section::Mappings)?)?,
            terms: Terms::read(bytes(Section::Terms)?)?,
            pe: Pe::read(bytes(Section::Pe)?)?,
            shapes: Shapes::read(bytes(Section::Shapes)?)?,
            plans: Plans::read(bytes(Section::Plans)?, is_compact)?,
            words: Words::read(bytes(Section::Words)?, is_compact)?,
            index: Index::read(bytes(Section::Index)?, is_compact)?,
            counts: Counts::read(bytes(Section::Counts)?)?,
            delayed: if_delayed(Section::Delayed)?
                .map(Delayed::read)
                .transpose()?,
            affixes: if_delayed(Section::Affixes)?
                .map(Affixes::read)
                .transpose()?,
        };
        if !requires(RequiredFeature::Rules) {
            tables.mappings = tables.mappings.without_contexts();
        }
        Ok(tables)
    }

    fn variant_count(&self, heading: Heading) -> Result<u32> {
        let variants = self.shapes.body(heading.shape)?.variants;
        Ok(self.terms.bytes.list(variants)?.left)
    }

    /// How the elements of a word are numbered.
    pub fn digits(&self, heading: Heading) -> Result<Digits> {
        let mut pe_results = Vec::new();
        for part in self.words.parts(heading) {
            let result = self.shapes.pe(part)?;
            pe_results.push((result, self.pe.size(result)?));
        }
        Ok(Digits {
            variants: self.variant_count(heading)?,
            pe_results,
        })
    }

    /// How many combinations of a variant and one element of each pe-result a word has.
    pub fn combinations(&self, heading: Heading) -> Result<u32> {
        let count = self.product_of_digits(heading)?;
        if count > MAX_COMBINATIONS {
            return Err(Damaged(Section::Shapes));
        }
        Ok(count)
    }

    fn product_of_digits(&self, heading: Heading) -> Result<u32> {
        let mut product = self.variant_count(heading)?;
        for part in self.words.parts(heading) {
            product = product.saturating_mul(self.pe.size(self.shapes.pe(part)?)?);
        }
        Ok(product)
    }

    /// Appends the name of a word. `strings` is working memory.
    pub fn push_word_name(
        &self,
        word: WordId,
        strings: &mut Strings,
        name: &mut Vec<u8>,
    ) -> Result<()> {
        let at = name.len();
        strings.clear();
        let (heading, end) = self.words.load(word, strings)?;
        name.extend_from_slice(end);
        let template = self.shapes.name_template(heading.shape)?;
        let result = strings.count();
        let start = strings
            .run(template, 0, &self.mappings)
            .and_then(|()| strings.get(result));
        let start = start.ok_or(Damaged(Section::Shapes))?;
        name.splice(at..at, start.iter().copied());
        Ok(())
    }

    /// The name of a stored word.
    pub fn word_name(&self, word: WordId) -> Result<String> {
        self.name_at(word.into())
    }

    /// The first stored word of this name.
    pub fn word_named(&self, name: &str) -> Result<Option<WordId>> {
        let total = self.words.total();
        let mut candidates = 0..total;
        while !candidates.is_empty() {
            let middle = candidates.start.midpoint(candidates.end);
            if self.word_name(WordId(middle))?.as_str() < name {
                candidates.start = middle + 1;
            } else {
                candidates.end = middle;
            }
        }
        let word = WordId(candidates.start);
        let found = word.0 < total && self.word_name(word)? == name;
        Ok(found.then_some(word))
    }

    fn trees(&self) -> Result<&Delayed<'a>> {
        self.delayed.as_ref().ok_or(Damaged(Section::Delayed))
    }

    /// How many words delayed generators make of a stored word. Their derivations are the numbers from 1 to that.
    pub fn offspring(&self, word: WordId) -> Result<u32> {
        self.delayed
            .as_ref()
            .map_or(Ok(0), |delayed| delayed.offspring(word))
    }

    /// Sets `strings` to the own strings of a delayed word, and gives its node. `None` if one of them is too long.
    #[inline]
    pub fn generate(&self, word: WordAt, strings: &mut Strings) -> Result<Option<NodeId>> {
        let delayed = self.trees()?;
        strings.clear();
        self.words.load(word.stored, strings)?;
        let mut frame = 0;
        let mut ran = true;
        let node = delayed.descend(word, |edge| {
            let parent = std::mem::replace(&mut frame, strings.count());
            ran = ran
                && strings
                    .run(delayed.text(edge.program)?, parent, &self.mappings)
                    .is_some();
            Ok(())
        })?;
        strings.spans.drain(..frame as usize);
        Ok(ran.then_some(node))
    }

    /// The heading of any word.
    pub fn heading_at(&self, word: WordAt) -> Result<Heading> {
        if word.derivation == 0 {
            return self.words.heading(word.stored);
        }
        let delayed = self.trees()?;
        delayed.heading(delayed.descend(word, |_| Ok(()))?)
    }

    /// Like [`Self::push_word_name`], for any word.
    pub fn push_name_at(
        &self,
        word: WordAt,
        strings: &mut Strings,
        name: &mut Vec<u8>,
    ) -> Result<()> {
        self.push_word_name(word.stored, strings, name)?;
        if word.derivation != 0 {
            let delayed = self.trees()?;
            delayed.descend(word, |edge| {
                delayed
                    .text(edge.name)
                    .map(|end| name.extend_from_slice(end))
            })?;
        }
        Ok(())
    }

    /// The name of any word.
    pub fn name_at(&self, word: WordAt) -> Result<String> {
        let mut name = Vec::new();
        self.push_name_at(word, &mut Strings::default(), &mut name)?;
        String::from_utf8(name).map_err(|_| Damaged(Section::Words))
    }

    /// The first word of this name, stored or else delayed.
    pub fn any_word_named(&self, name: &str) -> Result<Option<WordAt>> {
        if let Some(stored) = self.word_named(name)? {
            return Ok(Some(stored.into()));
        }
        let Some(delayed) = &self.delayed else {
            return Ok(None);
        };
        for (at, _) in name.rmatch_indices('/') {
            if let Some(stored) = self.word_named(&name[..at])?
                && let Some(derivation) =
                    delayed.derivation_named(stored, &name.as_bytes()[at..])?
            {
                return Ok(Some(WordAt { stored, derivation }));
            }
        }
        Ok(None)
    }

    /// Checks that the shape and the parts of a word are there, and fit each other.
    pub fn validate_heading(&self, heading: Heading) -> Checked {
        let shape = heading.shape;
        require!(
            shape.0 < self.shapes.count(),
            "section `shapes` has no shape {}",
            shape.0
        );
        // Per part: how many of its defaults the order has not taken.
        let mut defaults = Vec::new();
        for part in self.words.parts(heading) {
            require!(
                part.0 < self.shapes.part_count(),
                "section `shapes` has no part {}",
                part.0
            );
            let list = self.pe.defaults(self.shapes.pe(part)?)?;
            defaults.push(self.terms.bytes.list(list)?.left);
        }
        let combinations = self.product_of_digits(heading)?;
        require!(
            (1..=MAX_COMBINATIONS).contains(&combinations),
            "sections `shapes` and `pe` give it {combinations} combinations"
        );
        for &part in self.shapes.order(shape)? {
            let Some(left @ 1..) = defaults.get_mut(usize::from(part)) else {
                let flaw = "its order in section `shapes` has a default that section `pe` lacks";
                return Err(Flaw(flaw.into()));
            };
            *left -= 1;
        }
        Ok(())
    }
}
