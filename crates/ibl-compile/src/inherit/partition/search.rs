//! Finds groups that give few pe-results, from the precedence lists alone.
//!
//! Each class, the most widely inherited first, goes to the group where it adds the fewest distinct parts. Classes move
//! while that saves parts, and the smallest group is dissolved while its parts are not worth combining at lookup.

use super::census::Census;
use rustc_hash::FxHashMap;
use std::cmp::Reverse;
use xxhash_rust::xxh3::xxh3_64;

/// The most groups that the search opens.
pub(super) const MAX_GROUPS: usize = 8;
/// How often each class may move before a layout is judged.
const SWEEPS: usize = 3;
/// What a lookup costs beside its parts, in parts. So a second part has to save a sixth of the pe-results.
const BASE_COST: u64 = 4;

/// A set of classes, as the sum of their hashes. A collision can only make the choice of groups worse.
type Key = u64;
const EMPTY: Key = 0;

/// A change in the number of distinct parts, and then in the number of parts of all lists together.
type Change = (isize, isize);

/// Entries that are in the same lists, and so move together.
struct Block<'c> {
    entries: Vec<usize>,
    key: Key,
    lists: &'c [u32],
    pinned: Option<usize>,
}

/// The parts that an assignment of classes to groups gives.
#[derive(Clone)]
struct Layout {
    lists: usize,
    /// Per group and list: its part. A group that nothing has joined has none yet.
    parts: Vec<Vec<Key>>,
    /// Per part: how many lists have it.
    uses: FxHashMap<Key, isize>,
    /// Per block.
    groups: Vec<usize>,
    /// The groups that a class may join.
    open: Vec<usize>,
}

fn key(entry: usize) -> Key {
    xxh3_64(&(entry as u64).to_le_bytes())
}

/// The number of `distinct` parts, weighted by the work of a lookup when `lists` have `all` parts together.
pub(super) fn cost(distinct: usize, all: usize, lists: usize) -> u64 {
    distinct as u64 * (all as u64 + BASE_COST * lists as u64)
}

/// The group of each entry, below `groups`. An entry that is `pinned` to a group stays there.
pub(super) fn search(census: &Census, pinned: &[Option<usize>], groups: usize) -> Vec<usize> {
    let blocks = blocks(census, pinned);
    let mut layout = Layout {
        lists: census.lists,
        parts: vec![Vec::new(); groups],
        uses: FxHashMap::default(),
        groups: Vec::new(),
        open: (0..groups).collect(),
    };
    for block in &blocks {
        let group = block
            .pinned
            .unwrap_or_else(|| layout.cheapest(block, None).1);
        layout.add(block.key, block.lists, group);
        layout.groups.push(group);
    }
    layout.improve(&blocks);
    let mut best = layout.clone();
    // Fewer groups seldom bring back what the loss of one has cost.
    while layout.cost() <= 2 * best.cost() && layout.dissolve(&blocks) {
        layout.improve(&blocks);
        if layout.cost() <= best.cost() {
            best.clone_from(&layout);
        }
    }
    best.settle(census, &blocks, pinned)
}

/// The pinned blocks, and then the others from the most widely inherited down.
fn blocks<'c>(census: &'c Census, pinned: &[Option<usize>]) -> Vec<Block<'c>> {
    let mut blocks = Vec::new();
    let mut known = FxHashMap::default();
    for (number, entry) in census
        .entries
        .iter()
        .enumerate()
        .filter(|(_, entry)| !entry.silent)
    {
        let lists = &entry.lists[..];
        let pinned = pinned[number];
        let at = *known.entry((lists, pinned)).or_insert_with(|| {
            blocks.push(Block {
                entries: Vec::new(),
                key: EMPTY,
                lists,
                pinned,
            });
            blocks.len() - 1
        });
        blocks[at].entries.push(number);
        blocks[at].key = blocks[at].key.wrapping_add(key(number));
    }
    blocks.sort_by_key(|block| (block.pinned.is_none(), Reverse(block.lists.len())));
    blocks
}

impl Layout {
    fn cost(&self) -> u64 {
        cost(
            self.uses.len(),
            self.uses.values().sum::<isize>() as usize,
            self.lists,
        )
    }

    /// The parts that `lists` have in a group, each with how many of them have it.
    fn tally(&self, lists: &[u32], group: usize) -> FxHashMap<Key, isize> {
        let mut tally = FxHashMap::default();
        match &self.parts[group][..] {
            [] => _ = tally.insert(EMPTY, lists.len() as isize),
            parts => {
                for &list in lists.iter() {
                    *tally.entry(parts[list as usize]).or_default() += 1;
                }
            }
        }
        tally
    }

    /// What [`Self::add`] would change.
    fn change(&self, key: Key, lists: &[u32], group: usize) -> Change {
        self.tally(lists, group)
            .into_iter()
            .fold((0, 0), |(distinct, all), (old, count)| {
                let new = old.wrapping_add(key);
                let appears = new != EMPTY && !self.uses.contains_key(&new);
                let vanishes = self.uses.get(&old) == Some(&count);
                let grows = isize::from(old == EMPTY) - isize::from(new == EMPTY);
                (
                    distinct + isize::from(appears) - isize::from(vanishes),
                    all + grows * count,
                )
            })
    }

    /// Adds classes to the part that each of `lists` has in a group. The negated key takes them out.
    fn add(&mut self, key: Key, lists: &[u32], group: usize) {
        for (old, count) in self.tally(lists, group) {
            for (part, count) in [(old, -count), (old.wrapping_add(key), count)] {
                let uses = self.uses.entry(part).or_default();
                *uses += count;
                if *uses == 0 || part == EMPTY {
                    self.uses.remove(&part);
                }
            }
        }
        let parts = &mut self.parts[group];
        parts.resize(self.lists, EMPTY);
        for &list in lists.iter() {
            parts[list as usize] = parts[list as usize].wrapping_add(key);
        }
    }

    fn shift(&mut self, key: Key, lists: &[u32], from: usize, to: usize) {
        self.add(key.wrapping_neg(), lists, from);
        self.add(key, lists, to);
    }

    /// Whether a move from a group is for the better, the worse or neither, given what arriving changes.
    fn balance(&self, key: Key, lists: &[u32], from: usize, arrival: Change) -> std::cmp::Ordering {
        let departure = self.change(key.wrapping_neg(), lists, from);
        (departure.0 + arrival.0, departure.1 + arrival.1).cmp(&(0, 0))
    }

    /// The open group other than `own` where a block adds least. Without one it is `own`.
    fn cheapest(&self, block: &Block<'_>, own: Option<usize>) -> (Change, usize) {
        let others = self.open.iter().filter(|&&group| Some(group) != own);
        let changes = others.map(|&group| (self.change(block.key, block.lists, group), group));
        changes
            .min()
            .unwrap_or(((isize::MAX / 2, 0), own.unwrap_or(0)))
    }

    fn improve(&mut self, blocks: &[Block<'_>]) {
        for _ in 0..SWEEPS {
            let mut moved = false;
            for (at, block) in blocks
                .iter()
                .enumerate()
                .filter(|(_, block)| block.pinned.is_none())
            {
                let from = self.groups[at];
                let (arrival, to) = self.cheapest(block, Some(from));
                if self.balance(block.key, block.lists, from, arrival).is_lt() {
                    self.shift(block.key, block.lists, from, to);
                    (self.groups[at], moved) = (to, true);
                }
            }
            if !moved {
                break;
            }
        }
    }

    /// Closes the group with the fewest blocks, none of them pinned, and moves those. Gives whether there was one.
    fn dissolve(&mut self, blocks: &[Block<'_>]) -> bool {
        let mut sizes = vec![0; self.parts.len()];
        let mut kept = vec![false; self.parts.len()];
        for (block, &group) in blocks.iter().zip(&self.groups) {
            sizes[group] += 1;
            kept[group] |= block.pinned.is_some();
        }
        self.open.retain(|&group| sizes[group] > 0);
        let smallest = self
            .open
            .iter()
            .rev()
            .copied()
            .filter(|&group| !kept[group])
            .min_by_key(|&group| sizes[group]);
        let Some(closed) = smallest.filter(|_| self.open.len() > 1) else {
            return false;
        };
        self.open.retain(|&group| group != closed);
        for (at, block) in blocks.iter().enumerate() {
            if self.groups[at] == closed {
                self.groups[at] = self.cheapest(block, None).1;
                self.shift(block.key, block.lists, closed, self.groups[at]);
            }
        }
        true
    }

    /// The group of each entry. Where it costs nothing, an entry joins the one before it in the precedence list.
    ///
    /// That puts the top of each hierarchy with its subclasses, and keeps variants from alternating between parts.
    fn settle(
        mut self,
        census: &Census,
        blocks: &[Block<'_>],
        pinned: &[Option<usize>],
    ) -> Vec<usize> {
        let mut groups = pinned.to_vec();
        for (block, &group) in blocks.iter().zip(&self.groups) {
            for &entry in block.entries.iter() {
                groups[entry] = Some(group);
            }
        }
        for (number, entry) in census
            .entries
            .iter()
            .enumerate()
            .filter(|&(number, _)| pinned[number].is_none())
        {
            let key = key(number);
            let lists = &entry.lists;
            match (
                groups[number],
                entry.previous.and_then(|previous| groups[previous]),
            ) {
                (None, to) => groups[number] = to,
                (Some(from), Some(to))
                    if from != to
                        && self
                            .balance(key, lists, from, self.change(key, lists, to))
                            .is_le() =>
                {
                    self.shift(key, lists, from, to);
                    groups[number] = Some(to);
                }
                _ => {}
            }
        }
        let first = self.groups.first().copied().unwrap_or(0);
        groups
            .into_iter()
            .map(|group| group.unwrap_or(first))
            .collect()
    }
}
