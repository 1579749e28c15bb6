//! Comments and trailing commas, which editors allow in JSON.

use std::borrow::Cow;

/// The text with comments and trailing commas turned into spaces, so that every position stays where it was.
pub fn strict(text: &str) -> Cow<'_, str> {
    let mut bytes = Cow::Borrowed(text.as_bytes());
    let (mut at, mut comma) = (0, None);
    while let Some(&byte) = bytes.get(at) {
        let rest = &text.as_bytes()[at..];
        let comment = match rest {
            [b'/', b'/', ..] => Some(text[at..].find('\n').unwrap_or(rest.len())),
            [b'/', b'*', ..] => match text[at + 2..].find("*/") {
                Some(inner) => Some(inner + 4),
                None => break,
            },
            _ => None,
        };
        if let Some(length) = comment {
            bytes.to_mut()[at..at + length].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = b' ');
            at += length;
            continue;
        }
        if !byte.is_ascii_whitespace() {
            if let (Some(comma), b']' | b'}') = (comma, byte) {
                bytes.to_mut()[comma] = b' ';
            }
            comma = (byte == b',').then_some(at);
        }
        at += if byte == b'"' { string_length(rest) } else { 1 };
    }
    match bytes {
        Cow::Borrowed(_) => Cow::Borrowed(text),
        Cow::Owned(bytes) => Cow::Owned(String::from_utf8(bytes).expect("whole characters were replaced")),
    }
}

fn string_length(bytes: &[u8]) -> usize {
    let mut at = 1;
    while bytes.get(at).is_some_and(|&byte| byte != b'"') {
        at += if bytes[at] == b'\\' { 2 } else { 1 };
    }
    at + 1
}
