//! A macro for each cell, and for the long lists of cells that recur.

use super::labels;
use super::page::{Page, atom};
use super::writer::Writer;
use crate::infer::{Category, Cell, CellId, Cells, Map};
use crate::tags::{Schema, Tag};
use ibl_syntax::{Bare, Quoted};

/// A list of so many cells gets a name if it is used twice.
const LONG_LIST: usize = 5;
/// So many tags with the same features get a macro for those that they lack.
const COMMON_KIND: usize = 3;
/// A variant lists at most so many cells, which keeps it far below the compiler's limits.
pub(super) const MAX_LIST: usize = 1000;

/// The names of the macros of one category, each with its `@`.
pub(super) struct Macros {
    cells: Vec<String>,
    lists: Map<Vec<CellId>, String>,
}

impl Macros {
    pub fn write(writer: &mut Writer<'_>, category: &Category<'_>) -> Self {
        let mut macros = Self::write_without_lists(writer, &category.cells);
        let lists = recurring_lists(category);
        if !lists.is_empty() {
            writer.page.put("\n% Cells that often have one form.\n");
        }
        let pos = category.cells.pos.to_lowercase();
        for list in lists {
            let mut pieces = vec![pos.as_str()];
            pieces.extend(labels::shared(&list, &category.cells, writer.schema));
            pieces.push("cells");
            let name = writer.macros.bare(&pieces);
            write!(writer.page, "define {name} = ");
            macros.put(&mut writer.page, &list);
            writer.page.put(".\n");
            macros.lists.insert(list, format!("@{name}"));
        }
        macros
    }

    pub fn write_without_lists(writer: &mut Writer<'_>, cells: &Cells<'_>) -> Self {
        Self {
            cells: write_cells(writer, cells),
            lists: Map::default(),
        }
    }

    /// Writes the value that stands for these cells.
    pub fn put(&self, page: &mut Page, cells: &[CellId]) {
        match self.lists.get(cells) {
            Some(name) => page.put(name),
            None => page.list(cells.iter().map(|cell| &self.cells[cell.index()]), " | "),
        };
    }
}

/// The long lists of cells that several variants have, in classes or in words.
fn recurring_lists(category: &Category<'_>) -> Vec<Vec<CellId>> {
    let mut uses = Map::<Vec<CellId>, usize>::default();
    let mut count = |cells: &[CellId]| {
        if (LONG_LIST..=MAX_LIST).contains(&cells.len()) {
            *uses.entry(cells.to_vec()).or_default() += 1;
        }
    };
    for subparadigm in &category.subparadigms {
        for endings in subparadigm.tables.keys() {
            for cells in category.zones.variants(endings, &category.cells).values() {
                count(cells);
            }
        }
    }
    for exception in category.words.iter().flat_map(|word| &word.exception) {
        for own in &exception.forms {
            count(&own.cells);
        }
    }
    uses.retain(|_, uses| *uses > 1);
    uses.into_keys().collect()
}

/// Which features the macro of each tag states itself. It takes the rest from a macro that it
/// shares with other tags.
struct Statements {
    /// The features in which the tags of the category differ.
    varying: Vec<usize>,
    /// For each kind, which is the varying features that a tag has, how many tags are of it.
    kinds: Map<Vec<usize>, usize>,
}

impl Statements {
    fn new(tags: &[&Tag<'_>], schema: &Schema<'_>) -> Self {
        let varies = |&feature: &usize| {
            let first = tags[0].atoms(feature);
            tags.iter().any(|tag| tag.atoms(feature) != first)
        };
        let mut statements = Self {
            varying: (0..schema.features.len()).filter(varies).collect(),
            kinds: Map::default(),
        };
        for tag in tags {
            let kind = statements.kind(tag);
            *statements.kinds.entry(kind).or_default() += 1;
        }
        statements
    }

    fn kind(&self, tag: &Tag<'_>) -> Vec<usize> {
        let varies = |feature: &usize| self.varying.binary_search(feature).is_ok();
        tag.features().filter(varies).collect()
    }

    /// A tag of a rare kind states all that varies, and so takes the macro that suits every tag.
    fn stated(&self, tag: &Tag<'_>) -> Vec<usize> {
        let kind = self.kind(tag);
        if self.kinds[&kind] >= COMMON_KIND {
            kind
        } else {
            self.varying.clone()
        }
    }
}

/// The tags of a cell, with each that joins several taken apart.
fn single_tags<'c>(cell: &'c Cell<'_>) -> impl Iterator<Item = &'c Tag<'c>> {
    cell.tags
        .iter()
        .flat_map(|own| match &own.tag.alternatives[..] {
            [] => std::slice::from_ref(own.tag),
            alternatives => alternatives,
        })
}

/// Gives the name of each original cell's macro, with its `@`.
fn write_cells(writer: &mut Writer<'_>, cells: &Cells<'_>) -> Vec<String> {
    let schema = writer.schema;
    let tags: Vec<&Tag<'_>> = cells.list.iter().flat_map(single_tags).collect();
    let statements = Statements::new(&tags, schema);

    writer.page.put("\n");
    let mut shared = Map::<Vec<usize>, Option<String>>::default();
    for tag in tags {
        let entry = shared.entry(statements.stated(tag));
        entry.or_insert_with_key(|stated| write_shared(writer, cells.pos, tag, stated));
    }

    let pos = cells.pos.to_lowercase();
    let mut names = Vec::new();
    for cell in cells.ids().take_while(|&cell| cells[cell].original == cell) {
        let mut pieces = labels::shared(&[cell], cells, schema);
        if pieces.first() != Some(&pos.as_str()) {
            pieces.insert(0, &pos);
        }
        let name = writer.macros.bare(&pieces);
        write!(writer.page, "define {name} = ");
        write_tags(writer, &cells[cell], &statements, &shared);
        writer.page.put(".\n");
        names.push(format!("@{name}"));
    }
    names
}

/// Writes a macro for the features of the tag that are not `stated`, if there are any.
fn write_shared(
    writer: &mut Writer<'_>,
    pos: &str,
    tag: &Tag<'_>,
    stated: &[usize],
) -> Option<String> {
    let schema = writer.schema;
    let rest: Vec<String> = (0..schema.features.len())
        .filter(|feature| !stated.contains(feature))
        .map(|feature| feature_and_value(tag, feature, schema))
        .collect();
    if rest.is_empty() {
        return None;
    }
    let name = writer.macros.bare(&[pos]);
    write!(writer.page, "define {name} = [");
    writer.page.list(rest, ", ").put("].\n");
    Some(name)
}

/// Writes the tags of a cell as alternatives.
fn write_tags(
    writer: &mut Writer<'_>,
    cell: &Cell<'_>,
    statements: &Statements,
    shared: &Map<Vec<usize>, Option<String>>,
) {
    for (index, tag) in single_tags(cell).enumerate() {
        if index > 0 {
            writer.page.put("\n  | ");
        }
        let stated = statements.stated(tag);
        if let Some(name) = &shared[&stated] {
            write!(writer.page, "@{name} & ");
        }
        let mut features = vec![format!("tag: {}", Quoted(tag.text))];
        if let Some(ud) = &tag.ud {
            features.push(format!("ud: {}", Quoted(ud)));
        }
        for feature in stated {
            features.push(feature_and_value(tag, feature, writer.schema));
        }
        writer.page.put("[").list(features, ", ").put("]");
    }
}

fn feature_and_value(tag: &Tag<'_>, feature: usize, schema: &Schema<'_>) -> String {
    let name = Bare(schema.feature_name(feature));
    let declared = &schema.features[feature];
    let atoms = tag.atoms(feature).iter();
    let atoms: Vec<String> = atoms.map(|&number| atom(&declared[number])).collect();
    if atoms.is_empty() {
        format!("{name}: none")
    } else {
        format!("{name}: {}", atoms.join(" | "))
    }
}
