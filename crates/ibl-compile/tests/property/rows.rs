//! The rows of `--select`, and when two sets of them say the same.

use crate::naive::{Branch, Element, Lexicon, Refusal, Result, Step, Type};
use std::collections::BTreeSet;

const MAX_ROWS: usize = 3000;

/// An open value is `None`.
pub type Row = Vec<Option<String>>;
pub type Rows = BTreeSet<Row>;

/// A row as the commands print it.
pub fn cells(row: Row) -> impl Iterator<Item = String> {
    row.into_iter().map(|cell| match cell.as_deref() {
        None => "_".into(),
        Some("_") => "\\_".into(),
        Some(text) => text
            .replace('\\', "\\\\")
            .replace('\t', "\\t")
            .replace('\n', "\\n"),
    })
}

pub struct Columns<'a>(Vec<Column<'a>>);

struct Column<'a> {
    path: Vec<Step>,
    /// Empty for a string.
    atoms: &'a [String],
}

impl<'a> Columns<'a> {
    pub fn new(lexicon: &'a Lexicon, paths: &[&str]) -> Result<Self> {
        let columns = paths.iter().map(|path| {
            let path = lexicon.path(path)?;
            match &path[path.len() - 1].ty {
                ty @ (Type::String | Type::Finite(_)) => Ok(Column {
                    atoms: lexicon.types().atoms(ty),
                    path,
                }),
                _ => Err(Refusal::Invalid(
                    Default::default(),
                    "only atoms and strings can be selected",
                )),
            }
        });
        columns.collect::<Result<_>>().map(Columns)
    }

    pub fn rows(&self, element: &Element) -> Result<Rows> {
        let mut rows = Rows::new();
        for branch in element {
            self.fill(branch, &mut Vec::new(), &mut rows)?;
        }
        Ok(rows)
    }

    fn fill(&self, branch: &Branch, row: &mut Row, rows: &mut Rows) -> Result<()> {
        let Some(Column { path, atoms }) = self.0.get(row.len()) else {
            rows.insert(row.clone());
            return if rows.len() > MAX_ROWS {
                Err(Refusal::TooLarge)
            } else {
                Ok(())
            };
        };
        let node = branch.node(path);
        let shared = self.0[..row.len()]
            .iter()
            .position(|earlier| node.is_some() && branch.node(&earlier.path) == node);
        let cells: Row = match (shared, branch.set(path)) {
            (Some(earlier), _) => vec![row[earlier].clone()],
            _ if atoms.is_empty() => vec![branch.text(path).map(String::from)],
            (_, Some(set)) if atoms.len() == 1 || (set.count_ones() as usize) < atoms.len() => (0
                ..atoms.len())
                .filter(|atom| set >> atom & 1 == 1)
                .map(|atom| Some(atoms[atom].clone()))
                .collect(),
            _ => vec![None],
        };
        for cell in cells {
            row.push(cell);
            self.fill(branch, row, rows)?;
            row.pop();
        }
        Ok(())
    }

    /// Whether `found` is `expected`, except that `_` may stand for atoms that between them are all of their type.
    pub fn agree(&self, expected: &Rows, found: &Rows) -> bool {
        let covers = |general: &Row, row: &Row| {
            (self.0.iter().zip(general).zip(row)).all(|((column, general), cell)| {
                general == cell || general.is_none() && column.atoms.len() > 1
            })
        };
        let justified = |general: &Row| {
            let covered: Vec<_> = expected.iter().filter(|row| covers(general, row)).collect();
            let is_open = |index: usize| {
                let cells: BTreeSet<_> = covered.iter().map(|row| &row[index]).collect();
                cells.contains(&None) || cells.len() == self.0[index].atoms.len()
            };
            !covered.is_empty()
                && (0..general.len())
                    .filter(|&index| general[index].is_none())
                    .all(is_open)
        };
        expected
            .difference(found)
            .all(|row| found.iter().any(|general| covers(general, row)))
            && found.difference(expected).all(justified)
    }
}
