//! The `.aff` file: the affix rules, and all that says how to read the `.dic` file.

use super::conversions::Conversions;
use super::fields::Fields;
use super::flags::{Flag, Flags, Notation};
use super::rule::{Condition, Rule, Side};
use super::text;
use crate::error::{Error, excerpt};
use encoding_rs::Encoding;
use rustc_hash::FxHashMap;
use std::collections::BTreeSet;
use std::rc::Rc;

const APOSTROPHES: [char; 2] = ['\'', '’'];

/// The keywords that allow compounds. The others that start with `COMPOUND` only restrict them.
const COMPOUNDING: [&[u8]; 6] = [
    b"COMPOUNDFLAG",
    b"COMPOUNDBEGIN",
    b"COMPOUNDFIRST",
    b"COMPOUNDMIDDLE",
    b"COMPOUNDEND",
    b"COMPOUNDLAST",
];

pub(super) struct Aff {
    pub encoding: &'static Encoding,
    notation: Notation,
    classes: FxHashMap<(Side, Flag), Class>,
    /// The side that may have two affixes. It is the suffix, unless `COMPLEXPREFIXES` is set.
    pub twofold: Side,
    pub may_strip_all: bool,
    pub needs_affix: Option<Flag>,
    pub circumfix: Option<Flag>,
    pub forbidden: Option<Flag>,
    pub only_in_compound: Option<Flag>,
    pub conversions: Conversions,
    /// The lines of `AF` and `AM`, if the file has such a table.
    flag_aliases: Option<Vec<Flags>>,
    field_aliases: Option<Vec<Rc<Fields>>>,
    pub compounding_rules: usize,
    /// The line of the first header that announces more or fewer rules than follow.
    pub miscounted: Option<u64>,
}

/// The rules of one flag.
pub(super) struct Class {
    pub flag: Flag,
    pub name: String,
    pub rules: Vec<Rule>,
}

/// The line that starts a class: `SFX D Y 4`.
struct Header {
    line: u64,
    side: Side,
    flag: Flag,
    crosses: bool,
    announced: usize,
    found: usize,
}

impl Aff {
    /// Messages call the file `name`.
    pub fn parse(name: &str, bytes: &[u8], encoding: &'static Encoding) -> Result<Self, Error> {
        let mut aff = Self {
            encoding,
            notation: Notation::of(bytes).map_err(|cause| Error::new(name, cause))?,
            classes: FxHashMap::default(),
            twofold: Side::Suffix,
            may_strip_all: false,
            needs_affix: None,
            circumfix: None,
            forbidden: None,
            only_in_compound: None,
            conversions: Conversions::default(),
            flag_aliases: None,
            field_aliases: None,
            compounding_rules: 0,
            miscounted: None,
        };
        let error = |number: u64, line: &[u8], cause: String| {
            let (line, _) = encoding.decode_without_bom_handling(line);
            let cause = format!("{cause}: {}", excerpt(&line));
            Error::new(format!("{name}:{number}"), cause)
        };

        // Aliases and ignored characters hold for the rules above them too.
        for (number, line) in text::lines(bytes) {
            let words: Vec<&[u8]> = text::words(line).collect();
            aff.read_setting(&words)
                .map_err(|cause| error(number, line, cause))?;
        }
        let mut header = None;
        for (number, line) in text::lines(bytes) {
            let words: Vec<&[u8]> = text::words(line).collect();
            let side = match words.first().copied() {
                Some(b"PFX") => Side::Prefix,
                Some(b"SFX") => Side::Suffix,
                _ => continue,
            };
            aff.read_affix(number, side, &words[1..], &mut header)
                .map_err(|cause| error(number, line, cause))?;
        }
        aff.end_class(header);
        Ok(aff)
    }

    /// The classes that `flags` name on one side.
    pub fn classes<'a>(&'a self, side: Side, flags: &Flags) -> impl Iterator<Item = &'a Class> {
        let classes = flags
            .iter()
            .map(move |flag| self.classes.get(&(side, flag)));
        classes.flatten()
    }

    /// Removes the prefixes that have an apostrophe, and gives the words that they elide, the shortest first: `l'`.
    pub fn take_elisions(&mut self) -> Vec<String> {
        let mut elided = BTreeSet::new();
        for class in self.classes.values_mut() {
            class.rules.retain(|rule| {
                let first = rule.add.split_inclusive(APOSTROPHES).next();
                let word =
                    first.filter(|word| rule.side == Side::Prefix && word.ends_with(APOSTROPHES));
                elided.extend(word.map(str::to_owned));
                word.is_none()
            });
        }
        let mut elided = Vec::from_iter(elided);
        elided.sort_by_key(|word| (word.contains(char::is_uppercase), word.len()));
        elided
    }

    /// What stands after the slash of a stem or an affix.
    pub fn flags(&self, written: &[u8]) -> Result<Flags, String> {
        match &self.flag_aliases {
            Some(aliases) if !written.is_empty() => alias(aliases, written, "AF"),
            _ => Ok(self.notation.all(written)),
        }
    }

    pub fn fields(&self, written: &[u8]) -> Result<Rc<Fields>, String> {
        let written = written.trim_ascii();
        match &self.field_aliases {
            Some(aliases) if text::leading_number(written).is_some() => {
                alias(aliases, written, "AM")
            }
            _ => self.spelt_fields(written),
        }
    }

    fn spelt_fields(&self, written: &[u8]) -> Result<Rc<Fields>, String> {
        // A remark need not be in the file's encoding.
        let words = text::words(written).take_while(|word| !word.starts_with(b"#"));
        let written = words.collect::<Vec<_>>().join(&b' ');
        let mut fields = Fields::parse(&text::decode(&written, self.encoding)?);
        if let Some(stem) = &mut fields.stem {
            *stem = self.conversions.without_ignored(stem);
        }
        Ok(Rc::new(fields))
    }

    /// Passes over what only serves suggestions, and like Hunspell over what it does not know.
    fn read_setting(&mut self, words: &[&[u8]]) -> Result<(), String> {
        let encoding = self.encoding;
        let decode = |word| text::decode(word, encoding);
        let is_count = |word: &[u8]| word.iter().all(u8::is_ascii_digit);
        match *words {
            [b"COMPLEXPREFIXES", ..] => self.twofold = Side::Prefix,
            [b"FULLSTRIP", ..] => self.may_strip_all = true,
            [b"NEEDAFFIX" | b"PSEUDOROOT", flag, ..] => {
                self.needs_affix = self.notation.first(flag);
            }
            [b"CIRCUMFIX", flag, ..] => self.circumfix = self.notation.first(flag),
            [b"FORBIDDENWORD", flag, ..] => self.forbidden = self.notation.first(flag),
            [b"ONLYINCOMPOUND", flag, ..] => self.only_in_compound = self.notation.first(flag),
            [b"IGNORE", characters, ..] => self.conversions.ignore(&decode(characters)?),
            [b"ICONV" | b"OCONV", count, remark, ..] if is_count(count) && remark[0] == b'#' => {}
            [b"ICONV", from, to, ..] => self.conversions.add_input(&decode(from)?, &decode(to)?),
            [b"OCONV", from, to, ..] => self.conversions.add_output(&decode(from)?, &decode(to)?),
            // The first line of a table has its length.
            [b"AF", ..] if self.flag_aliases.is_none() => self.flag_aliases = Some(Vec::new()),
            [b"AM", ..] if self.field_aliases.is_none() => self.field_aliases = Some(Vec::new()),
            [b"AF", ref rest @ ..] => {
                let flags = self.notation.all(rest.first().copied().unwrap_or_default());
                self.flag_aliases.get_or_insert_default().push(flags);
            }
            [b"AM", ref rest @ ..] => {
                let fields = self.spelt_fields(&rest.join(&b' '))?;
                self.field_aliases.get_or_insert_default().push(fields);
            }
            [b"COMPOUNDRULE", rule, ..] if !is_count(rule) => self.compounding_rules += 1,
            [keyword, _, ..] if COMPOUNDING.contains(&keyword) => self.compounding_rules += 1,
            _ => {}
        }
        Ok(())
    }

    /// `words` are those after `PFX` or `SFX`, and `header` is that of the class above the line.
    fn read_affix(
        &mut self,
        line: u64,
        side: Side,
        words: &[&[u8]],
        header: &mut Option<Header>,
    ) -> Result<(), String> {
        let [flag, second, third, ref rest @ ..] = *words else {
            return Err("an affix needs a flag, what it strips and what it adds".into());
        };
        let flag = self.notation.first(flag).ok_or("the flag is no number")?;
        let count = text::leading_number(third);
        let is_own = |header: &&mut Header| header.side == side && header.flag == flag;
        // A rule may strip `Y` and add `2`, so the count decides what a line is.
        match (header.as_mut().filter(is_own), count) {
            (Some(own), _) if own.found < own.announced || count.is_none() => {
                own.found += 1;
                let rule = self.rule(own, second, third, rest)?;
                let class = self.classes.entry((side, flag)).or_insert_with(|| Class {
                    flag,
                    name: self.notation.name(flag),
                    rules: Vec::new(),
                });
                class.rules.push(rule);
            }
            (_, Some(announced)) => {
                let previous = header.replace(Header {
                    line,
                    side,
                    flag,
                    crosses: second.starts_with(b"Y"),
                    announced,
                    found: 0,
                });
                self.end_class(previous);
            }
            (_, None) => {
                return Err("no header with this flag, such as `SFX A Y 2`, is above it".into());
            }
        }
        Ok(())
    }

    fn end_class(&mut self, header: Option<Header>) {
        if let Some(header) = header.filter(|header| header.found != header.announced) {
            self.miscounted.get_or_insert(header.line);
        }
    }

    /// `rest` is the condition and the fields, which may both be missing.
    fn rule(
        &self,
        header: &Header,
        strip: &[u8],
        affix: &[u8],
        rest: &[&[u8]],
    ) -> Result<Rule, String> {
        let letters = |written| match text::decode(written, self.encoding)? {
            zero if zero == "0" => Ok::<_, String>(String::new()),
            letters => Ok(letters.into_owned()),
        };
        let mut halves = affix.splitn(2, |&byte| byte == b'/');
        let add = letters(halves.next().unwrap_or_default())?;
        let condition = match rest.first() {
            None | Some([b'.']) => Condition::default(),
            Some(written) => Condition::parse(&text::decode(written, self.encoding)?),
        };
        Ok(Rule {
            side: header.side,
            crosses: header.crosses,
            strip: letters(strip)?,
            add: self.conversions.without_ignored(&add),
            condition,
            continuation: self.flags(halves.next().unwrap_or_default())?,
            fields: self.fields(&rest.get(1..).unwrap_or_default().join(&b' '))?,
        })
    }
}

/// Aliases count from 1, and 0 stands for none.
fn alias<T: Clone + Default>(aliases: &[T], written: &[u8], keyword: &str) -> Result<T, String> {
    let found = match text::leading_number(written) {
        Some(0) => Some(T::default()),
        Some(number) => aliases.get(number - 1).cloned(),
        None => None,
    };
    found.ok_or_else(|| {
        let written = excerpt(&String::from_utf8_lossy(written));
        format!("`{written}` is not the number of an {keyword} line")
    })
}
