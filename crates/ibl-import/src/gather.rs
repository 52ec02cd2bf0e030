//! Files of any kind, as sources for the compiler.

use crate::error::Error;
use crate::formats::{self, File, IsListed};
use crate::importer::Importer;
use crate::options::Options;
use crate::report::Report;
use ibl_compile::Sources;
use std::path::Path;

/// Turns a mix of IBL source files and importable files into the sources of one lexicon.
///
/// All the importable files are imported together, and the source files may inherit from the inferred classes. A file
/// is told by its extension, and otherwise by how it starts.
///
/// # Errors
///
/// Those of [`Importer::add_file`]. Faults in source files are left to the compiler.
pub fn gather(paths: &[impl AsRef<Path>], options: &Options) -> Result<(Sources, Report), Error> {
    gather_beside(paths, options, None)
}

/// [`gather`], with a lexicon at hand that helps to tell forms from lemmas.
pub(crate) fn gather_beside(
    paths: &[impl AsRef<Path>],
    options: &Options,
    is_listed: Option<IsListed<'_>>,
) -> Result<(Sources, Report), Error> {
    let mut sources = Sources::default();
    if let Some(label) = &options.encoding {
        sources.encoding(label);
    }
    let mut importer = Importer::new(options);
    let mut inferred_name = None;
    for path in paths.iter().map(AsRef::as_ref) {
        if formats::extension(path) == "ibl" {
            sources.add_file(path);
            continue;
        }
        let file = File::open(path)?;
        if !formats::is_source(&file, options) {
            inferred_name.get_or_insert_with(|| format!("{} (inferred)", file.name()));
            importer = importer.add(file, is_listed)?;
        } else if path != Path::new("-") && path.is_file() {
            sources.add_file(path);
        } else {
            // A pipe cannot be opened again.
            let name = file.name().to_owned();
            sources.add_text(name, file.input.into_text(options.encoding.as_deref())?);
        }
    }
    let Some(name) = inferred_name else {
        return Ok((sources, importer.abandon()));
    };
    let (source, report) = importer.finish();
    sources.add_text(name, source);
    Ok((sources, report))
}
