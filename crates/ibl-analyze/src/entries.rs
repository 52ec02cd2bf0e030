//! From a reading back to its entry, and on to the other forms of its word.

use crate::candidates::{Candidate, Candidates};
use crate::case::{push_with_initial, same_letters};
use crate::finder::Finder;
use crate::member::{Member, Queries};
use crate::reading::{Element, Handle, Origin};
use crate::setup::Setup;
use ibl::{Entries, Error, Worker};
use ibl_format::words::Heading;

/// A word that is not listed.
#[derive(Clone, Debug)]
pub struct NewWord {
    /// Its shape and parts.
    pub heading: Heading,
    /// The number of a stored word that inflects alike, or that generates such a word at lookup.
    pub example: usize,
    /// What it has in the places of the example's strings.
    pub strings: Vec<String>,
}

/// The word that a guess or a compound is. `lemma` is that of the reading.
pub(crate) fn new_word(
    member: &Member,
    worker: &mut Worker,
    handle: &Handle,
    lemma: &str,
) -> Result<Option<NewWord>, Error> {
    match handle.element {
        Some((
            _,
            Element::Guessed {
                heading, example, ..
            },
        )) => Ok(Some(NewWord {
            heading,
            example: example as usize,
            strings: handle.strings.clone(),
        })),
        _ => compound(
            member,
            worker,
            handle,
            lemma.get(..handle.modifier).unwrap_or_default(),
            lemma,
        ),
    }
}

/// Which elements of a word are wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Extent {
    Element,
    Word,
}

impl Handle {
    /// Takes over what a candidate knows of its entry.
    pub(crate) fn set(&mut self, found: &Candidates, candidate: &Candidate) {
        self.element = candidate
            .element
            .map(|element| (candidate.lexicon, element));
        self.key.clear();
        self.key.push_str(found.text(candidate.key));
        self.modifier = candidate.modifier;
        self.strings.clear();
        let strings = &found.strings[candidate.strings.clone()];
        self.strings
            .extend(strings.iter().map(|&span| found.text(span).to_owned()));
    }
}

/// The entries behind a handle that pass `queries`. `lemma` is that of the reading.
///
/// A compound is a new word: its last constituent with the others before each of its strings. Where that word lacks
/// the form, as when its class adds a prefix, the last constituent stands in for it.
pub(crate) fn resolve<'w>(
    member: &Member,
    queries: &'w Queries,
    worker: &'w mut Worker,
    handle: &Handle,
    lemma: &str,
    extent: Extent,
) -> Result<Option<Entries<'w>>, Error> {
    let Some((_, element)) = handle.element else {
        return Ok(None);
    };
    let key = Some(handle.key.as_str()).filter(|_| extent == Extent::Element);
    let entries = match element {
        Element::Guessed {
            heading,
            element,
            fits_plans,
            ..
        } => {
            let query = if fits_plans {
                &queries.exact
            } else {
                &queries.without_plans
            };
            let element = [element];
            let elements = Some(&element[..]).filter(|_| extent == Extent::Element);
            worker.unlisted(query, heading, &handle.strings, elements, key)?
        }
        Element::Listed(position) => {
            let modifier = lemma.get(..handle.modifier).unwrap_or_default();
            match (compound(member, worker, handle, modifier, lemma)?, extent) {
                (
                    Some(NewWord {
                        heading, strings, ..
                    }),
                    _,
                ) => {
                    let element = [position.element()];
                    let elements = Some(&element[..]).filter(|_| extent == Extent::Element);
                    worker.unlisted(&queries.without_plans, heading, &strings, elements, None)?
                }
                (None, Extent::Element) => worker.entry_at(&queries.exact, position, key)?,
                (None, Extent::Word) => worker.word_at(&queries.exact, position)?,
            }
        }
    };
    Ok(Some(entries))
}

/// The word that a compound is, if it has the compound's form.
fn compound(
    member: &Member,
    worker: &mut Worker,
    handle: &Handle,
    modifier: &str,
    lemma: &str,
) -> Result<Option<NewWord>, Error> {
    let Some((_, Element::Listed(position))) = handle.element.filter(|_| !modifier.is_empty())
    else {
        return Ok(None);
    };
    let queries = &member.unfiltered;
    let Some(head) = worker.entry_at(&queries.exact, position, None)?.next() else {
        return Ok(None);
    };
    let keeps_capital = crate::case::starts_with_capital(&lemma[modifier.len()..]);
    let joined = |last: &str| {
        let mut whole = modifier.to_owned();
        push_with_initial(last, keeps_capital, &mut whole);
        whole
    };
    let own = head.own_strings().map(String::from_utf8_lossy);
    let word = NewWord {
        heading: head.heading(),
        example: position.word(),
        strings: own.map(|string| joined(&string)).collect(),
    };
    let element = [position.element()];
    let query = &queries.without_plans;
    let wanted = joined(&handle.key);
    let mut has_form = false;
    for entry in worker.unlisted(query, word.heading, &word.strings, Some(&element), None)? {
        member.each_form(&entry, |form| has_form |= same_letters(form, &wanted))?;
    }
    Ok(has_form.then_some(word))
}

/// Drops the compounds whose entries do not pass the user's filters.
pub(crate) fn keep_passing(setup: &Setup, finder: &mut Finder) -> Result<(), Error> {
    let mut handle = Handle::default();
    let mut kept = Vec::new();
    for candidate in std::mem::take(&mut finder.found.list) {
        let member = &setup.members[candidate.lexicon];
        let Some(queries) = &member.filtered else {
            continue;
        };
        handle.set(&finder.found, &candidate);
        let worker = &mut finder.workers[candidate.lexicon];
        let lemma = finder.found.text(candidate.lemma);
        let Some(mut entries) = resolve(member, queries, worker, &handle, lemma, Extent::Element)?
        else {
            continue;
        };
        if let Some(entry) = entries.next() {
            debug_assert_eq!(candidate.origin, Origin::Compound);
            let tags = finder
                .found
                .tags
                .some_of_entry(setup, member, &entry, |_| true)?;
            kept.push(Candidate { tags, ..candidate });
        }
    }
    finder.found.list = kept;
    Ok(())
}
