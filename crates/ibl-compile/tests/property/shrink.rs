//! Makes a failing case as small as it can be while it still fails in the same way.

use crate::random::Case;

/// The offsets at which a piece of `text` may start or end: never inside a name.
fn cuts(text: &str) -> Vec<usize> {
    let is_name = |c: char| c.is_alphanumeric() || c == '_';
    let between = |at: usize| !(text[..at].ends_with(is_name) && text[at..].starts_with(is_name));
    (0..=text.len())
        .filter(|&at| text.is_char_boundary(at) && between(at))
        .collect()
}

/// Texts that lack one piece of `line` or one pair of parentheses, the shortest first.
fn shorter(line: &str) -> Vec<String> {
    let cuts = cuts(line);
    let mut texts = Vec::new();
    for (index, &start) in cuts.iter().enumerate() {
        for &end in &cuts[index + 1..] {
            let before = &line[..start];
            let piece = &line[start..end];
            let after = &line[end..];
            let count = |marks: &[char]| piece.matches(marks).count();
            if piece.trim().is_empty() || count(&['(', '[', '{']) != count(&[')', ']', '}']) {
                continue;
            }
            texts.push(format!("{before}{after}"));
            if let Some(inner) = piece
                .strip_prefix('(')
                .and_then(|rest| rest.strip_suffix(')'))
            {
                texts.push(format!("{before}{inner}{after}"));
            }
        }
    }
    texts.sort_by_key(String::len);
    texts
}

fn shrink_list<T: Clone>(
    case: &mut Case,
    list: impl Fn(&mut Case) -> &mut Vec<T>,
    fails: &impl Fn(&Case) -> bool,
) {
    for index in (0..list(case).len()).rev() {
        let mut smaller = case.clone();
        list(&mut smaller).remove(index);
        if fails(&smaller) {
            *case = smaller;
        }
    }
}

fn shrink_text(
    case: &mut Case,
    text: impl Fn(&mut Case) -> &mut String,
    parses: fn(&str) -> bool,
    fails: &impl Fn(&Case) -> bool,
) {
    loop {
        let mut candidates = shorter(text(case))
            .into_iter()
            .filter(|shorter| parses(shorter))
            .map(|shorter| {
                let mut smaller = case.clone();
                *text(&mut smaller) = shorter;
                smaller
            });
        match candidates.find(fails) {
            Some(smaller) => *case = smaller,
            None => return,
        }
    }
}

pub fn shrink(mut case: Case, fails: impl Fn(&Case) -> bool) -> Case {
    loop {
        let before = case.clone();
        shrink_list(&mut case, |case| &mut case.queries, &fails);
        shrink_list(&mut case, |case| &mut case.lines, &fails);
        shrink_list(&mut case, |case| &mut case.groups, &fails);
        for query in 0..case.queries.len() {
            shrink_list(&mut case, |case| &mut case.queries[query].select, &fails);
            let parses =
                |text: &str| text.is_empty() || ibl_syntax::parse_description(text).is_ok();
            shrink_text(
                &mut case,
                |case| &mut case.queries[query].filter,
                parses,
                &fails,
            );
        }
        for line in (0..case.lines.len()).rev() {
            let parses = |text: &str| ibl_syntax::parse_file(text, 0).1.is_empty();
            shrink_text(&mut case, |case| &mut case.lines[line], parses, &fails);
        }
        if case == before {
            return case;
        }
    }
}
