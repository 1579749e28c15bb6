//! Turning the bytes of a file into text, however it was saved.

/// Decodes UTF-8, UTF-16 or UTF-32, with or without a byte-order mark, and turns every line ending into `\n`.
///
/// Anything else is read as Latin-1. Geometry is ASCII in every format, so a wrong code page can only misspell a name.
pub fn decode(bytes: Vec<u8>) -> String {
    let mut text = match bytes[..] {
        [0xff, 0xfe, 0, 0, ..] | [1..=0xff, 0, 0, 0, ..] => utf32(&bytes, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, ..] | [0, 0, 0, 1..=0xff, ..] => utf32(&bytes, u32::from_be_bytes),
        [0xff, 0xfe, ..] | [1..=0xff, 0, ..] => utf16(&bytes, u16::from_le_bytes),
        [0xfe, 0xff, ..] | [0, 1..=0xff, ..] => utf16(&bytes, u16::from_be_bytes),
        _ => String::from_utf8(bytes).unwrap_or_else(|error| {
            let bytes = error.as_bytes();
            bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes).iter().map(|&byte| char::from(byte)).collect()
        }),
    };
    // DOS ends a file with Ctrl-Z, and some programs pad the last block with zeros.
    text.truncate(text.trim_end_matches(['\u{1a}', '\0']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\r') {
        let mut previous = 0;
        let mut bytes = text.into_bytes();
        bytes.retain_mut(|byte| {
            let after_return = std::mem::replace(&mut previous, *byte) == b'\r';
            let keep = !(after_return && *byte == b'\n');
            *byte = if *byte == b'\r' { b'\n' } else { *byte };
            keep
        });
        text = String::from_utf8(bytes).expect("only ASCII bytes changed");
    }
    text
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
    char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    bytes.as_chunks().0.iter().map(|&four| char::from_u32(unit(four)).unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}

/// A name from the input as one harmless line: control characters, which could end a comment or steer a terminal,
/// become spaces.
pub fn printable(name: &str) -> String {
    let harmful = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{fffe}' | '\u{ffff}');
    name.chars().map(|c| if harmful(c) { ' ' } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::decode;

    #[test]
    fn every_encoding_gives_the_same_text() {
        let saved = "{\"é\":\r\n1,\r2}\n";
        for text in [saved.to_string(), format!("\u{feff}{saved}\u{1a}")] {
            let encodings: [Vec<u8>; 5] = [
                text.clone().into_bytes(),
                text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
                text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
                text.chars().flat_map(|c| u32::from(c).to_le_bytes()).collect(),
                text.chars().flat_map(|c| u32::from(c).to_be_bytes()).collect(),
            ];
            for bytes in encodings {
                assert_eq!(decode(bytes), "{\"é\":\n1,\n2}\n");
            }
        }
        assert_eq!(decode(b"caf\xe9".to_vec()), "café");
    }
}
