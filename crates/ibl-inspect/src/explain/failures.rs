//! Finds the reasons why combinations of a word's variants give no element.

use super::replay::earliest;
use super::word::{StatementId, Variant, Word};
use crate::error::Result;
use ibl_compile::internal::Inherited;
use ibl_unify::{Scratch, Unifier, recurse};

/// The search for clashes ends after this many.
pub(super) const MAX_CLASHES: usize = 1000;

/// Statements that cannot all hold, though they can without any one of them.
pub(super) struct Clash {
    /// Those of variants first.
    pub statements: Vec<StatementId>,
    /// The variants that they belong to. Every combination with all of these fails.
    pub variants: Vec<Variant>,
}

/// A clash for every combination that fails.
pub(super) fn clashes(word: &Word<'_>) -> Result<Vec<Clash>> {
    let mut scratch = Scratch::default();
    let mut spare_scratch = Scratch::default();
    let mut unifier = word.unifier(&mut scratch);
    let classes = word.inherited(&mut unifier.terms, None);
    word.replay(&mut unifier, &word.certain)?;
    let mut search = Search {
        word,
        classes,
        unifier,
        spare: word.unifier(&mut spare_scratch),
        chosen: Vec::new(),
        clashes: Vec::new(),
    };
    // A variant that fails in any company says most, so those come first.
    for choice in 0..word.choices.len() {
        search.try_each(choice, |_| Ok(()))?;
    }
    search.combine(word.choices.len())?;
    Ok(search.clashes)
}

struct Search<'s> {
    word: &'s Word<'s>,
    classes: Inherited,
    /// Holds the mains and the chosen variants.
    unifier: Unifier<'s>,
    /// For finding out why a variant fails.
    spare: Unifier<'s>,
    chosen: Vec<Variant>,
    clashes: Vec<Clash>,
}

impl Search<'_> {
    /// Tries each variant of a choice. Where one fits, `then` goes on.
    fn try_each(&mut self, choice: usize, then: impl Fn(&mut Self) -> Result<()>) -> Result<()> {
        for number in 0..self.classes.variants[choice].len() {
            if self.clashes.len() >= MAX_CLASHES {
                break;
            }
            let term = self.classes.variants[choice][number];
            let mark = self.unifier.mark();
            self.chosen.push(Variant { choice, number });
            self.unifier.refuel();
            if self.unifier.try_unify(term)? {
                then(self)?;
            } else {
                self.note_clash()?;
            }
            self.chosen.pop();
            self.unifier.undo(mark);
        }
        Ok(())
    }

    /// Combines the first `choices` choices, the last of them slowest.
    fn combine(&mut self, choices: usize) -> Result<()> {
        let Some(last) = choices.checked_sub(1) else {
            return Ok(());
        };
        recurse(|| self.try_each(last, |search| search.combine(last)))
    }

    /// Notes why the chosen variants fail, unless a known clash says so.
    fn note_clash(&mut self) -> Result<()> {
        let applies = |clash: &Clash| clash.variants.iter().all(|v| self.chosen.contains(v));
        if self.clashes.iter().any(applies) {
            return Ok(());
        }
        let word = self.word;
        let all = word.statements_with(&self.chosen);
        let mut statements = earliest(&all, |some| Ok(!word.replay(&mut self.spare, some)?))?;
        statements.sort_by_key(|&id| (word[id].variant.is_none(), id));
        let mut variants: Vec<_> = statements
            .iter()
            .filter_map(|&id| word[id].variant)
            .collect();
        variants.dedup();
        self.clashes.push(Clash {
            statements,
            variants,
        });
        Ok(())
    }
}
