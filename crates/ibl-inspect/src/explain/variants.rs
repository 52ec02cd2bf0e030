//! The forms of a word, and the variants and defaults that would have given others.

use super::failures::{Clash, MAX_CLASHES, clashes};
use super::replay::Element;
use super::word::{StatementId, Variant, Word};
use crate::error::Result;
use crate::text::atomic::atomics;
use crate::text::columns::Columns;
use crate::text::phrases::{counted, joined};
use ibl_compile::internal::extension;
use ibl_syntax::{Quoted, nfc};
use ibl_unify::{Scratch, Unifier};
use std::collections::BTreeSet;

/// How many elements are looked at to tell whether a clash or a lost default has cost a form.
const MAX_TRIES: usize = 1000;

impl Word<'_> {
    /// The elements with their forms, and the variants that failed. `missing` is a form that the word lacks.
    pub fn explain_variants(&self, missing: Option<&str>) -> Result<String> {
        let missing = missing.map(nfc);
        let missing = missing.as_deref();
        let elements = self.extension()?;
        let mut scratch = Scratch::default();
        let mut unifier = self.unifier(&mut scratch);

        let count = counted(elements.len(), "element");
        let mut title = format!("word {} ({}): {count}", self.name, self.place);
        if let Some(form) = missing {
            title += &format!(", none with the form {}", Quoted(form));
        }
        let mut lines = Columns::default();
        lines.line(title);
        self.show_elements(&mut unifier, &elements, &mut lines)?;
        if let Some(form) = missing {
            self.show_costly_defaults(&mut unifier, &elements, form, &mut lines)?;
        }
        self.show_clashes(&mut unifier, missing, &mut lines)?;
        Ok(lines.to_string())
    }

    fn show_elements(
        &self,
        unifier: &mut Unifier<'_>,
        elements: &[Element],
        lines: &mut Columns,
    ) -> Result<()> {
        lines.heading("elements:");
        for (element, number) in elements.iter().zip(1..) {
            let completion = self.complete(unifier, element, None)?;
            let forms = self.forms(unifier)?;
            let shown = forms.iter().map(|form| match form {
                Some(form) => Quoted(form).to_string(),
                None => "_".into(),
            });
            let left = format!("  {number}: {}", joined(shown, " | "));
            lines.push(left, self.variants_text(&element.variants));
            if !forms.contains(&None) {
                continue;
            }
            // A predicate that still waits is the likely reason for an unknown form.
            for atomic in atomics(&unifier.terms, completion.term) {
                if atomic.is_predicate(&unifier.terms) {
                    let value = self.value(unifier, &completion.held, atomic)?;
                    self.show_value(&value, "    ", lines);
                }
            }
        }
        Ok(())
    }

    /// Adds the defaults that would give `form`, were it not for one of the statements that they lost to.
    fn show_costly_defaults(
        &self,
        unifier: &mut Unifier<'_>,
        elements: &[Element],
        form: &str,
        lines: &mut Columns,
    ) -> Result<()> {
        let mut costly = BTreeSet::new();
        for element in elements.iter().take(MAX_TRIES) {
            let completion = self.complete(unifier, element, None)?;
            for &loss in &completion.lost {
                let rivals = self.rivals(unifier, &completion, loss)?;
                for &rival in &rivals {
                    if self.default_would_give(unifier, element, loss.default, rival, form)? {
                        costly.insert((loss.default, rivals.clone()));
                    }
                }
            }
        }
        if !costly.is_empty() {
            let form = Quoted(form);
            lines.heading(format!("defaults that lost, and would give {form}:"));
        }
        for (default, rivals) in costly {
            self.show_loss(default, rivals, &[], lines);
        }
        Ok(())
    }

    /// Whether an element without `rival` has `form`, and has it from `default`.
    fn default_would_give(
        &self,
        unifier: &mut Unifier<'_>,
        element: &Element,
        default: StatementId,
        rival: StatementId,
        form: &str,
    ) -> Result<bool> {
        let mut held = self.complete(unifier, element, Some(rival))?.held;
        if !self.has_form(unifier, form)? {
            return Ok(false);
        }
        // Another default may be what gives the form.
        held.retain(|&id| id != default);
        self.replay(unifier, &held)?;
        Ok(!self.has_form(unifier, form)?)
    }

    /// Adds the clashes, and first those that have cost the form that is `missing`.
    fn show_clashes(
        &self,
        unifier: &mut Unifier<'_>,
        missing: Option<&str>,
        lines: &mut Columns,
    ) -> Result<()> {
        let clashes = clashes(self)?;
        if clashes.is_empty() {
            lines.heading("no variant failed");
            return Ok(());
        }
        lines.heading("variants that failed:");
        let mut harmless = Vec::new();
        for clash in &clashes {
            match missing {
                Some(form) if self.clash_would_give(unifier, clash, form)? => {
                    let remark = format!(", which would give {}", Quoted(form));
                    self.show_clash(clash, &remark, lines);
                }
                _ => harmless.push(clash),
            }
        }
        for clash in harmless {
            self.show_clash(clash, "", lines);
        }
        if clashes.len() >= MAX_CLASHES {
            lines.line(format!("  only the first {MAX_CLASHES} are shown"));
        }
        Ok(())
    }

    fn show_clash(&self, clash: &Clash, remark: &str, lines: &mut Columns) {
        lines.line(format!("  {}{remark}", self.variants_text(&clash.variants)));
        for (nth, &id) in clash.statements.iter().enumerate() {
            let against = if nth == 0 { "" } else { "against " };
            lines.push(format!("    {against}{}", self[id].text), &self[id].origin);
        }
    }

    /// Whether the variants of a clash would give `form`, were it not for one of its statements.
    fn clash_would_give(
        &self,
        unifier: &mut Unifier<'_>,
        clash: &Clash,
        form: &str,
    ) -> Result<bool> {
        let mut found = false;
        for &without in &clash.statements {
            let mut classes = self.inherited(&mut unifier.terms, Some(without));
            for &Variant { choice, number } in &clash.variants {
                classes.variants[choice] = vec![classes.variants[choice][number]];
            }
            let mut tries = 0;
            unifier.start([], false)?;
            // A limit that only this altered word reaches is no fault of the lexicon.
            _ = extension(unifier, &classes, &mut |unifier, _| {
                found |= self.has_form(unifier, form)?;
                tries += 1;
                Ok(!found && tries <= MAX_TRIES)
            });
        }
        Ok(found)
    }
}
