//! Which combinations of a word's variants give elements, and why the others do not.

use super::explain::{Lines, earliest};
use super::statements::Word;
use super::text::atoms;
use super::{Result, counted};
use ibl_compile::internal::{Inherited, extension};
use ibl_format::term::Term;
use ibl_syntax::{Quoted, nfc};
use ibl_unify::{Rows, Scratch, Unifier, recurse};
use std::collections::BTreeSet;

/// The search for clashes ends after this many.
const MAX_CLASHES: usize = 1000;
/// How many elements are looked at to tell whether a clash or a lost default has cost a form.
const MAX_TRIES: usize = 1000;

/// A choice, and one of its variants.
type Variant = (usize, usize);

/// Statements that cannot all hold, though they can without any one of them.
struct Clash {
    statements: Vec<usize>,
    /// The variants that they belong to. Every combination with all of these fails.
    variants: Vec<Variant>,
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
        for variant in 0..self.classes.variants[choice].len() {
            if self.clashes.len() >= MAX_CLASHES {
                break;
            }
            let mark = self.unifier.mark();
            self.chosen.push((choice, variant));
            self.unifier.refuel();
            if self
                .unifier
                .try_unify(self.classes.variants[choice][variant])?
            {
                then(self)
            } else {
                self.note()
            }?;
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
    fn note(&mut self) -> Result<()> {
        let Search {
            word,
            spare,
            chosen,
            clashes,
            ..
        } = self;
        if !clashes.iter().any(|clash| {
            clash
                .variants
                .iter()
                .all(|variant| chosen.contains(variant))
        }) {
            let variants = chosen
                .iter()
                .flat_map(|&(choice, variant)| &word.choices[choice].variants[variant]);
            let all: Vec<_> = word.certain.iter().chain(variants).copied().collect();
            let mut statements = earliest(&all, |some| Ok(!word.replay(spare, some)?))?;
            statements.sort_by_key(|&at| (word.statements[at].variant.is_none(), at));
            let mut variants: Vec<_> = statements
                .iter()
                .filter_map(|&at| word.statements[at].variant)
                .collect();
            variants.dedup();
            clashes.push(Clash {
                statements,
                variants,
            });
        }
        Ok(())
    }
}

impl Word<'_> {
    /// The values that the element in the unifier has for the first key. `None` is an unknown one.
    fn forms(&self, unifier: &mut Unifier<'_>) -> ibl_unify::Result<Vec<Option<String>>> {
        let mut rows = Rows::default();
        rows.clear(1);
        unifier.rows(&[self.key], &mut rows)?;
        let text = |row| {
            rows.cell(row, 0)
                .map(|cell| nfc(&String::from_utf8_lossy(cell.value)).into())
        };
        Ok((0..rows.count()).map(text).collect())
    }

    fn has_form(&self, unifier: &mut Unifier<'_>, form: &str) -> ibl_unify::Result<bool> {
        Ok(self
            .forms(unifier)?
            .iter()
            .any(|known| known.as_deref() == Some(form)))
    }

    fn clashes(&self) -> Result<Vec<Clash>> {
        let [first, second] = &mut [Scratch::default(), Scratch::default()];
        let (mut unifier, spare) = (self.unifier(first), self.unifier(second));
        let classes = self.inherited(&mut unifier.terms, None);
        self.replay(&mut unifier, &self.certain)?;
        let mut search = Search {
            word: self,
            classes,
            unifier,
            spare,
            chosen: Vec::new(),
            clashes: Vec::new(),
        };
        // A variant that fails in any company says most, so those come first.
        (0..self.choices.len()).try_for_each(|choice| search.try_each(choice, |_| Ok(())))?;
        search.combine(self.choices.len())?;
        Ok(search.clashes)
    }

    /// Whether the variants of a clash would give `form`, were it not for one of its statements.
    fn has_cost(&self, unifier: &mut Unifier<'_>, clash: &Clash, form: &str) -> Result<bool> {
        let mut found = false;
        for &without in &clash.statements {
            let (mut classes, mut tries) = (
                self.inherited(&mut unifier.terms, Some(without)),
                0..MAX_TRIES,
            );
            for &(choice, variant) in &clash.variants {
                classes.variants[choice] = vec![classes.variants[choice][variant]];
            }
            unifier.start([], false)?;
            // A limit that only this altered word reaches is no fault of the lexicon.
            _ = extension(unifier, &classes, &mut |unifier, _| {
                found |= self.has_form(unifier, form)?;
                Ok(!found && tries.next().is_some())
            });
        }
        Ok(found)
    }

    /// Adds the defaults that would give `form`, were it not for one of the statements that they lost to.
    fn costly_defaults(
        &self,
        unifier: &mut Unifier<'_>,
        elements: &[(u32, Vec<usize>)],
        form: &str,
        lines: &mut Lines,
    ) -> Result<()> {
        let mut costly = BTreeSet::new();
        for (_, choice) in elements.iter().take(MAX_TRIES) {
            let element = self.complete(unifier, choice, None)?;
            for &(default, before) in &element.lost {
                let clash = self.clash(unifier, &element.held[..before], default)?;
                for &without in &clash {
                    let mut held = self.complete(unifier, choice, Some(without))?.held;
                    if self.has_form(unifier, form)? {
                        // Another default may be what gives the form.
                        held.retain(|&at| at != default);
                        self.replay(unifier, &held)?;
                        costly.extend(
                            (!self.has_form(unifier, form)?).then(|| (default, clash.clone())),
                        );
                    }
                }
            }
        }
        if !costly.is_empty() {
            lines.heading(format!(
                "defaults that lost, and would give {}:",
                Quoted(form)
            ));
        }
        costly
            .into_iter()
            .for_each(|(default, clash)| self.show_loss(default, clash, &[], lines));
        Ok(())
    }

    /// The elements with their forms, and the variants that failed. `missing` is a form that the word lacks.
    pub fn variants(&self, missing: Option<&str>) -> Result<String> {
        let (elements, missing, mut scratch) =
            (self.elements()?, missing.map(nfc), Scratch::default());
        let (mut unifier, mut lines) = (self.unifier(&mut scratch), Lines::default());
        let lacks = missing
            .iter()
            .map(|form| format!(", none with the form {}", Quoted(form)))
            .collect::<String>();
        lines.push(
            format!(
                "word {} ({}): {}{lacks}",
                self.name,
                self.place,
                counted(elements.len(), "element")
            ),
            "",
        );
        lines.heading("elements:");
        for ((_, choice), number) in elements.iter().zip(1..) {
            let element = self.complete(&mut unifier, choice, None)?;
            let forms = self.forms(&mut unifier)?;
            let shown = forms.iter().map(|form| {
                form.as_ref()
                    .map_or("_".into(), |form| Quoted(form).to_string())
            });
            let shown = shown.collect::<Vec<_>>().join(" | ");
            lines.push(
                format!("  {number}: {shown}"),
                self.variants_text(choice.iter().copied().enumerate()),
            );
            if forms.contains(&None) {
                for atom in atoms(&unifier.terms, &[], element.term) {
                    if matches!(unifier.terms.get(atom.1), Term::Predicate(..)) {
                        self.show(
                            &self.value(&mut unifier, &element.held, atom)?,
                            "    ",
                            &mut lines,
                        );
                    }
                }
            }
        }
        if let Some(form) = &missing {
            self.costly_defaults(&mut unifier, &elements, form, &mut lines)?;
        }
        let mut clashes = Vec::new();
        for clash in self.clashes()? {
            let form = missing.as_deref();
            let costly = form
                .map(|form| self.has_cost(&mut unifier, &clash, form))
                .transpose()?;
            clashes.push((form.filter(|_| costly == Some(true)), clash));
        }
        clashes.sort_by_key(|(form, _)| form.is_none());
        lines.heading(if clashes.is_empty() {
            "no variant failed"
        } else {
            "variants that failed:"
        });
        for (form, clash) in &clashes {
            let cost = form
                .iter()
                .map(|form| format!(", which would give {}", Quoted(form)))
                .collect::<String>();
            lines.push(
                format!(
                    "  {}{cost}",
                    self.variants_text(clash.variants.iter().copied())
                ),
                "",
            );
            for (&at, nth) in clash.statements.iter().zip(0..) {
                let (statement, joint) =
                    (&self.statements[at], if nth == 0 { "" } else { "against " });
                lines.push(format!("    {joint}{}", statement.text), &statement.origin);
            }
        }
        if clashes.len() >= MAX_CLASHES {
            lines.push(format!("  only the first {MAX_CLASHES} are shown"), "");
        }
        lines.text()
    }
}
