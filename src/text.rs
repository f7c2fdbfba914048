//! Words and numbers as people read them.

use std::borrow::Cow;

use unicode_width::{UnicodeWidthChar, UnicodeWidthStr};

/// Whether a character could drive a terminal or reorder the text around it.
pub fn is_unprintable(c: char) -> bool {
    c.is_control()
        || matches!(c, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{2028}' | '\u{2029}')
        || matches!(c, '\u{fffe}' | '\u{ffff}')
}

/// `text` as one line that is safe on a terminal, in XML and in CSV.
pub fn printable(text: &str) -> Cow<'_, str> {
    if !text.contains(is_unprintable) {
        return text.into();
    }
    let replace = |c: char| match c {
        '\t' | '\n' | '\r' => ' ',
        c if is_unprintable(c) => '\u{fffd}',
        c => c,
    };
    text.chars().map(replace).collect()
}

/// `text`, made printable and cut to `width` terminal columns.
pub fn fit(text: &str, width: usize) -> String {
    let text = printable(text);
    if text.width() <= width {
        return text.into_owned();
    }
    let mut used = 1;
    let head = text.chars().take_while(|c| {
        used += c.width().unwrap_or(0);
        used <= width
    });
    head.chain((width > 0).then_some('…')).collect()
}

/// Breaks `text` at spaces into lines of at most `width` columns.
pub fn wrap(text: &str, width: usize) -> Vec<String> {
    let mut lines = vec![String::new()];
    for word in printable(text).split(' ').filter(|word| !word.is_empty()) {
        // A word longer than a line, as in scripts without spaces, breaks anywhere.
        let pieces: Vec<String> = if word.width() > width {
            word.chars().map(String::from).collect()
        } else {
            vec![word.into()]
        };
        for (index, piece) in pieces.into_iter().enumerate() {
            let gap = if index == 0 { " " } else { "" };
            match lines.last_mut() {
                Some(line) if line.is_empty() => *line = piece,
                Some(line) if line.width() + gap.len() + piece.width() <= width => {
                    line.extend([gap, &piece])
                }
                _ => lines.push(piece),
            }
        }
    }
    lines
}

/// Advice for an unknown name: the nearest valid one, or else the choices.
pub fn suggest<S: AsRef<str>>(wrong: &str, valid: impl IntoIterator<Item = S>) -> String {
    let valid: Vec<S> = valid.into_iter().collect();
    let wrong: String = wrong.to_lowercase().chars().take(64).collect();
    let likeness = |name: &str| {
        let name: String = name.chars().take(200).collect::<String>().to_lowercase();
        let contained =
            wrong.len() > 2 && (name.contains(&wrong) || name.len() > 2 && wrong.contains(&name));
        strsim::normalized_damerau_levenshtein(&wrong, &name).max(if contained { 0.6 } else { 0.0 })
    };
    let names = || valid.iter().map(AsRef::as_ref);
    // Of equally near names, the one that starts alike is the likelier.
    let starts_alike = |name: &str| name.to_lowercase().chars().next() == wrong.chars().next();
    let order = |a: &&str, b: &&str| {
        likeness(a)
            .total_cmp(&likeness(b))
            .then(starts_alike(a).cmp(&starts_alike(b)))
    };
    match names().rev().max_by(order) {
        None => "there is nothing to choose from here".into(),
        Some(best) if likeness(best) >= 0.5 => format!("did you mean `{best}`?"),
        Some(_) => {
            let more = if valid.len() > 16 { ", …" } else { "" };
            format!(
                "choose from {}{more}",
                names().take(16).collect::<Vec<_>>().join(", ")
            )
        }
    }
}

/// Items as in a sentence: `a, b and c`.
pub fn listed<S: AsRef<str>>(items: impl IntoIterator<Item = S>, conjunction: &str) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.as_ref().into()).collect();
    match items.split_last() {
        Some((last, rest)) if !rest.is_empty() => {
            format!("{} {conjunction} {last}", rest.join(", "))
        }
        _ => items.concat(),
    }
}

pub fn capitalised(text: &str) -> String {
    let mut characters = text.chars();
    characters
        .next()
        .into_iter()
        .flat_map(char::to_uppercase)
        .chain(characters)
        .collect()
}

/// The rows of a table as lines, with the first column aligned left and the others right.
pub fn aligned<const N: usize>(rows: &[[String; N]]) -> Vec<String> {
    let widths: [usize; N] = std::array::from_fn(|column| {
        rows.iter()
            .map(|row| printable(&row[column]).width())
            .max()
            .unwrap_or(0)
    });
    let line = |row: &[String; N]| {
        let mut line = String::new();
        for (column, text) in row.iter().map(|text| printable(text)).enumerate() {
            let padding = " ".repeat(widths[column] - text.width());
            line.extend(if column == 0 {
                [&text, &*padding, ""]
            } else {
                ["  ", &padding, &text]
            });
        }
        line.trim_end().to_string()
    };
    rows.iter().map(line).collect()
}

/// `value` rounded for display: to a whole number from 100 up, and otherwise to two or three
/// digits.
pub fn short(value: f64) -> f64 {
    let digits = if value.abs() < 1.0 { 2 } else { 3 };
    if value.abs() < 100.0 {
        round_to(value, digits)
    } else {
        value.round()
    }
}

/// Splits at `separator`, except inside one of `names`.
pub fn split_around<'a>(text: &'a str, separator: char, names: &[&str]) -> Vec<&'a str> {
    let guarded: Vec<_> = names
        .iter()
        .filter(|name| name.contains(separator))
        .flat_map(|name| {
            text.match_indices(name)
                .map(|(at, name)| at..at + name.len())
        })
        .collect();
    let mut parts = Vec::new();
    let mut start = 0;
    for (at, _) in text
        .match_indices(separator)
        .filter(|(at, _)| !guarded.iter().any(|g| g.contains(at)))
    {
        parts.push(text[start..at].trim());
        start = at + separator.len_utf8();
    }
    parts.push(text[start..].trim());
    parts
}

/// `text` as one word of a shell's command: in single quotes, unless it needs none.
pub fn shell_word(text: &str) -> String {
    let is_plain = |c: char| c.is_alphanumeric() || "_-.,:=/+%@".contains(c);
    match !text.is_empty() && text.chars().all(is_plain) {
        true => text.into(),
        false => format!("'{}'", text.replace('\'', r"'\''")),
    }
}

/// The shortest text that reads back as exactly `value`.
pub fn exact(value: f64) -> String {
    if value == 0.0 {
        "0".into()
    } else if (1e-5..1e16).contains(&value.abs()) {
        format!("{value}")
    } else {
        format!("{value:e}")
    }
}

/// `value` rounded to `digits` significant digits.
pub fn round_to(value: f64, digits: usize) -> f64 {
    format!("{value:.*e}", digits.saturating_sub(1))
        .parse()
        .unwrap_or(value)
}

/// `value` to `digits` significant digits, though never coarser than a whole number.
pub fn rounded(value: f64, digits: usize) -> String {
    if value.is_nan() {
        "–".into()
    } else if value.is_infinite() {
        if value > 0.0 { "inf" } else { "-inf" }.into()
    } else if value.abs() >= 10f64.powi(digits as i32 - 1) {
        exact(value.round())
    } else if value != 0.0 && value.abs() < 1e-3 {
        format!("{:e}", round_to(value, digits))
    } else {
        exact(round_to(value, digits))
    }
}

/// `value` in at most `width` characters where that can be done, using k, M, G and T.
pub fn compact(value: f64, width: usize) -> String {
    let (scale, suffix) = [(1e12, "T"), (1e9, "G"), (1e6, "M"), (1e3, "k")]
        .into_iter()
        .find(|(scale, _)| value.is_finite() && value.abs() >= 0.9995 * scale)
        .unwrap_or((1.0, ""));
    let short = |value: f64, digits| {
        let text = rounded(value, digits);
        if text.len() > width && value.abs() < 1.0 {
            text.replacen("0.", ".", 1)
        } else {
            text
        }
    };
    let forms = [4, 3, 2, 1].into_iter().map(|digits| short(value, digits));
    let scaled = [3, 2, 1]
        .into_iter()
        .map(|digits| rounded(value / scale, digits) + suffix);
    let next_unit = match suffix {
        "k" => format!(".{:.0}M", (value / 1e5).min(9.0)),
        "M" => format!(".{:.0}G", (value / 1e8).min(9.0)),
        _ if value.abs() < 0.01 => "~0".into(),
        _ => String::new(),
    };
    let last = (!next_unit.is_empty() && (value > 0.0 || suffix.is_empty())).then_some(next_unit);
    forms
        .chain(scaled)
        .chain(last)
        .find(|text| text.chars().count() <= width)
        .unwrap_or_else(|| "#".into())
}

/// A count of people: whole, with commas from five digits on.
pub fn count(value: f64) -> String {
    if !(1e4..1e16).contains(&value.abs()) {
        return compact(value.round(), 7);
    }
    let digits = format!("{:.0}", value.abs());
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
}

/// Any quantity to three digits or so, and from 100 up as a count.
pub fn amount(value: f64) -> String {
    if value.abs() >= 100.0 {
        count(value)
    } else {
        rounded(short(value), 3)
    }
}

/// A share as a percentage.
pub fn percent(share: f64) -> String {
    match 100.0 * share {
        p if p > 0.0 && p < 0.001 => "under 0.001%".into(),
        p => format!("{}%", rounded(p, 2)),
    }
}

/// A rough length of waiting time.
pub fn duration(seconds: f64) -> String {
    let units = [
        (31_557_600.0, "years"),
        (86_400.0, "days"),
        (3600.0, "hours"),
        (60.0, "minutes"),
    ];
    let (size, name) = units
        .into_iter()
        .find(|(size, _)| seconds >= 2.0 * size)
        .unwrap_or((1.0, "seconds"));
    let count = round_to(seconds / size, 2);
    format!(
        "{} {}",
        exact(count),
        if count == 1.0 { "second" } else { name }
    )
}

/// A time on a run's axis, to `digits` significant digits. One that may be a calendar year gets three more,
/// since its first three say little.
pub fn rounded_time(time: f64, digits: usize) -> String {
    let is_like_year = (1000.0..3000.0).contains(&time);
    rounded(time, if is_like_year { digits + 3 } else { digits })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn compact_numbers_fit_and_keep_their_size() {
        let cases = [
            (6069.0, 4, "6069"),
            (6069.0, 3, "6k"),
            (9e6, 8, "9000000"),
            (0.234, 3, ".23"),
        ];
        for (value, width, text) in cases
            .into_iter()
            .chain([(234e3, 3, ".2M"), (-3e-5, 5, "-3e-5")])
        {
            assert_eq!(compact(value, width), text);
        }
    }

    #[test]
    fn wide_text_is_cut_and_wrapped_by_columns() {
        assert_eq!(fit("東京都の学生", 6), "東京…");
        assert_eq!(wrap("東京都の学生 ab cd", 6), ["東京都", "の学生", "ab cd"]);
    }

    #[test]
    fn names_may_hold_the_separator() {
        assert_eq!(
            split_around("groups.St. Ives.removal", '.', &["St. Ives"]),
            ["groups", "St. Ives", "removal"]
        );
    }
}
