//! The inferred hierarchy as IBL source.

mod classes;
mod labels;
mod macros;
mod names;
mod page;
mod types;
mod words;
mod writer;

use crate::error::counted;
use crate::infer::Category;
use crate::tags::Schema;
use classes::Classes;
use ibl_syntax::Bare;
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
pub(crate) fn write(categories: &[Category<'_>], schema: &Schema<'_>) -> (String, String) {
    let mut writer = Writer::new(schema);
    for category in categories {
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
    write!(head, "% Inferred by ibl-import: {summary}.\n%\n{GUIDE}\n");
    types::write(&mut head, &writer);
    let mut source = writer.page.text;
    source.insert_str(0, &head.text);
    (source, summary)
}
