//! What an import gives beside its source.

use std::path::PathBuf;

/// What there is to tell the user about an import, and what its files hold beside their rows.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Report {
    /// What was detected in each file, and how large the result is.
    pub notes: Vec<String>,
    /// Rows that were skipped, files without rows, and labels of tags that have no feature.
    pub warnings: Vec<String>,
    /// The `.info` files that were read beside Morfologik dictionaries.
    pub info_files: Vec<PathBuf>,
    /// Every file that was read: those that were named, their companions such as `.info` and `.aff`, and the tag map.
    /// Standard input is `-`.
    pub files: Vec<PathBuf>,
    /// The rows that a table counts at least once, each once.
    pub counts: Vec<Count>,
    /// How the dictionaries want a word respelt before it is looked up, in their order.
    pub spellings: Vec<Spelling>,
}

/// How often a row occurs in some corpus.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Count {
    /// The row's form.
    pub form: String,
    /// The row's lemma.
    pub lemma: String,
    /// The row's tag, which may be empty.
    pub tag: String,
    /// The sum of the counts that the tables give the row.
    pub count: u64,
}

/// A replacement in a word of running text, as Hunspell's `ICONV` states one.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Spelling {
    /// What the text has. It is never empty.
    pub from: String,
    /// What the lexicon has in its place. It is empty for a character to ignore.
    pub to: String,
}
