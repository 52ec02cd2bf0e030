//! Reads full-form tables and infers an IBL class hierarchy from them.
//!
//! The readers take UniMorph files, LanguageTool's listings, CSV, CoNLL-U treebanks and Morfologik dictionaries. The
//! source that comes out gives exactly the rows that went in.
//!
//! ```
//! use ibl_import::{Importer, Options};
//!
//! let table = "cat\tcat\tN;SG\ncat\tcats\tN;PL\ndog\tdog\tN;SG\ndog\tdogs\tN;PL\n";
//! let (source, report) = Importer::new(&Options::default()).add_table("pets.tsv", table.as_bytes())?.finish();
//! assert!(source.contains(r#"word "dog/N" inherit N_cat main lemma = "dog"."#));
//! assert!(report.notes[0].contains("columns lemma,form,tag"));
//! # Ok::<(), ibl_import::Error>(())
//! ```

mod emit;
mod error;
mod formats;
mod gather;
mod importer;
mod infer;
mod options;
mod rows;
mod tags;

pub use error::Error;
pub use formats::Columns;
pub use gather::gather;
pub use importer::{Importer, Report};
pub use options::Options;
pub use tags::TagSet;
