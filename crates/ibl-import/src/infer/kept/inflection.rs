//! What a dictionary's class does to one lemma.

use crate::infer::cells::CellId;
use crate::infer::text::common_prefix;
use crate::rows::SourceClass;
use std::ops::Range;

/// The places in a lemma and in a form from which they are compared. Affixes are seldom longer.
const LEMMA_STARTS: usize = 8;
const FORM_STARTS: usize = 32;

/// What stands round the stem.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Edges<'a> {
    pub prefix: &'a str,
    pub suffix: &'a str,
}

impl Edges<'_> {
    pub const NONE: Self = Self {
        prefix: "",
        suffix: "",
    };
}

/// The rules of a class that apply to a word. Words that meet the same conditions have equal inflections.
#[derive(PartialEq, Eq, Hash)]
pub(crate) struct Inflection<'a> {
    pub class: SourceClass<&'a str>,
    pub lemma: Edges<'a>,
    /// Sorted.
    pub forms: Vec<(CellId, Edges<'a>)>,
}

/// Letters that a form shares with its lemma.
struct Shared {
    in_lemma: Range<usize>,
    start_in_form: usize,
}

impl<'a> Inflection<'a> {
    /// The stem is what all the forms keep of the lemma, which may be nothing.
    pub(super) fn new(
        class: SourceClass<&'a str>,
        lemma: &'a str,
        forms: &[(CellId, &'a str)],
    ) -> Self {
        let all_shared: Vec<Shared> = forms.iter().map(|(_, form)| shared(lemma, form)).collect();
        let mut stem = 0..lemma.len();
        for Shared { in_lemma, .. } in &all_shared {
            stem = stem.start.max(in_lemma.start)..stem.end.min(in_lemma.end);
        }
        let edges = |text: &'a str, start: usize| {
            let stem = if stem.is_empty() {
                0..0
            } else {
                start..start + stem.len()
            };
            Edges {
                prefix: &text[..stem.start],
                suffix: &text[stem.end..],
            }
        };
        let mut cut = Vec::with_capacity(forms.len());
        for (&(cell, form), shared) in forms.iter().zip(&all_shared) {
            let start = shared.start_in_form + (stem.start - shared.in_lemma.start);
            cut.push((cell, edges(form, start)));
        }
        cut.sort_unstable();
        Self {
            class,
            lemma: edges(lemma, stem.start),
            forms: cut,
        }
    }
}

/// The longest stretch, and of several the earliest.
fn shared(lemma: &str, form: &str) -> Shared {
    let mut best = Shared {
        in_lemma: 0..0,
        start_in_form: 0,
    };
    for (start, _) in lemma.char_indices().take(LEMMA_STARTS) {
        for (start_in_form, _) in form.char_indices().take(FORM_STARTS) {
            let room = (lemma.len() - start).min(form.len() - start_in_form);
            if room <= best.in_lemma.len() {
                break;
            }
            let length = common_prefix(&lemma[start..], &form[start_in_form..]);
            if length > best.in_lemma.len() {
                best = Shared {
                    in_lemma: start..start + length,
                    start_in_form,
                };
            }
        }
    }
    best
}
