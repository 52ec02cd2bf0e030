//! Prints the lines of standard input that match a query, the best first: search LEXICON.iblx QUERY

use std::error::Error;
use std::io::{self, Write};
use std::process::ExitCode;
use tantivy::collector::TopDocs;
use tantivy::schema::{Schema, Value};
use tantivy::{Index, TantivyDocument, doc};

fn search(lexicon: &str, query: &str) -> Result<(), Box<dyn Error>> {
    let analyzer = ibl_analyze::Analyzer::new(ibl::Lexicon::open(lexicon)?)?;

    let mut schema = Schema::builder();
    let text = schema.add_text_field("text", ibl_tantivy::field_options().set_stored());
    let index = Index::create_in_ram(schema.build());
    ibl_tantivy::register(&index, &analyzer);
    let query = ibl_tantivy::query_parser(&index, vec![text], &analyzer).parse_query(query)?;

    let mut writer = index.writer_with_num_threads(1, 50_000_000)?;
    for (line, number) in io::stdin().lines().zip(1..) {
        let line = line.map_err(|error| format!("line {number} of the input: {error}"))?;
        writer.add_document(doc!(text => line))?;
    }
    writer.commit()?;

    let searcher = index.reader()?.searcher();
    for (_score, address) in searcher.search(&query, &TopDocs::with_limit(20).order_by_score())? {
        let document: TantivyDocument = searcher.doc(address)?;
        let line = document.get_first(text).and_then(|value| value.as_str());
        writeln!(io::stdout(), "{}", line.unwrap_or_default())?;
    }
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<_> = std::env::args_os().skip(1).collect();
    let outcome = match arguments
        .iter()
        .map(|argument| argument.to_str())
        .collect::<Vec<_>>()[..]
    {
        [Some(lexicon), Some(query)] => search(lexicon, query),
        _ => Err("usage: search LEXICON.iblx QUERY < LINES".into()),
    };
    if let Err(error) = outcome {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
