//! Says what each token of real text most likely is: a lemma, a tag, and a whole typed entry.
//!
//! An [`Analyzer`] is immutable and shared between threads, and each thread asks through its own [`Worker`]. A token
//! is looked up as it is written and in other spellings. If that finds nothing, it is cut as a compound and guessed as
//! a new word of the lexicon's classes. The [`Reading`]s are ranked by what `ibl-build` has learnt.
//!
//! ```
//! use ibl_analyze::{Analyzer, Origin, Place};
//!
//! # let source = r#"
//! #     type num = {sg, pl}. type entry = [form: string, lemma: string, num: num]. root entry.
//! #     class noun variant num = sg, form = lemma variant num = pl, concat(lemma, "s", form).
//! #     word cat inherit noun main lemma = "cat"."#;
//! # let sources = ibl_compile::Sources::from_text("nouns.ibl", source);
//! # let lexicon = ibl::Lexicon::from_bytes(ibl_compile::compile(&sources, &Default::default())?.bytes())?;
//! # /*
//! let lexicon = ibl::Lexicon::open("nouns.iblx")?;
//! # */
//! let mut worker = Analyzer::new(lexicon)?.worker();
//! assert_eq!(worker.lemma("Cats", Place::First)?, "cat");
//!
//! let best = worker.analyze("wombats", Place::Inside, 1)?[0].clone();
//! assert_eq!((best.lemma(), best.tag(), best.origin()), ("wombat", Some("pl"), Origin::Guess));
//! let forms = worker.forms(&best)?;
//! assert_eq!(forms[0].to_string(), "wombat\twombat\tsg\tguess");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod analyzer;
mod answer;
mod candidates;
mod case;
mod compound;
mod corpus;
mod entries;
mod features;
mod finder;
mod gather;
mod guess;
#[doc(hidden)]
pub mod input;
#[doc(hidden)]
pub mod learning;
mod learnt;
mod letters;
mod member;
mod occurrence;
mod output;
mod place;
mod rank;
mod reading;
mod relatives;
mod scene;
mod score;
mod setup;
mod stack;
#[doc(hidden)]
pub mod stream;
mod tag_sets;
#[doc(hidden)]
pub mod tags;
pub mod tokenize;
mod variants;
mod verbatim;
mod worker;

pub use analyzer::Analyzer;
#[doc(hidden)]
pub use entries::NewWord;
pub use place::{Place, Previous};
pub use reading::{Origin, Reading};
pub use stack::{Hidden, Stack};
pub use worker::Worker;
