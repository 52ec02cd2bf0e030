//! Places in source text, and messages about them.

/// A byte range in one source file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    /// The file's number, as given to the parser.
    pub file: u32,
    /// The first byte.
    pub start: u32,
    /// The byte after the last.
    pub end: u32,
}

impl Span {
    /// From the start of `self` to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span {
            end: last.end,
            ..self
        }
    }
}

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
}

impl Diagnostic {
    /// An error that belongs to no one place.
    pub fn unplaced(message: impl Into<String>) -> Self {
        Diagnostic {
            severity: Severity::Error,
            message: message.into(),
            places: Vec::new(),
            help: None,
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

    /// Adds advice.
    pub fn help(mut self, help: impl Into<String>) -> Self {
        self.help = Some(help.into());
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

/// Up to three candidates that `name` could be a misspelling of, nearest first.
pub fn nearest<'a>(name: &str, candidates: impl IntoIterator<Item = &'a str>) -> Vec<&'a str> {
    const LONGEST: usize = 200;
    if name.len() > LONGEST {
        return Vec::new();
    }
    let wanted = name.to_lowercase();
    let length = wanted.chars().count();
    let allowed = length.div_ceil(3).clamp(1, 4);
    let distance = |candidate: &str| {
        // Imported and generated words are named `lemma/suffix`, and people type the lemma.
        if candidate
            .strip_prefix(name)
            .is_some_and(|rest| rest.starts_with('/'))
        {
            return Some(0);
        }
        (candidate.chars().count().abs_diff(length) <= allowed)
            .then(|| strsim::osa_distance(&wanted, &candidate.to_lowercase()))
            .filter(|&distance| distance <= allowed)
    };
    // Of equally near ones, those that agree in case come first.
    let rank = |candidate| {
        Some((
            (distance(candidate)?, strsim::osa_distance(name, candidate)),
            candidate,
        ))
    };
    let mut near: Vec<_> = candidates.into_iter().filter_map(rank).collect();
    near.sort_unstable();
    near.dedup();
    near.into_iter()
        .take(3)
        .map(|(_, candidate)| candidate)
        .collect()
}
