//! From what a user types to classes, words and elements, or else to the nearest names.

use super::{Fault, Inspector, Result, unplaced};
use ibl::{Entry, Lexicon, internal};
use ibl_compile::internal::{ClassId, MAX_POSTINGS, SupersId};
use ibl_format::WordId;
use ibl_format::fst::{Fst, Stream};
use ibl_syntax::{Diagnostic, nearest, nfc};
use std::collections::{BTreeMap, BTreeSet};

/// All values of a key. A few bytes of fst can spell more than could ever be listed.
pub fn key_values(lexicon: &Lexicon, key: u32) -> Result<Stream<'_>> {
    let damaged = |damaged| Fault::from(ibl::Error::from(damaged));
    let fst = internal::tables(lexicon)
        .index
        .fst
        .bytes(key)
        .and_then(Fst::new)
        .map_err(damaged)?;
    if fst.keys() > MAX_POSTINGS as u64 {
        let limit = format!("the limit on archive size is {MAX_POSTINGS} index entries");
        return Err(Fault(unplaced(format_args!(
            "the index says that it has {} values: {limit}",
            fst.keys()
        ))));
    }
    fst.stream(b"").map_err(damaged)
}

/// What a name could have meant, beside a word of the archive.
#[derive(Default)]
pub(super) struct Names<'n> {
    pub others: Vec<&'n str>,
    /// The key whose values count.
    pub key: Option<u32>,
}

/// The error for a name that is not there, with the nearest that are.
pub(super) fn unknown(lexicon: &Lexicon, message: String, name: &str, names: Names<'_>) -> Fault {
    const BATCH: usize = 1 << 16;
    let mut near = Vec::<String>::new();
    let mut consider = |candidate: String| {
        near.extend((candidate != name).then_some(candidate));
        if near.len() == BATCH {
            near = nearest(name, near.iter().map(String::as_str))
                .into_iter()
                .map(String::from)
                .collect();
        }
    };
    let mut gather = || -> Result<()> {
        names
            .others
            .iter()
            .for_each(|&other| consider(other.into()));
        for word in 0..lexicon.words() as u32 {
            consider(internal::word_name(lexicon, WordId(word))?);
        }
        if let Some(key) = names.key {
            let mut values = key_values(lexicon, key)?;
            while let Some((value, _)) = values.advance()? {
                consider(String::from_utf8_lossy(value).into());
            }
        }
        Ok(())
    };
    gather().err().unwrap_or_else(|| {
        Fault::of(vec![
            Diagnostic::unplaced(message).suggest(name, near.iter().map(String::as_str)),
        ])
    })
}

/// The words that have a form, each with the positions in its extension of the elements that have it.
pub fn elements_with_form(lexicon: &Lexicon, form: &str) -> Result<BTreeMap<WordId, Vec<usize>>> {
    let (query, mut worker, mut words) = (lexicon.query(), lexicon.worker(), BTreeMap::new());
    let found: BTreeSet<_> = worker
        .lookup(form)?
        .map(|entry| internal::position(&entry))
        .collect();
    for word in found.iter().map(|&(word, _)| word).collect::<BTreeSet<_>>() {
        let elements = worker.word(word.at(), &query)?.enumerate();
        let wanted = elements.filter(|(_, entry)| found.contains(&internal::position(entry)));
        words.insert(word, wanted.map(|(at, _)| at).collect());
    }
    Ok(words)
}

/// The words that have this `lemma`, and the word of this name. There is at least one.
pub fn words_with_lemma(lexicon: &Lexicon, lemma: &str) -> Result<BTreeSet<WordId>> {
    let (lemma, keys, mut worker) = (nfc(lemma), lexicon.keys()?, lexicon.worker());
    let mut words: BTreeSet<_> = internal::word_named(lexicon, &lemma)?.into_iter().collect();
    let key = keys
        .iter()
        .position(|key| key.rsplit('^').next() == Some("lemma"));
    let word_of = |entry: &Entry<'_>| internal::position(entry).0;
    if let Some(key) = key {
        words.extend(
            worker
                .find(&lexicon.query().key(&keys[key])?, &lemma)?
                .map(|entry| word_of(&entry)),
        );
    } else if let Ok(column) = lexicon.select(&["lemma"]) {
        let query = lexicon.query();
        for word in 0..lexicon.words() {
            for entry in worker.word(word, &query)? {
                entry.rows(&column, |row| {
                    words.extend((row[0] == Some(&lemma)).then(|| word_of(&entry)))
                })?;
            }
        }
    }
    if words.is_empty() {
        let names = Names {
            key: key.map(|key| key as u32),
            ..Names::default()
        };
        return Err(unknown(
            lexicon,
            format!("no word has the lemma or the name `{lemma}`"),
            &lemma,
            names,
        ));
    }
    Ok(words)
}

/// A class, or a word of either kind.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Named {
    Written(ClassId),
    Generated {
        word: WordId,
        name: String,
        source: String,
        generator: usize,
    },
}

impl Inspector<'_> {
    pub(super) fn of_word(&self, word: WordId) -> Result<Named> {
        let name = internal::word_name(self.lexicon, word)?;
        // Of words with one name, the written one comes first.
        if let Some(class) = self
            .class_named(&name)
            .filter(|&class| self.hierarchy[class].lexical)
            && internal::word_named(self.lexicon, &name)? == Some(word)
        {
            return Ok(Named::Written(class));
        }
        self.generated(word, name)
    }

    pub(super) fn generated(&self, word: WordId, name: String) -> Result<Named> {
        let unnumbered = name
            .trim_end_matches(|c: char| c.is_ascii_digit())
            .strip_suffix('#');
        for whole in [Some(name.as_str()), unnumbered].into_iter().flatten() {
            for (generator, known) in self.hierarchy.generators.iter().enumerate() {
                if let Some(source) = whole
                    .strip_suffix(known.name.as_str())
                    .and_then(|rest| rest.strip_suffix('/'))
                    && internal::word_named(self.lexicon, source)?.is_some()
                {
                    return Ok(Named::Generated {
                        word,
                        source: source.into(),
                        name: name.clone(),
                        generator,
                    });
                }
            }
        }
        Err(Fault(unplaced(format_args!(
            "the stored source does not give word `{name}`"
        ))))
    }

    pub(super) fn named(&self, name: &str) -> Result<Option<Named>> {
        match self.class_named(name) {
            Some(class) => Ok(Some(Named::Written(class))),
            None => internal::word_named(self.lexicon, name)?
                .map(|word| self.of_word(word))
                .transpose(),
        }
    }

    /// The error for a name that is no class. With `forms`, a form would have done as well.
    pub(super) fn unknown_class(&self, name: &str, forms: bool) -> Fault {
        let classes = self.hierarchy.classes.iter().filter(|class| !class.lexical);
        let names = Names {
            others: classes.map(|class| class.name.as_str()).collect(),
            key: forms.then_some(0),
        };
        unknown(
            self.lexicon,
            format!("unknown class or word `{name}`"),
            name,
            names,
        )
    }

    pub(super) fn name_of<'n>(&'n self, named: &'n Named) -> &'n str {
        match named {
            Named::Written(class) => &self.hierarchy[*class].name,
            Named::Generated { name, .. } => name,
        }
    }

    pub(super) fn supers_of(&self, named: &Named) -> SupersId {
        match *named {
            Named::Written(class) => self.hierarchy[class].supers,
            Named::Generated { generator, .. } => self.hierarchy.generators[generator].supers,
        }
    }

    /// The words that have `text` as a form or as their name. `None` stands for all of a word's elements.
    pub fn elements_meant(&self, text: &str) -> Result<BTreeMap<WordId, Option<Vec<usize>>>> {
        let text = nfc(text);
        let found = elements_with_form(self.lexicon, &text)?.into_iter();
        let mut words: BTreeMap<_, _> = found
            .map(|(word, elements)| (word, Some(elements)))
            .collect();
        if let Some(word) = internal::word_named(self.lexicon, &text)? {
            words.entry(word).or_default();
        }
        if !words.is_empty() {
            return Ok(words);
        } else if self.class_named(&text).is_some() {
            return Err(Fault(unplaced(format_args!(
                "`{text}` is a class, and only a word has values to explain"
            ))));
        }
        let message = format!(
            "`{text}` is no form and names no word; add `--lemma LEMMA` to see why a word lacks it"
        );
        Err(unknown(
            self.lexicon,
            message,
            &text,
            Names {
                key: Some(0),
                ..Names::default()
            },
        ))
    }
}
