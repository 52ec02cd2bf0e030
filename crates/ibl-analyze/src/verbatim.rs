//! Tokens that are no words, and are their own lemmas: addresses, numbers and signs.

use crate::letters::{is_attached, is_enclosed_letter, is_letter};

/// Bounds on the start of an address, so that looking for one at every token takes linear time.
const MAX_SCHEME: usize = 16;
const MAX_MAILBOX: usize = 64;
const MAX_HOST: usize = 255;

/// Whether a token is a URL, an e-mail address, or has no letter, as numbers, punctuation and emoji have none.
pub fn is_verbatim(token: &str) -> bool {
    // Some emoji are letters with a variation selector, or count as letters themselves.
    let has_letter = token.contains(|c: char| c.is_alphabetic() && !is_enclosed_letter(c));
    !has_letter || token.ends_with('\u{FE0F}') || address_length(token) == Some(token.len())
}

/// The length of the URL or e-mail address that a text starts with.
pub(crate) fn address_length(text: &str) -> Option<usize> {
    url_length(text).or_else(|| email_length(text))
}

fn url_length(text: &str) -> Option<usize> {
    let start = url_opening(text)?;
    let mut end = start;
    let mut open_brackets = 0_usize;
    for (at, c) in text.char_indices().skip(start) {
        match c {
            '(' | '[' => open_brackets += 1,
            // A bracket that the address has not opened belongs to the sentence.
            ')' | ']' if open_brackets == 0 => break,
            ')' | ']' => open_brackets -= 1,
            '"' | '<' | '>' => break,
            _ if c.is_ascii_graphic() || is_in_name(c) => {}
            // Where words have no spaces between them, only a sign of the address shows that it goes on.
            _ if c.is_alphabetic()
                && !text[..at].ends_with(|c: char| c.is_ascii_alphanumeric()) => {}
            _ => break,
        }
        // Punctuation at its end belongs to the sentence too.
        if !matches!(
            c,
            '.' | ',' | ';' | ':' | '!' | '?' | '\'' | '*' | '(' | '['
        ) {
            end = at + c.len_utf8();
        }
    }
    Some(end)
}

/// The length of an opening such as `https://` or `www.`, which is ASCII, if more of an address follows it.
fn url_opening(text: &str) -> Option<usize> {
    let letters = text.bytes().take(MAX_SCHEME);
    let name = &text[..letters.take_while(u8::is_ascii_alphanumeric).count()];
    let sign = match name {
        "" => return None,
        _ if name.eq_ignore_ascii_case("www") => ".",
        _ if name.eq_ignore_ascii_case("mailto") => ":",
        _ => "://",
    };
    let rest = text[name.len()..].strip_prefix(sign)?;
    let goes_on = rest.starts_with(|c: char| c.is_alphanumeric() || c == '/');
    goes_on.then_some(name.len() + sign.len())
}

fn email_length(text: &str) -> Option<usize> {
    let start = &text[..text.floor_char_boundary(MAX_MAILBOX + 1)];
    memchr::memchr(b'@', start.as_bytes())?;
    let in_mailbox = |c: char| is_in_name(c) || matches!(c, '.' | '_' | '%' | '+' | '-');
    let mailbox = start.find(|c| !in_mailbox(c))?;
    let rest = text[mailbox..].strip_prefix('@')?;
    let rest = &rest[..rest.floor_char_boundary(MAX_HOST)];
    let in_host = |c: char| is_in_name(c) || matches!(c, '.' | '-');
    let host = &rest[..rest.find(|c| !in_host(c)).unwrap_or(rest.len())];
    let host = host.trim_end_matches(['.', '-']);
    let is_address = text.starts_with(char::is_alphanumeric) && host.contains('.');
    is_address.then_some(mailbox + "@".len() + host.len())
}

fn is_in_name(c: char) -> bool {
    is_letter(c) || is_attached(c)
}
