//! Finds out whether a dictionary expands past the limits, before memory is spent on its rows.

use super::aff::Aff;
use super::dic::Stem;
use super::forms::{Form, OutOfSteps, Walk};
use crate::formats::expansion::Size;
use crate::rows::{MAX_TEXT, STRING_OVERHEAD};

/// Real dictionaries take up to some hundred steps for a row.
const STEPS_PER_ROW: u64 = 400;
/// One stem in so many foretells the size of a dictionary that has at least `MIN_SAMPLE` such.
const SAMPLE_STEP: usize = 101;
const MIN_SAMPLE: usize = 100;
/// A few stems with very many forms must not decide for all, so each counts for at most so many.
const MAX_SAMPLED_FORMS: u64 = 20_000;

/// The error names the limit that is passed.
pub(super) fn verify(aff: &Aff, stems: &[&Stem], limit: Size) -> Result<(), String> {
    if stems.len() >= SAMPLE_STEP * MIN_SAMPLE {
        // A sample may be off, so it stands for fewer stems than there are.
        let weight = SAMPLE_STEP as u64 * 9 / 10;
        let sample = stems.iter().copied().step_by(SAMPLE_STEP);
        count(aff, sample, weight, MAX_SAMPLED_FORMS, limit)?;
    }
    count(aff, stems.iter().copied(), 1, u64::MAX, limit)
}

/// Why the walk through the forms of a stem ends early.
enum Stop {
    Enough,
    Limit(String),
}

impl From<OutOfSteps> for Stop {
    fn from(_: OutOfSteps) -> Self {
        Self::Limit("the limit on the rules that are tried".into())
    }
}

/// Counts up to `max_forms` forms of each stem, each `weight` times.
fn count<'a>(
    aff: &Aff,
    stems: impl Iterator<Item = &'a Stem>,
    weight: u64,
    max_forms: u64,
    limit: Size,
) -> Result<(), String> {
    let walk = Walk::new(aff, limit.rows * STEPS_PER_ROW);
    let mut size = Size::default();
    let mut stored_text = 0;
    for stem in stems {
        let mut forms = 0;
        let walked = walk.forms(stem, &mut |form, _| {
            size = size.plus(size_of(&form).times(weight));
            size.verify(limit).map_err(Stop::Limit)?;
            stored_text += (form.text().len() + STRING_OVERHEAD) as u64 * weight;
            if stored_text > MAX_TEXT as u64 {
                let limit = format!("the limit of {} MiB of forms", MAX_TEXT >> 20);
                return Err(Stop::Limit(limit));
            }
            forms += 1;
            if forms == max_forms {
                return Err(Stop::Enough);
            }
            Ok(())
        });
        if let Err(Stop::Limit(limit)) = walked {
            return Err(limit);
        }
    }
    Ok(())
}

fn size_of(form: &Form<'_>) -> Size {
    let bytes = form.text().len() + form.lemma().len() + form.tag().len();
    Size {
        rows: 1,
        bytes: bytes as u64,
    }
}
