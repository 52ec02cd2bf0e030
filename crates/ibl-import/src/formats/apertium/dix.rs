//! `.dix` files: paradigms, and sections of entries that are made of pairs and paradigms.

use super::expand::{self, Choice, Pair};
use super::xml::{self, Element, Node, Xml};
use crate::error::{Error, counted, excerpt};
use crate::formats::analysis::{Notation, push_escaped};
use crate::formats::expansion::Size;
use crate::formats::file::File;
use crate::formats::format::{Format, Probe, Recognition};
use crate::formats::reader::{Place, Reader};
use crate::rows::{NewRow, SourceClass};
use crate::tags::Kind;
use indexmap::IndexMap;

/// Paradigms are kept spelt out, which takes so many times the memory of a row.
const PARADIGM_WEIGHT: u64 = 8;

pub(in crate::formats) struct Dix;

impl Format for Dix {
    fn recognise(&self, probe: &Probe<'_>) -> Recognition {
        let text = probe.text().trim_start();
        let has_parts = ["<alphabet", "<sdefs", "<pardefs", "<section"];
        let is_like_it =
            text.contains("<dictionary") && has_parts.iter().any(|tag| text.contains(tag));
        let has_extension = matches!(probe.extension(), "dix" | "metadix");
        Recognition::certain_if(text.starts_with('<') && (has_extension || is_like_it))
    }

    fn read(&self, file: File<'_>, reader: &mut Reader<'_>) -> Result<(), Error> {
        let name = file.name().to_owned();
        let declared = xml::declared_encoding(Probe::new(&file, reader.options).text());
        let declared = declared.filter(|label| !label.to_lowercase().starts_with("utf"));
        let encoding = declared.as_deref().or(reader.encoding());
        let text = file.input.into_text(encoding)?;

        let mut parser = Parser {
            xml: Xml::new(&text),
            reader,
            paradigms: IndexMap::new(),
            entries: Vec::new(),
            size: Size::default(),
            limit: Size::limit(text.len()),
        };
        let parsed = parser.dictionary();
        parsed.map_err(|cause| Error::new(format!("{name}:{}", parser.xml.line()), cause))?;
        let Parser {
            paradigms, entries, ..
        } = parser;

        let mut total = Size::default();
        for entry in &entries {
            total = total.plus(expand::size(&entry.choices(&paradigms)));
        }
        let verdict = total.verify(Size::limit(text.len()));
        verdict.map_err(|limit| reader.error(too_large(&limit)))?;
        add_rows(&entries, &paradigms, reader)?;

        reader.imply_tags(Kind::Apertium);
        reader.describe(format!(
            "Apertium dictionary of {} and {}",
            counted(entries.len(), "entry"),
            counted(paradigms.len(), "paradigm")
        ));
        Ok(())
    }
}

fn too_large(limit: &str) -> String {
    format!("its paradigms expand past {limit}")
}

type Paradigms = IndexMap<String, Choice>;

struct Entry {
    line: u64,
    items: Vec<Item>,
}

enum Item {
    Own(Choice),
    /// An index into the paradigms.
    Paradigm(usize),
}

impl Entry {
    fn choices<'a>(&'a self, paradigms: &'a Paradigms) -> Vec<&'a Choice> {
        let choice = |item: &'a Item| match item {
            Item::Own(choice) => choice,
            Item::Paradigm(index) => &paradigms[*index],
        };
        self.items.iter().map(choice).collect()
    }

    /// The name of its paradigm, if it has exactly one.
    fn class<'a>(&self, paradigms: &'a Paradigms) -> Option<&'a str> {
        let mut used = self.items.iter().filter_map(|item| match item {
            Item::Own(_) => None,
            Item::Paradigm(index) => paradigms.get_index(*index),
        });
        match (used.next(), used.next()) {
            (Some((name, _)), None) => Some(name),
            _ => None,
        }
    }
}

fn add_rows(
    entries: &[Entry],
    paradigms: &Paradigms,
    reader: &mut Reader<'_>,
) -> Result<(), Error> {
    let mut translations = 0;
    let mut tagged = 0;
    for entry in entries {
        let class = entry.class(paradigms).map(SourceClass::Paradigm);
        for Pair { left, right } in expand::pairs(&entry.choices(paradigms)) {
            let form = Notation::Angles.form(&left);
            let analysis = Notation::Angles.analysis(&right);
            if Notation::Angles.first_tag(&left).is_some() {
                translations += 1;
            } else if form.trim().is_empty() || analysis.lemma.trim().is_empty() {
                reader.leave_out(1, "blank pair");
            } else {
                tagged += usize::from(!analysis.tag.is_empty());
                let row = NewRow {
                    class,
                    ..NewRow::new(&form, &analysis.lemma, &analysis.tag)
                };
                reader.add(Place::line(entry.line), row, &form)?;
            }
        }
    }
    if translations > tagged {
        return Err(reader.error(
            "this is a bilingual dictionary, with tags on its left side; \
             a monolingual one has a name such as apertium-eng.eng.dix",
        ));
    }
    if tagged == 0 && reader.found.good > 0 {
        reader.warn("no entry has a tag, so this may be a dictionary for post-generation, which has no lemmas");
    }
    reader.leave_out(translations, "tagged form");
    Ok(())
}

struct Parser<'p, 'r> {
    xml: Xml<'p>,
    reader: &'p mut Reader<'r>,
    paradigms: Paradigms,
    /// Those of the sections.
    entries: Vec<Entry>,
    /// What the paradigms spell.
    size: Size,
    limit: Size,
}

impl<'p> Parser<'p, '_> {
    fn dictionary(&mut self) -> Result<(), String> {
        let root = self.xml.child()?;
        if root.is_none_or(|root| root.name() != "dictionary") {
            return Err("the root element is not <dictionary>".into());
        }
        while let Some(element) = self.xml.child()? {
            match element.name() {
                "alphabet" | "sdefs" => self.xml.skip()?,
                "pardefs" => {
                    while let Some(paradigm) = self.child_named("pardef")? {
                        self.paradigm(paradigm.attribute("n")?)?;
                    }
                }
                "section" => {
                    while let Some(element) = self.child_named("e")? {
                        let entry = self.entry(&element)?;
                        self.entries.extend(entry);
                    }
                }
                _ => return Err(unexpected(&element)),
            }
        }
        Ok(())
    }

    fn child_named(&mut self, name: &str) -> Result<Option<Element<'p>>, String> {
        match self.xml.child()? {
            Some(element) if element.name() != name => Err(unexpected(&element)),
            child => Ok(child),
        }
    }

    /// A paradigm can use only those above it. One that is defined again gets more entries.
    fn paradigm(&mut self, name: String) -> Result<(), String> {
        let mut pairs = Vec::new();
        while let Some(element) = self.child_named("e")? {
            let Some(entry) = self.entry(&element)? else {
                continue;
            };
            let choices = entry.choices(&self.paradigms);
            let size = expand::size(&choices).times(PARADIGM_WEIGHT);
            self.size = self.size.plus(size);
            self.size
                .verify(self.limit)
                .map_err(|limit| too_large(&limit))?;
            pairs.extend(expand::pairs(&choices));
        }
        let paradigm = self.paradigms.entry(name).or_default();
        for pair in pairs {
            paradigm.push(pair);
        }
        Ok(())
    }

    /// `None` if the entry is left out.
    fn entry(&mut self, element: &Element<'_>) -> Result<Option<Entry>, String> {
        let line = self.xml.line();
        if let Some(noun) = reason_to_skip(element)? {
            self.reader.leave_out(1, noun);
            self.xml.skip()?;
            return Ok(None);
        }
        let mut items = Vec::new();
        let mut is_pattern = false;
        while let Some(element) = self.xml.child()? {
            match element.name() {
                "i" | "ig" => {
                    let left = self.string(&mut is_pattern)?;
                    let mark = if element.name() == "ig" { "#" } else { "" };
                    let right = format!("{mark}{left}");
                    items.push(Item::Own(Choice::only(Pair { left, right })));
                }
                "p" => items.push(Item::Own(Choice::only(self.pair(&mut is_pattern)?))),
                "par" => {
                    let name = element.attribute("n")?;
                    let index = self.paradigms.get_index_of(&name).ok_or_else(|| {
                        format!("no paradigm `{}` is defined above", excerpt(&name))
                    })?;
                    items.push(Item::Paradigm(index));
                    self.xml.skip()?;
                }
                "re" => {
                    is_pattern = true;
                    self.xml.skip()?;
                }
                _ => return Err(unexpected(&element)),
            }
        }
        if is_pattern {
            self.reader.leave_out(1, "regular expression");
            return Ok(None);
        }
        Ok(Some(Entry { line, items }))
    }

    fn pair(&mut self, is_pattern: &mut bool) -> Result<Pair, String> {
        const SHAPE: &str = "a <p> must have one <l> and then one <r>";
        self.child_named("l")?.ok_or(SHAPE)?;
        let left = self.string(is_pattern)?;
        self.child_named("r")?.ok_or(SHAPE)?;
        let right = self.string(is_pattern)?;
        match self.xml.child()? {
            None => Ok(Pair { left, right }),
            Some(_) => Err(SHAPE.into()),
        }
    }

    /// The rest of the open element. Sets `is_pattern` if that has a wildcard.
    fn string(&mut self, is_pattern: &mut bool) -> Result<String, String> {
        let mut string = String::new();
        let mut open = 1_usize;
        while open > 0 {
            match self.xml.next()? {
                Node::Text(text) => push_escaped(&text, &mut string),
                Node::End => open -= 1,
                Node::Start(element) => {
                    open += 1;
                    match element.name() {
                        "b" => string.push(' '),
                        "j" => string.push('+'),
                        "g" => string.push('#'),
                        "s" => string += &format!("<{}>", element.attribute("n")?),
                        // The marks for the post-generator and between morphs are no letters.
                        "a" | "m" => {}
                        "t" | "w" | "d" => *is_pattern = true,
                        _ => return Err(unexpected(&element)),
                    }
                }
            }
        }
        Ok(string)
    }
}

/// What to call an entry that `lt-comp lr` leaves out. Variants (`v`, `vl`) are all analysed.
fn reason_to_skip(entry: &Element<'_>) -> Result<Option<&'static str>, String> {
    Ok(if entry.attribute("i")? == "yes" {
        Some("ignored entry")
    } else if !entry.attribute("alt")?.is_empty() {
        Some("alternative entry")
    } else if entry.attribute("r")? == "RL" || !entry.attribute("vr")?.is_empty() {
        Some("generation-only entry")
    } else {
        None
    })
}

fn unexpected(element: &Element<'_>) -> String {
    let name = excerpt(element.name());
    match element.name() {
        "prm" | "sa" | "symbol-prm" => format!(
            "<{name}> belongs to a metadix file; give the .dix file that the package's build makes of it"
        ),
        _ => format!("<{name}> cannot stand here"),
    }
}
