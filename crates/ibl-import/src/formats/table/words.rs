//! Which columns hold the forms and the lemmas.

use super::likeness::Letters;
use super::profile::{MANY_ROWS, Profile, percent};
use crate::headings::{Claim, Heading};
use std::cmp::Reverse;

/// Two columns hold forms of the same words if so many of a hundred rows look like it.
const ALIKE: usize = 50;
/// Irregular words, and those of a small table, may be less alike.
const FAINTLY_ALIKE: usize = 25;
/// The first of two columns that are alike is among so many.
const MAX_LEADING: usize = 8;

pub(super) enum Words {
    /// One row for each form.
    Named { form: usize, lemma: usize },
    /// The same, but the rows must still show which is which.
    Either { first: usize, second: usize },
    /// One row for each word.
    Paradigm { lemma: usize, cells: Vec<usize> },
}

impl Words {
    pub fn columns(&self) -> Vec<usize> {
        match self {
            Words::Named { form, lemma } => vec![*form, *lemma],
            Words::Either { first, second } => vec![*first, *second],
            Words::Paradigm { lemma, cells } => [&[*lemma], &cells[..]].concat(),
        }
    }
}

pub(super) struct Finder<'a> {
    pub profile: &'a Profile<'a>,
    /// One for each column. All are unknown if there is no header.
    pub headings: &'a [Heading],
    /// Whether a lexicon is at hand that can tell a form from its lemma, however unlike they are.
    pub has_lexicon: bool,
}

impl Finder<'_> {
    pub fn find(&self) -> Option<Words> {
        let form = self.claimant(|heading| match heading {
            Heading::Form(claim) => Some(claim),
            _ => None,
        });
        let lemma = self.claimant(|heading| match heading {
            Heading::Lemma(claim) => Some(claim),
            _ => None,
        });
        if let (Some(form), Some(lemma)) = (form, lemma) {
            // A `root` or a `stem` beside a paradigm is no reason to leave out its cells.
            let is_doubtful = self.headings[lemma] == Heading::Lemma(Claim::Last);
            if !is_doubtful || !self.headings.contains(&Heading::Cell) {
                return Some(Words::Named { form, lemma });
            }
        }
        let sure_lemma = lemma.filter(|_| form.is_none());
        let anchor = sure_lemma.or(form).or_else(|| self.first_of_best_pair());
        let group = anchor.map(|anchor| self.group(anchor)).unwrap_or_default();
        let is_cell = |&column: &usize| self.headings[column] == Heading::Cell;
        match (&group[..], sure_lemma, form) {
            ([] | [_], ..) => self.unlike_pair(),
            (&[first, ..], ..) if group.iter().any(is_cell) => {
                Some(paradigm(sure_lemma.or(form).unwrap_or(first), &group))
            }
            (&[a, b], Some(lemma), _) => {
                let form = if a == lemma { b } else { a };
                Some(Words::Named { form, lemma })
            }
            // A heading such as `word` may stand above lemmas as well, so it leaves the order open.
            (&[first, second], ..) => Some(Words::Either { first, second }),
            _ => self.among_many(&group, sure_lemma),
        }
    }

    /// The one column whose heading claims a role most surely.
    fn claimant(&self, claim_of: impl Fn(Heading) -> Option<Claim>) -> Option<usize> {
        let surest = self
            .headings
            .iter()
            .filter_map(|&own| claim_of(own))
            .max()?;
        let columns = 0..self.headings.len();
        let mut claimants = columns.filter(|&own| claim_of(self.headings[own]) == Some(surest));
        let first = claimants.next()?;
        claimants.next().is_none().then_some(first)
    }

    /// The columns that may hold words, to judge by their headings and by what is in them.
    fn candidates(&self) -> Vec<usize> {
        let mut candidates = self.profile.used();
        candidates.retain(|&column| {
            let may_be_words = matches!(
                self.headings[column],
                Heading::Form(_) | Heading::Lemma(_) | Heading::Cell | Heading::Unknown
            );
            may_be_words && self.profile.columns[column].numbers.is_none()
        });
        candidates
    }

    /// Tags resemble other tags as well, so of all the pairs that are alike, the one with most values has the words.
    fn first_of_best_pair(&self) -> Option<usize> {
        let candidates = self.candidates();
        let mut pairs = Vec::new();
        for (index, &a) in candidates.iter().enumerate().take(MAX_LEADING) {
            for &b in &candidates[index + 1..] {
                let [first, second] = [a, b].map(|column| &self.profile.columns[column]);
                let are_tags = first.is_surely_tags() && second.is_surely_tags();
                if !are_tags && self.are_alike(a, b) {
                    pairs.push((first.distinct.max(second.distinct), a));
                }
            }
        }
        let most = pairs.iter().map(|&(distinct, _)| distinct).max()?;
        let best = pairs.into_iter().find(|&(distinct, _)| distinct * 2 > most);
        best.map(|(_, first)| first)
    }

    fn are_alike(&self, a: usize, b: usize) -> bool {
        self.profile.likeness(a, b) >= ALIKE
            && !self.is_transcription(a, b)
            && !self.is_transcription(b, a)
    }

    fn is_transcription(&self, column: usize, of: usize) -> bool {
        let columns = &self.profile.columns;
        columns[column].transcribed() >= 50 && columns[of].transcribed() < 5
    }

    /// The columns that hold forms of the words in `anchor`, with that one, from left to right.
    fn group(&self, anchor: usize) -> Vec<usize> {
        let columns = &self.profile.columns;
        let candidates = self.candidates();
        let mut group = Vec::new();
        for (index, column) in columns.iter().enumerate() {
            // Some cells are empty in all of the sample, and some have suppletive forms only.
            let is_named_cell = self.headings[index] == Heading::Cell
                && (column.values.is_empty()
                    || candidates.contains(&index)
                        && !column.is_surely_tags()
                        && !column.is_closed());
            if index == anchor
                || is_named_cell
                || candidates.contains(&index) && self.are_alike(anchor, index)
            {
                group.push(index);
            }
        }
        let is_plain = |&column: &usize| columns[column].segmented() < 30;
        if group.iter().copied().filter(is_plain).count() >= 2 {
            group.retain(|column| *column == anchor || is_plain(column));
        }
        group
    }

    /// Three or more columns of words, whose headings do not tell.
    fn among_many(&self, group: &[usize], named_lemma: Option<usize>) -> Option<Words> {
        let profile = self.profile;
        let columns = &profile.columns;
        let first = group[0];
        let second = group[1];
        let lemma = named_lemma.unwrap_or(first);

        let after_pair = profile.used().into_iter().find(|&column| column > second);
        let has_tag_next = after_pair.is_some_and(|column| !group.contains(&column));
        let repeats =
            |&column: &usize| columns[column].distinct * 10 <= columns[column].values.len() * 7;
        let is_tagged_pair = has_tag_next && second == first + 1;
        if !group.iter().any(repeats) && !is_tagged_pair {
            // A dictionary lists the shortest form or nearly that, and lists it first.
            let lengths = group.iter().map(|&column| columns[column].mean_length());
            let shortest = lengths.fold(f64::INFINITY, f64::min);
            let is_short = columns[lemma].mean_length() <= shortest * 1.3;
            return (named_lemma.is_some() || is_short).then(|| paradigm(lemma, group));
        }

        // One row for each form, then. A column may repeat another in lower case, or without accents.
        let mut originals: Vec<usize> = Vec::new();
        for &column in group {
            let is_same = |(a, b): (&str, &str)| Letters::of(a) == Letters::of(b);
            let is_copy =
                |&original: &usize| percent(profile.pairs(original, column), is_same) >= 98;
            if !originals.iter().any(is_copy) {
                originals.push(column);
            }
        }
        let most_varied = group
            .iter()
            .min_by_key(|&&own| Reverse(columns[own].distinct));
        let has_the_forms = |column: usize| {
            most_varied
                .is_some_and(|&most| columns[column].distinct * 10 >= columns[most].distinct * 8)
        };
        match originals[..] {
            [first, second] => Some(Words::Either { first, second }),
            _ if has_tag_next && (has_the_forms(first) || has_the_forms(second)) => {
                Some(Words::Either { first, second })
            }
            _ => None,
        }
    }

    /// The first two columns, where no others are alike: those of `went go VBD`, or of a table of numerals.
    fn unlike_pair(&self) -> Option<Words> {
        let profile = self.profile;
        let used = profile.used();
        let (first, second) = match used[..] {
            [first, second] | [first, second, _] => (first, second),
            _ => return None,
        };
        let either = Some(Words::Either { first, second });
        let pair = [first, second].map(|column| &profile.columns[column]);
        let has_other_role = |column: usize| {
            !matches!(
                self.headings[column],
                Heading::Form(_) | Heading::Lemma(_) | Heading::Unknown
            )
        };
        if has_other_role(first) || has_other_role(second) {
            return None;
        }
        if self.is_transcription(first, second) || self.is_transcription(second, first) {
            return None;
        }
        let likeness = profile.likeness(first, second);
        if likeness >= 90 || profile.pairs(first, second).all(|(a, b)| a == b) {
            return either;
        }
        let has_tags = used.len() == 3 && profile.columns[used[2]].numbers.is_none();
        // In a few rows, words such as `in` and `all` may pass for labels, unless the next column has the tags.
        let is_excused =
            has_tags && profile.rows < MANY_ROWS && profile.columns[used[2]].known >= 80;
        if pair
            .iter()
            .any(|own| own.numbers.is_some() || own.is_surely_tags() && !is_excused)
        {
            return None;
        }
        let [fewer, more] =
            [Ord::min, Ord::max].map(|pick| pick(pair[0].distinct, pair[1].distinct));
        let has_paradigms = profile.rows < MANY_ROWS || more >= 2 * fewer;
        let are_words = likeness >= FAINTLY_ALIKE || self.has_lexicon || has_tags && has_paradigms;
        either.filter(|_| are_words)
    }
}

fn paradigm(lemma: usize, group: &[usize]) -> Words {
    let mut cells = group.to_vec();
    cells.retain(|&column| column != lemma);
    Words::Paradigm { lemma, cells }
}
