//! The forms of the open classes, each with the model that would make its word of it.

use super::census::Census;
use super::edits::push_edit;
use super::patterns::Patterns;
use ibl::{Error, Lexicon, Position, Query, Worker};
use ibl_analyze::learning::{Member, beginning_key, ending_key};
use ibl_format::WordAt;
use ibl_format::edit::Edit;
use ibl_format::guesser::{EditId, MAX_BEGINNING, MAX_ENDING, MAX_ITEMS, recipe_number};
use ibl_unify::Interner;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

/// Of a lexicon with more elements, only every so-manieth word is learnt from.
const MAX_EXAMPLES: usize = 8_000_000;
/// How many words one thread takes at a time.
const BATCH: usize = 8192;
/// Longer forms are names of things rather than words.
const MAX_FORM: usize = 200;
/// Room for the byte for the capital and an ending, if its letters have up to three bytes. Others are cut shorter.
const ENDING_BYTES: usize = 1 + 3 * MAX_ENDING;

/// A text of at most `N` bytes that has no zero byte, filled up with those.
pub(super) type Packed<const N: usize> = [u8; N];

fn pack<const N: usize>(key: &[u8]) -> Packed<N> {
    let mut length = key.len().min(N);
    let is_inside_letter = |at: usize| key.get(at).is_some_and(|byte| byte & 0xC0 == 0x80);
    while is_inside_letter(length) {
        length -= 1;
    }
    let mut packed = [0; N];
    packed[..length].copy_from_slice(&key[..length]);
    packed
}

/// One form of one word.
#[derive(Clone, Copy, Debug)]
pub(super) struct Example {
    pub ending: Packed<ENDING_BYTES>,
    pub beginning: Packed<{ 3 * MAX_BEGINNING }>,
    pub letters: u8,
    /// Tells it from other forms with its ending.
    form_hash: [u8; 3],
    pub model: u32,
    pub weight: f32,
}

/// A model before it is stored. Edits and constants are numbers among [`Examples::texts`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Draft {
    pub pattern: u32,
    pub edit: u32,
    pub recipes: Vec<u32>,
    pub elements: Vec<u32>,
}

#[derive(Debug, Default)]
pub(super) struct Examples {
    /// By their endings, once they are all there.
    pub list: Vec<Example>,
    pub models: Vec<Draft>,
    pub texts: Interner,
    lemmas: Interner,
    numbers: FxHashMap<Draft, u32>,
}

/// A form of a word, with its lemma and the elements that have both.
struct Form<'f> {
    form: &'f str,
    lemma: &'f str,
    elements: Vec<u32>,
}

struct Collector<'c> {
    member: &'c Member,
    query: &'c Query,
    examples: Examples,
    text: String,
    key: Vec<u8>,
}

impl Examples {
    pub fn new(lexicon: &Lexicon, member: &Member, patterns: &Patterns, census: &Census) -> Self {
        let stride = census.elements.div_ceil(MAX_EXAMPLES).max(1);
        let is_open = |&(_, pattern): &(WordAt, u32)| census.is_open[pattern as usize];
        let words: Vec<_> = patterns
            .words
            .iter()
            .copied()
            .step_by(stride)
            .filter(is_open)
            .collect();
        let query = lexicon.query();
        let collect = |words: &[(WordAt, u32)]| {
            let mut worker = lexicon.worker();
            let mut collector = Collector {
                member,
                query: &query,
                examples: Examples::default(),
                text: String::new(),
                key: Vec::new(),
            };
            for &(word, pattern) in words {
                // A word whose entries pass a limit teaches nothing.
                _ = collector.add_word(&mut worker, word, pattern);
            }
            collector.examples
        };
        let mut all = Examples::default();
        // A few batches at a time, so that the examples are not held twice.
        for wave in words.chunks(8 * BATCH) {
            for batch in wave.par_chunks(BATCH).map(collect).collect::<Vec<_>>() {
                all.absorb(batch);
            }
        }
        all.list.par_sort_unstable_by(|a, b| {
            // An integer is compared without a call, and mostly settles it.
            let start = |example: &Example| {
                example
                    .ending
                    .first_chunk()
                    .map(|&start| u128::from_be_bytes(start))
            };
            let rest = |example: &Example| {
                (
                    example.ending,
                    example.form_hash,
                    example.model,
                    example.beginning,
                    example.letters,
                )
            };
            start(a).cmp(&start(b)).then_with(|| rest(a).cmp(&rest(b)))
        });
        all.weigh();
        all
    }

    fn number(&mut self, model: Draft) -> u32 {
        *self.numbers.entry(model).or_insert_with_key(|model| {
            self.models.push(model.clone());
            self.models.len() as u32 - 1
        })
    }

    fn absorb(&mut self, batch: Examples) {
        let texts: Vec<u32> = batch
            .texts
            .iter()
            .map(|text| self.texts.intern(text))
            .collect();
        for lemma in batch.lemmas.iter() {
            self.lemmas.intern(lemma);
        }
        let mut models = Vec::new();
        for mut model in batch.models {
            model.edit = texts[model.edit as usize];
            for recipe in &mut model.recipes {
                *recipe = recipe_number(EditId(texts[(*recipe >> 1) as usize]), *recipe & 1 == 1);
            }
            models.push(self.number(model));
        }
        for mut example in batch.list {
            example.model = models[example.model as usize];
            self.list.push(example);
        }
    }

    /// An unlisted form is most like a listed one that has one lemma, so one with several counts for less.
    fn weigh(&mut self) {
        let same_form =
            |a: &Example, b: &Example| a.form_hash == b.form_hash && a.ending == b.ending;
        for form in self
            .list
            .chunk_by_mut(same_form)
            .filter(|form| form.len() > 1)
        {
            let edit = |example: &Example| self.models[example.model as usize].edit;
            let lemmas = form.iter().map(edit).collect::<FxHashSet<_>>().len();
            let weight = 1.0 / (lemmas * form.len()) as f32;
            for example in form {
                example.weight = weight;
            }
        }
    }

    /// The lemmas of the examples, in byte order.
    pub fn sorted_lemmas(&self) -> Vec<&str> {
        let mut lemmas: Vec<_> = self.lemmas.iter().flat_map(str::from_utf8).collect();
        lemmas.sort_unstable();
        lemmas
    }

    /// The stored form of an edit, or a constant.
    pub fn text(&self, number: u32) -> &str {
        str::from_utf8(self.texts.get(number)).unwrap_or_default()
    }

    /// The edit from the form to the lemma that has this number.
    pub fn edit(&self, number: u32) -> Edit<'_> {
        Edit::decode(self.text(number)).unwrap_or_default()
    }

    /// The number of the edit from an example's form to its lemma.
    #[inline]
    pub fn edit_of(&self, example: &Example) -> u32 {
        self.models[example.model as usize].edit
    }
}

impl Collector<'_> {
    fn add_word(&mut self, worker: &mut Worker, word: WordAt, pattern: u32) -> Result<(), Error> {
        let entries = worker.word_at(self.query, Position::of_word(word))?;
        let Some(first) = entries.clone().next() else {
            return Ok(());
        };
        let strings = first
            .own_strings()
            .map(|string| str::from_utf8(string).unwrap_or_default());
        let strings: Vec<&str> = strings.collect();
        let mut forms = Vec::new();
        for entry in entries {
            let mut lemma = strings.first().copied().unwrap_or_default();
            if self.member.has_lemma_path() {
                self.member.each_lemma(&entry, |own| {
                    lemma = own;
                    Ok(())
                })?;
            }
            let element = entry.position().element();
            self.member.each_form(&entry, |form| {
                forms.push(Form {
                    form,
                    lemma,
                    elements: vec![element],
                });
            })?;
        }
        forms.sort_by_key(|form| (form.lemma, form.form));
        forms.dedup_by(|next, kept| {
            let is_same = next.form == kept.form && next.lemma == kept.lemma;
            if is_same {
                kept.elements.append(&mut next.elements);
            }
            is_same
        });
        for of_lemma in forms.chunk_by(|a, b| a.lemma == b.lemma) {
            let Some(recipes) = self.recipes(&first, &strings, of_lemma)? else {
                continue;
            };
            self.examples.lemmas.intern(of_lemma[0].lemma.as_bytes());
            for form in of_lemma {
                self.add_form(form, pattern, &recipes);
            }
        }
        Ok(())
    }

    /// How a word's strings follow from its lemma, unless it is too irregular to be a model.
    fn recipes(
        &mut self,
        entry: &ibl::Entry<'_>,
        strings: &[&str],
        forms: &[Form<'_>],
    ) -> Result<Option<Vec<u32>>, Error> {
        let lemma = forms[0].lemma;
        let mut recipes = Vec::new();
        for &string in strings {
            self.text.clear();
            let is_in_forms = || forms.iter().any(|form| form.form.contains(string));
            let mut is_constant = false;
            if string == lemma || is_in_forms() || string.starts_with(lemma) {
                if !push_edit(lemma, string, &mut self.text) {
                    return Ok(None);
                }
            } else {
                // A tag goes with the class. Any other string is a gloss or the like, for which the lemma stands in.
                self.member.each_tag(entry, &mut String::new(), |tag| {
                    is_constant |= tag == string
                })?;
                if is_constant {
                    self.text.push_str(string);
                } else if !shares_a_stem(lemma, string) || !push_edit(lemma, string, &mut self.text)
                {
                    Edit::default().encode(&mut self.text);
                }
            }
            let text = self.examples.texts.intern(self.text.as_bytes());
            recipes.push(recipe_number(EditId(text), is_constant));
        }
        Ok(Some(recipes).filter(|recipes| (1..=MAX_ITEMS).contains(&recipes.len())))
    }

    fn add_form(&mut self, form: &Form<'_>, pattern: u32, recipes: &[u32]) {
        let Form {
            form,
            lemma,
            elements,
        } = form;
        self.text.clear();
        if form.len() > MAX_FORM
            || elements.len() > MAX_ITEMS
            || form.contains('\0')
            || !push_edit(form, lemma, &mut self.text)
        {
            return;
        }
        let model = Draft {
            pattern,
            edit: self.examples.texts.intern(self.text.as_bytes()),
            recipes: recipes.to_vec(),
            elements: elements.clone(),
        };
        let model = self.examples.number(model);
        ending_key(form, &mut self.key);
        let ending = pack(&self.key);
        beginning_key(form, &mut self.key);
        let [form_hash @ .., _] =
            (xxhash_rust::xxh3::xxh3_64(form.as_bytes()) as u32).to_le_bytes();
        self.examples.list.push(Example {
            ending,
            beginning: pack(&self.key),
            letters: form.chars().count() as u8,
            form_hash,
            model,
            weight: 1.0,
        });
    }
}

/// Whether two strings start with the same three letters.
fn shares_a_stem(first: &str, second: &str) -> bool {
    first
        .chars()
        .zip(second.chars())
        .take_while(|(a, b)| a == b)
        .count()
        >= 3
}
