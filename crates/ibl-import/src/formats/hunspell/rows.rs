//! From stems to rows.

use super::aff::Aff;
use super::dic::Stem;
use super::forms::{Form, OutOfSteps, Standing, Walk};
use crate::error::Error;
use crate::formats::reader::{Place, Reader};
use crate::rows::{NewRow, SourceClass};
use rustc_hash::{FxHashMap, FxHashSet};
use std::borrow::Cow;

/// Ends the tag of a reading whose stem belongs in compounds.
const CONSTITUENT: &str = "ONLYINCOMPOUND";

/// The stems of a dictionary, apart from the words that it forbids.
pub(super) struct Stems<'a> {
    pub allowed: Vec<&'a Stem>,
    forbidden: FxHashSet<&'a str>,
}

/// All that a row has beside its form.
struct Reading<'a> {
    line: u64,
    lemma: Cow<'a, str>,
    tag: String,
    class: Cow<'a, str>,
}

impl<'a> Reading<'a> {
    fn of(form: &Form<'a>) -> Self {
        Self {
            line: form.stem.line,
            lemma: form.lemma(),
            tag: form.tag(),
            class: form.class(),
        }
    }

    fn add(&self, form: &str, aff: &Aff, reader: &mut Reader<'_>) -> Result<(), Error> {
        let form = aff.conversions.spelt_out(form);
        let lemma = aff.conversions.spelt_out(&self.lemma);
        let row = NewRow {
            class: Some(SourceClass::Flag(&self.class)),
            ..NewRow::new(&form, &lemma, &self.tag)
        };
        reader.add(Place::line(self.line), row, &form)
    }
}

/// The survey has counted the steps, so these walks are given all.
impl From<OutOfSteps> for Error {
    fn from(_: OutOfSteps) -> Self {
        Error::new("a Hunspell dictionary", "too many rules were tried")
    }
}

impl<'a> Stems<'a> {
    pub fn new(all: &'a [Stem], aff: &Aff) -> Self {
        let mut allowed = Vec::new();
        let mut forbidden = FxHashSet::default();
        // Of several stems that are spelt alike, the first says whether the word is forbidden.
        for stem in all.iter().rev() {
            if stem.flags.has_special(aff.forbidden) {
                forbidden.insert(stem.text.as_str());
            } else {
                forbidden.remove(stem.text.as_str());
                allowed.push(stem);
            }
        }
        allowed.reverse();
        Self { allowed, forbidden }
    }

    /// Gives the reader all rows, and says whether any form differs from its lemma.
    pub fn add_rows(&self, aff: &Aff, reader: &mut Reader<'_>) -> Result<bool, Error> {
        let mut constituents = self.constituents(aff)?;
        let mut inflects = false;
        let mut bound_stems = 0;
        let walk = Walk::new(aff, u64::MAX);
        for stem in &self.allowed {
            bound_stems += usize::from(stem.flags.has_special(aff.only_in_compound));
            walk.forms::<Error>(stem, &mut |form, standing| {
                let text = form.text();
                if standing != Standing::Word || self.forbidden.contains(text) {
                    return Ok(());
                }
                let reading = Reading::of(&form);
                inflects |= text != reading.lemma;
                reading.add(text, aff, reader)?;
                for other in constituents.remove(text).unwrap_or_default() {
                    if other.lemma != reading.lemma {
                        other.add(text, aff, reader)?;
                    }
                }
                Ok(())
            })?;
        }
        reader.leave_out(bound_stems, "compound-only stem");
        reader.leave_out(self.forbidden.len(), "forbidden word");
        Ok(inflects)
    }

    /// The forms that belong in compounds. Where one is also a correct word, `hunspell -s` gives its stem too.
    fn constituents(&self, aff: &Aff) -> Result<FxHashMap<String, Vec<Reading<'static>>>, Error> {
        let mut by_form = FxHashMap::<String, Vec<_>>::default();
        if aff.only_in_compound.is_none() {
            return Ok(by_form);
        }
        let walk = Walk::new(aff, u64::MAX);
        for stem in &self.allowed {
            walk.forms::<Error>(stem, &mut |form, standing| {
                if standing == Standing::Constituent {
                    let readings = by_form.entry(form.text().to_owned()).or_default();
                    readings.push(Reading {
                        line: stem.line,
                        lemma: form.lemma().into_owned().into(),
                        tag: format!("{} {CONSTITUENT}", form.tag()),
                        class: form.class().into_owned().into(),
                    });
                }
                Ok(())
            })?;
        }
        Ok(by_form)
    }
}
