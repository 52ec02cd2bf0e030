//! A reading for serde.

use super::{Origin, Reading};
use serde::de::Error;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

#[derive(Serialize, Deserialize)]
struct Fields<Text> {
    form: Text,
    lemma: Text,
    tag: Option<Text>,
    origin: Origin,
    score: f32,
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    constituents: Vec<Text>,
    #[serde(default = "Vec::new", skip_serializing_if = "Vec::is_empty")]
    values: Vec<Option<Text>>,
}

impl Serialize for Origin {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> Deserialize<'de> for Origin {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        let found = Origin::ALL
            .into_iter()
            .find(|origin| origin.as_str() == name);
        found.ok_or_else(|| D::Error::custom(format_args!("unknown origin `{name}`")))
    }
}

impl Serialize for Reading {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = Fields {
            form: self.form(),
            lemma: self.lemma(),
            tag: self.tag(),
            origin: self.origin,
            score: self.score,
            constituents: self.constituents().collect(),
            values: self.values.iter().map(Option::as_deref).collect(),
        };
        fields.serialize(serializer)
    }
}

/// The reading has all that it shows, and no entry.
impl<'de> Deserialize<'de> for Reading {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let fields = Fields::<String>::deserialize(deserializer)?;
        let mut constituents = Vec::new();
        let mut end = 0;
        for constituent in &fields.constituents {
            let Some(gap) = fields.form[end..].find(constituent.as_str()) else {
                return Err(D::Error::custom("a constituent is not in the form"));
            };
            let start = end + gap;
            end = start + constituent.len();
            constituents.push(start..end);
        }
        Ok(Reading {
            form: fields.form,
            lemma: fields.lemma,
            tag: fields.tag.unwrap_or_default(),
            origin: fields.origin,
            score: fields.score,
            constituents,
            values: fields.values,
            handle: Default::default(),
        })
    }
}
