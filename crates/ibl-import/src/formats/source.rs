//! Tells IBL source from the files that are imported.

use ibl_syntax::KEYWORDS;

/// Whether a text starts with a definition, or has nothing but comments so far.
pub(super) fn starts_like_it(text: &str) -> bool {
    let lines = text.split(['\n', '\r']).map(str::trim);
    let mut lines = lines.filter(|line| !line.is_empty());
    let code = lines.clone().filter(|line| !line.starts_with('%'));
    let code: Vec<&str> = code.take(8).collect();
    let Some(first_line) = code.first() else {
        // `%` is also a form.
        return lines.next().is_some_and(|line| !has_three_cells(line));
    };
    let ends_word = |c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '%');
    let first_word = first_line.split(ends_word).next().unwrap_or_default();
    // A table's first form may be a keyword too.
    if KEYWORDS.contains(&first_word) && code.iter().any(|line| is_code(line)) {
        return true;
    }
    let (_, faults) = ibl_syntax::parse_file(text, 0);
    faults.is_empty()
}

fn is_code(line: &str) -> bool {
    let line = line.split('%').next().unwrap_or_default().trim_end();
    let has_syntax = line.ends_with('.') || line.contains(" = ") || line.contains(['[', '{']);
    has_syntax && !has_three_cells(line)
}

fn has_three_cells(line: &str) -> bool {
    line.split('\t').count() >= 3
}
