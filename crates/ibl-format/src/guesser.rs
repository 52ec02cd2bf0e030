//! What a word that is not listed may be, by its ending and its beginning.

use crate::codec::edit::Edit;
use crate::codec::{Bytes, Ints, Starts, Texts, check, logarithm, require, section};
use crate::fst::{Fst, State};
use crate::words::Heading;
use crate::{Checked, Damaged, Result, Section, WordId, varint};

/// The most letters in an ending.
pub const MAX_ENDING: usize = 10;
/// The most letters in a beginning.
pub const MAX_BEGINNING: usize = 3;
/// Words with more letters have the biases of those with so many.
pub const MAX_LETTERS: usize = 16;
/// Lemmas are relatives only if they share so many letters, and have at most [`MAX_TAIL`] after those.
pub const MIN_STEM: usize = 3;
/// See [`MIN_STEM`].
pub const MAX_TAIL: usize = 5;
/// The most choices for one ending.
pub const MAX_CHOICES: usize = 32;
/// The most strings, and the most elements, of one model.
pub const MAX_ITEMS: usize = 256;

/// The logarithm of the factor by which each step makes a choice less likely.
pub const STEP: f32 = 0.25;
/// A choice has fewer steps than this.
pub const STEPS: u32 = 64;

const DAMAGED: Damaged = Damaged(Section::Guesser);

crate::index! {
    /// The choices of an ending, or a list of biases.
    ListId
}
crate::index! {
    /// A way to make a word of a form.
    ModelId
}
crate::index! {
    /// What words have in common that take the same steps when they are completed.
    PatternId
}
crate::index! {
    /// An edit, or a constant string.
    EditId
}

section! {
    /// The guesser.
    Guesser, GuesserWriter {
        /// An fst from a byte for the capital and a reversed ending to the row of its first choice.
        endings: Bytes,
        /// Per choice: from the lowest bit up, whether it is the last of its list, its [`STEPS`], and its model.
        choice: Ints,
        /// An fst from a beginning to a list of biases.
        beginnings: Bytes,
        /// Per list of biases. The first [`MAX_LETTERS`] are those of the words with one letter, with two, and so on.
        bias_starts: Starts,
        /// Per bias: its edit. They ascend within a list.
        bias_edit: Ints,
        bias: Ints,
        edit: Texts,
        inner_bias: Ints,
        model_pattern: Ints,
        model_edit: Ints,
        /// Per model: a row of `lists` with a varint for each string, twice its edit plus one if that is a constant.
        model_recipes: Ints,
        /// Per model: a row of `lists` with a varint for each element.
        model_elements: Ints,
        pattern_shape: Ints,
        pattern_parts: Ints,
        pattern_example: Ints,
        /// Per pattern: one more than a row of `lists` with a varint for each guard, which is such a row too. It is 0 if
        /// no other word can share its plans.
        pattern_guards: Ints,
        lists: Texts,
        /// One row: how many in a thousand of the forms that it has learnt from start with a capital.
        capitals: Ints,
        /// An fst from the tail of a new lemma, a tab and the tail of a listed one to 255 less a logarithm.
        relatives: Bytes,
    }
}

/// A model that an ending suggests.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Choice {
    /// The model.
    pub model: ModelId,
    /// How much less likely its edit is than the best. Models with one edit follow each other, the likeliest first.
    pub steps: u32,
}

/// A way to make a word of a form.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Model {
    /// The new word's classes.
    pub pattern: PatternId,
    /// From the form to the lemma.
    pub edit: EditId,
    /// The row of its recipes, from [`GuesserWriter::push_list`].
    pub recipes: u32,
    /// The row of the elements that have the form.
    pub elements: u32,
}

/// What words have in common that take the same steps when they are completed.
#[derive(Clone, Copy, Debug)]
pub struct Pattern {
    /// Their shape and parts.
    pub heading: Heading,
    /// One of them.
    pub example: WordId,
    /// The [guards](Guesser::guards) that a word's strings must pass to share their plans. With `None`, no strings do.
    pub guards: Option<u32>,
}

/// How a new word gets one of its strings.
#[derive(Clone, Copy, Debug)]
pub enum Recipe<'a> {
    /// From its lemma.
    Edit(Edit<'a>),
    /// It is the same in every word.
    Constant(&'a str),
}

/// The tails that lemmas with one stem often have.
#[derive(Clone, Copy, Debug)]
pub struct Relatives<'a> {
    /// From the state that [`Self::of`] gives, its keys are the tails of listed lemmas.
    pub fst: Fst<'a>,
}

impl Relatives<'_> {
    /// Where the relatives of a new lemma with this tail start, if it has any.
    #[inline]
    pub fn of(&self, tail: &str) -> Result<Option<State>> {
        let state = self.fst.walk(self.fst.root(), tail.as_bytes())?;
        state.map_or(Ok(None), |state| self.fst.step(state, b'\t'))
    }

    /// How much a relative with this value speaks for the new lemma. The outputs so far give a bound on all that follow.
    #[inline]
    pub fn weight(value: u64) -> f32 {
        logarithm::decode(255 - value.min(255) as u32)
    }
}

/// The number that stands for a recipe in a list.
pub fn recipe_number(text: EditId, is_constant: bool) -> u32 {
    text.0 << 1 | u32::from(is_constant)
}

#[inline(never)]
fn lists_of(fst: &[u8], key: &[u8], visit: &mut dyn FnMut(usize, ListId)) -> Result<()> {
    let visit = |length, value: u64| visit(length, ListId(value.try_into().unwrap_or(u32::MAX)));
    let walk = Fst::new(fst).and_then(|fst| fst.each_prefix(key, visit));
    walk.map_err(|_| DAMAGED)
}

impl<'a> Guesser<'a> {
    /// Calls `visit` with the length and the choices of each known ending that `key` starts with, the shortest first.
    #[inline]
    pub fn endings(&self, key: &[u8], mut visit: impl FnMut(usize, ListId)) -> Result<()> {
        lists_of(self.endings, key, &mut visit)
    }

    /// The same for beginnings and their biases.
    #[inline]
    pub fn beginnings(&self, key: &[u8], mut visit: impl FnMut(usize, ListId)) -> Result<()> {
        lists_of(self.beginnings, key, &mut visit)
    }

    /// The biases of the words with so many letters.
    #[inline]
    pub fn of_length(&self, letters: usize) -> ListId {
        ListId(letters.clamp(1, MAX_LETTERS) as u32 - 1)
    }

    /// The tails that lemmas with one stem often have.
    #[inline]
    pub fn relatives(&self) -> Result<Relatives<'a>> {
        let fst = Fst::new(self.relatives).map_err(|_| DAMAGED)?;
        Ok(Relatives { fst })
    }

    /// The choices of an ending.
    #[inline]
    pub fn choices(&self, list: ListId) -> impl Iterator<Item = Result<Choice>> {
        let mut next = Some(list.0);
        let choices = std::iter::from_fn(move || {
            let row = next.take()?;
            Some(self.choice.get(row).map(|code| {
                next = row.checked_add(1).filter(|_| code & 1 == 0);
                Choice {
                    model: ModelId(code / (2 * STEPS)),
                    steps: code / 2 % STEPS,
                }
            }))
        });
        choices.take(MAX_CHOICES)
    }

    /// The logarithm of how much likelier a list makes an edit.
    #[inline]
    pub fn bias(&self, list: ListId, edit: EditId) -> Result<f32> {
        let row = self
            .bias_edit
            .find(self.bias_starts.range(list.0)?, edit.0)?;
        row.map_or(Ok(0.0), |row| self.bias.get(row).map(logarithm::decode))
    }

    /// The logarithm of how much likelier an edit is for having found what its inner change needs.
    #[inline]
    pub fn inner_bias(&self, edit: EditId) -> Result<f32> {
        Ok(logarithm::decode(self.inner_bias.get(edit.0)?))
    }

    /// An edit.
    #[inline]
    pub fn edit(&self, edit: EditId) -> Result<Edit<'a>> {
        Edit::decode(self.edit.get(edit.0)?)
    }

    /// The edit of a model.
    #[inline]
    pub fn edit_of(&self, ModelId(row): ModelId) -> Result<EditId> {
        self.model_edit.get(row).map(EditId)
    }

    /// A model.
    #[inline]
    pub fn model(&self, ModelId(row): ModelId) -> Result<Model> {
        Ok(Model {
            pattern: PatternId(self.model_pattern.get(row)?),
            edit: EditId(self.model_edit.get(row)?),
            recipes: self.model_recipes.get(row)?,
            elements: self.model_elements.get(row)?,
        })
    }

    /// A pattern.
    #[inline]
    pub fn pattern(&self, PatternId(row): PatternId) -> Result<Pattern> {
        let numbers = [self.pattern_shape.get(row)?, self.pattern_parts.get(row)?];
        let guards = self.pattern_guards.get(row)?.checked_sub(1);
        Ok(Pattern {
            heading: Heading::from_numbers(numbers),
            example: WordId(self.pattern_example.get(row)?),
            guards,
        })
    }

    fn all_numbers(&self, list: u32) -> Result<impl Iterator<Item = Result<u32>> + use<'a>> {
        let mut rest = self.lists.bytes(list)?;
        let next = move || (!rest.is_empty()).then(|| varint::take(&mut rest).ok_or(DAMAGED));
        Ok(std::iter::from_fn(next))
    }

    fn numbers(&self, list: u32) -> Result<impl Iterator<Item = Result<u32>> + use<'a>> {
        Ok(self.all_numbers(list)?.take(MAX_ITEMS))
    }

    /// The tests of a pattern. The caller must stop at an error.
    #[inline]
    pub fn guards(&self, list: u32) -> Result<impl Iterator<Item = Result<&'a [u8]>>> {
        Ok(self.all_numbers(list)?.map(|row| self.lists.bytes(row?)))
    }

    /// A recipe for each string of a model's word.
    #[inline]
    pub fn recipes(&self, model: &Model) -> Result<impl Iterator<Item = Result<Recipe<'a>>>> {
        Ok(self.numbers(model.recipes)?.map(|number| {
            let number = number?;
            let text = self.edit.get(number >> 1)?;
            if number & 1 == 1 {
                Ok(Recipe::Constant(text))
            } else {
                Edit::decode(text).map(Recipe::Edit)
            }
        }))
    }

    /// Sets `elements` to those of a model's word that have the form.
    #[inline]
    pub fn elements(&self, model: &Model, elements: &mut Vec<u32>) -> Result<()> {
        elements.clear();
        for element in self.numbers(model.elements)? {
            elements.push(element?);
        }
        Ok(())
    }

    /// The share of the forms that it has learnt from that start with a capital.
    pub fn capitals(&self) -> Result<f32> {
        Ok(self.capitals.get(0)?.min(1000) as f32 / 1000.0)
    }

    /// How many models there are.
    pub fn model_count(&self) -> u32 {
        self.model_pattern.len()
    }

    /// Reads all of the section. Whether a pattern fits the archive's words is for the caller to find out.
    pub fn validate(&self) -> Checked {
        let models = self.model_count();
        let patterns = self.pattern_shape.len();
        let edits = check::texts(&self.edit)?;

        check::rows(self.bias_edit.len(), &[self.bias])?;
        check::rows(edits, &[self.inner_bias])?;
        check::rows(1, &[self.capitals])?;
        check::rows(
            models,
            &[self.model_edit, self.model_recipes, self.model_elements],
        )?;
        check::rows(
            patterns,
            &[
                self.pattern_parts,
                self.pattern_example,
                self.pattern_guards,
            ],
        )?;

        check::starts(&self.bias_starts, self.bias_starts.count(), self.bias.len())?;

        check::below(&self.bias_edit, edits, "edit")?;
        check::below(&self.model_pattern, patterns, "pattern")?;
        crate::fst::validate_values(self.endings, self.choice.len().into())?;
        crate::fst::validate_values(self.beginnings, self.bias_starts.count().into())?;
        crate::fst::validate_values(self.relatives, 256)?;
        require!(
            self.bias_starts.count() as usize >= MAX_LETTERS,
            "it lacks the biases of some lengths"
        );
        for list in 0..self.bias_starts.count() {
            check::sorted(&self.bias_edit, self.bias_starts.range(list)?)?;
        }
        let mut in_list = 0;
        for row in 0..self.choice.len() {
            let code = self.choice.get(row)?;
            require!(
                code / (2 * STEPS) < models,
                "choice {row} has a model that is not there"
            );
            in_list = if code & 1 == 1 { 0 } else { in_list + 1 };
            require!(in_list < MAX_CHOICES, "choice {row} is in too long a list");
        }
        require!(in_list == 0, "its last list of choices has no end");
        for row in 0..patterns {
            if let Some(list) = self.pattern(PatternId(row))?.guards {
                self.guards(list)?.try_for_each(|guard| guard.map(drop))?;
            }
        }
        let mut elements = Vec::new();
        for row in 0..models {
            let model = self.model(ModelId(row))?;
            self.edit(model.edit)?;
            self.pattern(model.pattern)?;
            self.elements(&model, &mut elements)?;
            for recipe in self.recipes(&model)? {
                recipe?;
            }
        }
        Ok(())
    }
}

impl GuesserWriter {
    /// Sets the fsts, whose values are what [`Self::push_choices`] and [`Self::push_biases`] have given.
    pub fn set_fsts(&mut self, endings: Vec<u8>, beginnings: Vec<u8>) {
        self.endings = endings;
        self.beginnings = beginnings;
    }

    /// Sets the weight for each tail of a new lemma and tail of a listed one.
    pub fn set_relatives<'t>(&mut self, weights: impl IntoIterator<Item = ([&'t str; 2], f32)>) {
        let entry = |(tails, weight): ([&str; 2], f32)| {
            (tails.join("\t"), (255 - logarithm::encode(weight)).into())
        };
        let entries: std::collections::BTreeMap<String, u64> =
            weights.into_iter().map(entry).collect();
        self.relatives = crate::fst::build(entries);
    }

    /// Sets what [`Guesser::capitals`] gives.
    pub fn set_capitals(&mut self, share: f32) {
        self.capitals = vec![(1000.0 * share).round() as u32];
    }

    /// Adds the choices of an ending.
    pub fn push_choices(&mut self, choices: &[Choice]) -> ListId {
        let list = ListId(self.choice.len() as u32);
        for (at, choice) in choices.iter().enumerate() {
            let is_last = u32::from(at + 1 == choices.len());
            self.choice
                .push((choice.model.0 * STEPS + choice.steps) * 2 + is_last);
        }
        list
    }

    /// Adds a list of biases, by ascending edits. Those of the lengths come first.
    pub fn push_biases(&mut self, biases: &[(EditId, f32)]) -> ListId {
        for &(edit, bias) in biases {
            self.bias_edit.push(edit.0);
            self.bias.push(logarithm::encode(bias));
        }
        ListId(self.bias_starts.end_at(self.bias.len()))
    }

    /// Adds an [encoded](Edit::encode) edit, or a constant.
    pub fn push_edit(&mut self, text: &str, inner_bias: f32) -> EditId {
        self.inner_bias.push(logarithm::encode(inner_bias));
        EditId(self.edit.push(text))
    }

    /// Adds a list of [recipes](recipe_number), of elements or of guards, and gives its row.
    pub fn push_list(&mut self, numbers: &[u32]) -> u32 {
        let mut bytes = Vec::new();
        for &number in numbers {
            varint::push(&mut bytes, number);
        }
        self.lists.push(bytes)
    }

    /// Adds one guard, and gives its row.
    pub fn push_guard(&mut self, guard: &[u8]) -> u32 {
        self.lists.push(guard)
    }

    /// Adds a pattern.
    pub fn push_pattern(&mut self, pattern: Pattern) -> PatternId {
        let [shape, parts] = pattern.heading.to_numbers();
        self.pattern_shape.push(shape);
        self.pattern_parts.push(parts);
        self.pattern_example.push(pattern.example.0);
        self.pattern_guards
            .push(pattern.guards.map_or(0, |list| list + 1));
        PatternId(self.pattern_shape.len() as u32 - 1)
    }

    /// Adds a model.
    pub fn push_model(&mut self, model: Model) -> ModelId {
        self.model_pattern.push(model.pattern.0);
        self.model_edit.push(model.edit.0);
        self.model_recipes.push(model.recipes);
        self.model_elements.push(model.elements);
        ModelId(self.model_pattern.len() as u32 - 1)
    }
}
