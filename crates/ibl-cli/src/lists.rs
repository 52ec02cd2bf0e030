//! Arguments that list names or paths.

/// The items of arguments such as those of `--select`, which a comma separates unless it stands in quotes.
pub(crate) fn split_list(arguments: &[String]) -> Vec<String> {
    let mut items = Vec::new();
    for argument in arguments {
        let mut quoted = false;
        let mut escaped = false;
        let separates = |c: char| {
            quoted ^= c == '\'' && !escaped;
            escaped = c == '\\' && !escaped;
            c == ',' && !quoted
        };
        items.extend(argument.split(separates).map(|item| item.trim().to_owned()));
    }
    items
}

/// A name without the quotes that it may stand in.
pub(crate) fn unquoted(name: &str) -> &str {
    name.strip_prefix('\'')
        .and_then(|name| name.strip_suffix('\''))
        .unwrap_or(name)
}
