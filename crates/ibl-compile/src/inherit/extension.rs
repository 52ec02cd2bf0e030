//! The paper's algorithm 1: the extension of a word, from its whole precedence list.

use crate::context::budget::Total;
use crate::context::limits::{MAX_ELEMENTS, MAX_PE_ELEMENTS};
use crate::front::hierarchy::Body;
use crate::inherit::precedence::items;
use ibl_format::{MAX_COMBINATIONS, TermId};
use ibl_syntax::{Diagnostic, Span};
use ibl_unify::{Arena, Stop, Unifier};

/// A limit that keeps a class from being evaluated.
#[derive(Clone, Copy, Debug)]
pub enum Excess {
    /// One of the unifier's.
    Unifier(Stop),
    /// A word has too many elements.
    Elements,
    /// A word has too many combinations of variants.
    Combinations,
    /// All pe-results together have.
    PeElements,
    /// One of the whole build's.
    Total(Total),
}

pub type Result<T> = std::result::Result<T, Excess>;

impl From<Stop> for Excess {
    fn from(stop: Stop) -> Self {
        Excess::Unifier(stop)
    }
}

impl From<Total> for Excess {
    fn from(total: Total) -> Self {
        Excess::Total(total)
    }
}

impl Excess {
    /// The error for the word that has reached it.
    pub fn at(self, word: &str, span: Span) -> Diagnostic {
        let limit = match self {
            Excess::Unifier(stop) => stop.to_string(),
            Excess::Total(total) => total.to_string(),
            Excess::PeElements => {
                format!("the limit on the elements of all pe-results together is {MAX_PE_ELEMENTS}")
            }
            Excess::Elements => format!("the limit on elements per word is {MAX_ELEMENTS}"),
            Excess::Combinations => {
                format!(
                    "the limit on elements per word is {MAX_COMBINATIONS} combinations of variants to try"
                )
            }
        };
        Diagnostic::error(span, format!("cannot evaluate word `{word}`: {limit}"))
    }
}

/// The feature structures of some classes, in the order of a precedence list.
#[derive(Debug, Default)]
pub struct Inherited {
    /// One for each class.
    pub mains: Vec<TermId>,
    /// One list for each class.
    pub variants: Vec<Vec<TermId>>,
    /// Atomic, and in the order of their priority.
    pub defaults: Vec<TermId>,
}

/// Is called with an element, and for each class the number of its variant. Gives whether to go on.
pub type Visit<'v> = dyn FnMut(&mut Unifier<'_>, &[usize]) -> Result<bool> + 'v;

/// Algorithm 1. Calls `visit` with each element of the extension, in order.
pub fn extension(
    unifier: &mut Unifier<'_>,
    classes: &Inherited,
    visit: &mut Visit<'_>,
) -> Result<()> {
    // 1. All mains, with each combination of one variant per class.
    combine(unifier, classes, &mut |unifier, choice| {
        // 2. The atomic defaults, one at a time.
        add_defaults(unifier, &classes.defaults)?;
        visit(unifier, choice)
    })
}

/// Prioritised default unification.
pub fn add_defaults(unifier: &mut Unifier<'_>, defaults: &[TermId]) -> Result<()> {
    Ok(unifier.add_defaults(defaults)?)
}

/// Calls `visit` with each consistent combination, the last class varying slowest. The unifier ends as it began.
pub fn combine(
    unifier: &mut Unifier<'_>,
    classes: &Inherited,
    visit: &mut Visit<'_>,
) -> Result<()> {
    if classes.variants.iter().fold(1usize, |product, choice| {
        product.saturating_mul(choice.len())
    }) > MAX_ELEMENTS
    {
        // Counting is much cheaper than a visit, so a word that is past the limit is refused early.
        count(unifier, classes)?;
    }
    search(unifier, classes, visit)
}

/// How many combinations are consistent.
pub fn count(unifier: &mut Unifier<'_>, classes: &Inherited) -> Result<usize> {
    let mut count = 0;
    search(unifier, classes, &mut |_, _| {
        count += 1;
        if count > MAX_ELEMENTS {
            Err(Excess::Elements)
        } else {
            Ok(true)
        }
    })?;
    Ok(count)
}

/// Whether there is a consistent combination.
pub fn has_element(unifier: &mut Unifier<'_>, classes: &Inherited) -> Result<bool> {
    let mut found = false;
    search(unifier, classes, &mut |_, _| {
        found = true;
        Ok(false)
    })?;
    Ok(found)
}

fn search(unifier: &mut Unifier<'_>, classes: &Inherited, visit: &mut Visit<'_>) -> Result<()> {
    let start = unifier.mark();
    let variants = &classes.variants;
    let certain = variants.iter().filter(|choice| choice.len() == 1).flatten();
    let mut holds = true;
    unifier.refuel();
    for &term in classes.mains.iter().chain(certain) {
        holds = holds && unifier.unify(term)?;
    }
    let open: Vec<_> = (0..variants.len())
        .rev()
        .filter(|&class| variants[class].len() != 1)
        .collect();
    let mut choice = vec![0; variants.len()];
    let mut marks = Vec::new();
    let mut tried = 0u32;
    holds = holds && unifier.consistent()?;
    // `marks` has the state before the present variant of each open class that has one.
    while holds {
        let mut advance = true;
        match open.get(marks.len()) {
            None => holds = visit(unifier, &choice)?,
            Some(&class) if choice[class] == variants[class].len() => choice[class] = 0,
            Some(&class) => {
                tried = Some(tried + 1)
                    .filter(|&tried| tried <= MAX_COMBINATIONS)
                    .ok_or(Excess::Combinations)?;
                marks.push(unifier.mark());
                unifier.refuel();
                advance = !unifier.try_unify(variants[class][choice[class]])?;
            }
        }
        if advance {
            let Some(mark) = marks.pop() else { break };
            unifier.undo(mark);
            choice[open[marks.len()]] += 1;
        }
    }
    unifier.undo(start);
    Ok(())
}

impl Inherited {
    /// The structures of these bodies, which are in the order of a precedence list.
    pub fn new(terms: &Arena<'_>, bodies: impl IntoIterator<Item = Body>) -> Self {
        let mut classes = Inherited::default();
        for body in bodies {
            classes.mains.push(body.main);
            classes.variants.push(items(terms, body.variants));
            classes.defaults.extend(items(terms, body.defaults));
        }
        classes
    }

    /// The number of a combination of variants, from 0, with the last class varying slowest.
    pub fn combination(&self, choice: &[usize]) -> usize {
        let digits = choice.iter().zip(&self.variants);
        digits.rfold(0, |number, (digit, variants)| {
            number * variants.len() + digit
        })
    }
}
