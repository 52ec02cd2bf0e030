//! Files of any kind, as sources for the compiler.

use crate::importer::without_compression;
use crate::{Error, Importer, Options, Report};
use ibl_compile::Sources;
use ibl_input::Input;
use std::path::Path;

const TABLE_EXTENSIONS: [&str; 5] = ["tsv", "tab", "csv", "conllu", "dict"];

/// Turns a mix of IBL source files and tables into the sources of one lexicon.
///
/// All the tables are imported together, and the source files may inherit from the inferred classes. A file is told by
/// its extension (`.ibl`, or `.tsv`, `.tab`, `.csv`, `.conllu` and `.dict`), and otherwise by how it starts.
///
/// # Errors
///
/// Those of [`Importer::add_file`]. Faults in source files are left to the compiler.
pub fn gather(paths: &[impl AsRef<Path>], options: &Options) -> Result<(Sources, Report), Error> {
    let (mut sources, mut importer, mut first_table) =
        (Sources::default(), Importer::new(options), None);
    options
        .encoding
        .iter()
        .for_each(|label| _ = sources.encoding(label));
    for path in paths.iter().map(AsRef::as_ref) {
        let extension = without_compression(path)
            .extension()
            .map(|own| own.to_string_lossy().to_lowercase());
        if extension.as_deref() == Some("ibl") {
            sources.add_file(path);
            continue;
        }
        let input = Input::open(path)?;
        let is_table = extension.is_some_and(|own| TABLE_EXTENSIONS.contains(&own.as_str()));
        if is_table || !is_source(input.head(), options) {
            first_table.get_or_insert_with(|| format!("{} (inferred)", input.name()));
            importer = importer.add_input(input, path)?;
        } else if path.is_file() && path != Path::new("-") {
            sources.add_file(path);
        } else {
            // A pipe cannot be opened again.
            sources.add_text(
                input.name().to_owned(),
                input.into_text(options.encoding.as_deref())?,
            );
        }
    }
    let Some(name) = first_table else {
        return Ok((sources, Report::default()));
    };
    let (source, report) = importer.finish();
    sources.add_text(name, source);
    Ok((sources, report))
}

/// Whether a file starts with a definition, or has nothing but comments so far.
pub(crate) fn is_source(head: &[u8], options: &Options) -> bool {
    let encoding = options
        .encoding
        .as_deref()
        .and_then(ibl_input::encoding_named)
        .unwrap_or(encoding_rs::UTF_8);
    let text = encoding.decode(head).0;
    let lines = || {
        text.split(['\n', '\r'])
            .map(str::trim)
            .filter(|line| !line.is_empty())
    };
    let code: Vec<&str> = lines()
        .filter(|line| !line.starts_with('%'))
        .take(8)
        .collect();
    let Some(first) = code.first() else {
        // `%` is also a form.
        return lines()
            .next()
            .is_some_and(|line| line.split('\t').count() < 3);
    };
    const KEYWORDS: [&str; 9] = [
        "include",
        "type",
        "root",
        "key",
        "define",
        "mapping",
        "class",
        "word",
        "generator",
    ];
    let keyword = first
        .split(|c: char| c.is_whitespace() || matches!(c, '"' | '\'' | '%'))
        .next();
    // A table's first form may be a keyword, but then no `=`, `[` or final period follows in a line without tabs.
    let is_code = |line: &&str| {
        let line = line.split('%').next().unwrap_or_default().trim_end();
        line.split('\t').count() < 3
            && (line.ends_with('.') || line.contains(" = ") || line.contains(['[', '{']))
    };
    keyword.is_some_and(|word| KEYWORDS.contains(&word)) && code.iter().any(is_code)
        || ibl_syntax::parse_file(&text, 0).1.is_empty()
}
