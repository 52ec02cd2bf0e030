//! From stems to rows, within the limits.

use super::aff::Aff;
use super::dic::Stem;
use super::forms::{Form, OutOfSteps, Standing, Walk};
use crate::error::Error;
use crate::formats::expansion::Size;
use crate::formats::reader::{Place, Reader};
use crate::rows::{NewRow, SourceClass};
use rustc_hash::{FxHashMap, FxHashSet};

/// Real dictionaries take up to some hundred steps for a row.
const STEPS_PER_ROW: u64 = 400;
/// One stem in so many is expanded to foresee the size of a dictionary that has at least `MIN_SAMPLE` such.
const SAMPLE_STEP: usize = 101;
const MIN_SAMPLE: usize = 100;
/// Ends the tag of a reading whose stem belongs in compounds.
const CONSTITUENT: &str = "ONLYINCOMPOUND";

pub(super) enum Failure {
    /// The text names the limit.
    Limit(String),
    Other(Error),
}

impl From<OutOfSteps> for Failure {
    fn from(_: OutOfSteps) -> Self {
        Self::Limit(format!(
            "the limit of {STEPS_PER_ROW} tests of rules for each row that is allowed"
        ))
    }
}

/// A row that is given only if its form turns out to be a correct word.
struct Pending {
    line: u64,
    lemma: String,
    tag: String,
    class: String,
}

pub(super) struct Expansion<'a> {
    aff: &'a Aff,
    /// The stems that are not forbidden.
    stems: Vec<&'a Stem>,
    forbidden: FxHashSet<&'a str>,
    limit: Size,
}

impl<'a> Expansion<'a> {
    pub fn new(aff: &'a Aff, all: &'a [Stem], limit: Size) -> Self {
        let mut stems = Vec::new();
        let mut forbidden = FxHashSet::default();
        // Of several stems that are spelt alike, the first says whether the word is forbidden.
        for stem in all.iter().rev() {
            if stem.flags.has_special(aff.forbidden) {
                forbidden.insert(stem.text.as_str());
            } else {
                forbidden.remove(stem.text.as_str());
                stems.push(stem);
            }
        }
        stems.reverse();
        Self {
            aff,
            stems,
            forbidden,
            limit,
        }
    }

    /// Gives the reader all rows, and says whether any form differs from its lemma.
    pub fn add_rows(&self, reader: &mut Reader<'_>) -> Result<bool, Failure> {
        // A sample refuses most at once. A full count, which keeps nothing, refuses the rest before memory is spent.
        if self.stems.len() >= SAMPLE_STEP * MIN_SAMPLE {
            self.verify_size(SAMPLE_STEP, self.limit.times(2))?;
        }
        self.verify_size(1, self.limit)?;

        let mut pending = self.constituents()?;
        let mut inflects = false;
        let mut bound_stems = 0;
        let walk = Walk::new(self.aff, u64::MAX);
        for stem in &self.stems {
            bound_stems += usize::from(stem.flags.has_special(self.aff.only_in_compound));
            walk.forms::<Failure>(stem, &mut |form, standing| {
                let text = form.text();
                if standing != Standing::Word || self.forbidden.contains(text) {
                    return Ok(());
                }
                let lemma = form.lemma();
                inflects |= text != lemma;
                let cells = [text, &lemma, &form.tag(), &form.class()];
                self.add(reader, stem.line, cells)?;
                for own in pending.remove(text).unwrap_or_default() {
                    // The word itself says nothing new.
                    if own.lemma != lemma {
                        self.add(reader, own.line, [text, &own.lemma, &own.tag, &own.class])?;
                    }
                }
                Ok(())
            })?;
        }
        reader.leave_out(bound_stems, "compound-only stem");
        reader.leave_out(self.forbidden.len(), "forbidden word");
        Ok(inflects)
    }

    /// Counts the forms of one stem in `step`, as if the others had as many.
    fn verify_size(&self, step: usize, limit: Size) -> Result<(), Failure> {
        let walk = Walk::new(self.aff, limit.rows * STEPS_PER_ROW / step as u64);
        let mut size = Size::default();
        for stem in self.stems.iter().step_by(step) {
            walk.forms(stem, &mut |form, _| {
                size = size.plus(size_of(&form).times(step as u64));
                match size.verify(limit) {
                    Ok(()) => Ok(()),
                    Err(_) => size.verify(self.limit).map_err(Failure::Limit),
                }
            })?;
        }
        Ok(())
    }

    /// The forms that belong in compounds. Where one is also a correct word, `hunspell -s` gives its stem too.
    fn constituents(&self) -> Result<FxHashMap<String, Vec<Pending>>, Failure> {
        let mut by_form = FxHashMap::<String, Vec<Pending>>::default();
        if self.aff.only_in_compound.is_none() {
            return Ok(by_form);
        }
        let walk = Walk::new(self.aff, u64::MAX);
        for stem in &self.stems {
            walk.forms::<Failure>(stem, &mut |form, standing| {
                if standing == Standing::Constituent {
                    let readings = by_form.entry(form.text().to_owned()).or_default();
                    readings.push(Pending {
                        line: stem.line,
                        lemma: form.lemma().into_owned(),
                        tag: format!("{} {CONSTITUENT}", form.tag()),
                        class: form.class().into_owned(),
                    });
                }
                Ok(())
            })?;
        }
        Ok(by_form)
    }

    fn add(&self, reader: &mut Reader<'_>, line: u64, cells: [&str; 4]) -> Result<(), Failure> {
        let [form, lemma, tag, class] = cells;
        let form = self.aff.conversions.spelt_out(form);
        let lemma = self.aff.conversions.spelt_out(lemma);
        let row = NewRow {
            class: Some(SourceClass::Flag(class)),
            ..NewRow::new(&form, &lemma, tag)
        };
        reader
            .add(Place::line(line), row, &form)
            .map_err(Failure::Other)
    }
}

fn size_of(form: &Form<'_>) -> Size {
    let bytes = form.text().len() + form.lemma().len() + form.tag().len();
    Size {
        rows: 1,
        bytes: bytes as u64,
    }
}
