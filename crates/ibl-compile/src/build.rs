//! The build, from source files to the archive's bytes.

use crate::context::budget::Budget;
use crate::context::{Context, Step, unless};
use crate::emit::write::{self, Writer};
use crate::front::hierarchy::{self, too_large};
use crate::front::sources::{File, Sources};
use crate::inherit::partial::PeResults;
use crate::inherit::partition::Groups;
use crate::inherit::precedence::Precedence;
use crate::learn::{self, Patterns, Stated};
use crate::options::Options;
use crate::plan::complete::Completed;
use crate::plan::generate::Nursery;
use crate::report::{Error, Message, render};
use crate::{cross_check, delay, output, threads, warnings};
use ibl_format::Section;
use ibl_format::container::{self, Container};
use ibl_format::counts::Counts;
use ibl_format::features::{FeaturesWriter, RequiredFeature};
use ibl_syntax::Diagnostic;
use ibl_syntax::ast::Definition;
use rayon::slice::ParallelSliceMut;
use std::fmt;
use std::path::{Path, PathBuf};

/// A compiled lexicon. It prints as a one-line summary for people.
#[derive(Clone)]
pub struct Build {
    bytes: Vec<u8>,
    warnings: Vec<Message>,
    files: Vec<PathBuf>,
    /// Whether the build had no partition, and one would save pe-results.
    partitionable: bool,
}

/// An archive with the sections that exact lookup and inspection need.
struct Compiled {
    bytes: Vec<u8>,
    warnings: Vec<Diagnostic>,
    partitionable: bool,
    patterns: Patterns,
}

/// Compiles a lexicon in memory. The same sources and options give the same bytes.
///
/// # Errors
///
/// A file cannot be read, the source has errors or passes a limit, or the check fails.
pub fn compile(sources: &Sources, options: &Options) -> Result<Build, Error> {
    let pool = rayon::ThreadPoolBuilder::new()
        .num_threads(threads::affordable(options.threads))
        .stack_size(threads::STACK)
        .build()
        .map_err(|error| Error::unplaced(format!("cannot start the build's threads: {error}")))?;
    pool.install(|| build(sources, options))
}

fn build(sources: &Sources, options: &Options) -> Result<Build, Error> {
    options.report("reading", 0, 1);
    let loaded = sources.load(true);
    let files = loaded.files;
    let failed = |errors| Error(render(errors, &files));
    let definitions = unless(loaded.errors, loaded.definitions).map_err(failed)?;
    let stated = Stated::among(&definitions);
    let compiled = evaluate(definitions, &files, options).map_err(failed)?;
    let bytes =
        learn::extend(compiled.bytes, &compiled.patterns, &stated, options).map_err(failed)?;

    let warnings = render(compiled.warnings, &files);
    let on_disk = files.into_iter().filter(|file| file.on_disk);
    Ok(Build {
        bytes,
        warnings,
        partitionable: compiled.partitionable,
        files: on_disk.map(|file| file.path).collect(),
    })
}

fn evaluate(definitions: Vec<Definition>, files: &[File<'_>], options: &Options) -> Step<Compiled> {
    options.report("checking types", 0, 1);
    let texts: Vec<&str> = files.iter().map(|file| &*file.text).collect();
    let (checked, source) = rayon::join(
        move || hierarchy::check(&definitions, &texts),
        || (!options.strip).then(|| write::source(files)),
    );
    let (declarations, mut hierarchy, mut terms) = checked?;
    let schema = declarations.schema()?;
    let precedence = Precedence::new(&hierarchy, &schema, &mut terms)?;
    let groups = Groups::new(&options.partition, &hierarchy, &precedence, &schema, &terms)?;
    let context = Context {
        schema: &schema,
        options,
        budget: &Budget::default(),
    };

    let mut pe = PeResults::new(&precedence, &groups);
    let mut completed = Completed::default();
    let written = hierarchy.words().collect();
    completed.extend_with_offspring(
        &context,
        &mut hierarchy,
        &mut pe,
        written,
        &mut Nursery::default(),
        &mut terms,
    )?;
    let forest = delay::fire(
        &context,
        &mut hierarchy,
        &mut pe,
        &mut completed,
        &mut terms,
    )?;
    let doubts = std::mem::take(&mut completed.doubts);
    let mut warnings = warnings::find(&context, &hierarchy, &pe, &doubts, &terms);

    options.report("indexing", 0, 1);
    let mut words: Vec<_> = hierarchy.words().collect();
    words.par_sort_by_key(|&word| hierarchy[word].name.as_str());
    let patterns = Patterns::new(&completed, &words, forest.as_ref());
    let writer = Writer {
        context: &context,
        groups: &groups,
        declarations: &declarations,
        hierarchy: &hierarchy,
        pe: &pe,
        completed,
        forest: forest.as_ref(),
        words: &words,
    };
    let mut sections = writer.sections(&terms)?;
    sections.extend(source.transpose()?);
    let mut features = vec![RequiredFeature::Compact];
    features.extend(forest.is_some().then_some(RequiredFeature::Delayed));
    if hierarchy.has_calls || schema.mappings.has_sound_changes() {
        features.push(RequiredFeature::Rules);
    }
    sections.push(FeaturesWriter::new(&features).write().map_err(too_large)?);
    let bytes = container::write(&sections, RequiredFeature::bits(&features));
    if options.check {
        warnings.extend(cross_check::check(
            &context,
            &mut hierarchy,
            &mut pe,
            &mut terms,
            &words,
            &bytes,
        )?);
    }
    Ok(Compiled {
        bytes,
        warnings,
        partitionable: groups.advisable,
        patterns,
    })
}

impl Build {
    /// The archive.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The archive.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// The warnings, in the order of their places.
    pub fn warnings(&self) -> &[Message] {
        &self.warnings
    }

    /// The files that the archive depends on, included ones too.
    pub fn files(&self) -> &[PathBuf] {
        &self.files
    }

    /// Writes the archive beside `path`, syncs it and renames it. A process that has the old file open keeps working.
    ///
    /// # Errors
    ///
    /// The path is one of the [sources](Self::files), or cannot be written. What was there is then untouched.
    pub fn write(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        let path = path.as_ref();
        output::protect_inputs(path, &self.files)
            .and_then(|()| output::replace(path, &self.bytes))
            .map_err(|cause| Error::unplaced(format!("cannot write {}: {cause}", path.display())))
    }

    fn count(&self, name: &str) -> Option<u32> {
        let container = Container::read(&self.bytes).ok()?;
        let section = container.section(Section::Counts, false).ok()??;
        Counts::read(section).ok()?.get(name)
    }
}

impl fmt::Display for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (name, one, many) in [
            ("n_l", "word", "words"),
            ("n_n", "class", "classes"),
            ("pe_results", "pe-result", "pe-results"),
            ("forms", "form", "forms"),
        ] {
            let count = self.count(name).unwrap_or(0);
            write!(f, "{count} {}, ", if count == 1 { one } else { many })?;
        }
        if let Some(count) = self.count("delayed") {
            let at_least = if count == u32::MAX { "at least " } else { "" };
            let noun = if count == 1 { "word" } else { "words" };
            write!(f, "{at_least}{count} delayed {noun}, ")?;
        }
        write!(f, "{} bytes", self.bytes.len())?;
        if self.partitionable {
            f.write_str("; `--partition auto` would need fewer pe-results")?;
        }
        Ok(())
    }
}

impl fmt::Debug for Build {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Build({self})")
    }
}
