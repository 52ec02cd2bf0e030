//! The parser: every error lies in the text, and what parses prints as text that parses to the same.
#![no_main]

use ibl_syntax::ast::Definition;
use ibl_syntax::{parse_description, parse_file, parse_path, parse_value};

fn printed(definitions: &[Definition]) -> String {
    definitions
        .iter()
        .map(|definition| format!("{definition}\n"))
        .collect()
}

libfuzzer_sys::fuzz_target!(|text: &str| {
    let (definitions, mut errors) = parse_file(text, 0);
    errors.extend(
        [
            parse_description(text).err(),
            parse_path(text).err(),
            parse_value(text, 0).err(),
        ]
        .into_iter()
        .flatten(),
    );
    for (span, _) in errors.iter().flat_map(|error| &error.places) {
        assert!(
            text.get(span.start as usize..span.end as usize).is_some(),
            "{span:?}"
        );
    }
    let once = printed(&definitions);
    let (again, errors) = parse_file(&once, 0);
    assert_eq!(errors, [], "{once}");
    assert_eq!(printed(&again), once);
});
