//! How other tools write a word with its readings, and what has to be escaped for them.

/// An answer is its opening, its readings and its closing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Notation {
    Flookup,
    Cg,
    /// With `inline`, the white space of running text stands between answers, and not a line feed.
    Apertium {
        inline: bool,
    },
    /// The value of an attribute in the MISC column of CoNLL-U.
    Misc,
}

/// What is reserved throughout an Apertium stream, and what is so in forms and lemmas as well.
const APERTIUM_TAG: &str = "\\^$/<>[]{}@";
const APERTIUM_TEXT: &str = "\\^$/<>[]{}@*#+~";

impl Notation {
    /// Whether it takes the labels of a table's tag one by one.
    pub fn splits_tags(self) -> bool {
        matches!(self, Notation::Cg | Notation::Apertium { .. })
    }

    /// Whether what stands between the tokens of a text is written too.
    pub fn keeps_blanks(self) -> bool {
        self == Notation::Apertium { inline: true }
    }

    pub fn open(self, query: &str, out: &mut Vec<u8>) {
        match self {
            Notation::Flookup | Notation::Misc => {}
            Notation::Cg => {
                out.extend_from_slice(b"\"<");
                cg_text(query, out);
                out.extend_from_slice(b">\"\n");
            }
            Notation::Apertium { .. } => {
                out.push(b'^');
                apertium(query, APERTIUM_TEXT, out);
            }
        }
    }

    pub fn reading<'t>(
        self,
        query: &str,
        lemma: &str,
        tags: impl Iterator<Item = &'t str>,
        out: &mut Vec<u8>,
    ) {
        match self {
            Notation::Flookup => {
                backslashed(query, |_| false, out);
                out.push(b'\t');
                backslashed(lemma, |c| c == '+', out);
                for tag in tags {
                    out.push(b'+');
                    // An analysis that ends in `+?` would read as an unknown word.
                    backslashed(tag, |c| c == '?', out);
                }
                out.push(b'\n');
            }
            Notation::Cg => {
                // A base form in angle brackets would read as a word form.
                let is_bracketed = lemma.starts_with('<') && lemma.ends_with('>');
                out.extend_from_slice(if is_bracketed { b"\t\"\\" } else { b"\t\"" });
                cg_text(lemma, out);
                out.push(b'"');
                for tag in tags {
                    // These start a dependency, a mapping tag and the marks of a window's ends.
                    out.extend_from_slice(if tag.starts_with(['#', '@', '<', '>']) {
                        b" \\"
                    } else {
                        b" "
                    });
                    backslashed(tag, |c| c == '"' || c.is_whitespace(), out);
                }
                out.push(b'\n');
            }
            Notation::Apertium { .. } => {
                out.push(b'/');
                apertium(lemma, APERTIUM_TEXT, out);
                for tag in tags {
                    out.push(b'<');
                    apertium(tag, APERTIUM_TAG, out);
                    out.push(b'>');
                }
            }
            Notation::Misc => {
                percent_encoded(lemma, out);
                for tag in tags {
                    out.push(b'+');
                    percent_encoded(tag, out);
                }
                out.push(b',');
            }
        }
    }

    pub fn close(self, out: &mut Vec<u8>) {
        match self {
            Notation::Flookup => out.push(b'\n'),
            Notation::Cg => {}
            Notation::Apertium { inline } => {
                out.extend_from_slice(if inline { b"$" } else { b"$\n" })
            }
            // The comma after the last reading.
            Notation::Misc => _ = out.pop(),
        }
    }

    /// The whole answer for a word without results.
    pub fn unknown(self, query: &str, out: &mut Vec<u8>) {
        match self {
            Notation::Misc => {}
            Notation::Flookup => {
                backslashed(query, |_| false, out);
                out.extend_from_slice(b"\t+?\n\n");
            }
            // Neither stream has an empty word, and both let an empty line pass.
            Notation::Cg | Notation::Apertium { .. } if query.is_empty() => out.push(b'\n'),
            Notation::Cg => {
                self.open(query, out);
                self.reading(query, query, std::iter::once("?"), out);
            }
            Notation::Apertium { .. } => {
                self.open(query, out);
                out.extend_from_slice(b"/*");
                apertium(query, APERTIUM_TEXT, out);
                self.close(out);
            }
        }
    }
}

fn push(c: char, out: &mut Vec<u8>) {
    match u8::try_from(c) {
        Ok(byte) if byte.is_ascii() => out.push(byte),
        _ => out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes()),
    }
}

/// Whether some tool takes it for the end of a line, a string or a stream.
fn is_control(c: char) -> bool {
    c.is_control() || matches!(c, '\u{2028}' | '\u{2029}' | '\u{FFFF}')
}

fn backslashed(text: &str, is_special: impl Fn(char) -> bool, out: &mut Vec<u8>) {
    for c in text.chars() {
        if is_control(c) {
            out.extend(c.escape_default().map(|c| c as u8));
            continue;
        }
        if c == '\\' || is_special(c) {
            out.push(b'\\');
        }
        push(c, out);
    }
}

/// CG-3 keeps backslashes as part of the text, so a grammar's `"\""` matches only a quote that has none. It ends a
/// quoted tag at the first white space after a quote, so only text with white space needs them.
fn cg_text(text: &str, out: &mut Vec<u8>) {
    let has_space = text.contains(char::is_whitespace);
    backslashed(text, |c| c == '"' && has_space, out);
}

/// The stream has no escape for a control character, and NUL would flush it.
fn apertium(text: &str, reserved: &str, out: &mut Vec<u8>) {
    for c in text.chars() {
        if c.is_ascii_punctuation() && reserved.contains(c) {
            out.push(b'\\');
        }
        if is_control(c) {
            push(char::REPLACEMENT_CHARACTER, out);
        } else {
            push(c, out);
        }
    }
}

fn percent_encoded(text: &str, out: &mut Vec<u8>) {
    for c in text.chars() {
        if matches!(c, '%' | '|' | '=' | ',' | '+') || c.is_whitespace() || is_control(c) {
            for byte in c.encode_utf8(&mut [0; 4]).bytes() {
                out.extend_from_slice(format!("%{byte:02X}").as_bytes());
            }
        } else {
            push(c, out);
        }
    }
}
