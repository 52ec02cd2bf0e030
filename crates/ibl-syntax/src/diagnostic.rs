//! Messages about source text.

use crate::nearest::nearest;
use crate::span::Span;

/// Of a longer line, a correction shows this many bytes on either side.
const CONTEXT: usize = 100;

/// Whether a message stops the build.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    /// The build fails.
    Error,
    /// The build goes on.
    Warning,
}

/// A message about source text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Diagnostic {
    /// Error or warning.
    pub severity: Severity,
    /// The cause, in one line.
    pub message: String,
    /// The places with their labels, the main one first.
    pub places: Vec<(Span, String)>,
    /// What to do about it.
    pub help: Option<String>,
    /// A change of the text that follows the advice.
    pub fix: Option<Box<Fix>>,
}

/// Text to write in the place of a span.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fix {
    /// What is wrong.
    pub span: Span,
    /// What is right.
    pub text: String,
}

impl Fix {
    /// The corrected line, given the text of the span's file.
    pub fn line(&self, source: &str) -> Option<String> {
        let before = source.get(..self.span.start as usize)?;
        let after = source.get(self.span.end as usize..)?;
        let before = before.rsplit(['\n', '\r']).next()?;
        let after = after.split(['\n', '\r']).next()?;
        let start = before.ceil_char_boundary(before.len().saturating_sub(CONTEXT));
        let end = after.floor_char_boundary(CONTEXT);
        let line = [
            if start > 0 { "…" } else { "" },
            &before[start..],
            &self.text,
            &after[..end],
            if end < after.len() { "…" } else { "" },
        ];
        // It is shown on a terminal, which would act on a control character.
        Some(line.concat().replace(char::is_control, " ").trim().into())
    }
}

impl Diagnostic {
    /// An error that belongs to no one place.
    pub fn unplaced(message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            places: Vec::new(),
            help: None,
            fix: None,
        }
    }

    /// An error at `span`.
    pub fn error(span: Span, message: impl Into<String>) -> Self {
        Self::unplaced(message).also(span, "")
    }

    /// A warning at `span`.
    pub fn warning(span: Span, message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Warning,
            ..Self::error(span, message)
        }
    }

    /// Adds a further place.
    pub fn also(mut self, span: Span, label: impl Into<String>) -> Self {
        self.places.push((span, label.into()));
        self
    }

    /// Labels the place that was added last.
    pub fn label(mut self, text: impl Into<String>) -> Self {
        if let Some((_, label)) = self.places.last_mut() {
            *label = text.into();
        }
        self
    }

    /// Adds advice.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
        self
    }

    /// Adds a correction: `text` in the place of `span`.
    pub fn fix(mut self, span: Span, text: impl Into<String>) -> Self {
        let text = text.into();
        self.fix = Some(Box::new(Fix { span, text }));
        self
    }

    /// Advises the candidates that are nearest to `name`, if any is near.
    pub fn suggest<'a>(self, name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Self {
        match nearest(name, candidates).as_slice() {
            [] => self,
            names => self.help(format!("did you mean `{}`?", names.join("` or `"))),
        }
    }
}
