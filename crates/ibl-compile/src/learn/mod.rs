//! The last step: what analysis needs beyond the words, learnt from the finished archive and from a corpus.
//!
//! Each learner adds an optional section, and asks the analyser itself how the sections so far work out.

mod beginnings;
mod census;
mod compounds;
mod counts;
mod edits;
mod endings;
mod examples;
mod guesser;
mod patterns;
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
    let compounds = || -> Result<Written, Failure> {
        let stated = stated.compound.as_ref();
        Ok(compounds::section(trial, &member, lexicon.words(), &census, stated)?.write()?)
    };
    let has_compounds = options.guesses() || stated.compound.is_some();
    let (guesser, (compounds, alphabet)) = rayon::join(
        || options.guesses().then(guesser),
        || {
            (
                has_compounds.then(compounds),
                ranks.then(|| examples::alphabet(&lexicon)),
            )
        },
    );
    for section in guesser.into_iter().chain(compounds) {
        trial.keep(section?);
    }
    if let Some(alphabet) = alphabet {
        options.report("learning to rank", 0, 1);
        let section = counts::section(trial, &census, &alphabet?, options.corpus.as_deref())?;
        trial.keep(section.write()?);
    }
    Ok(())
}
