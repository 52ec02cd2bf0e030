//! Errors and warnings, with their source lines.

use crate::context::limits::MAX_ERRORS;
use crate::front::sources::File;
use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use ibl_syntax::{Diagnostic, Severity, Span};
use std::fmt::{self, Display};
use std::ops::Range;
use std::path::{Path, PathBuf};

/// Of a longer line, only this many bytes on either side of the place are shown.
const CONTEXT: usize = 300;

/// An error or a warning. It prints with the source line, and in the alternate form (`{:#}`) in colour.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    cause: String,
    place: Option<(PathBuf, usize, usize)>,
    plain: String,
    styled: String,
}

/// Why a build failed. It prints as its messages do.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(pub(crate) Vec<Message>);

impl Message {
    /// The cause, in one line.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// The file, the line and the column in characters, both counted from 1.
    pub fn place(&self) -> Option<(&Path, usize, usize)> {
        self.place
            .as_ref()
            .map(|(path, line, column)| (path.as_path(), *line, *column))
    }
}

impl Error {
    /// The errors, in the order of their places.
    pub fn messages(&self) -> &[Message] {
        &self.0
    }

    pub(crate) fn unplaced(cause: String) -> Self {
        Error(render(vec![Diagnostic::unplaced(cause)], &[]))
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if f.alternate() {
            &self.styled
        } else {
            &self.plain
        })
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (i, message) in self.0.iter().enumerate() {
            f.write_str(if i == 0 { "" } else { "\n\n" })?;
            message.fmt(f)?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}

/// The line in which a span starts.
pub(crate) struct Excerpt<'a> {
    pub line: usize,
    pub column: usize,
    text: &'a str,
    marked: Range<usize>,
    /// Whether `text` starts where the line does.
    whole: bool,
}

impl<'a> Excerpt<'a> {
    pub fn new(text: &'a str, span: Span) -> Self {
        let at = text.floor_char_boundary(span.start as usize);
        let line_start = text[..at].rfind('\n').map_or(0, |newline| newline + 1);
        let start = text.floor_char_boundary(line_start.max(at.saturating_sub(CONTEXT)));
        let rest = &text[at..text.floor_char_boundary(at + CONTEXT)];
        let end = at + rest.find(['\n', '\r']).unwrap_or(rest.len());
        Excerpt {
            line: 1 + text[..at].bytes().filter(|&byte| byte == b'\n').count(),
            column: 1 + text[line_start..at].chars().count(),
            text: &text[start..end],
            marked: at - start
                ..text.floor_char_boundary((span.end as usize).clamp(at, end)) - start,
            whole: start == line_start,
        }
    }
}

/// Sorts and renders diagnostics of one severity. Past a screenful, the rest is counted.
pub(crate) fn render(mut diagnostics: Vec<Diagnostic>, files: &[File<'_>]) -> Vec<Message> {
    diagnostics.sort_by(|a, b| (a.places.first(), &a.message).cmp(&(b.places.first(), &b.message)));
    diagnostics.dedup_by(|a, b| (a.places.first(), &a.message) == (b.places.first(), &b.message));
    if let Some(&Diagnostic { severity, .. }) = diagnostics.get(MAX_ERRORS) {
        let more = Diagnostic::unplaced(format!(
            "{} more are not shown",
            diagnostics.len() - MAX_ERRORS
        ));
        diagnostics.splice(MAX_ERRORS.., [Diagnostic { severity, ..more }]);
    }
    diagnostics
        .iter()
        .map(|diagnostic| message(diagnostic, files))
        .collect()
}

fn message(diagnostic: &Diagnostic, files: &[File<'_>]) -> Message {
    let level = if diagnostic.severity == Severity::Error {
        Level::ERROR
    } else {
        Level::WARNING
    };
    let mut group = Group::with_title(level.primary_title(&diagnostic.message));
    let mut place = None;
    for (span, label) in &diagnostic.places {
        let Some(file) = files.get(span.file as usize) else {
            continue;
        };
        let excerpt = Excerpt::new(&file.text, *span);
        let path = file.path.to_string_lossy();
        let kind = if place.is_none() {
            AnnotationKind::Primary
        } else {
            AnnotationKind::Context
        };
        let mark = kind
            .span(excerpt.marked)
            .label(Some(label).filter(|label| !label.is_empty()));
        let snippet = Snippet::source(excerpt.text)
            .line_start(excerpt.line)
            .annotation(mark);
        group = if excerpt.whole {
            group.element(snippet.path(path))
        } else {
            group
                .element(
                    Origin::path(path)
                        .line(excerpt.line)
                        .char_column(excerpt.column),
                )
                .element(snippet)
        };
        place.get_or_insert_with(|| (file.path.clone(), excerpt.line, excerpt.column));
    }
    let report = [group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)))];
    let [plain, styled] =
        [Renderer::plain(), Renderer::styled()].map(|renderer| renderer.render(&report));
    Message {
        cause: diagnostic.message.clone(),
        place,
        plain,
        styled,
    }
}
