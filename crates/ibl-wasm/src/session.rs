//! One open lexicon, and the requests that it answers.

use crate::answers::{self, Failure, Form, PlaceName, Summary, Token, array, json};
use ibl::Lexicon;
use ibl_analyze::tokenize::Tokenizer;
use ibl_analyze::{Analyzer, Place, Reading};
use serde::Deserialize;

/// A method of the class `Lexicon`, with its arguments.
#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Request {
    Lemmatize {
        words: Vec<String>,
    },
    Analyze {
        text: String,
        top: usize,
    },
    Structure(Chosen),
    Forms(Chosen),
    Lookup {
        word: String,
        key: Option<String>,
        filter: Option<String>,
    },
}

/// One reading of a token. It is found again when it is needed, so that the answers of `analyze` are plain data.
#[derive(Deserialize)]
struct Chosen {
    token: String,
    place: PlaceName,
    after: Option<u32>,
    rank: usize,
}

pub(crate) struct Session {
    reader: ibl::Worker,
    analyst: ibl_analyze::Worker,
}

impl Session {
    pub fn open(archive: &[u8]) -> Result<Self, Failure> {
        let lexicon = Lexicon::from_bytes(archive)?;
        Ok(Session {
            reader: lexicon.worker(),
            analyst: Analyzer::new(lexicon)?.worker(),
        })
    }

    pub fn summary(&self) -> Result<String, Failure> {
        let lexicon = self.reader.lexicon();
        Ok(json(&Summary {
            words: lexicon.words(),
            keys: lexicon.keys()?,
        }))
    }

    /// The request and the answer are JSON.
    pub fn ask(&mut self, request: &[u8]) -> Result<String, Failure> {
        match serde_json::from_slice(request).map_err(Failure::internal)? {
            Request::Lemmatize { words } => self.lemmatize(&words),
            Request::Analyze { text, top } => self.analyze(&text, top),
            Request::Structure(chosen) => self.structure(&chosen),
            Request::Forms(chosen) => self.forms(&chosen),
            Request::Lookup { word, key, filter } => {
                self.lookup(&word, key.as_deref(), filter.as_deref())
            }
        }
    }

    fn lemmatize(&mut self, words: &[String]) -> Result<String, Failure> {
        let mut lemmas = Vec::new();
        for word in words {
            lemmas.push(self.analyst.lemma(word.trim(), Place::Alone)?.to_owned());
        }
        Ok(json(&lemmas))
    }

    fn analyze(&mut self, text: &str, top: usize) -> Result<String, Failure> {
        let mut tokenizer = Tokenizer::new(text);
        let mut tokens = Vec::new();
        // The end of the last token, in bytes and in code units.
        let mut bytes = 0;
        let mut end = 0;
        while let Some(token) = tokenizer.next_token(&mut self.analyst)? {
            let start = end + text[bytes..token.range().start].encode_utf16().count();
            end = start + token.text().encode_utf16().count();
            bytes = token.range().end;
            let (place, after) = PlaceName::of(token.place());
            let readings = self.analyst.analyze(token.text(), token.place(), top)?;
            tokens.push(json(&Token {
                token: token.text(),
                start,
                end,
                place,
                after,
                readings: readings.iter().map(Into::into).collect(),
            }));
        }
        Ok(array(&tokens))
    }

    fn reading(&mut self, chosen: &Chosen) -> Result<Reading, Failure> {
        let Chosen {
            token,
            place,
            after,
            rank,
        } = chosen;
        let readings = self
            .analyst
            .analyze(token, place.place(*after), usize::MAX)?;
        readings.get(*rank).cloned().ok_or_else(|| {
            let count = readings.len();
            Failure::query(format!(
                "there is no reading {rank}: `{token}` has {count}, counted from 0"
            ))
        })
    }

    fn structure(&mut self, chosen: &Chosen) -> Result<String, Failure> {
        let reading = self.reading(chosen)?;
        Ok(match self.analyst.entry(&reading)? {
            Some(entry) => entry.structure()?.to_json(),
            None => "null".into(),
        })
    }

    fn forms(&mut self, chosen: &Chosen) -> Result<String, Failure> {
        let reading = self.reading(chosen)?;
        let forms = self.analyst.forms(&reading)?;
        Ok(json(&forms.iter().map(Form::from).collect::<Vec<_>>()))
    }

    fn lookup(
        &mut self,
        word: &str,
        key: Option<&str>,
        filter: Option<&str>,
    ) -> Result<String, Failure> {
        let mut query = self.reader.lexicon().query();
        if let Some(key) = key {
            query = query.key(key)?;
        }
        if let Some(filter) = filter {
            query = query.filter(filter)?;
        }
        let mut entries = Vec::new();
        for entry in self.reader.find(&query, word)? {
            entries.push(answers::entry(&entry)?);
        }
        Ok(array(&entries))
    }
}
