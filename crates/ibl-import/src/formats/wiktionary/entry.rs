//! One entry: a word with a part of speech, its table of forms, and senses that may call it a form of another word.

use super::marks;
use serde::Deserialize;
use serde::de::IgnoredAny;
use std::borrow::Cow;

/// Under `forms`, these mark what describes the word or its table.
const DESCRIPTIONS: [&str; 10] = [
    "table-tags",
    "inflection-template",
    "class",
    "auxiliary",
    "romanization",
    "transliteration",
    "transcription",
    "classifier",
    "counter",
    "also",
];

/// These mark a word that is derived from another, and is a lemma itself.
const DERIVATIONS: [&str; 9] = [
    "agent",
    "diminutive",
    "augmentative",
    "pejorative",
    "endearing",
    "relational",
    "abstract-noun",
    "noun-from-verb",
    "demonym",
];

const GENDERS: [&str; 4] = ["masculine", "feminine", "neuter", "common"];
const ASPECTS: [&str; 2] = ["perfective", "imperfective"];

#[derive(Default, Deserialize)]
#[serde(default)]
pub(super) struct Entry {
    pub word: String,
    pub lang_code: String,
    pos: String,
    forms: Vec<Form>,
    senses: Vec<Sense>,
    redirect: Option<IgnoredAny>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Form {
    form: String,
    tags: Vec<String>,
    /// The table that it stands in. The forms of the head line have none.
    source: Option<IgnoredAny>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Sense {
    tags: Vec<String>,
    form_of: Vec<Link>,
}

#[derive(Default, Deserialize)]
#[serde(default)]
struct Link {
    word: String,
}

pub(super) enum Found<'a> {
    Row {
        form: &'a str,
        lemma: &'a str,
        tag: String,
    },
    /// What to call a thing that is no form of the word.
    Other(&'static str),
}

impl Entry {
    pub fn is_redirect(&self) -> bool {
        self.redirect.is_some() || self.pos.ends_with("redirect")
    }

    pub fn findings(&self) -> Vec<Found<'_>> {
        let mut found = Vec::new();
        let mut other_lemma = None;
        let mut is_lemma = self.senses.is_empty();
        for sense in &self.senses {
            if sense.form_of.is_empty() || self.is_other_word(&sense.tags) {
                is_lemma = true;
                continue;
            }
            for link in &sense.form_of {
                other_lemma.get_or_insert(link.word.as_str());
                found.push(self.row(&self.word, &link.word, None, &sense.tags));
            }
        }

        // The table of a participle belongs to its verb.
        let lemma = other_lemma.filter(|_| !is_lemma).unwrap_or(&self.word);
        let gender = self.gender();
        if is_lemma {
            found.push(self.row(&self.word, lemma, gender, &[]));
        }
        for Form { form, tags, source } in &self.forms {
            if has_any(tags, &DESCRIPTIONS) {
                found.push(Found::Other("description"));
            } else if matches!(form.trim(), "" | "-" | "–" | "—") {
                found.push(Found::Other("missing form"));
            } else if source.is_none() && self.is_other_word(tags) {
                found.push(Found::Other("derived word"));
            } else if !has_any(tags, &["canonical"]) || self.as_in_text(form) != self.word {
                found.push(self.row(form, lemma, gender, tags));
            }
        }
        found
    }

    pub fn as_in_text<'a>(&self, word: &'a str) -> Cow<'a, str> {
        // A title has only the marks that text has.
        if word == self.word {
            return Cow::Borrowed(word);
        }
        let plain = marks::without_editorial(word, &self.lang_code);
        Cow::Owned(ibl_syntax::nfc(&plain).into_owned())
    }

    /// Whether the tags name a derived word, a noun for the other sex, or a verb of the other aspect.
    fn is_other_word(&self, tags: &[String]) -> bool {
        let has_only = |labels: &[&str]| {
            let mut own = tags.iter().filter(|tag| *tag != "form-of");
            has_any(tags, labels) && own.all(|tag| labels.contains(&tag.as_str()))
        };
        has_any(tags, &DERIVATIONS)
            || self.pos == "noun" && has_only(&GENDERS)
            || self.pos == "verb" && has_only(&ASPECTS)
    }

    /// The gender of a noun stands with its senses. `None` if they have none, or several.
    fn gender(&self) -> Option<&'static str> {
        let is_stated = |gender: &&str| {
            let mut senses = self.senses.iter();
            senses.any(|sense| has_any(&sense.tags, &[gender]))
        };
        let mut stated = GENDERS.into_iter().filter(is_stated);
        match (self.pos.as_str(), stated.next(), stated.next()) {
            ("noun" | "name", gender, None) => gender,
            _ => None,
        }
    }

    /// The tag is the part of speech and then the labels, sorted, so that a table and a sense give the same.
    fn row<'a>(
        &self,
        form: &'a str,
        lemma: &'a str,
        gender: Option<&str>,
        tags: &[String],
    ) -> Found<'a> {
        let is_label = |tag: &&str| *tag != "form-of" && !tag.starts_with("error-");
        let mut labels: Vec<&str> = tags.iter().map(String::as_str).filter(is_label).collect();
        if !has_any(tags, &GENDERS) {
            labels.extend(gender);
        }
        labels.sort_unstable();
        labels.dedup();
        if !self.pos.is_empty() {
            labels.insert(0, &self.pos);
        }
        let tag = labels.join(";");
        Found::Row { form, lemma, tag }
    }
}

fn has_any(tags: &[String], labels: &[&str]) -> bool {
    tags.iter().any(|tag| labels.contains(&tag.as_str()))
}
