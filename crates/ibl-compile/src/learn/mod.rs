//! The last step: what analysis needs beyond the words, learnt from the finished archive and from a corpus.
//!
//! Each learner adds an optional section, and asks the analyser itself how the sections so far work out.

mod biases;
mod census;
mod compounds;
mod contexts;
mod counts;
mod edits;
mod endings;
mod examples;
mod guesser;
mod letters;
mod patterns;
mod relatives;
mod stated;
mod tags;
mod trial;
mod weights;

pub(crate) use patterns::Patterns;
pub(crate) use stated::Stated;

use crate::context::Step;
use crate::options::Options;
use census::Census;
use examples::Examples;
use ibl_analyze::learning::Member;
use ibl_format::Written;
use ibl_syntax::Diagnostic;
use letters::Letters;
use trial::{Failure, Trial};

/// The archive with the sections for analysis that the source and the options ask for.
pub(crate) fn extend(
    archive: Vec<u8>,
    patterns: &Patterns,
    stated: &Stated,
    options: &Options,
) -> Step<Vec<u8>> {
    if !options.guesses() && options.corpus.is_none() && stated.is_empty() {
        return Ok(archive);
    }
    let failed = |Failure(cause)| {
        vec![Diagnostic::unplaced(format!(
            "cannot learn from the lexicon: {cause}"
        ))]
    };
    let mut trial = Trial::new(&archive).map_err(failed)?;
    stated.check(&trial.lexicon)?;
    learn(&mut trial, patterns, stated, options).map_err(failed)?;
    trial.finish().map_err(failed)
}

fn learn(
    trial: &mut Trial<'_>,
    patterns: &Patterns,
    stated: &Stated,
    options: &Options,
) -> Result<(), Failure> {
    if let Some(spellings) = stated.spellings() {
        trial.keep(spellings.write()?);
    }
    let lexicon = trial.lexicon.clone();
    let member = Member::new(&lexicon)?;
    let census = Census::new(&lexicon, &member, patterns);
    let ranks = options.guesses() || options.corpus.is_some();
    if options.guesses() {
        options.report("learning to guess", 0, 1);
    }
    let guesser = || -> Result<Written, Failure> {
        let examples = Examples::new(&lexicon, &member, patterns, &census);
        Ok(guesser::section(&lexicon, patterns, &examples)?.write()?)
    };
    let letters_and_compounds = || -> Result<(Letters, Option<Written>), Failure> {
        let stated = stated.compound.as_ref();
        let letters = Letters::of(&lexicon)?;
        if !options.guesses() && stated.is_none() {
            return Ok((letters, None));
        }
        let section = compounds::section(trial, &member, &letters.hyphenated, &census, stated)?;
        Ok((letters, Some(section.write()?)))
    };
    let (guesser, others) = rayon::join(|| options.guesses().then(guesser), letters_and_compounds);
    let (letters, compounds) = others?;
    for section in guesser.transpose()?.into_iter().chain(compounds) {
        trial.keep(section);
    }
    if ranks {
        options.report("learning to rank", 0, 1);
        let section = counts::section(trial, &census, &letters, options.corpus.as_deref())?;
        trial.keep(section.write()?);
    }
    Ok(())
}
