//! Templates as trees.

use ibl_format::template::{CUT, END, MAP, OPEN, SLOT, WIDE_SLOT};
use ibl_format::varint;

/// The pieces of a string, one after the other.
pub(super) type Template = Vec<Piece>;

#[derive(Clone, Debug)]
pub(super) enum Piece {
    Text(Vec<u8>),
    Slot(u32),
    Mapped {
        mapping: u32,
        argument: Template,
    },
    Cut {
        whole: Template,
        prefix: Template,
        suffix: Template,
    },
}

/// Each template of a program that the unifier has written, as its bytes with the end mark and as a tree.
pub(super) fn parse(program: &[u8]) -> Vec<(&[u8], Template)> {
    let mut templates = Vec::new();
    // The template that is being read, and then each open argument.
    let mut open = vec![Template::new()];
    let mut start = 0;
    let mut rest = program;
    while let Some(&byte) = rest.split_off_first() {
        let mut close = || open.pop().unwrap_or_default();
        let piece = match byte {
            ..SLOT => Piece::Text(vec![byte]),
            SLOT..WIDE_SLOT => Piece::Slot(u32::from(byte - SLOT)),
            WIDE_SLOT => Piece::Slot(varint::take(&mut rest).unwrap_or_default()),
            MAP => Piece::Mapped {
                mapping: varint::take(&mut rest).unwrap_or_default(),
                argument: close(),
            },
            CUT => {
                let suffix = close();
                let prefix = close();
                Piece::Cut {
                    whole: close(),
                    prefix,
                    suffix,
                }
            }
            OPEN | END => {
                if byte == END {
                    let end = program.len() - rest.len();
                    templates.push((&program[start..end], close()));
                    start = end;
                }
                open.push(Template::new());
                continue;
            }
        };
        let Some(pieces) = open.last_mut() else { break };
        match (pieces.last_mut(), piece) {
            (Some(Piece::Text(text)), Piece::Text(more)) => text.extend(more),
            (_, piece) => pieces.push(piece),
        }
    }
    templates
}

/// Calls `visit` with each piece at any depth.
pub(super) fn each_piece(template: &[Piece], visit: &mut impl FnMut(&Piece)) {
    for piece in template {
        visit(piece);
        match piece {
            Piece::Text(_) | Piece::Slot(_) => {}
            Piece::Mapped { argument, .. } => each_piece(argument, visit),
            Piece::Cut {
                whole,
                prefix,
                suffix,
            } => {
                each_piece(whole, visit);
                each_piece(prefix, visit);
                each_piece(suffix, visit);
            }
        }
    }
}

/// The slots that a template reads, from left to right.
pub(super) fn slots(template: &[Piece]) -> Vec<u32> {
    let mut slots = Vec::new();
    each_piece(template, &mut |piece| {
        if let Piece::Slot(slot) = piece {
            slots.push(*slot);
        }
    });
    slots
}
