//! A random grid, written in any shape and order, reads back the same or is refused.

use pairlab::Scenario;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::as_written::load;

/// Labels in the scenario's order, which is neither alphabetical nor numerical.
const LABELS: [[&str; 4]; 4] = [
    ["young", "old", "middle", "eldest"],
    ["20-24", "15-19", "75+", "5-9"],
    ["20", "15", "30", "25"],
    ["2", "1", "3", "4"],
];
const SEX_WORDS: [[&str; 2]; 4] = [
    ["male", "female"],
    ["Men", "Women"],
    ["age_m", "age_f"],
    ["Husband's age", "Wife's age"],
];

#[derive(Clone, Copy, Debug, PartialEq)]
enum Form {
    Long,
    Wide,
    OnlyColumnLabels,
    OnlyRowLabels,
    Bare,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Extra {
    Index,
    Totals,
    Year,
    Notes,
    Title,
    Footnote,
    WholeNames,
    SexHeadings,
    Turned,
    WholeNumbers,
    Quotes,
}

#[derive(Clone, Debug)]
struct Table {
    /// The number of groups of each sex.
    sizes: [usize; 2],
    /// In a 4 × 4 grid, of which a corner is used.
    values: Vec<u32>,
    labels: usize,
    sex_words: usize,
    /// For each sex, the order in which the table lists the groups.
    orders: [Vec<usize>; 2],
    form: Form,
    extras: Vec<Extra>,
    delimiter: char,
}

fn tables() -> impl Strategy<Value = Table> {
    use Extra::*;
    let order = || Just(vec![0, 1, 2, 3]).prop_shuffle();
    let forms = vec![
        Form::Long,
        Form::Wide,
        Form::OnlyColumnLabels,
        Form::OnlyRowLabels,
        Form::Bare,
    ];
    let extras = vec![
        Index,
        Totals,
        Year,
        Notes,
        Title,
        Footnote,
        WholeNames,
        SexHeadings,
        Turned,
        WholeNumbers,
        Quotes,
    ];
    let parts = (
        [1..=4usize, 1..=4usize],
        prop::collection::vec(prop_oneof![0..5u32, 0..40u32], 16),
        0..LABELS.len(),
        0..SEX_WORDS.len(),
        [order(), order()],
        prop::sample::select(forms),
        prop::sample::subsequence(extras, 0..=6),
        prop::sample::select(vec![',', ';', '\t']),
    );
    parts.prop_map(
        |(sizes, values, labels, sex_words, orders, form, extras, delimiter)| Table {
            sizes,
            values,
            labels,
            sex_words,
            orders,
            form,
            extras,
            delimiter,
        },
    )
}

impl Table {
    fn has(&self, extra: Extra) -> bool {
        self.extras.contains(&extra)
    }

    fn value(&self, male: usize, female: usize) -> f64 {
        let scale = if self.has(Extra::WholeNumbers) {
            1.0
        } else {
            4.0
        };
        f64::from(self.values[4 * male + female]) / scale
    }

    fn name(&self, sex: usize, group: usize) -> String {
        format!("{} {}", ["m", "f"][sex], LABELS[self.labels][group])
    }

    fn label(&self, sex: usize, group: usize) -> String {
        if self.has(Extra::WholeNames) {
            self.name(sex, group)
        } else {
            LABELS[self.labels][group].into()
        }
    }

    fn has_both_labels(&self) -> bool {
        matches!(self.form, Form::Long | Form::Wide)
    }

    /// The sex that comes first. It is the female only where something in the table says so.
    fn first_sex(&self) -> usize {
        let by_names = self.has(Extra::WholeNames) && self.form != Form::Bare;
        let by_headings = self.has(Extra::SexHeadings) && self.has_both_labels();
        usize::from(self.has(Extra::Turned) && (by_names || by_headings))
    }

    /// A side without labels is in the scenario's order, or in a square table in the other side's.
    fn order(&self, sex: usize) -> Vec<usize> {
        let is_square = self.sizes[0] == self.sizes[1];
        let is_first = sex == self.first_sex();
        let order: &[usize] = match self.form {
            Form::Long | Form::Wide => &self.orders[sex],
            Form::OnlyColumnLabels | Form::OnlyRowLabels if is_square => &self.orders[0],
            Form::OnlyColumnLabels if !is_first => &self.orders[sex],
            Form::OnlyRowLabels if is_first => &self.orders[sex],
            _ => &[0, 1, 2, 3],
        };
        order
            .iter()
            .copied()
            .filter(|&group| group < self.sizes[sex])
            .collect()
    }

    fn cell(&self, first: usize, second: usize) -> String {
        let value = match self.first_sex() {
            0 => self.value(first, second),
            _ => self.value(second, first),
        };
        value
            .to_string()
            .replace('.', if self.delimiter == ';' { "," } else { "." })
    }

    fn heading(&self, sex: usize, plain: &str) -> String {
        let word = SEX_WORDS[self.sex_words][sex];
        if self.has(Extra::SexHeadings) {
            word
        } else {
            plain
        }
        .into()
    }

    /// The header and then the rows.
    fn long(&self) -> Vec<Vec<String>> {
        let first = self.first_sex();
        let second = 1 - first;
        let mut rows = vec![vec![
            self.heading(first, "a"),
            self.heading(second, "b"),
            "rate".into(),
        ]];
        for a in self.order(first) {
            for b in self.order(second) {
                rows.push(vec![
                    self.label(first, a),
                    self.label(second, b),
                    self.cell(a, b),
                ]);
            }
            if self.has(Extra::Totals) {
                rows.push(vec![self.label(first, a), "All".into(), "99".into()]);
            }
        }
        rows
    }

    fn wide(&self) -> Vec<Vec<String>> {
        let first = self.first_sex();
        let second = 1 - first;
        let mut header = vec![self.heading(first, "")];
        header.extend(
            self.order(second)
                .into_iter()
                .map(|b| self.label(second, b)),
        );
        let mut rows = vec![header];
        for a in self.order(first) {
            let mut row = vec![self.label(first, a)];
            row.extend(self.order(second).into_iter().map(|b| self.cell(a, b)));
            rows.push(row);
        }
        if self.has(Extra::Totals) && self.form == Form::Wide {
            rows.push(vec!["7".into(); rows[0].len()]);
            rows.last_mut().unwrap()[0] = "Total".into();
            add_column(&mut rows, usize::MAX, "Total", |row| (50 + row).to_string());
        }
        if matches!(self.form, Form::OnlyColumnLabels | Form::Bare) {
            rows.iter_mut().for_each(|row| drop(row.remove(0)));
        }
        rows
    }

    fn text(&self) -> String {
        let mut rows = if self.form == Form::Long {
            self.long()
        } else {
            self.wide()
        };
        if self.has(Extra::Year) && self.has_both_labels() {
            add_column(&mut rows, 0, "year", |_| "2020".into());
        }
        if self.has(Extra::Notes) && self.has_both_labels() {
            add_column(&mut rows, usize::MAX, "note", |row| format!("see p{row}"));
        }
        if self.has(Extra::Index) {
            add_column(&mut rows, 0, "", |row| row.to_string());
        }
        if matches!(self.form, Form::OnlyRowLabels | Form::Bare) {
            rows.remove(0);
        }
        let quote = if self.has(Extra::Quotes) { "\"" } else { "" };
        let between = format!("{quote}{}{quote}", self.delimiter);
        let mut lines: Vec<_> = rows
            .iter()
            .map(|row| format!("{quote}{}{quote}", row.join(&between)))
            .collect();
        if self.has(Extra::Title) {
            lines.insert(0, "Rates of pairing\n".into());
        }
        if self.has(Extra::Footnote) {
            lines.push("\nSource: invented".into());
        }
        lines.join("\n")
    }

    fn scenario(&self, rates: &str) -> String {
        let mut groups = Vec::new();
        for (sex, word) in ["Male", "Female"].into_iter().enumerate() {
            let group = |group| format!("(name: \"{}\", sex: {word})", self.name(sex, group));
            groups.extend((0..self.sizes[sex]).map(group));
        }
        format!(
            "time: (end: 1), groups: [{}], dissolution: {rates}",
            groups.join(", ")
        )
    }

    fn expected(&self) -> String {
        let row = |male| {
            (0..self.sizes[1])
                .map(|female| self.value(male, female))
                .collect()
        };
        let rows: Vec<Vec<f64>> = (0..self.sizes[0]).map(row).collect();
        Scenario::from_ron(&self.scenario(&format!("{rows:?}")))
            .unwrap()
            .to_ron()
    }

    fn read(&self) -> Result<String, String> {
        load(&self.scenario("\"t.csv\""), &self.text()).map(|scenario| scenario.to_ron())
    }
}

fn add_column(rows: &mut [Vec<String>], at: usize, heading: &str, cell: impl Fn(usize) -> String) {
    for (index, row) in rows.iter_mut().enumerate() {
        let text = index.checked_sub(1).map_or(heading.into(), &cell);
        row.insert(at.min(row.len()), text);
    }
}

proptest! {
    #![proptest_config(Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    })]

    #[test]
    fn a_grid_reads_back_the_same_or_is_refused(table in tables()) {
        // Words on both sides leave no doubt, so those tables may not be refused.
        let is_clear = table.has_both_labels() && table.labels < 2 && !table.sizes.contains(&1);
        let read = table.read();
        if read.is_ok() || is_clear {
            prop_assert_eq!(read, Ok(table.expected()), "\n{}\n", table.text());
        }
    }
}
