//! Reads other people's lexicons and infers an IBL class hierarchy from them.
//!
//! The readers take tables, workbooks, treebanks and the dictionaries of other tools. The source that comes out gives
//! exactly the rows that went in.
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

mod collector;
mod columns;
mod corpus;
mod emit;
mod error;
mod formats;
mod gather;
mod headings;
mod importer;
mod infer;
mod options;
mod place;
mod report;
mod rows;
mod stack;
mod table;
mod tags;

pub use columns::Columns;
pub use corpus::read_corpus;
pub use error::Error;
pub use gather::gather;
pub use importer::Importer;
pub use options::Options;
pub use place::Place;
pub use report::{Count, Report, Spelling};
pub use stack::{is_archive, stack_with, stack_without};
pub use table::{Table, TableRow, TagFeature};
pub use tags::TagSet;
