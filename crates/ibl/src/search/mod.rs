//! The keys of an fst that are near a word: in another case, longer, or a few edits away.
//!
//! The fst is walked depth first, once for each cost from the lowest up. So keys come best first without being
//! sorted, and a search that has enough of them stops early. Each node on the way has a row of the edit-distance
//! table, which holds only the positions of the word that are within the present bound.

mod any_case;
mod case;
mod pattern;

use crate::{Error, ErrorKind, Result};
pub(crate) use any_case::may_have;
pub(crate) use case::other_cases;
use ibl_format::fst::{Fst, State};
use ibl_format::{Damaged, Section};
use ibl_syntax::MAX_STRING;
use pattern::{Cost, EDIT, OTHER_CASE, Pattern, UNREACHED};
use std::ops::Range;

/// A malformed fst can have exponentially many paths, so the work is counted.
const MAX_STEPS: usize = 100_000_000;
/// Nodes that wait, and cells of rows.
const MAX_PENDING: usize = 2_000_000;
const DAMAGED: Damaged = Damaged(Section::Index);

/// Which keys match a word besides the word itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Mode {
    pub fold_case: bool,
    pub prefix: bool,
    pub edits: u32,
}

/// A node of the fst that has yet to be visited.
struct Pending {
    state: State,
    letter: char,
    /// Of its parent: the length of the key, the row, and the lowest cost of a prefix of the key.
    depth: usize,
    row: Range<usize>,
    best: Cost,
}

/// A search under way. Its memory is kept for the next one.
#[derive(Default)]
pub(crate) struct Search {
    mode: Mode,
    pattern: Pattern,
    /// The cost of the keys that this walk gives.
    bound: Cost,
    /// Whether the bound has kept this walk from anything.
    cut: bool,
    steps: usize,
    key: String,
    pending: Vec<Pending>,
    /// The rows from the root to the present node, as positions with their costs.
    cells: Vec<(usize, Cost)>,
    /// The row that is being made, by position. Between rows, all of it is [`UNREACHED`].
    costs: Vec<Cost>,
    letters: Vec<char>,
    /// Whether the root has yet to be visited in this walk.
    fresh: bool,
}

impl Search {
    /// Starts to search for a word in NFC.
    pub fn start(&mut self, word: &str, mode: Mode) {
        // Case changes a length by less than this factor, and an edit by one character.
        let hopeless = word.len() / 8 > MAX_STRING;
        self.pattern.set(
            if hopeless { "" } else { word },
            mode.fold_case,
            mode.prefix,
        );
        self.costs.clear();
        self.costs.resize(self.pattern.end() + 1, UNREACHED);
        self.pending.clear();
        self.mode = mode;
        self.bound = 0;
        self.steps = 0;
        self.cut = false;
        self.fresh = !hopeless;
    }

    /// Leaves out the keys that need neither an edit nor another case. For use straight after [`Self::start`].
    pub fn skip_exact(&mut self) {
        self.cut = std::mem::take(&mut self.fresh);
    }

    /// The key that [`Self::advance`] has found.
    pub fn key(&self) -> &str {
        &self.key
    }

    /// Counts work that was done for this search.
    pub fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps > MAX_STEPS || self.pending.len() + self.cells.len() > MAX_PENDING {
            let message = format_args!(
                "the limit on one search is {MAX_STEPS} steps, {MAX_PENDING} of them open at once"
            );
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(())
    }

    /// The value of the next key: by rising cost, and then in byte order.
    pub fn advance(&mut self, fst: &Fst<'_>) -> Result<Option<u64>> {
        loop {
            let (state, start, best) = if let Some(node) = self.pending.pop() {
                self.key.truncate(node.depth);
                self.key.push(node.letter);
                self.cells.truncate(node.row.end);
                self.read(node.row.clone(), node.letter);
                (node.state, node.row.end, node.best)
            } else if std::mem::take(&mut self.fresh) || self.raise_bound() {
                self.key.clear();
                self.cells.clear();
                self.reach(0, 0);
                (fst.root(), 0, UNREACHED)
            } else {
                return Ok(None);
            };
            if let Some(value) = self.visit(fst, state, start, best)? {
                return Ok(Some(value));
            }
        }
    }

    fn raise_bound(&mut self) -> bool {
        self.bound += if self.mode.fold_case {
            OTHER_CASE
        } else {
            EDIT
        };
        std::mem::take(&mut self.cut) && self.bound / EDIT <= self.mode.edits
    }

    /// Makes the row that follows `row` after a character of a key.
    fn read(&mut self, row: Range<usize>, letter: char) {
        for cell in row {
            let (at, cost) = self.cells[cell];
            for i in 0..self.pattern.spellings(at).len() {
                let spelling = self.pattern.spellings(at)[i];
                if spelling.letter == letter {
                    self.reach(spelling.to, cost | spelling.case);
                }
            }
            self.reach(at, cost + EDIT);
            if let Some(next) = self.pattern.next(at) {
                self.reach(next, cost + EDIT);
            }
        }
    }

    /// Puts a position into the new row, with those that deletions lead to from it.
    fn reach(&mut self, mut at: usize, mut cost: Cost) {
        while cost < self.costs[at] {
            if cost > self.bound {
                self.cut = true;
                return;
            }
            self.steps += 1;
            if std::mem::replace(&mut self.costs[at], cost) == UNREACHED {
                self.cells.push((at, cost));
            }
            let Some(next) = self.pattern.next(at) else {
                return;
            };
            at = next;
            cost += EDIT;
        }
    }

    /// Finishes the row from `start` on, queues the node's children, and gives its value if its key is a match.
    fn visit(
        &mut self,
        fst: &Fst<'_>,
        state: State,
        start: usize,
        best: Cost,
    ) -> Result<Option<u64>> {
        let row = start..self.cells.len();
        let whole = self.costs[self.pattern.end()];
        let mut lowest = UNREACHED;
        for (at, cost) in &mut self.cells[start..] {
            *cost = std::mem::replace(&mut self.costs[*at], UNREACHED);
            lowest = lowest.min(*cost);
        }
        self.spend(1)?;
        if self.key.len() > MAX_STRING {
            return Err(DAMAGED.into());
        }
        let best = if self.mode.prefix {
            best.min(whole)
        } else {
            UNREACHED
        };
        if best < self.bound {
            // An earlier walk gave every key below.
            return Ok(None);
        }
        let first = self.pending.len();
        let depth = self.key.len();
        let child = |letter, state| Pending {
            state,
            letter,
            depth,
            row: row.clone(),
            best,
        };
        if best == self.bound || lowest.saturating_add(EDIT) <= self.bound {
            self.queue_all(fst, state, &mut [0; 4], 0, &child)?;
        } else {
            // No edit is left, so only the letters that the word has next are worth trying.
            self.cut = true;
            self.letters.clear();
            for &(at, cost) in &self.cells[start..] {
                let allowed = self
                    .pattern
                    .spellings(at)
                    .iter()
                    .filter(|s| cost | s.case <= self.bound);
                self.letters.extend(allowed.map(|spelling| spelling.letter));
            }
            self.letters.sort_unstable();
            self.letters.dedup();
            self.steps += self.letters.len();
            for &letter in &self.letters {
                if let Some(next) = fst.walk(state, letter.encode_utf8(&mut [0; 4]).as_bytes())? {
                    self.pending.push(child(letter, next));
                }
            }
        }
        self.pending[first..].reverse();
        Ok(if best.min(whole) == self.bound {
            fst.value(state)?
        } else {
            None
        })
    }

    /// Queues every character that goes on from `state`, where `length` of its bytes have been read.
    fn queue_all(
        &mut self,
        fst: &Fst<'_>,
        state: State,
        bytes: &mut [u8; 4],
        length: usize,
        child: &impl Fn(char, State) -> Pending,
    ) -> Result<()> {
        let node = fst.node(state)?;
        self.spend(node.count)?;
        for transition in 0..node.count {
            bytes[length] = node.input(transition)?;
            let next = node.follow(transition)?;
            match str::from_utf8(&bytes[..=length]) {
                Ok(text) => self
                    .pending
                    .extend(text.chars().map(|letter| child(letter, next))),
                Err(error) if error.error_len().is_none() => {
                    self.queue_all(fst, next, bytes, length + 1, child)?
                }
                Err(_) => return Err(DAMAGED.into()),
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// An fst without a key, in which both `a` and `b` lead from each of its nodes to the next.
    fn dead_ends(depth: usize) -> Vec<u8> {
        let mut bytes = [
            &3u64.to_le_bytes()[..],
            &[0; 8 + 3],
            &[1, 1, b'b', b'a', 0x10, 2].repeat(depth),
        ]
        .concat();
        let root = bytes.len() as u64 - 1;
        bytes.extend([&u64::MAX.to_le_bytes()[..], &root.to_le_bytes(), &[0; 4]].concat());
        bytes
    }

    #[test]
    fn a_search_ends_in_a_malformed_fst_with_too_many_or_too_long_paths() {
        for (depth, kind) in [(64, ErrorKind::Limit), (2 * MAX_STRING, ErrorKind::Format)] {
            let bytes = dead_ends(depth);
            let mut search = Search::default();
            search.start(
                "a",
                Mode {
                    prefix: true,
                    ..Mode::default()
                },
            );
            search.spend(MAX_STEPS - 1_000_000).unwrap();
            assert_eq!(
                search
                    .advance(&Fst::new(&bytes).unwrap())
                    .unwrap_err()
                    .kind(),
                kind
            );
        }
    }
}
