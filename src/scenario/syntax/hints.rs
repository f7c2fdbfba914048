//! Syntax errors in the user's terms: what they probably meant, and how RON spells it.

use super::parser::SyntaxError;
use super::scan::comment_length;
use crate::scenario::{Problem, limits};
use crate::text::{exact, round_to};

/// Turns the parser's error in `text` into a problem with a likely cause and a fix.
pub(super) fn improve(SyntaxError { at, error }: SyntaxError, text: &str) -> Problem {
    let at = text.floor_char_boundary(at);
    let line_start = text[..at].rfind('\n').map_or(0, |end| end + 1);
    let line_end = text[at..].find('\n').map_or(text.len(), |end| at + end);
    let code = code_only(text);
    // The parser may stop a little before or after the slip, so look along the whole line.
    let slip = (line_start..line_end).find_map(|at| Some(slip_at(&code, at)?.at(at)));
    slip.or_else(|| {
        decimal_comma(&code[line_start..line_end], at - line_start).map(|problem| problem.at(at))
    })
    .unwrap_or_else(|| general(&error, &code).at(at.min(text.trim_end().len())))
}

const COMMENT: char = '\u{1}';

/// `text` with the insides of strings and comments blanked, byte for byte.
fn code_only(text: &str) -> String {
    let mut code = String::with_capacity(text.len());
    let mut in_string = false;
    let mut escaped = false;
    let mut comments_close = true;
    while let Some(c) = text[code.len()..].chars().next() {
        let rest = &text[code.len()..];
        let comment = if in_string || !comments_close {
            0
        } else {
            comment_length(rest)
        };
        comments_close &= in_string || comment > 0 || !rest.starts_with("/*");
        if comment > 0 {
            code.extend(std::iter::repeat_n(COMMENT, comment));
        } else if in_string && (escaped || c != '"') {
            escaped = !escaped && c == '\\';
            code.extend(std::iter::repeat_n('_', c.len_utf8()));
        } else {
            in_string ^= c == '"';
            code.push(c);
        }
    }
    code
}

fn is_numeric(c: char) -> bool {
    c.is_ascii_digit() || c == '.'
}

/// The numbers on either side of the one-byte character at `at`.
fn operands(code: &str, at: usize) -> (&str, &str) {
    let before = code[..at].trim_end();
    let after = code[at + 1..].trim_start();
    (
        &before[before.trim_end_matches(is_numeric).len()..],
        &after[..after.len() - after.trim_start_matches(is_numeric).len()],
    )
}

/// The problem with the text at `at`, if it is something that is never right outside a string or
/// comment.
fn slip_at(code: &str, at: usize) -> Option<Problem> {
    let c = code.get(at..)?.chars().next()?;
    let (cause, fix) = match c {
        '#' if !code[..at].ends_with(['r', '"', '#']) => {
            ("`#` does not start a comment in RON", "use `//`".into())
        }
        '“' | '”' | '„' | '‘' | '’' | '«' | '»' => (
            "these are curly quotes",
            "use straight double quotes: \"".into(),
        ),
        '\'' => (
            "text needs double quotes",
            "write \"text\" in place of 'text'".into(),
        ),
        '−' | '–' | '—' => ("this dash is not a minus sign", "retype it as `-`".into()),
        '\u{a0}' | '\u{202f}' | '\u{3000}' | '\u{200b}' => (
            "this is a special kind of space",
            "retype it as a plain space".into(),
        ),
        'S' if code[at..].starts_with("Some(") => (
            "a scenario does not use `Some( )`",
            "write the value alone, or leave the field out for its default".into(),
        ),
        '=' => ("a field takes `:`, not `=`", "write `name: value`".into()),
        ';' => (
            "items are separated by commas",
            "use `,` in place of `;`".into(),
        ),
        '%' => {
            let share = operands(code, at).0.parse::<f64>().ok()?;
            (
                "RON has no percentages",
                format!("write {}", exact(round_to(share / 100.0, 12))),
            )
        }
        '/' | '*' => {
            let (left, right) = operands(code, at);
            left.parse::<f64>().and(right.parse::<f64>()).ok()?;
            (
                "a formula needs quotes",
                format!("write \"{left} {c} {right}\""),
            )
        }
        _ => return None,
    };
    Some(Problem::new(cause, fix))
}

/// The problem with a number such as `1,5`, if the parser stopped there. `stop` is an offset in
/// `line`.
fn decimal_comma(line: &str, stop: usize) -> Option<Problem> {
    let digit = |at: usize| line.as_bytes().get(at).is_some_and(u8::is_ascii_digit);
    let (at, _) = line
        .match_indices(',')
        .rfind(|&(at, _)| at > 0 && at <= stop && digit(at - 1) && digit(at + 1))?;
    let (whole, fraction) = operands(line, at);
    let (cause, fix) = match fraction.len() == 3 && whole != "0" {
        true => (
            "a thousands separator or a decimal comma",
            format!("write {whole}{fraction} or {whole}.{fraction}"),
        ),
        false => ("a decimal comma", format!("write {whole}.{fraction}")),
    };
    (stop <= at + fraction.len() + 2)
        .then(|| Problem::new(format!("`{whole},{fraction}` has {cause}"), fix))
}

/// A problem for the parser's own error, when no likelier slip has been found.
fn general(error: &ron::Error, code: &str) -> Problem {
    use ron::Error as E;
    let unclosed = [('(', ')'), ('[', ']'), ('{', '}')]
        .into_iter()
        .find(|&(open, close)| code.matches(open).count() > code.matches(close).count());
    match (error, unclosed) {
        (E::ExceededRecursionLimit, _) => Problem::new(
            format!("brackets are nested past the limit of {}", limits::NESTING),
            "remove the extra brackets",
        ),
        (E::InvalidEscape(_), _) => Problem::new(
            "a backslash in text starts an escape",
            "write `\\\\` for a backslash, or use `/` in a path",
        ),
        _ if code.matches('"').count() % 2 == 1 => Problem::new(
            "some text has no closing quote",
            "add the missing \" on this line or an earlier one",
        ),
        (_, Some((open, close))) => Problem::new(
            format!("a `{open}` is never closed"),
            format!("add the missing `{close}`, here or earlier"),
        ),
        (E::ExpectedStructLike, _) => Problem::new(
            "values in `( )` need names",
            "write `(name: value)`, or `[ ]` for a list",
        ),
        (E::ExpectedString, _) => Problem::new(
            "a map's key should be a name in quotes",
            "write {\"name\": value}",
        ),
        (
            E::ExpectedComma | E::ExpectedStructLikeEnd | E::ExpectedArrayEnd | E::ExpectedMapEnd,
            _,
        ) => Problem::new(
            "a comma or closing bracket is missing before this",
            "separate items with commas",
        ),
        (E::Eof, _) => Problem::new("a value is missing", "give a number, a name or a list"),
        (E::TrailingCharacters, _) => Problem::new(
            "there is more after the end",
            "remove it, or a bracket that closes too early",
        ),
        _ => Problem::new(
            error.to_string(),
            "write fields as `name: value`, with text in double quotes",
        ),
    }
}
