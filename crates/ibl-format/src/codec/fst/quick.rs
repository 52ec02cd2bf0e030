//! Steps that take no branch on the kind of a node, which is anybody's guess. Tables say where its fields are.

use super::{CODE, COMMON, Fst, MASKS, ONE_TRANSITION, State, TARGET_IS_NEXT, UNINDEXED};
use std::hint::select_unpredictable;
use std::num::NonZeroU32;
use wide::u8x16;

/// The bytes up to a node's address that a quick step may read. No node without a table is longer.
pub(super) const REACH: usize = 1024;

/// The bytes around a node. Its state byte is the last of the first [`REACH`].
type Near = [u8; REACH + UNINDEXED];

/// What a state byte says about its node. Places are counted back from that byte.
#[derive(Clone, Copy)]
struct Form {
    /// A bit for each byte from `inputs` on that is an input.
    listed: u32,
    /// The input that the state byte itself has, or more than any byte.
    coded: u16,
    inputs: u8,
    sizes: u8,
    /// All bits if it has a byte of sizes.
    has_sizes: u8,
    /// The end of its targets.
    targets: u8,
    count: u8,
    /// All bits if a key ends at it.
    is_final: u8,
    /// 1 if it leads to the node before it.
    leads_to_next: u8,
    is_quick: bool,
}

/// What a byte of sizes says about an integer.
#[derive(Clone, Copy)]
struct Size {
    bytes: usize,
    mask: u64,
}

/// In one piece, so that one register leads to both.
struct Tables {
    forms: [Form; 256],
    /// Those of a target and of an output.
    sizes: [[Size; 2]; 256],
}

static TABLES: Tables = {
    const fn size(bytes: usize) -> Size {
        let mask = MASKS[bytes];
        Size { bytes, mask }
    }
    let mut tables = Tables {
        forms: [Form::of(0); 256],
        sizes: [[size(0); 2]; 256],
    };
    let mut byte = 0;
    while byte < 256 {
        tables.forms[byte] = Form::of(byte as u8);
        tables.sizes[byte] = [size(byte >> 4), size(byte & 0x0F)];
        byte += 1;
    }
    tables
};

impl Form {
    const fn of(state: u8) -> Form {
        const NONE: u16 = 0x100;
        let code = state & CODE;
        let leads_to_next = state & TARGET_IS_NEXT != 0;
        if state & ONE_TRANSITION != 0 {
            // Without a code, the input has a byte of its own.
            let sizes = if code == 0 { 2 } else { 1 };
            return Form {
                listed: (code == 0) as u32,
                coded: if code == 0 {
                    NONE
                } else {
                    COMMON[code as usize] as u16
                },
                inputs: 1,
                sizes,
                has_sizes: if leads_to_next { 0 } else { u8::MAX },
                targets: sizes,
                count: 1,
                is_final: 0,
                leads_to_next: leads_to_next as u8,
                is_quick: true,
            };
        }
        let is_quick = code != 0 && code as usize <= UNINDEXED;
        let count = if is_quick { code } else { 0 };
        Form {
            listed: ((1_u64 << count) - 1) as u32,
            coded: NONE,
            inputs: 1 + count,
            sizes: 1,
            has_sizes: u8::MAX,
            targets: 1 + count,
            count,
            is_final: if state >> 6 == 1 { u8::MAX } else { 0 },
            leads_to_next: 0,
            is_quick,
        }
    }

    #[inline(always)]
    fn sizes(&self, near: &Near) -> &'static [Size; 2] {
        let sizes = near[REACH - 1 - usize::from(self.sizes)] & self.has_sizes;
        &TABLES.sizes[usize::from(sizes)]
    }

    /// Where the integers of one size start that end at `end`, one for each transition.
    #[inline(always)]
    fn before(&self, end: usize, size: &Size) -> usize {
        end.wrapping_sub(usize::from(self.count) * size.bytes)
    }

    #[inline(always)]
    fn targets(&self, size: &Size) -> usize {
        self.before(REACH - 1 - usize::from(self.targets), size)
    }
}

/// The integer at a place in a row of them. Only a damaged node makes the place wrap.
#[inline(always)]
fn int(near: &Near, row: usize, place: usize, size: &Size) -> u64 {
    let at = row.wrapping_add(place.wrapping_mul(size.bytes)) % REACH;
    u64::from_le_bytes(*near[at..].first_chunk().unwrap_or(&[0; 8])) & size.mask
}

/// The nodes of an fst that have all the bytes around them that a quick step reads.
#[derive(Clone, Copy)]
pub(super) struct Quick<'a>(&'a [u8]);

impl<'a> Quick<'a> {
    #[inline(always)]
    pub fn new(fst: &Fst<'a>) -> Option<Self> {
        (fst.bytes.len() >= size_of::<Near>()).then_some(Quick(fst.bytes))
    }

    #[inline(always)]
    fn node(self, address: usize) -> Option<(&'a Near, &'static Form)> {
        let start = address.wrapping_sub(REACH - 1);
        if start > self.0.len().checked_sub(size_of::<Near>())? {
            return None;
        }
        let near: &Near = self.0[start..].first_chunk()?;
        Some((near, &TABLES.forms[usize::from(near[REACH - 1])]))
    }

    /// The state that [`Fst::step`] gives, or `None` if there is none or it takes that to tell.
    #[inline(always)]
    pub fn step(self, State { address, output }: State, input: u8) -> Option<State> {
        let (near, form) = self.node(address)?;
        let inputs = &near[REACH - 1 - usize::from(form.inputs)..];
        let matches = |half: &[u8]| {
            let half = u8x16::from(*half.first_chunk().unwrap_or(&[0; 16]));
            half.simd_eq(u8x16::splat(input)).to_bitmask()
        };
        let listed = (matches(inputs) | matches(&inputs[16..]) << 16) & form.listed;
        let found = NonZeroU32::new(listed | u32::from(form.coded == u16::from(input)))?;
        let place = found.trailing_zeros() as usize;

        let [target_size, output_size] = form.sizes(near);
        let targets = form.targets(target_size);
        let distance = int(near, targets, place, target_size) as usize;
        let outputs = form.before(targets, output_size);
        let added = int(near, outputs, place, output_size);
        // A node that leads to the next has no byte of sizes, so there its start is the address of that node.
        let start = outputs.wrapping_sub(output_size.bytes & usize::from(form.is_final));
        let next = (address - (REACH - 1)).wrapping_add(start.wrapping_sub(distance));
        let is_leaf = distance | usize::from(form.leads_to_next) == 0;
        Some(State {
            address: select_unpredictable(is_leaf, 0, next),
            output: output.wrapping_add(added),
        })
    }

    /// What [`Fst::value`] gives, or `None` if it takes that to tell.
    #[inline(always)]
    pub fn value(self, State { address, output }: State) -> Option<Option<u64>> {
        let is_leaf = address == 0;
        let node = self.node(select_unpredictable(is_leaf, REACH, address));
        let (near, form) = node.filter(|(_, form)| form.is_quick | is_leaf)?;
        let [target_size, output_size] = form.sizes(near);
        let outputs = form.before(form.targets(target_size), output_size);
        let own = int(
            near,
            outputs.wrapping_sub(output_size.bytes),
            0,
            output_size,
        );
        let value = output.wrapping_add(select_unpredictable(is_leaf, 0, own));
        Some((is_leaf | (form.is_final != 0)).then_some(value))
    }
}
