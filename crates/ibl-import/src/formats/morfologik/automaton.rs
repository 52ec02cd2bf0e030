//! Morfologik's automata over bytes, in the layouts FSA5 and CFSA2.

use std::ops::ControlFlow;

/// The longest entry, which also ends a cycle.
const MAX_ENTRY: usize = 1 << 16;
/// A node has at most one arc per byte value.
const MAX_ARCS: usize = 256;

const CUT_SHORT: &str = "an arc lies outside the file, which is damaged or cut short";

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

struct Arc {
    label: u8,
    is_final: bool,
    is_last: bool,
    /// `None` if the layout implies it.
    target: Option<usize>,
    end: usize,
}

impl<'a> Automaton<'a> {
    pub fn new(bytes: &'a [u8]) -> Result<Self, String> {
        let rest = bytes
            .strip_prefix(super::MAGIC)
            .ok_or("this is not a Morfologik dictionary")?;
        let (&[version, high, low, size], body) =
            rest.split_first_chunk().ok_or("the header is cut short")?;
        match version {
            0x05 => {
                let (count_width, address_width) = (usize::from(size >> 4), usize::from(size & 15));
                if !(1..=8).contains(&address_width) {
                    return Err(format!(
                        "the header gives addresses a width of {address_width} bytes"
                    ));
                }
                Ok(Self {
                    layout: Layout::Fsa5 {
                        count_width,
                        address_width,
                    },
                    body,
                })
            }
            0xC6 => {
                let flags = u16::from_be_bytes([high, low]);
                if flags & !0x030F != 0 {
                    return Err(format!("the header has unknown flags: {flags:#06x}"));
                }
                let (labels, body) = body
                    .split_at_checked(size.into())
                    .ok_or("the header is cut short")?;
                Ok(Self {
                    layout: Layout::Cfsa2 {
                        has_counts: flags & 0x0100 != 0,
                        labels,
                    },
                    body,
                })
            }
            0xC5 => Err(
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

    /// Calls `visit` on every arc, depth first, with the bytes spelt so far and whether they are an entry.
    pub fn walk(
        &self,
        mut visit: impl FnMut(&[u8], bool) -> ControlFlow<&'static str>,
    ) -> Result<(), &'static str> {
        let root = self.root().ok_or(CUT_SHORT)?;
        let mut spelt = Vec::new();
        // Arcs still to be taken, each with the length of what is spelt before it.
        let mut pending = Vec::new();
        if root != 0 {
            pending.push((self.first_arc(root).ok_or(CUT_SHORT)?, 0));
        }
        while let Some((at, depth)) = pending.pop() {
            if depth >= MAX_ENTRY {
                return Err(
                    "an entry is longer than the limit of 64 KiB; the automaton may have a cycle",
                );
            }
            let arc = self.arc(at).ok_or(CUT_SHORT)?;
            spelt.truncate(depth);
            spelt.push(arc.label);
            if let ControlFlow::Break(cause) = visit(&spelt, arc.is_final) {
                return Err(cause);
            }
            if !arc.is_last {
                pending.push((arc.end, depth));
            }
            match self.target(&arc).ok_or(CUT_SHORT)? {
                0 => {}
                node => pending.push((self.first_arc(node).ok_or(CUT_SHORT)?, depth + 1)),
            }
        }
        Ok(())
    }

    fn root(&self) -> Option<usize> {
        let mut arc = self.arc(self.first_arc(0)?)?;
        if let Layout::Fsa5 { .. } = self.layout {
            arc = self.arc(self.first_arc(arc.end)?)?;
        }
        self.target(&arc)
    }

    fn first_arc(&self, node: usize) -> Option<usize> {
        match self.layout {
            Layout::Fsa5 { count_width, .. } => node.checked_add(count_width),
            Layout::Cfsa2 {
                has_counts: true, ..
            } => self.varint(node).map(|(_, end)| end),
            Layout::Cfsa2 { .. } => Some(node),
        }
    }

    fn arc(&self, at: usize) -> Option<Arc> {
        let first = *self.body.get(at)?;
        match self.layout {
            Layout::Fsa5 { address_width, .. } => {
                let flags = *self.body.get(at + 1)?;
                let (target, end) = if flags & 4 != 0 {
                    (at + 2, at + 2)
                } else {
                    let field = self.body.get(at + 1..at + 1 + address_width)?;
                    let value = field
                        .iter()
                        .rev()
                        .fold(0, |value, &byte| value << 8 | u64::from(byte));
                    (usize::try_from(value >> 3).ok()?, at + 1 + address_width)
                };
                Some(Arc {
                    label: first,
                    is_final: flags & 1 != 0,
                    is_last: flags & 2 != 0,
                    target: Some(target),
                    end,
                })
            }
            Layout::Cfsa2 { labels, .. } => {
                let (label, end) = match first & 0x1F {
                    0 => (*self.body.get(at + 1)?, at + 2),
                    slot => (*labels.get(usize::from(slot))?, at + 1),
                };
                let (target, end) = match first & 0x80 {
                    0 => self.varint(end).map(|(target, end)| (Some(target), end))?,
                    _ => (None, end),
                };
                Some(Arc {
                    label,
                    is_final: first & 0x20 != 0,
                    is_last: first & 0x40 != 0,
                    target,
                    end,
                })
            }
        }
    }

    /// An implied target is the node after the arc's own.
    fn target(&self, arc: &Arc) -> Option<usize> {
        if arc.target.is_some() {
            return arc.target;
        }
        let (mut is_last, mut end) = (arc.is_last, arc.end);
        for _ in 0..MAX_ARCS {
            if is_last {
                return Some(end);
            }
            Arc { is_last, end, .. } = self.arc(end)?;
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
