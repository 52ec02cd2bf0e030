//! The forms of a stem: those that Hunspell would take back to it by stripping affixes.
//!
//! A form has up to two *inner* affixes on one side, which are suffixes unless `COMPLEXPREFIXES` is set, and one
//! *outer* affix on the other side, whose condition applies to the word with the inner ones.

use super::aff::{Aff, Class};
use super::dic::Stem;
use super::flags::Flags;
use super::rule::{Rule, Side};
use std::borrow::Cow;
use std::cell::Cell;

/// The class of the forms without an affix.
const BARE: &str = "bare";

/// A rule that has been applied.
#[derive(Clone, Copy)]
struct Applied<'a> {
    class: &'a Class,
    rule: &'a Rule,
    result: &'a str,
}

#[derive(Clone, Copy)]
pub(super) struct Form<'a> {
    pub stem: &'a Stem,
    first: Option<Applied<'a>>,
    second: Option<Applied<'a>>,
    outer: Option<Applied<'a>>,
}

impl<'a> Form<'a> {
    pub fn text(&self) -> &'a str {
        let last = self.outer.or(self.second).or(self.first);
        last.map_or(&self.stem.text, |affix| affix.result)
    }

    /// What `hunspell -s` calls the stem.
    pub fn lemma(&self) -> Cow<'a, str> {
        let inner = [self.second, self.first].into_iter().flatten();
        let mut suffixes = inner.filter(|affix| affix.rule.side == Side::Suffix);
        let lemma = match suffixes.find(|suffix| suffix.rule.fields.derives) {
            Some(suffix) => suffix.result,
            None => self.stem.fields.stem.as_ref().unwrap_or(&self.stem.text),
        };
        let mut prefixes = self.affixes().map(|affix| &affix.rule.fields.lemma_prefix);
        match prefixes.find(|prefix| !prefix.is_empty()) {
            Some(prefix) => Cow::Owned(format!("{prefix}{lemma}")),
            None => Cow::Borrowed(lemma),
        }
    }

    /// The fields of the stem, and then those of the affixes from the inside out.
    pub fn tag(&self) -> String {
        let mut tag = self.stem.fields.tag.clone();
        for affix in self.affixes() {
            let own = &affix.rule.fields.tag;
            if !tag.is_empty() && !own.is_empty() {
                tag.push(' ');
            }
            tag.push_str(own);
        }
        tag
    }

    /// The flags next to the stem. A second affix counts among the forms of the first.
    pub fn class(&self) -> Cow<'a, str> {
        match (self.outer, self.first) {
            (None, None) => Cow::Borrowed(BARE),
            (Some(only), None) | (None, Some(only)) => Cow::Borrowed(&only.class.name),
            (Some(outer), Some(first)) => {
                Cow::Owned([&outer.class.name, "_", &first.class.name].concat())
            }
        }
    }

    pub fn is_bare(&self) -> bool {
        self.affixes().next().is_none()
    }

    fn affixes(&self) -> impl Iterator<Item = Applied<'a>> + use<'a> {
        [self.first, self.second, self.outer].into_iter().flatten()
    }
}

/// Where Hunspell finds a form.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Standing {
    /// It is a correct word.
    Word,
    /// It is correct only inside a compound, and yet `hunspell -s` gives its stem.
    Constituent,
}

/// Takes each form, and stops the walk by failing.
pub(super) type Visit<'v, E> = &'v mut dyn FnMut(Form<'_>, Standing) -> Result<(), E>;

/// The walk has taken all the steps that it was given.
pub(super) struct OutOfSteps;

pub(super) struct Walk<'a> {
    aff: &'a Aff,
    /// Rules can be tried without end and give no form, so trying them is limited too.
    steps_left: Cell<u64>,
}

impl<'a> Walk<'a> {
    pub fn new(aff: &'a Aff, steps: u64) -> Self {
        let steps_left = Cell::new(steps);
        Self { aff, steps_left }
    }

    pub fn forms<E: From<OutOfSteps>>(&self, stem: &Stem, visit: Visit<'_, E>) -> Result<(), E> {
        let bare = Form {
            stem,
            first: None,
            second: None,
            outer: None,
        };
        self.offer(bare, visit)?;
        self.add_outer(bare, visit)?;
        for class in self.first_classes(stem)? {
            self.apply(class, &stem.text, |first| {
                let first = Some(first);
                self.continue_from(Form { first, ..bare }, visit)
            })?;
        }
        Ok(())
    }

    /// The stem's own inner classes, and those that its outer affixes pass on.
    fn first_classes(&self, stem: &Stem) -> Result<Vec<&'a Class>, OutOfSteps> {
        let inner = self.aff.twofold;
        let mut classes = self.classes(inner, &[&stem.flags])?;
        for outer in self.classes(inner.other(), &[&stem.flags])? {
            self.spend(outer.rules.len())?;
            for rule in &outer.rules {
                classes.extend(self.classes(inner, &[&rule.continuation])?);
            }
        }
        classes.sort_by_key(|class| class.flag);
        classes.dedup_by_key(|class| class.flag);
        Ok(classes)
    }

    /// `form` has its first affix and no other.
    fn continue_from<E: From<OutOfSteps>>(
        &self,
        form: Form<'_>,
        visit: Visit<'_, E>,
    ) -> Result<(), E> {
        self.offer(form, visit)?;
        self.add_outer(form, visit)?;
        let passed_on = form.first.map(|first| &first.rule.continuation);
        for class in self.classes(self.aff.twofold, passed_on.as_slice())? {
            self.apply(class, form.text(), |second| {
                let second = Some(second);
                let longer = Form { second, ..form };
                self.offer(longer, visit)?;
                self.add_outer(longer, visit)
            })?;
        }
        Ok(())
    }

    fn add_outer<E: From<OutOfSteps>>(&self, form: Form<'_>, visit: Visit<'_, E>) -> Result<(), E> {
        let mut flags = vec![&form.stem.flags];
        flags.extend(form.affixes().map(|affix| &affix.rule.continuation));
        for class in self.classes(self.aff.twofold.other(), &flags)? {
            self.apply(class, form.text(), |outer| {
                let outer = Some(outer);
                self.offer(Form { outer, ..form }, visit)
            })?;
        }
        Ok(())
    }

    /// The classes that any of the sets names, each once.
    fn classes(&self, side: Side, sets: &[&Flags]) -> Result<Vec<&'a Class>, OutOfSteps> {
        let mut classes = Vec::new();
        for flags in sets {
            self.spend(flags.iter().count())?;
            classes.extend(self.aff.classes(side, flags));
        }
        classes.sort_by_key(|class| class.flag);
        classes.dedup_by_key(|class| class.flag);
        Ok(classes)
    }

    /// Calls `then` for each rule of the class that applies to the word.
    fn apply<E: From<OutOfSteps>>(
        &self,
        class: &Class,
        word: &str,
        mut then: impl FnMut(Applied<'_>) -> Result<(), E>,
    ) -> Result<(), E> {
        // A test reads at most the word, so a long word makes it count as several.
        self.spend(class.rules.len() * (1 + word.len() / 64))?;
        for rule in &class.rules {
            if let Some(result) = &rule.apply(word, self.aff.may_strip_all) {
                self.spend(result.len())?;
                then(Applied {
                    class,
                    rule,
                    result,
                })?;
            }
        }
        Ok(())
    }

    fn spend(&self, steps: usize) -> Result<(), OutOfSteps> {
        let left = self.steps_left.get().checked_sub(steps as u64);
        self.steps_left.set(left.ok_or(OutOfSteps)?);
        Ok(())
    }

    fn offer<E>(&self, form: Form<'_>, visit: Visit<'_, E>) -> Result<(), E> {
        if form.text().trim().is_empty() || !self.is_licensed(&form) {
            return Ok(());
        }
        match self.standing(&form) {
            Some(standing) => visit(form, standing),
            None => Ok(()),
        }
    }

    /// Whether the flags allow these affixes together. Hunspell reads no special flag of a second affix.
    fn is_licensed(&self, form: &Form<'_>) -> bool {
        let own = &form.stem.flags;
        let passes_on =
            |from: Applied<'_>, to: Applied<'_>| from.rule.continuation.has(to.class.flag);
        let needs_affix =
            |affix: Applied<'_>| affix.rule.continuation.has_special(self.aff.needs_affix);
        let is_circumfix =
            |affix: Applied<'_>| affix.rule.continuation.has_special(self.aff.circumfix);
        let Some(first) = form.first else {
            return match form.outer {
                Some(outer) => !needs_affix(outer),
                None => !own.has_special(self.aff.needs_affix),
            };
        };
        let is_complete = form.second.is_some() || !needs_affix(first);
        let stands_alone = own.has(first.class.flag) && !is_circumfix(first) && is_complete;
        let Some(outer) = form.outer else {
            return stands_alone;
        };
        if !outer.rule.crosses || form.second.is_some_and(|second| !second.rule.crosses) {
            return false;
        }
        if form.second.is_some_and(|second| passes_on(second, outer)) {
            return stands_alone;
        }
        first.rule.crosses
            && (own.has(first.class.flag) || passes_on(outer, first))
            && (own.has(outer.class.flag) || passes_on(first, outer))
            && is_circumfix(first) == is_circumfix(outer)
            && (is_complete || !needs_affix(outer))
    }

    fn standing(&self, form: &Form<'_>) -> Option<Standing> {
        let is_bound = |flags: &Flags| flags.has_special(self.aff.only_in_compound);
        let bound = |affix: &Applied<'_>| is_bound(&affix.rule.continuation);
        if form.first.is_some_and(|first| bound(&first)) {
            return None;
        }
        match form.outer.filter(bound) {
            Some(outer) if outer.rule.add.is_empty() => Some(Standing::Constituent),
            Some(_) => None,
            None if !is_bound(&form.stem.flags) => Some(Standing::Word),
            None if form.is_bare() => None,
            None => Some(Standing::Constituent),
        }
    }
}
