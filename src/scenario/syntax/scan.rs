//! Stepping over the words, space and comments of RON text, without parsing it.

/// The identifier that `text` starts with, if any. A raw one, such as `r#Leap`, keeps its `r#`.
pub fn word(text: &str) -> &str {
    if let Some(raw) = text.strip_prefix("r#") {
        let is_raw = |c: char| c.is_alphanumeric() || "_.+-".contains(c);
        let length = raw.find(|c| !is_raw(c)).unwrap_or(raw.len());
        if length > 0 {
            return &text[..2 + length];
        }
    }
    let end = text
        .find(|c: char| !(c.is_alphanumeric() || c == '_'))
        .unwrap_or(text.len());
    if text.starts_with(|c: char| c.is_ascii_digit()) {
        ""
    } else {
        &text[..end]
    }
}

/// `text` from its first character that is neither space nor comment.
pub fn skip_space(mut text: &str) -> &str {
    loop {
        text = text.trim_start_matches(|c: char| {
            c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200e}' | '\u{200f}')
        });
        match comment_length(text) {
            0 => return text,
            length => text = &text[length..],
        }
    }
}

/// The length of the comment that `text` starts with; 0 if none does, or it is never closed.
pub fn comment_length(text: &str) -> usize {
    if text.starts_with("//") {
        return text.find('\n').unwrap_or(text.len());
    }
    let bytes = text.as_bytes();
    let mut depth = 0;
    let mut at = 0;
    loop {
        match bytes.get(at..at + 2) {
            Some(b"/*") => (depth, at) = (depth + 1, at + 2),
            Some(b"*/") if depth == 1 => return at + 2,
            Some(b"*/") if depth > 1 => (depth, at) = (depth - 1, at + 2),
            Some(_) if depth > 0 => at += 1,
            _ => return 0,
        }
    }
}

/// Skips leading comments and `#![enable(…)]` attributes, which change nothing here.
pub fn without_preamble(text: &str) -> &str {
    let mut text = skip_space(text);
    while let Some((_, rest)) = text
        .strip_prefix("#![")
        .and_then(|text| text.split_once(']'))
    {
        text = skip_space(rest);
    }
    text
}

/// Whether a file's body, after its preamble, is a list of fields with no `Scenario( )` round them.
pub fn is_bare(body: &str) -> bool {
    body.is_empty() || skip_space(&body[word(body).len()..]).starts_with(':')
}

/// The length of the number, word or string that `text` starts with. `None` if a string never ends.
pub fn scalar_length(text: &str) -> Option<usize> {
    if let Some(inside) = text.strip_prefix('"') {
        let mut is_escaped = false;
        let end = inside.find(|c| {
            let is_end = c == '"' && !is_escaped;
            is_escaped = c == '\\' && !is_escaped;
            is_end
        })?;
        return Some(end + 2);
    }
    // A raw string, such as `r#"text"#`, ends at a quote with as many hashes as it began with.
    if let Some(raw) = text.strip_prefix('r')
        && let Some(inside) = raw.trim_start_matches('#').strip_prefix('"')
    {
        let closing = format!("\"{}", "#".repeat(raw.len() - inside.len() - 1));
        return Some(text.len() - inside.len() + inside.find(&closing)? + closing.len());
    }
    let end = text.find(|c: char| !c.is_alphanumeric() && !"_.+-#".contains(c));
    Some(end.unwrap_or(text.len()))
}

/// The comments in `text`. All that follows a string or comment that never ends is given as one more,
/// since it may hold some.
pub fn comments(mut text: &str) -> Vec<&str> {
    let mut found = Vec::new();
    while let Some(first) = text.chars().next() {
        let comment = comment_length(text);
        let length = match scalar_length(text) {
            _ if comment > 0 => comment,
            Some(length) if !text.starts_with("/*") => length.max(first.len_utf8()),
            _ => {
                found.push(text);
                break;
            }
        };
        found.extend((comment > 0).then(|| text[..comment].trim_end()));
        text = &text[length..];
    }
    found
}
