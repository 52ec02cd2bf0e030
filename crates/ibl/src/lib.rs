//! Looks words up in an IBL archive, which is mapped into memory and never deserialised.
//!
//! A [`Lexicon`] is immutable and shared between threads. Each thread asks through its own [`Worker`], and gets
//! [`Entry`] views that last until that worker's next lookup. Paths, selections and queries are compiled once.
//!
//! ```
//! # let source = r#"
//! #     type num = {sg, pl}. type entry = [form: string, lemma: string, num: num]. root entry. key form. key lemma.
//! #     class noun variant num = sg, form = lemma variant num = pl, concat(lemma, "s", form).
//! #     word cat inherit noun main lemma = "cat"."#;
//! # let sources = ibl_compile::Sources::from_text("nouns.ibl", source);
//! # let bytes = ibl_compile::compile(&sources, &Default::default())?.into_bytes();
//! # let lexicon = ibl::Lexicon::from_bytes(bytes)?;
//! # /*
//! let lexicon = ibl::Lexicon::open("nouns.iblx")?;
//! # */
//! let form = lexicon.path("form")?;
//! let lemma = lexicon.path("lemma")?;
//! let mut worker = lexicon.worker();
//!
//! let entry = worker.lookup("cats")?.next().unwrap();
//! assert_eq!(entry.get(&lemma)?, ibl::Value::String("cat"));
//!
//! let plural = lexicon.query().key("lemma")?.filter("num = pl")?;
//! for entry in worker.find(&plural, "cat")? {
//!     assert_eq!(entry.get(&form)?.as_str(), Some("cats"));
//! }
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! No content of an archive or a query makes this crate panic. The one thing that it cannot guard against is a mapped
//! file that is overwritten in place: see [`Lexicon::open`].

mod all_words;
mod archive;
mod entry;
mod error;

mod lexicon;
mod lookup;
mod position;
mod query;
mod search;
mod selection;
mod shortcuts;
mod skeleton;
mod stamp;
mod text;
pub mod tsv;
mod types;
mod worker;

#[doc(hidden)]
pub use archive::Archive;
pub use entry::{Entries, Entry, Value};
pub use error::{Error, ErrorKind};
pub use ibl_unify::structure::{Content, Operand, Structure, Waiting};
pub use lexicon::Lexicon;
pub use position::Position;
pub use query::Query;
pub use selection::{Path, Selection};
pub use types::{Kind, Type, Types};
pub use worker::Worker;

use error::Result;
