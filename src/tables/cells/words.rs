//! The words that people and their tools put in tables.

use unicode_normalization::UnicodeNormalization;

use super::spelling::whole;
use crate::model::Sex;

const MALE: &str = "m male males man men mens boy boys husband husbands his him he father fathers \
                    groom grooms boyfriend masculine homme hommes masculin mann männer männlich \
                    mannen hombre hombres masculino homem homens uomo uomini maschi";
const FEMALE: &str = "f w female females fem woman women womens girl girls wife wives her hers \
                      she mother mothers bride brides girlfriend feminine femme femmes féminin \
                      frau frauen weiblich vrouw vrouwen mujer mujeres femenino feminino mulher \
                      mulheres donna donne femmine";
/// Words that are run together with a sex in headings such as `agef` and `malegroup`.
const JOINED: &[&str] = &["age", "group", "race", "class"];
const TOTAL: &str = "total totals subtotal sum all margin margins overall both gesamt summe \
                     insgesamt totaal totale totaux gesamtergebnis";
/// Words that stand beside those of a total, as in `Grand Total` and `All ages`.
const BESIDE_TOTAL: &str = "grand row column col ages sexes groups result général general";
const MISSING: &str = "na n/a nan null none <na> #n/a #na nd n.a. . .. ... … : - -- – — ? missing";
/// What a spreadsheet shows in place of a result that it could not work out.
const ERRORS: &str = "#div/0! #value! #ref! #num! #name? #null! #spill! #calc!";
const INDEX: &str = "x index idx id row rows rowid rowname rownames unnamed level no nr obs";
/// The stems of headings that only number the columns.
const NUMBERED: &[&str] = &["", "v", "x", "var", "col", "column", "row", "unnamed"];

/// Whether `word` is one of the space-separated `list`.
pub fn is_among(word: &str, list: &str) -> bool {
    let mut words = list.as_bytes().split(|&byte| byte == b' ');
    words.any(|listed| listed.len() == word.len() && listed == word.as_bytes())
}

/// `text` without regard to case, spacing, the kind of dash, or how its accents are encoded.
pub fn fold(text: &str) -> String {
    if text.bytes().all(|byte| byte.is_ascii_graphic()) {
        return text.to_ascii_lowercase();
    }
    let spaced = text.split_whitespace().collect::<Vec<_>>().join(" ");
    let plain = spaced.to_lowercase().replace(['–', '—', '−', '‑'], "-");
    plain.replace('’', "'").nfc().collect()
}

/// The words of a heading in lower case, whether it is written `Male age`, `male_age` or `maleAge`.
pub fn words(text: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut previous = ' ';
    for c in text.nfc() {
        let starts_word = previous.is_lowercase() && c.is_uppercase()
            || previous.is_alphabetic() && c.is_numeric();
        if starts_word {
            spaced.push(' ');
        }
        spaced.push(if c.is_alphanumeric() { c } else { ' ' });
        previous = c;
    }
    spaced.split_whitespace().map(str::to_lowercase).collect()
}

/// Whether any word of `text` is in the space-separated `list`.
pub fn mentions(text: &str, list: &str) -> bool {
    words(text).iter().any(|word| is_among(word, list))
}

/// The sex that one word in lower case names.
pub fn sex_of_word(word: &str) -> Option<Sex> {
    if is_among(word, MALE) {
        Some(Sex::Male)
    } else if is_among(word, FEMALE) {
        Some(Sex::Female)
    } else {
        None
    }
}

/// The sex that a whole cell names.
pub fn sex_of_cell(text: &str) -> Option<Sex> {
    sex_of_word(&fold(text))
}

/// The first sex that a heading names.
pub fn sex_of_heading(text: &str) -> Option<Sex> {
    words(text).iter().find_map(|word| {
        let stem = JOINED
            .iter()
            .find_map(|joined| word.strip_prefix(joined).or(word.strip_suffix(joined)));
        // `wage` is a word of its own.
        sex_of_word(stem.filter(|&stem| stem != "w").unwrap_or(word))
    })
}

pub fn opposite(sex: Sex) -> Sex {
    match sex {
        Sex::Male => Sex::Female,
        Sex::Female => Sex::Male,
    }
}

/// How the names of a sex's groups start, where a table gives both sexes the same labels.
pub fn sexed_name(sex: Sex, label: &str) -> String {
    match sex {
        Sex::Male => format!("m {label}"),
        Sex::Female => format!("f {label}"),
    }
}

/// Whether `text` labels a margin of a cross-tabulation.
pub fn is_total(text: &str) -> bool {
    // A time or a code is settled without splitting it into words.
    if text.ends_with(|c: char| c.is_ascii_digit()) {
        return false;
    }
    let words = words(text);
    let is_subtotal = words.last().is_some_and(|word| word == "total");
    let belongs = |word: &String| {
        let names_sex = word.len() > 1 && sex_of_word(word).is_some();
        is_among(word, TOTAL) || is_among(word, BESIDE_TOTAL) || names_sex
    };
    is_subtotal || words.iter().all(belongs) && words.iter().any(|word| is_among(word, TOTAL))
}

pub fn is_missing(text: &str) -> bool {
    text.len() < 8
        && !text.starts_with(|c: char| c.is_ascii_digit())
        && is_among(&text.to_lowercase(), MISSING)
}

pub fn is_error(text: &str) -> bool {
    text.starts_with('#') && is_among(&text.to_lowercase(), ERRORS)
}

/// Whether a column of row numbers could have this heading: none, `X`, `...1` or `Unnamed: 0`.
pub fn is_index_heading(text: &str) -> bool {
    let is_plain = |word: &String| is_among(word, INDEX) || whole(word).is_some();
    whole(text).is_none() && words(text).iter().all(is_plain)
}

/// The number in a label that only counts, such as `3`, `V3`, `[,3]` or `Column3`.
pub fn ordinal(label: &str) -> Option<usize> {
    if let Some(number) = whole(label) {
        return Some(number);
    }
    match words(label).as_slice() {
        [number] if label.starts_with(['[', '.']) => whole(number),
        [stem, number] if NUMBERED.contains(&stem.as_str()) => whole(number),
        _ => None,
    }
}

/// Whether labels count up from 0 or 1, as those that R and pandas make up do.
pub fn is_numbering<'a>(labels: impl IntoIterator<Item = &'a str>) -> bool {
    let mut numbers = labels.into_iter().map(ordinal);
    let Some(Some(first @ (0 | 1))) = numbers.next() else {
        return false;
    };
    numbers
        .zip(first + 1..)
        .all(|(number, next)| number == Some(next))
}

/// `text` without the mark of a footnote, as in `86*`, `86 (p)`, `86 [note 3]`, `86 p` or `86¹`.
pub fn without_footnote(text: &str) -> &str {
    const MARKS: &str = "*†‡§#^⁰¹²³⁴⁵⁶⁷⁸⁹ᵃᵇᶜᵖ ";
    /// The flags of statistical offices. A `k` or an `m` would be a multiplier.
    const FLAGS: &str = "a b c d e f p r s u";
    if text.ends_with(|c: char| c.is_ascii_digit()) {
        return text;
    }
    let mut rest = text.trim_end_matches(|c| MARKS.contains(c));
    if let Some((before, note)) = rest
        .strip_suffix([')', ']'])
        .and_then(|it| it.rsplit_once(['(', '[']))
    {
        let is_numbered = rest.ends_with(']') && note.len() <= 2;
        if is_numbered || note.starts_with(char::is_alphabetic) {
            rest = before.trim_end();
        }
    } else if let Some((before, flag)) = rest.rsplit_once(' ')
        && is_among(flag, FLAGS)
    {
        rest = before;
    }
    rest
}
