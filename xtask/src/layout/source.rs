//! Rust source as tokens, without comments and tests.

use crate::{Result, workspace};
use std::path::{Path, PathBuf};

#[derive(Clone, Copy)]
pub struct Token<'a> {
    pub text: &'a str,
    pub line: usize,
}

/// The source files in a folder at any depth, other than those of tests.
pub fn files(folder: &Path) -> Result<Vec<PathBuf>> {
    let is_test = |file: &Path| {
        let mut parts = file.strip_prefix(folder).unwrap_or(file).iter().map(|part| part.to_string_lossy());
        parts.any(|part| part == "tests" || part.ends_with("tests.rs"))
    };
    Ok(workspace::files(folder, "rs")?.into_iter().filter(|file| !is_test(file)).collect())
}

pub fn tokens(mut rest: &str) -> Vec<Token<'_>> {
    let (mut tokens, mut line) = (Vec::new(), 1);
    while !rest.is_empty() {
        let text;
        (text, rest) = rest.split_at(token_length(rest).unwrap_or(rest.len()));
        if !(text.trim().is_empty() || text.starts_with("//") || text.starts_with("/*")) {
            tokens.push(Token { text, line });
        }
        line += text.matches('\n').count();
    }
    for mark in [&["#", "[", "cfg", "(", "test", ")", "]"][..], &["#", "[", "test", "]"]] {
        while let Some(start) = find(&tokens, mark) {
            tokens.drain(start..start + item_length(&tokens[start..]));
        }
    }
    tokens
}

/// Where a run of tokens first occurs.
pub fn find(tokens: &[Token], run: &[&str]) -> Option<usize> {
    tokens.windows(run.len()).position(|window| window.iter().map(|token| &token.text).eq(run))
}

/// None if the token runs to the end.
fn token_length(text: &str) -> Option<usize> {
    let through = |start: usize, end: &str| Some(start + text[start..].find(end)? + end.len());
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let first = text.chars().next()?;
    match text.as_bytes() {
        [b'/', b'/', ..] => text.find('\n'),
        [b'/', b'*', ..] => through(2, "*/"),
        [b'r', b'"', ..] => through(2, "\""),
        [b'r', b'#', b'"', ..] => through(3, "\"#"),
        [b'"', ..] => {
            let mut is_escaped = true;
            let is_end = |c: char| {
                let was_escaped = is_escaped;
                is_escaped = c == '\\' && !was_escaped;
                c == '"' && !was_escaped
            };
            Some(text.find(is_end)? + 1)
        }
        [b'\'', b'\\', ..] => through(3, "'"),
        [b'\'', _, b'\'', ..] => Some(3),
        [b':', b':', ..] => Some(2),
        _ if is_word(first) => text.find(|c| !is_word(c)),
        _ => Some(first.len_utf8()),
    }
}

/// The number of tokens up to the semicolon or the brace that ends an item.
fn item_length(tokens: &[Token]) -> usize {
    let mut depth = 0;
    let is_end = |token: &Token| {
        depth += i32::from(matches!(token.text, "(" | "[" | "{")) - i32::from(matches!(token.text, ")" | "]" | "}"));
        depth <= 0 && matches!(token.text, ";" | "}")
    };
    tokens.iter().position(is_end).map_or(tokens.len(), |end| end + 1)
}

pub fn lines_of_code(text: &str) -> usize {
    tokens(text).chunk_by(|a, b| a.line == b.line).count()
}

#[test]
fn comments_and_tests_are_no_code() {
    let text =
        "//! A.\n\nfn a() { // b\n    ('\"', \"\\\"// }\")\n}\n#[cfg(test)]\nmod tests {\n    fn c() {}\n}\nfn d() {}";
    assert_eq!(lines_of_code(text), 4);
}
