//! A macro for each cell, and for the long lists of cells that recur.

use super::Writer;
use super::page::{Page, atom};
use crate::infer::{Category, Map};
use crate::tags::{Schema, Tag};
use ibl_syntax::{Bare, Quoted};
use std::cmp::Reverse;

/// A list of so many cells gets a name if it is used twice.
const LONG_LIST: usize = 5;
/// So many tags with the same features get a macro for those that they lack.
const COMMON_KIND: usize = 3;
/// A variant lists at most so many cells, which keeps it far below the compiler's limits.
pub(super) const MAX_LIST: usize = 1000;

pub(super) struct Macros {
    cells: Vec<String>,
    lists: Map<Vec<u32>, String>,
}

impl Macros {
    pub fn write(writer: &mut Writer<'_>, category: &Category<'_>) -> Self {
        let mut macros = Self {
            cells: write_cells(writer, category),
            lists: Map::default(),
        };
        let mut uses = Map::<Vec<u32>, usize>::default();
        let tables = category.parts.iter().flat_map(|part| part.tables.keys());
        let exceptions = category
            .words
            .iter()
            .filter_map(|word| word.exception.as_ref());
        let own = exceptions
            .flat_map(|exception| &exception.forms)
            .map(|(_, cells)| cells.clone());
        for cells in tables
            .flat_map(|endings| {
                category
                    .zones
                    .variants(endings, &category.cells)
                    .into_values()
            })
            .chain(own)
        {
            if (LONG_LIST..=MAX_LIST).contains(&cells.len()) {
                *uses.entry(cells).or_default() += 1;
            }
        }
        uses.retain(|_, uses| *uses > 1);
        if !uses.is_empty() {
            writer.page.put("\n% Cells that often have one form.\n");
        }
        let pos = category.cells.pos.to_lowercase();
        for cells in uses.into_keys() {
            let labels = shared_labels(&cells, category, writer.schema);
            let name = writer
                .macros
                .bare(&[&[pos.as_str()], &labels[..], &["cells"]].concat());
            macros
                .put(writer.page.put(format_args!("define {name} = ")), &cells)
                .put(".\n");
            macros.lists.insert(cells, format!("@{name}"));
        }
        macros
    }

    /// Writes the value that stands for these cells.
    pub fn put<'p>(&self, page: &'p mut Page, cells: &[u32]) -> &'p mut Page {
        match self.lists.get(cells) {
            Some(name) => page.put(name),
            None => page.list(cells.iter().map(|&cell| &self.cells[cell as usize]), " | "),
        }
    }
}

/// The labels of the traits that all these cells have.
fn shared_labels<'s>(
    cells: &[u32],
    category: &Category<'_>,
    schema: &'s Schema<'_>,
) -> Vec<&'s str> {
    let traits = |cell: &u32| &category.cells.list[*cell as usize].traits;
    let shared = cells
        .first()
        .into_iter()
        .flat_map(traits)
        .filter(|t| cells.iter().all(|cell| traits(cell).contains(t)));
    shared
        .map(|&(_, label)| schema.labels[label].as_str())
        .collect()
}

/// Labels that set these cells apart: those that nearly all their weight has, or else the most telling one and `etc`.
pub(super) fn typical_labels<'s>(
    cells: &[u32],
    weight: impl Fn(u32) -> usize,
    category: &Category<'_>,
    schema: &'s Schema<'_>,
) -> Vec<&'s str> {
    let all: Vec<u32> = (0..category.cells.list.len() as u32).collect();
    let (everywhere, total) = category
        .cells
        .traits(&all, |cell| category.cells.uses(cell));
    let (mut traits, here) = category.cells.traits(cells, weight);
    traits.retain(|own, _| everywhere[own] * 20 < total * 19);
    traits.sort_by_key(|&(dimension, label), _| (dimension, &schema.labels[label]));
    let label = |&(_, label): &(usize, usize)| schema.labels[label].as_str();
    let typical: Vec<&str> = traits
        .iter()
        .filter(|&(_, &uses)| uses * 10 >= here * 8)
        .map(|t| label(t.0))
        .take(4)
        .collect();
    match traits
        .iter()
        .min_by_key(|&(own, &uses)| Reverse(uses * uses / everywhere[own]))
    {
        Some((own, _)) if typical.is_empty() => vec![label(own), "etc"],
        _ => typical,
    }
}

fn write_cells(writer: &mut Writer<'_>, category: &Category<'_>) -> Vec<String> {
    let (schema, cells) = (writer.schema, &category.cells);
    let pos = cells.pos.to_lowercase();
    let tags = || {
        cells
            .list
            .iter()
            .flat_map(|cell| &cell.tags)
            .map(|&(_, tag)| tag)
    };
    let first = cells.list[0].tags[0].1;
    let all = 0..schema.features.len();
    let is_fixed: Vec<bool> = all
        .clone()
        .map(|feature| tags().all(|tag| tag.atoms(feature) == first.atoms(feature)))
        .collect();
    let own = |tag: &Tag<'_>| {
        tag.values
            .iter()
            .map(|value| value.0)
            .filter(|&feature| !is_fixed[feature])
            .collect::<Vec<_>>()
    };
    let mut kinds = Map::<Vec<usize>, usize>::default();
    tags().for_each(|tag| *kinds.entry(own(tag)).or_default() += 1);
    // Tags with the same features share a macro for the rest. A rare kind takes the one that suits every tag.
    let varying: Vec<usize> = all.clone().filter(|&feature| !is_fixed[feature]).collect();
    let stated = |tag: &Tag<'_>| {
        Some(own(tag))
            .filter(|own| kinds[own] >= COMMON_KIND)
            .unwrap_or_else(|| varying.clone())
    };
    let mut shared = Map::<Vec<usize>, String>::default();
    writer.page.put("\n");
    for tag in tags() {
        shared.entry(stated(tag)).or_insert_with_key(|stated| {
            let rest: Vec<usize> = all
                .clone()
                .filter(|feature| !stated.contains(feature))
                .collect();
            if rest.is_empty() {
                return String::new();
            }
            let name = writer.macros.bare(&[cells.pos]);
            writer
                .page
                .put(format_args!("define {name} = ["))
                .list(features(tag, &rest, schema), ", ")
                .put("].\n");
            format!("@{name} & ")
        });
    }
    let mut names = Vec::new();
    for (number, cell) in cells
        .list
        .iter()
        .enumerate()
        .take_while(|(_, cell)| !cell.tags.is_empty())
    {
        let labels = shared_labels(&[number as u32], category, schema);
        let labels = labels.strip_prefix(&[pos.as_str()]).unwrap_or(&labels);
        let name = writer.macros.bare(&[&[pos.as_str()], labels].concat());
        writer.page.put(format_args!("define {name} = "));
        for (i, (_, tag)) in cell.tags.iter().enumerate() {
            let stated = stated(tag);
            let features = [format!("tag: {}", Quoted(tag.text))]
                .into_iter()
                .chain(features(tag, &stated, schema));
            writer
                .page
                .put(if i > 0 { "\n  | " } else { "" })
                .put(&shared[&stated]);
            writer.page.put("[").list(features, ", ").put("]");
        }
        writer.page.put(".\n");
        names.push(format!("@{name}"));
    }
    names
}

fn features(tag: &Tag<'_>, features: &[usize], schema: &Schema<'_>) -> Vec<String> {
    let pair = |&feature: &usize| {
        let atoms: Vec<String> = tag
            .atoms(feature)
            .iter()
            .map(|&name| atom(&schema.features[feature][name]))
            .collect();
        let value = if atoms.is_empty() {
            "none".to_owned()
        } else {
            atoms.join(" | ")
        };
        format!("{}: {value}", Bare(schema.feature_name(feature)))
    };
    features.iter().map(pair).collect()
}
