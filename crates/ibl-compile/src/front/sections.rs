//! The sections of a class, from their constraints to its body.
//!
//! A syntax tree takes up to 40 times the memory of its text. So that of a large file is *lean*: its classes have their
//! sections without constraints, and are parsed again, one constraint at a time, when they are checked.

use crate::context::limits::MAX_ERRORS;
use ibl_format::TermId;
use ibl_syntax::ast::{self, Constraint, Definition, SectionKind};
use ibl_syntax::{Definitions, Diagnostic, Span};
use ibl_unify::Checker;

/// The bytes of a file from which on its tree is lean.
const LARGE: usize = 16 << 20;

/// Like [`ibl_syntax::parse_file`], with a lean tree for a large file.
pub(super) fn parse_lean(text: &str, file: u32) -> (Vec<Definition>, Vec<Diagnostic>) {
    if text.len() < LARGE {
        return ibl_syntax::parse_file(text, file);
    }
    let mut parser = Definitions::new(text, file, 0);
    let mut definitions = Vec::new();
    let mut errors = Vec::new();
    while let Some(parsed) = parser.next_streamed(&mut |_, _, _| {}) {
        match parsed {
            Ok(definition) => definitions.push(definition),
            Err(error) => errors.push(error),
        }
    }
    (definitions, errors)
}

/// The terms of a class's sections.
#[derive(Default)]
pub(super) struct Sections {
    pub mains: Vec<TermId>,
    pub variants: Vec<TermId>,
    /// Atomic.
    pub defaults: Vec<TermId>,
    /// Per default: where its constraint is written.
    pub default_spans: Vec<Span>,
    /// The section that is being read, and the terms of its constraints.
    kind: Option<SectionKind>,
    open: Vec<TermId>,
}

impl Sections {
    /// `texts` has the text of each file whose tree may be lean.
    pub fn check(
        class: &ast::Class,
        texts: &[&str],
        checker: &mut Checker<'_>,
        errors: &mut Vec<Diagnostic>,
    ) -> Self {
        let mut sections = Sections::default();
        let mut add = |kind, is_first, constraint: &Constraint| {
            if is_first {
                sections.close(checker);
                sections.kind = Some(kind);
            }
            if errors.len() <= 2 * MAX_ERRORS
                && let Err(error) = sections.add(constraint, checker)
            {
                errors.push(*error);
            }
        };
        let is_lean = class
            .sections
            .iter()
            .any(|section| section.description.0.is_empty());
        if is_lean {
            let Span { file, start, .. } = class.span;
            let mut parser = Definitions::new(texts[file as usize], file, start as usize);
            let parsed = parser
                .next_streamed(&mut |kind, is_first, constraint| add(kind, is_first, &constraint));
            debug_assert!(matches!(parsed, Some(Ok(_))), "it has parsed before");
        } else {
            for section in &class.sections {
                for (at, constraint) in section.description.0.iter().enumerate() {
                    add(section.kind, at == 0, constraint);
                }
            }
        }
        sections.close(checker);
        sections
    }

    fn add(
        &mut self,
        constraint: &Constraint,
        checker: &mut Checker<'_>,
    ) -> Result<(), Box<Diagnostic>> {
        if self.kind != Some(SectionKind::Default) {
            self.open.push(checker.constraint(constraint)?);
            return Ok(());
        }
        for (term, _) in checker.defaults(constraint)? {
            self.defaults.push(term);
            self.default_spans.push(constraint.span);
        }
        Ok(())
    }

    fn close(&mut self, checker: &mut Checker<'_>) {
        let terms = match self.kind.take() {
            Some(SectionKind::Main) => &mut self.mains,
            Some(SectionKind::Variant) => &mut self.variants,
            Some(SectionKind::Default) | None => return,
        };
        terms.push(checker.terms.all(self.open.drain(..)));
    }
}
