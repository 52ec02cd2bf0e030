//! What a transducer gives for a form: a lemma with its tags, as in `cat<n><pl>` or `cat+N+Pl`.

/// The characters that lttoolbox writes after a backslash.
const ESCAPED: &str = r"\<>:#+~/@*^${}[]";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Notation {
    /// `cat<n><pl>`, with backslashes as escapes.
    Angles,
    /// `cat+N+Pl`.
    Pluses,
    /// `cat[N][Pl]`.
    Brackets,
}

#[derive(Debug, Default, PartialEq)]
pub(super) struct Analysis {
    pub lemma: String,
    pub tag: String,
}

impl Notation {
    pub const ALL: [Self; 3] = [Self::Angles, Self::Pluses, Self::Brackets];

    /// Where the first tag starts.
    pub fn first_tag(self, text: &str) -> Option<usize> {
        match self {
            Self::Angles => next_tag(text, '<', '>').map(|tag| tag.start),
            Self::Brackets => next_tag(text, '[', ']').map(|tag| tag.start),
            // A lemma may be `+`, or end in one.
            Self::Pluses => text.match_indices('+').map(|(at, _)| at).find(|&at| {
                let next = text[at + 1..].chars().next();
                at > 0 && next.is_some_and(|c| c != '+' && c != ':' && !c.is_whitespace())
            }),
        }
    }

    /// The lemma of a compound is those of its constituents joined, and its tags are those of the last.
    pub fn analysis(self, text: &str) -> Analysis {
        match self {
            Self::Angles => enclosed(text, '<', '>'),
            Self::Brackets => enclosed(text, '[', ']'),
            Self::Pluses => with_pluses(text),
        }
    }

    pub fn form(self, text: &str) -> String {
        match self {
            // The mark of `<a/>`, which wakes the post-generator, is no letter.
            Self::Angles if text.len() > 1 => unescape(text.strip_prefix('~').unwrap_or(text)),
            _ => text.to_owned(),
        }
    }
}

/// Appends text so that none of it is read as a tag or a mark.
pub(super) fn push_escaped(text: &str, escaped: &mut String) {
    for c in text.chars() {
        if ESCAPED.contains(c) {
            escaped.push('\\');
        }
        escaped.push(c);
    }
}

/// The characters that no backslash escapes, with their offsets.
pub(super) fn unescaped_chars(text: &str) -> impl Iterator<Item = (usize, char)> {
    let mut chars = text.char_indices().peekable();
    std::iter::from_fn(move || {
        loop {
            let (at, c) = chars.next()?;
            if c != '\\' || chars.next_if(|&(_, next)| ESCAPED.contains(next)).is_none() {
                return Some((at, c));
            }
        }
    })
}

fn unescape(text: &str) -> String {
    let mut plain = String::with_capacity(text.len());
    let mut chars = text.chars().peekable();
    while let Some(c) = chars.next() {
        let escaped = chars.next_if(|&next| c == '\\' && ESCAPED.contains(next));
        plain.push(escaped.unwrap_or(c));
    }
    plain
}

/// With its brackets. A bracket that encloses nothing, or is not closed, is text.
fn next_tag(text: &str, open: char, close: char) -> Option<std::ops::Range<usize>> {
    let mut start = None;
    for (at, c) in unescaped_chars(text) {
        match start {
            _ if c == open => start = Some(at),
            Some(start) if c == close && at > start + 1 => return Some(start..at + 1),
            _ if c == close => start = None,
            _ => {}
        }
    }
    None
}

/// In `take<vblex><inf>+it<prn># out`, `+` joins another word, which stays in the tag, and `#` adds to the lemma.
fn enclosed(text: &str, open: char, close: char) -> Analysis {
    let mut analysis = Analysis::default();
    let mut has_joined = false;
    let mut rest = text;
    while let Some(tag) = next_tag(rest, open, close) {
        let letters = &rest[..tag.start];
        has_joined |= letters.starts_with('+') && !analysis.lemma.is_empty();
        if has_joined {
            analysis.tag.push_str(letters);
        } else if !letters.is_empty() {
            if !analysis.lemma.is_empty() {
                analysis.tag.clear();
            }
            push_letters(letters, &mut analysis.lemma);
        }
        analysis.tag.push_str(&rest[tag.clone()]);
        rest = &rest[tag.end..];
    }
    push_letters(rest, &mut analysis.lemma);
    analysis
}

/// Leaves out the `#` that marks where the invariable end of a lemma starts.
fn push_letters(letters: &str, lemma: &mut String) {
    let is_mark = |&(at, c): &(usize, char)| {
        let is_inside = if at == 0 {
            !lemma.is_empty()
        } else {
            letters[at..].starts_with("# ")
        };
        c == '#' && is_inside
    };
    match unescaped_chars(letters).find(is_mark) {
        Some((at, _)) => *lemma += &(unescape(&letters[..at]) + &unescape(&letters[at + 1..])),
        None => *lemma += &unescape(letters),
    }
}

/// A `#` after tags starts the next constituent of a compound: `sun+N+Cmp#hat+N+Sg`.
fn with_pluses(text: &str) -> Analysis {
    let mut lemma = String::new();
    let mut rest = text;
    while let Some(plus) = Notation::Pluses.first_tag(rest) {
        lemma.push_str(&rest[..plus]);
        let tags = &rest[plus + 1..];
        match tags.split_once('#') {
            Some((_, next)) if !next.starts_with('+') && next.contains('+') => rest = next,
            _ => {
                let tag = tags.to_owned();
                return Analysis { lemma, tag };
            }
        }
    }
    lemma.push_str(rest);
    let tag = String::new();
    Analysis { lemma, tag }
}
