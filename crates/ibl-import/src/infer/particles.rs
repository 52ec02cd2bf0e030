//! Particles, as in `give up` and `anfangen`. With them set aside, all particles share classes.

use super::text::common_suffix;
use super::word::Word;

/// Finds the word's particle, if it has one, and takes it from the body of each form.
pub(super) fn detach(word: &mut Word<'_>) {
    let tail = fixed_tail(word);
    let Some(particle) = tail.or_else(|| moved_head(word)) else {
        return;
    };
    let moves = tail.is_none();
    word.particle = particle;
    for form in word.forms_and_lemma() {
        let before = form.whole.strip_suffix(particle);
        if before.is_some_and(|before| before.ends_with(' ')) {
            form.detach_end(" ".len() + particle.len());
        } else if moves && form.whole.len() > particle.len() && form.whole.starts_with(particle) {
            form.detach_start(particle.len());
        }
    }
}

/// The words that end the lemma and all its forms: `give up`, `gave up`.
fn fixed_tail<'a>(word: &Word<'a>) -> Option<&'a str> {
    let lemma = word.lemma();
    if word.forms.len() < 2 || !lemma.contains(' ') {
        return None;
    }
    let forms = word.forms.iter();
    let shared = forms.map(|form| common_suffix(lemma, form.whole)).min()?;
    let (_, tail) = lemma[lemma.len() - shared..].split_once(' ')?;
    Some(tail)
}

/// The start of the lemma, if a form has it as its last word: `anfangen`, `fange an`.
fn moved_head<'a>(word: &Word<'a>) -> Option<&'a str> {
    /// The rest of the lemma must start like the form, for so many letters.
    const ALIKE: usize = 2;
    word.forms.iter().find_map(|form| {
        let (head, last) = form.whole.rsplit_once(' ')?;
        let rest = word.lemma().strip_prefix(last)?.trim_start();
        let alike = head.chars().zip(rest.chars()).take_while(|(a, b)| a == b);
        (alike.take(ALIKE).count() == ALIKE).then_some(last)
    })
}
