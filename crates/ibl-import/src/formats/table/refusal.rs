//! Why the columns of a table cannot be told, and what the user can do about it.

use super::profile::{Profile, spread};
use crate::columns::{Columns, Role};
use crate::error::{counted, excerpt};
use std::fmt;

const SHOWN_COLUMNS: usize = 20;
const SHOWN_VALUES: usize = 4;

pub(crate) struct Refusal {
    /// False if no option could make a lexicon of the text.
    pub is_table: bool,
    cause: String,
}

impl Refusal {
    pub(super) fn no_table(cause: &str) -> Self {
        Self {
            is_table: false,
            cause: format!("found no table: {cause}"),
        }
    }

    /// Whether the message shows what is in the columns.
    pub(super) fn has_columns(&self) -> bool {
        self.cause.contains('\n')
    }

    /// For rows in which no two columns are forms and their lemmas.
    pub(super) fn explain(profile: &Profile<'_>, names: &[String]) -> Self {
        let used = profile.used();
        let columns = used.iter().map(|&index| &profile.columns[index]);
        let texts = columns.filter(|column| column.numbers.is_none());
        let words = texts.clone().filter(|column| !column.is_surely_tags());
        let overview = Self::overview(profile, names);
        if used.len() < 2 {
            return Self::no_table(
                "a row needs a form and its lemma, with a tab, a comma, a semicolon or a space between them; \
                 a list of words or a text has no lemmas, and can only rank those of a lexicon, with --corpus",
            );
        }
        if texts.count() == 1 {
            return Self::no_table(&format!(
                "these are words with numbers and without lemmas; \
                 a frequency list can only rank the readings of a lexicon, with --corpus{overview}"
            ));
        }
        let cause = if words.count() == 1 {
            "only one column seems to hold words, and a row needs a form and its lemma; if it has both"
        } else {
            "cannot tell which columns hold the forms and their lemmas; if the table has both"
        };
        Self {
            is_table: true,
            cause: format!(
                "{cause}, pass --columns with a name for each of its {}, in order and with commas between them: \
                 form, lemma, tag, count, cell for a cell of a paradigm, or _ for one to ignore{overview}",
                counted(profile.columns.len(), "column")
            ),
        }
    }

    /// For rows that do not show which of two columns has the forms. Either order could be wrong, so neither is offered.
    pub(super) fn of_order(columns: &Columns, overview: &str) -> Self {
        let name = |role: &Role| match role {
            Role::Form | Role::Lemma => "?".to_owned(),
            other => other.to_string(),
        };
        let names: Vec<String> = columns.roles.iter().map(name).collect();
        Self {
            is_table: true,
            cause: format!(
                "cannot tell the forms from the lemmas; pass --columns with the list {}, \
                 in which you put form and lemma for the question marks{overview}",
                names.join(",")
            ),
        }
    }

    /// A line for each column with some of its values, each after a line feed.
    pub(super) fn overview(profile: &Profile<'_>, names: &[String]) -> String {
        // The same rows for all columns, so that they can be read across.
        let all: Vec<usize> = (0..profile.rows).collect();
        let rows: Vec<usize> = spread(&all, SHOWN_VALUES).copied().collect();
        let mut overview = String::new();
        for (index, column) in profile.columns.iter().enumerate().take(SHOWN_COLUMNS) {
            overview += &format!("\n  column {}", index + 1);
            if let Some(name) = names.get(index) {
                overview += &format!(" ({})", excerpt(name));
            }
            let shown = |&row: &usize| format!("`{}`", excerpt(column.cells[row]));
            let values: Vec<String> = rows.iter().map(shown).collect();
            overview += &format!(": {}", values.join(", "));
        }
        if profile.columns.len() > SHOWN_COLUMNS {
            overview += "\n  ...";
        }
        overview
    }
}

impl fmt::Display for Refusal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.cause)
    }
}
