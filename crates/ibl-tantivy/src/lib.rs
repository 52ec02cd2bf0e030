//! An example to copy: a token filter with which tantivy finds every form of a word, and the compounds that end in it.
//!
//! The index gets more terms than a query does. *Gartenhäuser* is indexed as `gartenhaus` and `haus`, and asked for as
//! `gartenhaus` alone, so that a search for it does not find every house.

mod filter;
mod terms;

pub use filter::{LemmaStream, LemmaTokenizer, Lemmas};
pub use terms::Side;

use ibl_analyze::Analyzer;
use tantivy::Index;
use tantivy::query::QueryParser;
use tantivy::schema::{Field, IndexRecordOption, TextFieldIndexing, TextOptions};
use tantivy::tokenizer::{
    LowerCaser, RemoveLongFilter, SimpleTokenizer, TextAnalyzer, TokenizerManager,
};

/// What a schema calls the tokenizer.
const NAME: &str = "ibl";

/// Tokens of this many bytes are left out. Tantivy's usual 40 would lose long compounds.
const TOO_LONG: usize = 200;

/// The options for a field that is searched by lemmas.
pub fn field_options() -> TextOptions {
    let indexing = TextFieldIndexing::default()
        .set_tokenizer(NAME)
        .set_index_option(IndexRecordOption::WithFreqsAndPositions);
    TextOptions::default().set_indexing_options(indexing)
}

/// Makes an index ready for documents with such fields.
pub fn register(index: &Index, analyzer: &Analyzer) {
    index
        .tokenizers()
        .register(NAME, text_analyzer(analyzer, Side::Index));
}

/// The parser for queries on such fields.
pub fn query_parser(index: &Index, fields: Vec<Field>, analyzer: &Analyzer) -> QueryParser {
    let tokenizers = TokenizerManager::default();
    tokenizers.register(NAME, text_analyzer(analyzer, Side::Query));
    QueryParser::new(index.schema(), fields, tokenizers)
}

fn text_analyzer(analyzer: &Analyzer, side: Side) -> TextAnalyzer {
    TextAnalyzer::builder(SimpleTokenizer::default())
        .filter(RemoveLongFilter::limit(TOO_LONG))
        // Capitals help to choose a lemma, so they go only afterwards.
        .filter(Lemmas::new(analyzer.clone(), side))
        .filter(LowerCaser)
        .build()
}
