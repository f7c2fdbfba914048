//! A survey with a row for each couple: the man's group, the woman's, and perhaps a weight.

use std::collections::{BTreeMap, BTreeSet};

use crate::input::limits;
use crate::model::Sex;
use crate::tables::cells::spelling::whole;
use crate::tables::cells::words::{fold, is_among, is_total, mentions, sex_of_heading};
use crate::tables::cells::{CellAddress, CellFault, CellKind, Sheet, SheetCell, SheetRow};
use crate::tables::columns::options::names_heading;
use crate::tables::columns::{Column, HeadedRows, NumberReader};
use crate::text::{count, listed, shell_word, suggest};

const IDENTIFIERS: &str = "id couple caseid case household hh hhid serial respondent record pair";
const WEIGHTS: &str = "weight weights wt wgt wght pweight pw sampwt v005";
/// Headings of a column that counts the couples of its row.
const FREQUENCIES: &str = "n count counts freq frequency couples pairs value total number";

/// Which columns of a survey hold what.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct CoupleColumns {
    /// With a row for each couple: the heading of the man's group
    #[arg(long, value_name = "HEADING", requires = "columns")]
    pub rows: Option<String>,
    /// The heading of the woman's group
    #[arg(long, value_name = "HEADING", requires = "rows")]
    pub columns: Option<String>,
    /// The heading of a survey weight
    #[arg(long, value_name = "HEADING")]
    pub weight: Option<String>,
}

/// The couples of a survey, added up.
pub struct CoupleRows {
    /// The men's and the women's.
    pub labels: [Vec<String>; 2],
    /// The sum of the weights, by the indices of the two labels.
    pub sums: BTreeMap<[usize; 2], f64>,
    /// The couples that were surveyed.
    pub surveyed: f64,
    /// Kish's effective size, if they have survey weights.
    pub effective: Option<f64>,
    pub facts: Vec<String>,
    pub warnings: Vec<String>,
}

/// `None` if the sheet is a grid or a long table of counts instead.
pub fn read(sheet: &Sheet, options: &CoupleColumns) -> Result<Option<CoupleRows>, CellFault> {
    let is_asked = options.rows.is_some() || options.weight.is_some();
    let Some(body) = body_of(sheet) else {
        let no_header = CellAddress::default().fault(
            "the table has no row of headings",
            "head each of its columns",
        );
        return if is_asked { Err(no_header) } else { Ok(None) };
    };
    let named = |given: &String| {
        let found = body
            .columns()
            .find(|column| names_heading(given, column.heading()));
        found.ok_or_else(|| {
            body.corner().fault(
                format!("there is no column `{given}`"),
                suggest(given, body.columns().map(Column::heading)),
            )
        })
    };
    let is_weight = |it: &Column<'_>| {
        mentions(it.heading(), WEIGHTS) && sex_of_heading(it.heading()).is_none() && !it.is_text()
    };
    let weights: Vec<Column<'_>> = match &options.weight {
        Some(given) => vec![named(given)?],
        None => body.columns().filter(is_weight).collect(),
    };
    let is_other = |it: &Column<'_>| {
        !it.is_empty()
            && !is_identifier(*it)
            && weights.iter().all(|weight| weight.index != it.index)
    };
    let others: Vec<Column<'_>> = body.columns().filter(is_other).collect();
    let frequency = others
        .iter()
        .copied()
        .find(|it| is_among(&fold(it.heading()), FREQUENCIES) && !it.is_text());
    let mut warnings = Vec::new();
    let keys = match options.rows.as_ref().zip(options.columns.as_ref()) {
        Some((men, women)) => [named(men)?, named(women)?],
        None if frequency.is_some() && !is_asked => return Ok(None),
        None => match find_keys(&body, &others, is_asked, !weights.is_empty(), &mut warnings)? {
            Some(keys) => keys,
            None => return Ok(None),
        },
    };
    if let [first, _, ..] = weights[..] {
        let names = listed(weights.iter().map(|it| it.name()), "or");
        return Err(first.top().fault(
            format!("the weight could be {names}"),
            format!("choose, as in --weight {}", shell_word(first.heading())),
        ));
    }
    let frequency =
        frequency.filter(|it| weights.is_empty() && keys.iter().all(|key| key.index != it.index));
    let mut found = add_up(&body, keys, weights.first().copied(), frequency)?;
    found.warnings.extend(warnings);
    Ok(Some(found))
}

/// The rows under the first row of words that is as wide as most, without any notes at the end.
fn body_of(sheet: &Sheet) -> Option<HeadedRows<'_>> {
    let rows = &sheet.rows;
    let width = rows[rows.len() / 2..]
        .iter()
        .take(99)
        .map(SheetRow::extent)
        .max()?;
    let is_header = |row: usize| {
        let row = &rows[row];
        row.filled().count() >= 2.max(width - 1)
            && row.filled().all(|cell| cell.kind == CellKind::Text)
    };
    let header = (0..rows.len().min(50)).find(|&row| is_header(row))?;
    let near_end = rows.len().saturating_sub(5).max(header + 2)..rows.len();
    let is_note = |&row: &usize| {
        sheet.follows_gap(row)
            && rows[row].cell(0).text.contains([' ', ':', '*'])
            && rows[row].extent() <= 2
    };
    let end = near_end.into_iter().find(is_note).unwrap_or(rows.len());
    let body = (header + 1..end).filter(|&row| !is_total(&rows[row].cell(0).text));
    Some(HeadedRows::new(sheet, Some(header), body.collect())).filter(|body| !body.rows.is_empty())
}

/// Whether a column only tells the couples apart.
fn is_identifier(column: Column<'_>) -> bool {
    let numbers = || column.texts().map(whole);
    let counts_up = numbers().count() > 4
        && numbers()
            .zip(numbers().skip(1))
            .all(|(a, b)| a.is_some() && a.map(|a| a + 1) == b);
    let is_named = || {
        mentions(column.heading(), IDENTIFIERS) && column.distinct().len() == column.texts().count()
    };
    mentions(column.heading(), "id") || counts_up || is_named() || column.is_index()
}

/// The men's and the women's column, if the table has a row for each couple and only one reading.
fn find_keys<'a>(
    body: &HeadedRows<'_>,
    others: &[Column<'a>],
    is_asked: bool,
    has_weight: bool,
    warnings: &mut Vec<String>,
) -> Result<Option<[Column<'a>; 2]>, CellFault> {
    let height = body.rows.len();
    let is_grouping = |column: &Column<'_>| {
        (2..height.min(limits::GROUPS_PER_SEX + 1)).contains(&column.distinct().len())
    };
    let groupings: Vec<Column<'a>> = others.iter().copied().filter(is_grouping).collect();
    let [men, women] = [Sex::Male, Sex::Female].map(|sex| {
        let of_sex = groupings
            .iter()
            .copied()
            .filter(|it| sex_of_heading(it.heading()) == Some(sex));
        of_sex.collect::<Vec<_>>()
    });
    let (keys, is_by_sex) = match (&men[..], &women[..], &groupings[..]) {
        ([man, ..], [woman, ..], _) => ([*man, *woman], true),
        (_, _, [first, second, ..]) => ([*first, *second], false),
        _ => return check_not_numbered(body).map(|()| None),
    };
    // A long table names each couple of groups once, and a grid starts with a label for each row.
    let couples: BTreeSet<(&str, &str)> = keys[0].texts().zip(keys[1].texts()).collect();
    let has_merged_cells = keys[0].count(CellKind::Empty) * 3 > height;
    let repeats = couples.len() < height && !has_merged_cells;
    let is_value = |it: &&Column<'_>| !it.is_text() && keys.iter().all(|key| key.index != it.index);
    let has_values = has_weight || others.iter().any(|it| is_value(&it));
    let has_row_labels =
        !mentions(body.column(0).heading(), IDENTIFIERS) && !is_grouping(&body.column(0));
    let has_many_rows =
        height > limits::GROUPS_PER_SEX + 1 || height >= 10 && height >= 3 * couples.len();
    let is_plain = is_by_sex
        || keys.iter().all(|key| key.is_text())
        || has_many_rows
        || !has_row_labels && body.columns().any(is_identifier);
    if !is_asked && (!is_plain || !repeats && (has_values || !is_by_sex)) {
        return Ok(None);
    }
    let [first, second] = keys.map(|key| shell_word(key.heading()));
    let is_sure = if is_by_sex {
        men.len() == 1 && women.len() == 1
    } else {
        groupings.len() == 2
    };
    if !is_sure {
        let names = listed(groupings.iter().take(8).map(|it| it.name()), "or");
        let cause =
            format!("the table has a row for each couple, and their groups could be in {names}");
        return Err(keys[0].top().fault(
            cause,
            format!(
                "name the man's column and the woman's, as in --rows {first} --columns {second}"
            ),
        ));
    }
    // One heading may name its sex where the other says only `partner`.
    let is_turned = !is_by_sex
        && (sex_of_heading(keys[0].heading()) == Some(Sex::Female)
            || sex_of_heading(keys[1].heading()) == Some(Sex::Male));
    if men.is_empty() && women.is_empty() {
        warnings.push(format!(
            "{} was taken for the men; if it is the women, say --rows {second} --columns {first}",
            keys[0].name()
        ));
    }
    Ok(Some(if is_turned { [keys[1], keys[0]] } else { keys }))
}

/// Refuses a table whose first column numbers the couples, since it cannot be a grid.
fn check_not_numbered(body: &HeadedRows<'_>) -> Result<(), CellFault> {
    let first = body.column(0);
    if is_among(&fold(first.heading()), IDENTIFIERS) && first.is_row_numbers() {
        let cause =
            "the table has a row for each couple, but not two columns in which groups recur";
        return Err(first.top().fault(cause, "give the man's group and the woman's, and name their headings with --rows and --columns"));
    }
    Ok(())
}

/// The labels of one column, and the index of each row's. Codes are in numerical order, and words in
/// the order that they first come.
fn labels_of(key: Column<'_>) -> Result<(Vec<String>, Vec<Option<usize>>), CellFault> {
    let is_label = |cell: &&SheetCell| {
        matches!(cell.kind, CellKind::Text | CellKind::Number) || fold(&cell.text) == "none"
    };
    let spelling =
        |text: &str| whole(text).map_or_else(|| text.to_owned(), |code| code.to_string());
    let mut seen = BTreeSet::new();
    let mut texts: Vec<&str> = key
        .cells()
        .filter(is_label)
        .map(|cell| &*cell.text)
        .filter(|text| seen.insert(*text))
        .collect();
    texts.sort_by_key(|text| {
        whole(
            text.split(|c: char| !c.is_ascii_digit())
                .next()
                .unwrap_or(""),
        )
    });
    let mut labels: Vec<String> = Vec::new();
    let mut indices = BTreeMap::new();
    for text in texts {
        let label = spelling(text);
        let known = labels.iter().position(|known| fold(known) == fold(&label));
        indices.insert(text, known.unwrap_or(labels.len()));
        labels.extend(known.is_none().then_some(label));
        if labels.len() > limits::GROUPS_PER_SEX {
            let cause = format!(
                "{} has over {} different labels",
                key.name(),
                limits::GROUPS_PER_SEX
            );
            return Err(key.top().fault(cause, "put its values into bands"));
        }
    }
    Ok((
        labels,
        key.texts().map(|text| indices.get(text).copied()).collect(),
    ))
}

fn add_up(
    body: &HeadedRows<'_>,
    keys: [Column<'_>; 2],
    weight: Option<Column<'_>>,
    frequency: Option<Column<'_>>,
) -> Result<CoupleRows, CellFault> {
    body.check_headed()?;
    let sheet = body.sheet;
    let ((men, of_man), (women, of_woman)) = (labels_of(keys[0])?, labels_of(keys[1])?);
    let numbers = NumberReader::rates(sheet);
    let mut sums = BTreeMap::new();
    let (mut used, mut total, mut squares) = (0.0, 0.0, 0.0);
    for ((&row, man), woman) in body.rows.iter().zip(of_man).zip(of_woman) {
        let broken = keys
            .iter()
            .map(|key| CellAddress::new(row, key.index))
            .find(|&spot| sheet.cell(spot).kind == CellKind::Broken);
        broken.map(|spot| numbers.at(spot)).transpose()?;
        let Some(couple) = man.zip(woman) else {
            continue;
        };
        let spot = weight
            .or(frequency)
            .map(|column| CellAddress::new(row, column.index));
        let value = spot.map_or(Ok(1.0), |spot| numbers.at(spot))?;
        if let Some(spot) = spot.filter(|_| !(0.0..1e15).contains(&value)) {
            return Err(spot.fault(
                "this weight is negative, or far too large",
                "give 0 or more",
            ));
        }
        *sums.entry(couple.into()).or_default() += value;
        (used, total, squares) = (used + 1.0, total + value, squares + value * value);
    }
    let mut facts = vec![
        format!("a row for each couple, in {}", sheet.span_name(&body.rows)),
        format!("{} has the men's {} groups", keys[0].name(), men.len()),
        format!("{} has the women's {} groups", keys[1].name(), women.len()),
    ];
    let effective = weight.map(|_| total * total / squares);
    facts.extend(weight.zip(effective).map(|(it, size)| {
        format!(
            "{} has the weights, with an effective size of {}",
            it.name(),
            count(size)
        )
    }));
    facts
        .extend(frequency.map(|it| format!("{} has the number of couples in each row", it.name())));
    let left_out = body.rows.len() as f64 - used;
    let warnings = (left_out > 0.0).then(|| {
        format!(
            "{} of the rows lack a group, and were left out",
            count(left_out)
        )
    });
    Ok(CoupleRows {
        labels: [men, women],
        sums,
        surveyed: if frequency.is_some() { total } else { used },
        effective,
        facts,
        warnings: warnings.into_iter().collect(),
    })
}
