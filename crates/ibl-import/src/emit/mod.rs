//! The inferred hierarchy as IBL source.

mod classes;
mod kept;
mod labels;
mod macros;
mod names;
mod page;
mod types;
mod words;
mod writer;

use crate::error::counted;
use crate::infer::{Hierarchy, Map};
use crate::report::Spelling;
use crate::tags::Schema;
use classes::Classes;
use ibl_syntax::{Bare, Quoted};
use macros::Macros;
use page::Page;
use writer::Writer;

const GUIDE: &str = "\
% Each part of speech has its tags as macros, then three kinds of classes, then its words:
% - Endings: the affixes of one part of a paradigm, such as the plural. The last variant lets the other parts pass.
% - Paradigms: one class of endings for each part, and the affix of the lemma.
% - Stem changes: a paradigm, and mappings that compute its stems. Any word can state a stem instead.
% To add a word, copy the line of one that inflects like it. An exception excludes the forms that it lacks, and states
% its own as variants with `mor^part = own`, for which it inherits the `like` class of its paradigm.
";

/// The source, and a sentence that says how large it is.
pub(crate) fn write(
    hierarchy: &Hierarchy<'_>,
    schema: &Schema<'_>,
    spellings: &[Spelling],
) -> (String, String) {
    let mut writer = Writer::new(schema);
    // These come first, so that a dictionary's names are still free.
    for category in &hierarchy.kept {
        kept::write(&mut writer, category);
    }
    for category in &hierarchy.inferred {
        let pos = Bare(category.cells.pos);
        let words = counted(category.words.len(), "word");
        write!(writer.page, "\n\n%%% {pos}: {words}\n");
        let macros = Macros::write(&mut writer, category);
        let classes = Classes::write(&mut writer, category, &macros);
        words::write(&mut writer, category, &macros, &classes);
    }

    // The head comes last, since only now are all the stems and subparadigms known.
    let summary = format!(
        "{} in {}, with {}",
        counted(writer.word_count, "word"),
        counted(writer.class_count, "class"),
        counted(writer.exception_count, "exception")
    );
    let mut head = Page::default();
    writeln!(head, "% Inferred by ibl-import: {summary}.");
    if !hierarchy.kept.is_empty() {
        write!(head, "%\n{}", kept::GUIDE);
    }
    if hierarchy.kept.is_empty() || !hierarchy.inferred.is_empty() {
        write!(head, "%\n{GUIDE}");
    }
    head.put("\n");
    types::write(&mut head, &writer);
    write_spellings(&mut head, spellings);
    let mut source = writer.page.text;
    source.insert_str(0, &head.text);
    (source, summary)
}

fn write_spellings(page: &mut Page, spellings: &[Spelling]) {
    // Where dictionaries disagree on what to put for a text, the first decides.
    let mut rules = Map::<&str, String>::default();
    for Spelling { from, to } in spellings {
        if from.len().max(to.len()) <= ibl_syntax::MAX_STRING {
            let rule = || format!("{} -> {}", Quoted(from), Quoted(to));
            rules.entry(from).or_insert_with(rule);
        }
    }
    if !rules.is_empty() {
        page.put("spelling ").list(rules.values(), ", ").put(".\n");
    }
}
