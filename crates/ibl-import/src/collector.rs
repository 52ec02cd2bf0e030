//! The first step of an import: the rows of one file after another.

use crate::columns::Order;
use crate::error::{Error, counted, excerpt};
use crate::formats::{self, File, Found, IsListed, Reader};
use crate::options::Options;
use crate::report::Report;
use crate::rows::Rows;
use crate::tags::{self, FileTags, Kind};

pub(crate) struct Collector {
    pub options: Options,
    pub rows: Rows,
    pub tag_sets: Vec<FileTags>,
    pub report: Report,
    /// The order of form and lemma in the last table that had one.
    order: Option<Order>,
}

impl Collector {
    pub fn new(options: &Options) -> Self {
        let mut report = Report::default();
        let tag_map = options.tags.as_ref().and_then(|tags| tags.file.clone());
        report.files.extend(tag_map);
        Self {
            options: options.clone(),
            rows: Rows::default(),
            tag_sets: Vec::new(),
            report,
            order: None,
        }
    }

    /// Adds a file in whatever format it has.
    pub fn add(&mut self, file: File<'_>, is_listed: Option<IsListed<'_>>) -> Result<(), Error> {
        // Either file of a Hunspell dictionary brings the other, and `de.*` names both.
        let was_read = |path| self.report.files.iter().any(|other| other == path);
        let extension = formats::extension(file.name().as_ref());
        if matches!(extension.as_str(), "aff" | "dic") && file.path().is_some_and(was_read) {
            return Ok(());
        }
        self.report.files.extend(file.path().map(Into::into));
        let name = file.name().to_owned();
        self.add_with(&name, |reader| {
            reader.is_listed = is_listed.map(|is_listed| is_listed as IsListed<'_>);
            formats::read(file, reader)
        })
    }

    /// Adds the rows that `read` gives its reader, and reports on them.
    pub fn add_with<'a>(
        &'a mut self,
        name: &str,
        read: impl FnOnce(&mut Reader<'a>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        let mut reader = Reader::new(name, &self.options, &mut self.rows, self.order);
        read(&mut reader)?;
        let skipped = reader.verify_rows()?;
        self.order = reader.order;
        let Reader { rows, found, .. } = reader;

        let given = self.options.tags.as_ref().map(|tags| tags.kind.clone());
        let mut file_tags = FileTags {
            kind: Kind::Opaque,
            suggestion: None,
            named: found.features.clone(),
            end: rows.tags.len(),
        };
        match given.or(found.tags.clone()) {
            Some(kind) => file_tags.kind = kind,
            None => tags::choose(
                &mut file_tags,
                rows.of_this_file(),
                &rows.tags,
                found.freedom,
            ),
        }
        self.report
            .notes
            .push(note(name, &found, &file_tags.kind, rows));
        self.tag_sets.push(file_tags);

        let report = &mut self.report;
        report.warnings.extend(skipped);
        if found.good == 0 && found.warnings.is_empty() {
            report.warnings.push(format!("{name}: it gives no rows"));
        }
        for warning in found.warnings {
            report.warnings.push(format!("{name}: {warning}"));
        }
        for path in found.companions {
            if formats::extension(&path) == "info" {
                report.info_files.push(path.clone());
            }
            report.files.push(path);
        }
        for spelling in found.spellings {
            report.spellings.push(spelling);
        }
        Ok(())
    }
}

/// The one line that says what was detected in a file.
fn note(name: &str, found: &Found, kind: &Kind, rows: &Rows) -> String {
    let mut facts = vec![counted(found.good, "row")];
    facts.extend(found.description.iter().cloned());
    if let Some(row) = rows.sample() {
        let form = excerpt(rows.words.get(row.form));
        let lemma = excerpt(rows.words.get(row.lemma));
        match excerpt(rows.tags.get(row.tag)).as_str() {
            "" => facts.push(format!("for example, form `{form}` with lemma `{lemma}`")),
            tag => {
                if found.features.is_empty() || !matches!(kind, Kind::Opaque) {
                    facts.push(kind.description().to_owned());
                }
                facts.push(format!(
                    "for example, form `{form}` with lemma `{lemma}` and tag `{tag}`"
                ));
            }
        }
    }
    if !found.left_out.is_empty() {
        let things: Vec<String> = found
            .left_out
            .iter()
            .map(|(noun, &count)| counted(count, noun))
            .collect();
        facts.push(format!("not carried over: {}", things.join(", ")));
    }
    format!("{name}: {}", facts.join("; "))
}
