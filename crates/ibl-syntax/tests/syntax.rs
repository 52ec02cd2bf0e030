//! Parsing and printing.

use ibl_syntax::{Definitions, MAX_NESTING, nearest, parse_description, parse_file};

fn printed(text: &str) -> String {
    let (definitions, errors) = parse_file(text, 0);
    assert_eq!(errors, []);
    definitions
        .iter()
        .map(ToString::to_string)
        .collect::<Vec<_>>()
        .join("\n")
}

#[test]
fn every_kind_of_definition_prints_as_it_was_read() {
    let text = r#"include "a b.ibl".
type sign = {+, -, 'V.PTCP'}.
type t inherit a, b = [f: list(list('string')), g: generator, 'not': string].
root t.
key a^b.
define m = ~(a | 'b') & [x^y: <+, ->, z: <^p, ...>] | @n.
mapping m suffix "" -> "\t\"\\", "a" -> "\u{D}".
class "two words" : t inherit a at x^y, b
  main not (a != "x" or ()), concat(a, "b", c)
  variant main = default.
word word main word = word.
spelling "’" -> "'", "x" -> "".
compound none.
compound link "s", "e" -> "" last pos = noun.
delayed generator delayed
  main out^delayed = in^delayed.
generator g inherit c
  main out^a = in^a."#;
    assert_eq!(printed(text), text);
}

#[test]
fn names_and_strings_are_normalised_after_escapes() {
    assert_eq!(
        printed("word Mu\u{308}he main a = \"u\\u{308}\"."),
        "word Mühe main a = \"ü\"."
    );
}

#[test]
fn parsing_resumes_after_an_error() {
    let (definitions, errors) = parse_file(
        "class a main = . class b. klass c. word d main x = \"\\q\".",
        0,
    );
    assert_eq!(definitions.len(), 1);
    let messages: Vec<_> = errors
        .iter()
        .map(|error| error.message.split(',').next().unwrap())
        .collect();
    assert_eq!(
        messages,
        [
            "expected a feature",
            "expected a definition (`include`",
            "this is not an escape"
        ]
    );
    assert_eq!(errors[1].help.as_deref(), Some("did you mean `class`?"));
}

#[test]
fn deep_nesting_is_refused_by_name() {
    for opening in ["(", "~", "[a: ", "<"] {
        let error = parse_description(&format!("a = {}", opening.repeat(100_000))).unwrap_err();
        assert_eq!(
            error.message,
            format!("the limit on nesting depth is {MAX_NESTING}")
        );
    }
}

#[test]
fn only_near_names_are_suggested() {
    assert_eq!(
        nearest("nuon", ["verb", "noun", "nuon/x"]),
        ["nuon/x", "noun"]
    );
}

#[test]
fn a_class_is_read_again_from_its_offset_one_constraint_at_a_time() {
    let text = "root e. % first\nclass c main a = b, c = d variant e = f. key k.";
    let mut definitions = Definitions::new(text, 0, 0);
    definitions.next();
    let mut seen = Vec::new();
    let mut again = Definitions::new(text, 0, definitions.offset());
    again.next_streamed(&mut |kind, first, constraint| {
        seen.push(format!("{} {first} {constraint}", kind.keyword()));
    });
    assert_eq!(
        seen,
        ["main true a = b", "main false c = d", "variant true e = f"]
    );
    assert_eq!(again.next().unwrap().unwrap().to_string(), "key k.");
}
