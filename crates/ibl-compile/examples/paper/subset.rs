//! Parts of the German lexicon, of the sizes that the paper measures.

use crate::Result;
use ibl_compile::Sources;
use ibl_syntax::ast::{Class, Definition};
use std::collections::{HashMap, HashSet};
use std::path::Path;

/// The words of the paper's table 2. They are in every part.
const NAMED: [&str; 4] = ["wegen", "Kreis", "schön", "laufen"];

/// A lexicon's definitions, with its words in the order in which parts take them.
pub struct Whole {
    grammar: Vec<Definition>,
    classes: Vec<Class>,
    words: Vec<Class>,
}

fn read(path: &Path, files: &mut Vec<Vec<Definition>>) -> Result<()> {
    let text = std::fs::read_to_string(path)
        .map_err(|error| format!("cannot read {}: {error}", path.display()))?;
    let (definitions, errors) = ibl_syntax::parse_file(&text, 0);
    if let Some(error) = errors.first() {
        return Err(format!("{}: {}", path.display(), error.message).into());
    }
    for definition in &definitions {
        if let Definition::Include(name) = definition {
            read(&path.with_file_name(name.text.as_str()), files)?;
        }
    }
    files.push(definitions);
    Ok(())
}

impl Whole {
    pub fn read(path: &Path) -> Result<Self> {
        let mut files = Vec::new();
        let mut grammar = Vec::new();
        let mut classes = Vec::new();
        let mut words = Vec::new();
        read(path, &mut files)?;
        for file in files {
            let mut own = Vec::new();
            for definition in file {
                match definition {
                    Definition::Class(class) if class.lexical => own.push(class),
                    Definition::Class(class) => classes.push(class),
                    // Without a `key`, the only one is `form`.
                    Definition::Include(_) | Definition::Key(_) => {}
                    other => grammar.push(other),
                }
            }
            // Each file starts with its more frequent words, and a part has the same share of every file.
            let count = own.len();
            let rank = |at: usize, word: &Class| match NAMED.contains(&word.name.text.as_str()) {
                true => 0,
                false => 1 + at * 1_000_000 / count,
            };
            words.extend(
                own.into_iter()
                    .enumerate()
                    .map(|(at, word)| (rank(at, &word), word)),
            );
        }
        words.sort_by_key(|&(rank, _)| rank);
        Ok(Whole {
            grammar,
            classes,
            words: words.into_iter().map(|(_, word)| word).collect(),
        })
    }

    /// The first `size` words with the classes that they use. As in the paper's figures, no generator fires.
    pub fn part(&self, size: usize) -> Result<Sources> {
        let words = self
            .words
            .get(..size)
            .ok_or(format!("the lexicon has fewer than {size} words"))?;
        let classes: HashMap<_, _> = self
            .classes
            .iter()
            .map(|class| (&class.name.text, class))
            .collect();
        let mut used = HashSet::new();
        let mut todo = words.iter().collect::<Vec<_>>();
        while let Some(class) = todo.pop() {
            let supers = class.supers.iter().map(|superclass| &superclass.class.text);
            todo.extend(
                supers
                    .filter(|&name| used.insert(name))
                    .filter_map(|name| classes.get(name).copied()),
            );
        }
        let grammar = self.grammar.iter().map(|definition| match definition {
            // Its name is an atom that classes use.
            Definition::Generator(generator) => {
                format!("generator {} main not ().\n", generator.name)
            }
            other => format!("{other}\n"),
        });
        let classes = self
            .classes
            .iter()
            .filter(|class| used.contains(&class.name.text))
            .chain(words);
        let text: String = grammar
            .chain(classes.map(|class| format!("{class}\n")))
            .collect();
        Ok(Sources::from_text("part.ibl", text))
    }
}
