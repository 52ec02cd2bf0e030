//! The inferred hierarchy as IBL source.

mod classes;
mod macros;
mod names;
mod page;
mod words;

use crate::error::counted;
use crate::infer::{Category, Set};
use crate::tags::Schema;
use classes::Classes;
use ibl_syntax::Bare;
use macros::Macros;
use names::Names;
use page::{Page, atom};

/// The part of the forms that a word states itself.
const OWN: &str = "own";

const GUIDE: &str = "\
% Each part of speech has its tags as macros, then three kinds of classes, then its words:
% - Endings: the affixes of one part of a paradigm, such as the plural. The last variant lets the other parts pass.
% - Paradigms: one class of endings for each part, and the affix of the lemma.
% - Stem changes: a paradigm, and mappings that compute its stems. Any word can state a stem instead.
% To add a word, copy the line of one that inflects like it. An exception excludes the forms that it lacks, and states
% its own as variants with `mor^part = own`, for which it inherits the `like` class of its paradigm.
";

/// What is shared between the parts of speech while they are written.
struct Writer<'a> {
    schema: &'a Schema<'a>,
    page: Page,
    classes: Names,
    macros: Names,
    mappings: Names,
    /// The atoms of `mor^part`, and the stems in `mor`.
    parts: Set<String>,
    stems: Set<String>,
    class_count: usize,
}

/// The source, and a sentence that says how large it is.
pub(crate) fn write(categories: &[Category<'_>], schema: &Schema<'_>) -> (String, String) {
    let mut writer = Writer {
        schema,
        page: Page::default(),
        classes: Names::default(),
        macros: Names::default(),
        mappings: Names::default(),
        parts: Set::from_iter([OWN.to_owned()]),
        stems: Set::default(),
        class_count: 0,
    };
    for category in categories {
        let words = counted(category.words.len(), "word");
        writer.page.put(format_args!(
            "\n\n%%% {}: {words}\n",
            Bare(category.cells.pos)
        ));
        let macros = Macros::write(&mut writer, category);
        let classes = Classes::write(&mut writer, category, &macros);
        words::write(&mut writer, category, &macros, &classes);
    }
    let words = || categories.iter().flat_map(|category| &category.words);
    let exceptions = words().filter(|word| word.exception.is_some()).count();
    let summary = format!(
        "{} in {}, with {}",
        counted(words().count(), "word"),
        counted(writer.class_count, "class"),
        counted(exceptions, "exception")
    );
    let mut head = Page::default();
    head.put(format_args!(
        "% Inferred by ibl-import: {summary}.\n%\n{GUIDE}\n"
    ));
    write_types(
        &mut head,
        &writer,
        words().any(|word| !word.particle.is_empty()),
    );
    let mut source = writer.page.text;
    source.insert_str(0, &head.text);
    (source, summary)
}

fn write_types(page: &mut Page, writer: &Writer<'_>, has_particles: bool) {
    let mut names = Names::reserving(&[
        "string",
        "generator",
        "list",
        "entry",
        "form",
        "lemma",
        "mor",
        "syn",
        "paradigm_part",
    ]);
    let mut syn = vec!["tag: string".to_owned()];
    for (feature, atoms) in &writer.schema.features {
        // A type's name on the right of an equation must not hide one of its atoms.
        let name = names.bare(&[feature, if atoms.contains(feature) { "type" } else { "" }]);
        let atoms = atoms
            .iter()
            .map(String::as_str)
            .filter(|&name| name != "none")
            .chain(["none"]);
        page.put(format_args!("type {name} = {{"))
            .list(atoms.map(|name| Bare(name).to_string()), ", ")
            .put("}.\n");
        syn.push(format!("{}: {name}", Bare(feature)));
    }
    page.put("type syn = [").list(syn, ", ").put("].\n");
    page.put("type paradigm_part = {")
        .list(writer.parts.iter().map(|part| atom(part)), ", ")
        .put("}.\n");
    let strings = writer
        .stems
        .iter()
        .map(String::as_str)
        .chain(has_particles.then_some("particle"));
    let mor = ["part: paradigm_part".to_owned()]
        .into_iter()
        .chain(strings.map(|name| format!("{name}: string")));
    page.put("type mor = [").list(mor, ", ").put("].\n");
    page.put("type entry = [form: string, lemma: string, mor: mor, syn: syn].\nroot entry.\nkey form.\nkey lemma.\n");
}
