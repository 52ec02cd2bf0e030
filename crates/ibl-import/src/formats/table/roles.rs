//! What the columns beside the words hold: tags, features, counts, or nothing of use.

use super::numbers::{Purpose, purpose};
use super::profile::{MANY_ROWS, Profile};
use super::words::Words;
use crate::columns::{Columns, Role};
use crate::headings::{Claim, Heading, feature_name};

/// `names` are the cells of the header, and empty if there is none.
pub(super) fn assign(
    profile: &Profile<'_>,
    words: &Words,
    headings: &[Heading],
    names: &[String],
) -> Columns {
    let mut roles = vec![Role::Ignored; profile.columns.len()];
    let (lemma, forms) = match words {
        Words::Named { form, lemma } => (*lemma, vec![(*form, Role::Form)]),
        Words::Either { first, second } => (*second, vec![(*first, Role::Form)]),
        Words::Paradigm { lemma, cells } => (
            *lemma,
            cells.iter().map(|&cell| (cell, Role::Cell)).collect(),
        ),
    };
    roles[lemma] = Role::Lemma;
    for (column, role) in forms {
        roles[column] = role;
    }
    let likely_lemma = match *words {
        Words::Either { first, second }
            if profile.columns[first].distinct < profile.columns[second].distinct =>
        {
            first
        }
        _ => lemma,
    };
    let mut assigner = Assigner {
        profile,
        headings,
        names,
        lemma: likely_lemma,
        words: words.columns(),
        is_paradigm: matches!(words, Words::Paradigm { .. }),
        roles,
    };
    assigner.by_headings();
    assigner.find_counts();
    assigner.by_content();
    assigner.make_part_of_speech_a_feature();
    let roles = assigner.roles;
    Columns { roles }
}

struct Assigner<'a> {
    profile: &'a Profile<'a>,
    headings: &'a [Heading],
    names: &'a [String],
    /// The column that has the lemmas, or probably has.
    lemma: usize,
    words: Vec<usize>,
    is_paradigm: bool,
    roles: Vec<Role>,
}

impl Assigner<'_> {
    /// The columns without a role whose heading is of some sort.
    fn free(&self, is_wanted: impl Fn(Heading) -> bool) -> Vec<usize> {
        let is_free =
            |&own: &usize| self.roles[own] == Role::Ignored && is_wanted(self.headings[own]);
        (0..self.roles.len()).filter(is_free).collect()
    }

    fn with_role(&self, is_wanted: impl Fn(&Role) -> bool) -> Vec<usize> {
        let columns = 0..self.roles.len();
        columns.filter(|&own| is_wanted(&self.roles[own])).collect()
    }

    fn has_whole_tags(&self) -> bool {
        let tags = self.with_role(|role| *role == Role::Tag);
        tags.iter()
            .any(|&own| !matches!(self.headings[own], Heading::PartOfSpeech(_)))
    }

    /// Says whether there was such a column.
    fn take_as_tags(&mut self, heading: Heading) -> bool {
        let columns = self.free(|own| own == heading);
        for &column in &columns {
            self.roles[column] = Role::Tag;
        }
        !columns.is_empty()
    }

    fn by_headings(&mut self) {
        let has_pos = self.take_as_tags(Heading::PartOfSpeech(Claim::First));
        if !self.take_as_tags(Heading::Tag(Claim::First)) {
            let has_pos = has_pos || self.take_as_tags(Heading::PartOfSpeech(Claim::Second));
            if !self.take_as_tags(Heading::Tag(Claim::Second)) && !has_pos {
                self.take_as_tags(Heading::Tag(Claim::Last));
            }
        }
        let has_whole_tags = self.has_whole_tags();
        for index in self.free(|heading| heading == Heading::Feature) {
            // A `number` may number the rows, and a `genre` be that of a text.
            let column = &self.profile.columns[index];
            let is_small_set = column.numbers.is_none()
                || column.distinct <= 24 && column.is_closed()
                || column.known >= 80 && column.distinct <= 3;
            let is_grammatical = column.known >= 50 || column.mean_length() <= 4.0;
            if is_small_set && (is_grammatical || !has_whole_tags) {
                self.take_as_feature(index);
            }
        }
    }

    fn take_as_feature(&mut self, column: usize) {
        let name = self.names.get(column).and_then(|name| feature_name(name));
        self.roles[column] = name.map_or(Role::Tag, Role::Feature);
    }

    fn number_purpose(&self, index: usize) -> Option<Purpose> {
        let column = &self.profile.columns[index];
        Some(purpose(&column.values, column.numbers?))
    }

    /// A number that all the forms of a word share is the word's own: its identifier, its class, or its whole count.
    fn is_per_word(&self, column: usize) -> bool {
        self.profile.decide(&[self.lemma], column)
    }

    fn find_counts(&mut self) {
        if self.is_paradigm {
            return;
        }
        let mut named = self.free(|heading| heading == Heading::Count);
        named.retain(|&column| self.profile.columns[column].numbers.is_some());
        let of_forms = named.iter().find(|&&column| !self.is_per_word(column));
        let mut found = of_forms.or(named.first()).copied();
        // A header that this reader understands would have named its counts.
        let is_understood = self.headings.contains(&Heading::Lemma(Claim::First));
        if found.is_none() && !is_understood {
            let counts = |&column: &usize| {
                self.number_purpose(column) == Some(Purpose::Counts)
                    && !self.is_per_word(column)
                    && !self.is_code_of_a_cell(column)
            };
            let unnamed = self.free(|heading| heading == Heading::Unknown);
            found = unnamed.into_iter().find(counts);
        }
        if let Some(column) = found {
            self.roles[column] = Role::Count;
        }
    }

    /// Whether the number only repeats what another column of few values says.
    fn is_code_of_a_cell(&self, column: usize) -> bool {
        let profile = self.profile;
        let is_its_tag = |other: usize| {
            other != column && profile.decide(&[other], column) && profile.decide(&[column], other)
        };
        profile.columns[column].is_closed() && (0..self.roles.len()).take(16).any(is_its_tag)
    }

    fn by_content(&mut self) {
        let mut rest = self.free(|own| matches!(own, Heading::Unknown | Heading::Cell));
        rest.retain(|&column| !self.profile.columns[column].is_empty());
        rest.retain(|&column| self.number_purpose(column) != Some(Purpose::Serial));
        if self.has_whole_tags() {
            return;
        }
        let named = self.with_role(|role| matches!(role, Role::Tag | Role::Feature(_)));
        // What stands beside a form and a lemma and is no count is their tag, whatever it looks like.
        if let [only] = rest[..]
            && named.is_empty()
            && !self.is_paradigm
            && (self.names.is_empty() && self.profile.used().len() == 3 || self.may_be_tags(only))
        {
            self.roles[only] = Role::Tag;
            return;
        }
        rest.retain(|&column| self.may_be_tags(column));
        if named.is_empty() && (self.names.is_empty() || !self.is_paradigm) {
            for column in self.tag_columns(&rest) {
                self.roles[column] = Role::Tag;
            }
            return;
        }
        let mut taken = named;
        for column in rest {
            if self.adds_to(&taken, column) {
                taken.push(column);
                self.take_as_feature(column);
            }
        }
    }

    fn may_be_tags(&self, index: usize) -> bool {
        let column = &self.profile.columns[index];
        if column.values.is_empty() || column.transcribed() >= 50 {
            return false;
        }
        if column.known >= 50 {
            return column.numbers.is_none() || !self.is_per_word(index);
        }
        if self.profile.likeness(self.lemma, index) >= 50 {
            return false;
        }
        if column.numbers.is_some() {
            return column.is_closed() && self.tells_apart(&[], index);
        }
        let words = self.profile.columns[self.lemma].distinct;
        let is_gloss = self.is_per_word(index)
            && words >= 2
            && column.distinct * 10 >= words * 7
            && column.mean_length() > 3.5
            && !column.is_coded();
        let is_prose = column.percent(|value| value.split(' ').count() > 5) >= 30;
        // A few rows cannot show that their tags repeat.
        let is_short_or_coded =
            column.is_coded() || column.percent(|v| v.len() <= 8 && !v.contains(' ')) >= 80;
        let is_few = self.profile.rows < MANY_ROWS && is_short_or_coded;
        !is_gloss && !is_prose && (column.is_closed() || is_few)
    }

    /// The richest column has the tag. What stands before it is a category, and what follows may be anything.
    fn tag_columns(&self, candidates: &[usize]) -> Vec<usize> {
        let columns = &self.profile.columns;
        let is_filled = |&&own: &&usize| columns[own].values.len() * 2 >= self.profile.rows;
        let is_written = |&&own: &&usize| columns[own].numbers.is_none();
        let usual = candidates.iter().filter(is_filled).filter(is_written);
        let most = usual.clone().map(|&own| columns[own].distinct).max();
        let is_rich =
            |&&own: &&usize| Some(columns[own].distinct * 10) >= most.map(|most| most * 9);
        let mut rich = usual.filter(is_rich);
        let known = rich.clone().find(|&&own| columns[own].known >= 80);
        let Some(&main) = known.or(rich.next()).or(candidates.first()) else {
            return Vec::new();
        };

        let mut taken = vec![main];
        for &index in candidates.iter().filter(|&&own| own != main) {
            let column = &columns[index];
            // A constant such as a language's code says nothing, and a known tag has its part of speech already.
            let says_something = column.distinct > 1 || column.known >= 80;
            let is_repeated = columns[main].known >= 80
                && column.known < 80
                && self.profile.decide(&[main], index);
            let is_category =
                index < main && column.numbers.is_none() && says_something && !is_repeated;
            if is_category || self.completes_category(main, index) || self.adds_to(&taken, index) {
                taken.push(index);
            }
        }
        taken
    }

    /// Whether a column of short codes follows the words, where the richest one stands between them.
    ///
    /// The first rows of a sorted file may all be names with one form, which cannot show that the codes are inflections.
    fn completes_category(&self, richest: usize, index: usize) -> bool {
        let column = &self.profile.columns[index];
        let is_around = matches!(self.words[..], [a, b] if a.min(b) < richest && richest < a.max(b) && index == a.max(b) + 1);
        is_around && column.numbers.is_none() && column.distinct > 1 && column.mean_length() <= 5.0
    }

    /// Whether a column has grammar that the columns which are `taken` lack.
    fn adds_to(&self, taken: &[usize], column: usize) -> bool {
        let is_implied = self.profile.rows >= MANY_ROWS
            && !taken.is_empty()
            && self.profile.decide(taken, column);
        let own = &self.profile.columns[column];
        let is_known = own.known >= 80 && (own.numbers.is_none() || !self.is_per_word(column));
        is_known && !is_implied || self.tells_apart(taken, column)
    }

    /// Whether many forms of one word would have the same tag without this column.
    fn tells_apart(&self, taken: &[usize], column: usize) -> bool {
        let profile = self.profile;
        let without = [&[self.lemma], taken].concat();
        let with = [&without[..], &[column]].concat();
        let gained = profile.combinations(&with) - profile.combinations(&without);
        let is_single = self.words.len() == 2 && profile.columns[column].is_closed();
        gained * 5 >= profile.rows && (is_single || self.is_paradigm || profile.rows < MANY_ROWS)
    }

    /// On its own a part of speech is the tag, and among features it is one of them.
    fn make_part_of_speech_a_feature(&mut self) {
        let features = self.with_role(|role| matches!(role, Role::Feature(_) | Role::Cell));
        for column in self.with_role(|role| *role == Role::Tag) {
            if !features.is_empty() && matches!(self.headings[column], Heading::PartOfSpeech(_)) {
                self.roles[column] = Role::Feature("pos".into());
            }
        }
    }
}
