//! The morphological fields of a stem or an affix, such as `po:verb st:go is:past`.

/// The fields that describe grammar: the part of speech, and the derivational, inflectional and terminal affixes.
const GRAMMATICAL: [&str; 7] = ["po", "ds", "is", "ts", "dp", "ip", "tp"];

#[derive(Clone, Default)]
pub(super) struct Fields {
    /// The grammatical fields, and what a dictionary writes in a notation of its own, with one space between them.
    pub tag: String,
    /// `st:`, the lemma of an irregular form.
    pub stem: Option<String>,
    /// `sp:`, what a prefix adds to the lemma.
    pub lemma_prefix: String,
    /// Whether a suffix makes a new lemma: it has `ds:`, and no `is:`.
    pub derives: bool,
    /// How many fields serve other purposes, such as pronunciation and hyphenation.
    pub others: usize,
}

impl Fields {
    pub fn parse(text: &str) -> Self {
        let mut fields = Self::default();
        let mut kept = Vec::new();
        for word in text.split_ascii_whitespace() {
            match word.split_once(':').filter(|(name, _)| name.len() == 2) {
                _ if word.starts_with('#') => break,
                Some(("st", "")) => {}
                Some(("st", stem)) => {
                    fields.stem.get_or_insert_with(|| stem.to_owned());
                }
                Some(("sp", prefix)) => fields.lemma_prefix = prefix.to_owned(),
                Some((name, _)) if GRAMMATICAL.contains(&name) => kept.push(word),
                Some(_) => fields.others += 1,
                None if word.bytes().all(|byte| byte.is_ascii_digit()) => fields.others += 1,
                None => kept.push(word),
            }
        }
        let has = |name: &str| kept.iter().any(|field| field.starts_with(name));
        fields.derives = has("ds:") && !has("is:");
        fields.tag = kept.join(" ");
        fields
    }
}
