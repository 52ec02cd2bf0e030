//! The values that a structure's branches allow at some paths.
//!
//! Only disjunctions that can change one of the paths are split, and paths that do not interact are settled apart.

use super::Unifier;
use super::cases::{Next, PLAIN_SPLITS};
use super::records::{NodeId, OrId, ROOT, Set, Value};
use super::rows::{Column, OPEN_CELL, Rows};
use super::sets::Overlap;
use super::touches::{Survey, Through, Touch};
use crate::Result;
use ibl_format::FeatureId;
use rustc_hash::FxHashSet;

/// The group of the columns that no disjunction can change.
const SETTLED: u32 = u32::MAX;

impl<'a> Unifier<'a> {
    /// Adds the rows of a consistent structure at `paths`, which lead to atoms or strings.
    ///
    /// `rows` must have been [cleared](Rows::clear) for as many cells as there are paths.
    pub fn rows(&mut self, paths: &[impl AsRef<[FeatureId]>], rows: &mut Rows) -> Result<()> {
        let mark = self.mark();
        let mut columns = std::mem::take(&mut rows.columns);
        self.group_columns(paths, &mut columns, &mut rows.focus)?;
        rows.start_product()?;
        debug_assert_eq!(rows.row.len(), paths.len());
        for group in columns.chunk_by(|a, b| a.group == b.group) {
            rows.start_group();
            self.group_rows(paths, group, rows)?;
            let cells = rows.multiply()?;
            self.spend(cells / 8)?;
        }
        rows.columns = columns;
        self.undo(mark);
        rows.keep_product()
    }

    fn group_rows(
        &mut self,
        paths: &[impl AsRef<[FeatureId]>],
        group: &[Column],
        rows: &mut Rows,
    ) -> Result<()> {
        let own_paths = || group.iter().map(|column| paths[column.number].as_ref());
        let mut residues = FxHashSet::default();
        let mut choose = |u: &mut Self, depth| {
            let Some(or) = u.deciding(own_paths(), depth)? else {
                return Ok(Next::Visit);
            };
            let is_new = depth < PLAIN_SPLITS || residues.insert(u.residue(own_paths())?);
            Ok(if is_new { Next::Split(or) } else { Next::Skip })
        };
        self.cases(&mut choose, &mut |u| u.spell(paths, group, rows))
    }

    /// Whether the string at a path is known without a look at any disjunction.
    pub fn knows(&mut self, path: &[FeatureId]) -> Result<bool> {
        let id = self.reach(path, |_| {})?;
        Ok(id.is_some_and(|id| matches!(self.value(id), Value::Known(_))))
    }

    /// Calls `visit` with the structure narrowed to each set of branches in which `accepts` takes the string at `path`.
    pub fn narrowed(
        &mut self,
        path: &[FeatureId],
        mut accepts: impl FnMut(&[u8]) -> bool,
        mut visit: impl FnMut(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let mut choose = |u: &mut Self, depth| {
            let or = u.deciding([path].into_iter(), depth)?;
            Ok(or.map_or(Next::Visit, Next::Split))
        };
        self.cases(&mut choose, &mut |u| {
            let id = u.reach(path, |_| {})?;
            match id.map(|id| u.value(id)) {
                Some(Value::Known(string)) if accepts(u.bytes(string)) => visit(u),
                _ => Ok(()),
            }
        })
    }

    /// The node at a path, if it certainly exists. `open` gets the nodes whose change would change what is there.
    fn reach(
        &mut self,
        path: &[FeatureId],
        mut open: impl FnMut(NodeId),
    ) -> Result<Option<NodeId>> {
        let mut id = self.find(ROOT);
        let mut certain = true;
        for &feature in path {
            match self.has(id, feature)? {
                Overlap::None => return Ok(None),
                Overlap::Some => {
                    certain = false;
                    open(id);
                }
                Overlap::All => {}
            }
            id = self.child(id, feature)?;
        }
        if !self.is_settled(id) {
            open(id);
        }
        Ok(certain.then_some(id))
    }

    /// Fills `columns`, sorted into groups that do not interact.
    fn group_columns(
        &mut self,
        paths: &[impl AsRef<[FeatureId]>],
        columns: &mut Vec<Column>,
        focus: &mut Vec<NodeId>,
    ) -> Result<()> {
        columns.clear();
        columns.extend((0..paths.len()).map(|number| Column { group: 0, number }));
        let start = self.list_open(0)?;
        let disjunctions = self.s.lists.len() - start;
        if paths.len() > 1 && disjunctions > 1 {
            // The survey groups only the nodes that are there.
            for path in paths {
                self.reach(path.as_ref(), |_| {})?;
            }
            self.survey(start, Through::All)?;
            self.s.survey.link_touches();
            for column in columns.iter_mut() {
                focus.clear();
                self.reach(paths[column.number].as_ref(), |id| focus.push(id))?;
                self.s.survey.link_all(focus);
                column.group = focus.first().map_or(SETTLED, |id| id.0);
            }
            for column in columns.iter_mut().filter(|column| column.group != SETTLED) {
                column.group = self.s.survey.group(NodeId(column.group));
            }
            name_groups_by_first_column(columns);
        }
        self.s.lists.truncate(start);
        Ok(())
    }

    /// A disjunction that could change the value at one of `paths`, after `depth` others have been split.
    fn deciding<'p>(
        &mut self,
        paths: impl Iterator<Item = &'p [FeatureId]>,
        depth: u32,
    ) -> Result<Option<OrId>> {
        let start = self.list_open(0)?;
        if self.s.lists.len() == start {
            return Ok(None);
        }
        let mut focus = std::mem::take(&mut self.s.focus);
        focus.clear();
        for path in paths {
            self.reach(path, |id| focus.push(id))?;
        }
        let mut touch = None;
        if let Some(&id) = focus.first() {
            self.survey(start, Through::Computing)?;
            let survey = &mut self.s.survey;
            survey.link_all(&focus);
            touch = if depth < PLAIN_SPLITS {
                survey.first_touch(id, |_| true)
            } else {
                most_telling(survey, id)
            };
        }
        let or = touch.map(|touch| self.s.lists[touch.listed as usize].or);
        self.s.focus = focus;
        self.s.lists.truncate(start);
        Ok(or)
    }

    /// Adds a row for each way to pick one atom of each set in `columns`, which no disjunction can change any more.
    fn spell(
        &mut self,
        paths: &[impl AsRef<[FeatureId]>],
        columns: &[Column],
        rows: &mut Rows,
    ) -> Result<()> {
        let Some((column, rest)) = columns.split_first() else {
            self.spend(paths.len() / 4)?;
            return rows.add_to_group();
        };
        let id = self.reach(paths[column.number].as_ref(), |_| {})?;
        rows.row[column.number] = match id.map(|id| (id, self.value(id))) {
            Some((_, Value::Known(string))) => {
                rows.number(self.bytes(string), self.template(string))?
            }
            Some((id, Value::Set(set))) if self.is_spelt_out(id, set) => {
                let mut from = 0;
                while let Some(atom) = self.member_from(set, from) {
                    let name = self.atom_name(id, atom)?;
                    rows.row[column.number] = rows.number(name, name)?;
                    // A later column may share this node.
                    let mark = self.mark();
                    self.change(id).value = Value::Set(self.singleton(atom));
                    self.deeper(|u| u.spell(paths, rest, rows))?;
                    self.undo(mark);
                    from = atom + 1;
                }
                return Ok(());
            }
            _ => OPEN_CELL,
        };
        self.deeper(|u| u.spell(paths, rest, rows))
    }

    /// A set of all its type's atoms is an open cell, unless there is only one.
    fn is_spelt_out(&self, id: NodeId, set: Set) -> bool {
        let atoms = u64::from(self.schema.member_count(self.domain(id)));
        atoms == 1 || self.count(set) < atoms
    }

    fn atom_name(&self, id: NodeId, atom: u32) -> Result<&'a [u8]> {
        let types = &self.schema.types;
        Ok(types.member_bytes(&types.members(self.domain(id))?, atom)?)
    }
}

/// The touch to split on, where many disjunctions bear on the group of `focus`.
///
/// Sharing an open node with others tells nothing about it, unless one of them can get a value.
fn most_telling(survey: &mut Survey, focus: NodeId) -> Option<Touch> {
    let gives = |touch: Touch| !touch.only_shares;
    if let Some(touch) = survey.first_touch(focus, gives) {
        return Some(touch);
    }
    let sharing = survey.first_touch(focus, |_| true)?;
    survey.link_shares();
    survey.first_touch(focus, gives).and(Some(sharing))
}

/// So the order of rows does not depend on the numbers of nodes.
fn name_groups_by_first_column(columns: &mut [Column]) {
    columns.sort_unstable();
    for group in columns.chunk_by_mut(|a, b| a.group == b.group) {
        let first = group[0].number as u32;
        for column in group {
            column.group = first;
        }
    }
    columns.sort_unstable();
}
