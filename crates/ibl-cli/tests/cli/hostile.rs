//! Writes sources that are large in one way or another.

pub const TYPES: &str = "type n = {a, b, c}. root entry.
type entry = [form: string, lemma: string, x: n, l: list(n), r: entry, q: entry, gener: generator].\n";

/// The items from 0 to below `count`, joined by `between`.
pub fn each(count: usize, between: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(between)
}

/// Entries with the features `f0`, `f1` and so on, whose type is `digit` or `string`.
pub fn features(count: usize, ty: &str) -> String {
    let features = each(count, ", ", |i| format!("f{i}: {ty}"));
    format!(
        "type digit = {{0, 1, 2, 3, 4, 5, 6, 7, 8, 9}}. root entry. type entry = [form: string, {features}].\n"
    )
}

/// A class `paradigm` with 10 to the power of `digits` elements.
pub fn paradigm(digits: usize) -> String {
    let class = |i| {
        format!(
            "class v{i} {}.\n",
            each(10, " ", |digit| format!("variant f{i} = {digit}"))
        )
    };
    let supers = each(digits, ", ", |i| format!("v{i}"));
    format!(
        "{}{}class paradigm inherit {supers}.\n",
        features(12, "digit"),
        each(digits, "", class)
    )
}

/// Macros from `m0` on, each of which is `body` with the one before in the place of `@m`.
pub fn macros(count: usize, body: &str) -> String {
    let define = |i| {
        format!(
            "define m{} = {}.\n",
            i + 1,
            body.replace("@m", &format!("@m{i}"))
        )
    };
    format!("{TYPES}define m0 = [x: a].\n{}", each(count, "", define))
}

/// Types, and a description with more pigeons than holes, which no search refutes quickly.
pub fn pigeons() -> (String, String) {
    let holes = each(14, ", ", |i| format!("h{i}"));
    let apart = each(14, ", ", |i| {
        each(i + 1, ", ", |j| format!("f{} != f{j}", i + 1))
    });
    (
        format!("type hole = {{{holes}}}. {}", features(15, "hole")),
        apart,
    )
}
