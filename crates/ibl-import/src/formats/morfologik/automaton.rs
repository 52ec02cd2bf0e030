//! Morfologik's automata over bytes, in the layouts FSA5 and CFSA2.

use rustc_hash::FxHashMap;

/// The first bytes of a dictionary.
pub(super) const MAGIC: &[u8] = b"\\fsa";

/// The longest entry, which also ends a cycle.
const MAX_ENTRY: usize = 1 << 16;
/// A node has at most one arc per byte value.
const MAX_ARCS: usize = 256;
/// The target of an arc that leads nowhere.
const NO_NODE: usize = 0;

const CUT_SHORT: &str = "an arc lies outside the file, which is damaged or cut short";
const TOO_LONG: &str =
    "an entry is longer than the limit of 64 KiB; the automaton may have a cycle";
const HEADER_CUT_SHORT: &str = "the header is cut short";

/// The low bits of an arc's address.
mod fsa5 {
    pub const VERSION: u8 = 0x05;
    pub const FINAL: u8 = 1;
    pub const LAST: u8 = 2;
    pub const TARGET_FOLLOWS: u8 = 4;
    pub const FLAG_BITS: u32 = 3;
}

/// The flags of the header, and the bits of an arc's first byte.
mod cfsa2 {
    pub const VERSION: u8 = 0xC6;
    pub const OLD_VERSION: u8 = 0xC5;
    pub const KNOWN_FLAGS: u16 = 0x030F;
    pub const HAS_COUNTS: u16 = 0x0100;
    pub const LABEL_SLOT: u8 = 0x1F;
    pub const FINAL: u8 = 0x20;
    pub const LAST: u8 = 0x40;
    pub const TARGET_FOLLOWS: u8 = 0x80;
}

enum Layout<'a> {
    Fsa5 {
        count_width: usize,
        address_width: usize,
    },
    Cfsa2 {
        has_counts: bool,
        labels: &'a [u8],
    },
}

pub(super) struct Automaton<'a> {
    layout: Layout<'a>,
    body: &'a [u8],
}

#[derive(Clone, Copy)]
struct Arc {
    label: u8,
    is_final: bool,
    is_last: bool,
    /// `None` if it is the node after the arc's own.
    target: Option<usize>,
    end: usize,
}

impl<'a> Automaton<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, String> {
        let rest = bytes
            .strip_prefix(MAGIC)
            .ok_or("this is not a Morfologik dictionary")?;
        let (&[version, high, low, size], body) =
            rest.split_first_chunk().ok_or(HEADER_CUT_SHORT)?;
        match version {
            fsa5::VERSION => {
                let count_width = usize::from(size >> 4);
                let address_width = usize::from(size & 15);
                if !(1..=8).contains(&address_width) {
                    return Err(format!(
                        "the header gives addresses a width of {address_width} bytes"
                    ));
                }
                let layout = Layout::Fsa5 {
                    count_width,
                    address_width,
                };
                Ok(Self { layout, body })
            }
            cfsa2::VERSION => {
                let flags = u16::from_be_bytes([high, low]);
                if flags & !cfsa2::KNOWN_FLAGS != 0 {
                    return Err(format!("the header has unknown flags: {flags:#06x}"));
                }
                let (labels, body) = body.split_at_checked(size.into()).ok_or(HEADER_CUT_SHORT)?;
                let has_counts = flags & cfsa2::HAS_COUNTS != 0;
                let layout = Layout::Cfsa2 { has_counts, labels };
                Ok(Self { layout, body })
            }
            cfsa2::OLD_VERSION => Err(
                "the automaton has the old layout CFSA; compile it again as FSA5 or CFSA2".into(),
            ),
            _ => Err(format!(
                "the automaton has the unknown version {version:#04x}; FSA5 and CFSA2 are read"
            )),
        }
    }

    pub fn layout_name(&self) -> &'static str {
        match self.layout {
            Layout::Fsa5 { .. } => "FSA5",
            Layout::Cfsa2 { .. } => "CFSA2",
        }
    }

    /// Takes every arc, depth first.
    pub fn walk(&self) -> Result<Walk<'_>, &'static str> {
        let mut walk = Walk {
            automaton: self,
            spelt: Vec::new(),
            pending: Vec::new(),
        };
        walk.enter(self.root().ok_or(CUT_SHORT)?)?;
        Ok(walk)
    }

    /// What a [walk](Self::walk) would meet. Each arc is looked at once, however many ways lead to it.
    pub fn extent(&self) -> Result<Extent, &'static str> {
        // What each arc and the later ones of its node lead to.
        let mut known = FxHashMap::<usize, Extent>::default();
        let first_of = |node| match node {
            NO_NODE => Ok(None),
            node => self.first_arc(node).map(Some).ok_or(CUT_SHORT),
        };
        let root = first_of(self.root().ok_or(CUT_SHORT)?)?;
        let mut pending = Vec::from_iter(root.map(|at| Pending { at, depth: 0 }));
        while let Some(&Pending { at, depth }) = pending.last() {
            if depth >= MAX_ENTRY {
                return Err(TOO_LONG);
            }
            let arc = self.arc(at).ok_or(CUT_SHORT)?;
            let below = first_of(self.target(arc).ok_or(CUT_SHORT)?)?;
            let beside = (!arc.is_last).then_some(arc.end);
            let is_new = |at: &usize| !known.contains_key(at);
            if let Some(at) = below.filter(is_new) {
                pending.push(Pending {
                    at,
                    depth: depth + 1,
                });
            } else if let Some(at) = beside.filter(is_new) {
                pending.push(Pending { at, depth });
            } else {
                let [below, beside] =
                    [below, beside].map(|at| at.map(|at| known[&at]).unwrap_or_default());
                known.insert(at, below.after(arc.is_final).and(beside));
                pending.pop();
            }
            // More arcs wait than there are.
            if pending.len() > self.body.len() {
                return Err(TOO_LONG);
            }
        }
        Ok(root.map(|at| known[&at]).unwrap_or_default())
    }

    fn root(&self) -> Option<usize> {
        let mut arc = self.arc(self.first_arc(0)?)?;
        // FSA5 starts with a node that stands for no node.
        if let Layout::Fsa5 { .. } = self.layout {
            arc = self.arc(self.first_arc(arc.end)?)?;
        }
        self.target(arc)
    }

    #[inline(always)]
    fn first_arc(&self, node: usize) -> Option<usize> {
        match self.layout {
            Layout::Fsa5 { count_width, .. } => node.checked_add(count_width),
            Layout::Cfsa2 { has_counts, .. } if has_counts => {
                let (_count, end) = self.varint(node)?;
                Some(end)
            }
            Layout::Cfsa2 { .. } => Some(node),
        }
    }

    #[inline(always)]
    fn arc(&self, at: usize) -> Option<Arc> {
        match self.layout {
            Layout::Fsa5 { address_width, .. } => self.fsa5_arc(at, address_width),
            Layout::Cfsa2 { labels, .. } => self.cfsa2_arc(at, labels),
        }
    }

    fn fsa5_arc(&self, at: usize, address_width: usize) -> Option<Arc> {
        let label = *self.body.get(at)?;
        let flags = *self.body.get(at + 1)?;
        let mut end = at + 2;
        let mut target = end;
        if flags & fsa5::TARGET_FOLLOWS == 0 {
            end = at + 1 + address_width;
            let mut address = 0;
            for &byte in self.body.get(at + 1..end)?.iter().rev() {
                address = address << 8 | u64::from(byte);
            }
            target = usize::try_from(address >> fsa5::FLAG_BITS).ok()?;
        }
        Some(Arc {
            label,
            is_final: flags & fsa5::FINAL != 0,
            is_last: flags & fsa5::LAST != 0,
            target: Some(target),
            end,
        })
    }

    #[inline(always)]
    fn cfsa2_arc(&self, at: usize, labels: &[u8]) -> Option<Arc> {
        let flags = *self.body.get(at)?;
        let (label, mut end) = match flags & cfsa2::LABEL_SLOT {
            0 => (*self.body.get(at + 1)?, at + 2),
            slot => (*labels.get(usize::from(slot))?, at + 1),
        };
        let mut target = None;
        if flags & cfsa2::TARGET_FOLLOWS == 0 {
            let (address, after) = self.varint(end)?;
            target = Some(address);
            end = after;
        }
        Some(Arc {
            label,
            is_final: flags & cfsa2::FINAL != 0,
            is_last: flags & cfsa2::LAST != 0,
            target,
            end,
        })
    }

    #[inline(always)]
    fn target(&self, mut arc: Arc) -> Option<usize> {
        if arc.target.is_some() {
            return arc.target;
        }
        for _ in 0..MAX_ARCS {
            if arc.is_last {
                return Some(arc.end);
            }
            arc = self.arc(arc.end)?;
        }
        None
    }

    /// The value at `at`, and where it ends.
    fn varint(&self, at: usize) -> Option<(usize, usize)> {
        let mut value = 0u64;
        for (i, &byte) in self.body.get(at..)?.iter().take(5).enumerate() {
            value |= u64::from(byte & 0x7F) << (7 * i);
            if byte & 0x80 == 0 {
                return (value < 1 << 31).then_some((value as usize, at + i + 1));
            }
        }
        None
    }
}

/// How much an automaton spells.
#[derive(Clone, Copy, Default)]
pub(super) struct Extent {
    pub entries: u64,
    /// Those of all entries.
    pub bytes: u64,
    /// The steps of a walk that end no entry.
    pub other_steps: u64,
}

impl Extent {
    /// With one arc before it.
    fn after(self, is_final: bool) -> Extent {
        let own = Extent {
            entries: is_final.into(),
            bytes: self.entries.saturating_add(is_final.into()),
            other_steps: (!is_final).into(),
        };
        self.and(own)
    }

    fn and(self, other: Extent) -> Extent {
        Extent {
            entries: self.entries.saturating_add(other.entries),
            bytes: self.bytes.saturating_add(other.bytes),
            other_steps: self.other_steps.saturating_add(other.other_steps),
        }
    }
}

pub(super) struct Walk<'a> {
    automaton: &'a Automaton<'a>,
    spelt: Vec<u8>,
    pending: Vec<Pending>,
}

/// An arc that is still to be taken.
struct Pending {
    at: usize,
    /// The length of what is spelt before it.
    depth: usize,
}

impl Walk<'_> {
    /// The bytes of the next entry.
    #[inline]
    pub fn next_entry(&mut self) -> Result<Option<&[u8]>, &'static str> {
        let Some(Pending { mut at, depth }) = self.pending.pop() else {
            return Ok(None);
        };
        self.spelt.truncate(depth);
        loop {
            let depth = self.spelt.len();
            if depth >= MAX_ENTRY {
                return Err(TOO_LONG);
            }
            let arc = self.automaton.arc(at).ok_or(CUT_SHORT)?;
            self.spelt.push(arc.label);
            if !arc.is_last {
                self.pending.push(Pending { at: arc.end, depth });
            }
            let node = self.automaton.target(arc).ok_or(CUT_SHORT)?;
            if arc.is_final {
                self.enter(node)?;
                return Ok(Some(&self.spelt));
            } else if node != NO_NODE {
                at = self.automaton.first_arc(node).ok_or(CUT_SHORT)?;
            } else if let Some(next) = self.pending.pop() {
                at = next.at;
                self.spelt.truncate(next.depth);
            } else {
                return Ok(None);
            }
        }
    }

    fn enter(&mut self, node: usize) -> Result<(), &'static str> {
        if node != NO_NODE {
            self.pending.push(Pending {
                at: self.automaton.first_arc(node).ok_or(CUT_SHORT)?,
                depth: self.spelt.len(),
            });
        }
        Ok(())
    }
}
