//! What the heading of a column says about it.
//!
//! The lists only spare the reader some guessing: a header in any other language is found by how it differs from the
//! rows below it.

use crate::tags;

const MAX_HEADING: usize = 60;

/// How surely a word names its role. Of two columns that claim one role, the surer gets it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Claim {
    /// It counts only if no other column claims the role.
    Last,
    Second,
    /// The words that release 1.0 knew.
    First,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Heading {
    Form(Claim),
    Lemma(Claim),
    Tag(Claim),
    PartOfSpeech(Claim),
    Count,
    /// Such as `case`.
    Feature,
    /// Such as `genitive singular`.
    Cell,
    /// What a lexicon has no place for, such as a translation.
    Other,
    Unknown,
}

/// Each list is of words in lower case, without spaces and signs. The first to have a word decides.
const LISTS: [(Heading, &str); 13] = [
    (
        Heading::Form(Claim::First),
        "form word wordform fullform surface surfaceform inflected inflectedform token",
    ),
    (
        Heading::Lemma(Claim::First),
        "lemma lemmata base baseform headword lexeme citationform",
    ),
    (
        Heading::Tag(Claim::First),
        "tag postag feat feature msd analysis morphology",
    ),
    (Heading::PartOfSpeech(Claim::First), "pos upos partofspeech"),
    (
        Heading::Form(Claim::Second),
        "inflection inflectedword orthform ortho wortform vollform flexionsform wort forme formefléchie graphie mot \
         forma formaflexionada formaflexionata formaflessa palabra palavra parola woordvorm woord ordform fuldform \
         böjningsform beygingarmynd sanamuoto sõnavorm tvar slovnítvar oblika besednaoblika szóalak форма словоформа \
         слово τύπος λέξη biçim 词形 詞形 表層形 활용형",
    ),
    (
        Heading::Lemma(Claim::Second),
        "dictionaryform normalform grundform stichwort lexem lemme formedebase lema formabase formacanónica \
         grondvorm grunnform opslagsord oppslagsord uppslagsord uppflettiorð perusmuoto algvorm formapodstawowa lemat \
         hasło leksem základnítvar szótő лемма лема лексема начальнаяформа нормальнаяформа λήμμα 词元 原形 基本形 \
         見出し語 기본형",
    ),
    (Heading::Lemma(Claim::Last), "root stem bare entry"),
    (
        Heading::Tag(Claim::Second),
        "tag morph morphtag morphfeat morphologicalfeature grammar gram grammeme cell unimorph merkmal merkmale \
         morphologie analyse trait étiquette etiqueta etichetta rasgo morfología morfologia kenmerken značka znacznik \
         znaczniki oznaka тег граммемы признаки",
    ),
    (Heading::Tag(Claim::Last), "xpos xpostag"),
    (
        Heading::PartOfSpeech(Claim::Second),
        "category cat wordclass upostag cgram wortart catégorie categoría categoria classe woordsoort ordklass \
         ordklasse orðflokkur sanaluokka slovnídruh częśćmowy частьречи частинамови 词性 品詞 품사",
    ),
    (
        Heading::Count,
        "count cnt occurrence häufigkeit anzahl frecuencia frekvens frekvence frekvenca frekwencja частота \
         частотность 频率 頻度 빈도",
    ),
    (
        Heading::Feature,
        "case number gender person tense mood aspect voice degree comparison definiteness definite animacy polarity \
         verbform vform finiteness politeness polite clusivity evidentiality possessor transitivity valency state \
         prontype numtype reflex nounclass declension conjugation kasus fall numerus genus geschlecht tempus modus \
         aspekt cas nombre genre personne temps mode caso número numero género gênero genere persona pessoa tiempo \
         tempo modo naamval getal geslacht przypadek liczba rodzaj osoba czas tryb pád číslo rod падеж число род лицо \
         время наклонение вид залог",
    ),
    (
        Heading::Other,
        "id index translation english gloss meaning definition example note comment remark source url audio ipa \
         pronunciation phon phonetic transcription transliteration romanization segmentation syllable accented \
         partner synonym language lang rank übersetzung bedeutung beispiel traduction traducción перевод",
    ),
];

impl Heading {
    pub fn of(text: &str) -> Self {
        if text.len() > MAX_HEADING {
            return Heading::Unknown;
        }
        let text = ibl_syntax::nfc(text).to_lowercase();
        let letters: String = text.chars().filter(|c| c.is_alphanumeric()).collect();
        if let Some(heading) = listed(&letters) {
            return heading;
        }
        // Columns are numbered as `3_lemme`, and variants as `genus 2`.
        match listed(letters.trim_matches(|c: char| c.is_ascii_digit())) {
            Some(Heading::Form(_)) => return Heading::Form(Claim::Second),
            Some(Heading::Lemma(_)) => return Heading::Lemma(Claim::Second),
            Some(Heading::Tag(_)) => return Heading::Tag(Claim::Second),
            Some(Heading::PartOfSpeech(_)) => return Heading::PartOfSpeech(Claim::Second),
            Some(heading) => return heading,
            None => {}
        }
        let mut words = text.split(|c: char| !c.is_alphanumeric());
        if words.any(|word| listed(word) == Some(Heading::Other)) {
            Heading::Other
        } else if letters.contains("freq") || letters.contains("fréq") {
            Heading::Count
        } else if tags::names_a_cell(&text) {
            Heading::Cell
        } else {
            Heading::Unknown
        }
    }
}

fn listed(word: &str) -> Option<Heading> {
    let singular = word.strip_suffix('s').unwrap_or(word);
    let has_it = |list: &str| list.split(' ').any(|own| own == word || own == singular);
    let found = LISTS.into_iter().find(|(_, list)| has_it(list));
    found.map(|(heading, _)| heading)
}

/// What the feature of a column with this heading is called: `verb_form` for `Verb form`, and `genus` for `Genus 2`.
pub(crate) fn feature_name(heading: &str) -> Option<String> {
    let heading = ibl_syntax::nfc(&heading.to_lowercase()).into_owned();
    let words = heading.split(|c: char| !c.is_alphanumeric());
    let words: Vec<&str> = words.filter(|w| w.contains(char::is_alphabetic)).collect();
    (!words.is_empty() && heading.len() <= MAX_HEADING).then(|| words.join("_"))
}
