//! The types, the root and the keys.

use super::names::Names;
use super::page::{Page, atom};
use super::writer::Writer;
use ibl_syntax::Bare;

/// Names that the type of a feature must leave alone.
const RESERVED: [&str; 9] = [
    "string",
    "generator",
    "list",
    "entry",
    "form",
    "lemma",
    "mor",
    "syn",
    "paradigm_part",
];

const ENTRY: &str = "\
type entry = [form: string, lemma: string, mor: mor, syn: syn].
root entry.
key form.
key lemma.
";

pub(super) fn write(page: &mut Page, writer: &Writer<'_>) {
    write_syn(page, writer);
    write_mor(page, writer);
    page.put(ENTRY);
}

fn write_syn(page: &mut Page, writer: &Writer<'_>) {
    let mut names = Names::reserving(&RESERVED);
    let mut features = vec!["tag: string".to_owned()];
    if writer.schema.has_ud {
        features.push("ud: string".to_owned());
    }
    for (feature, atoms) in &writer.schema.features {
        // A type's name on the right of an equation must not hide one of its atoms.
        let name = if atoms.contains(feature) {
            names.bare(&[feature, "type"])
        } else {
            names.bare(&[feature])
        };
        let atoms = atoms.iter().map(String::as_str);
        let none_last = atoms.filter(|&atom| atom != "none").chain(["none"]);
        write!(page, "type {name} = {{");
        page.list(none_last.map(|atom| Bare(atom).to_string()), ", ");
        page.put("}.\n");
        features.push(format!("{}: {name}", Bare(feature)));
    }
    page.put("type syn = [").list(features, ", ").put("].\n");
}

fn write_mor(page: &mut Page, writer: &Writer<'_>) {
    let subparadigms = writer.subparadigms.iter().map(|name| atom(name));
    page.put("type paradigm_part = {");
    page.list(subparadigms, ", ").put("}.\n");

    let mut features = vec!["part: paradigm_part".to_owned()];
    features.extend(writer.stems.iter().map(|stem| format!("{stem}: string")));
    if writer.has_particles {
        features.push("particle: string".to_owned());
    }
    page.put("type mor = [").list(features, ", ").put("].\n");
}
