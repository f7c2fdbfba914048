//! Figures as data. The workbench, the SVG writer and the CSV export all draw on these.

use super::{ChartAxis, Diagram, TableFormat, TableValue, TableWriter};
use crate::analysis::{QUANTILES, Summary};
use crate::scenario::EditMark;

/// Anything that can be drawn in a pane or exported.
#[derive(Clone, Debug)]
pub enum Figure {
    Chart(Chart),
    Heatmap(Heatmap),
    Tornado(Tornado),
    Diagram(Diagram),
}

/// A tornado chart: horizontal bars to either side of 0, the longest first.
#[derive(Clone, Debug)]
pub struct Tornado {
    pub title: String,
    pub x_label: String,
    /// The heading of the column of notes.
    pub note_label: String,
    pub bars: Vec<TornadoBar>,
}

/// One parameter's bar in a tornado chart.
#[derive(Clone, Debug)]
pub struct TornadoBar {
    pub label: String,
    /// The partial rank correlation, from -1 to 1.
    pub value: f64,
    pub interval: [f64; 2],
    pub note: String,
}

/// What a line or band stands for, which sets its colour and dashes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineRole {
    /// The run on screen, or the subject of a comparison.
    Main,
    /// The reference side of a comparison.
    Other,
    MeanField,
    /// Something out of date, drawn faintly: an abandoned branch, or stale bands.
    Ghost,
    /// An ensemble behind a single run.
    Ensemble,
    /// One of several observables.
    Series(u8),
    /// Measured points.
    Data,
}

/// A named series of `(x, y)` points. A `y` that is not finite breaks the line.
#[derive(Clone, Debug)]
pub struct Line {
    pub name: String,
    pub role: LineRole,
    pub points: Vec<(f64, f64)>,
}

/// The median and the 50% and 90% bands of an ensemble. Each point is an `x` and five quantiles.
#[derive(Clone, Debug)]
pub struct Band {
    pub name: String,
    pub role: LineRole,
    pub points: Vec<(f64, [f64; 5])>,
}

impl Band {
    pub fn new(name: impl Into<String>, role: LineRole, xs: &[f64], summaries: &[Summary]) -> Self {
        Self {
            name: name.into(),
            role,
            points: xs
                .iter()
                .zip(summaries)
                .map(|(&x, summary)| (x, summary.quantiles))
                .collect(),
        }
    }
}

/// Lines, points, bands and bars on one pair of axes.
#[derive(Clone, Debug, Default)]
pub struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// Values that the x axis must cover even without data.
    pub x_covers: Vec<f64>,
    pub logarithmic_x: bool,
    pub logarithmic_y: bool,
    /// Whether to leave out the y axis, as for a transmission tree, whose height means nothing.
    pub hides_y: bool,
    pub lines: Vec<Line>,
    /// Series that are drawn as separate points, such as data.
    pub dots: Vec<Line>,
    pub bands: Vec<Band>,
    /// The left edge, right edge and height of each bar.
    pub bars: Vec<[f64; 3]>,
    /// The edits to the run, each of which gets a vertical rule and a label.
    pub marks: Vec<EditMark>,
}

impl Chart {
    pub fn logarithmic(self, logarithmic_y: bool) -> Self {
        Self {
            logarithmic_y,
            ..self
        }
    }

    /// The axes, with that of y widened to round numbers.
    pub fn axes(&self) -> [ChartAxis; 2] {
        let [x_axis, y_axis] = self.tight_axes();
        let is_rounded = !self.logarithmic_y && !self.hides_y;
        [x_axis, if is_rounded { y_axis.rounded() } else { y_axis }]
    }

    /// The shortest axes that cover all that is drawn. A linear y axis covers 0 too.
    pub fn tight_axes(&self) -> [ChartAxis; 2] {
        let lines = self
            .lines
            .iter()
            .chain(&self.dots)
            .flat_map(|line| line.points.iter().copied());
        let bands = self
            .bands
            .iter()
            .flat_map(|band| &band.points)
            .flat_map(|(x, all)| all.map(|y| (*x, y)));
        let points = lines.chain(bands).chain(
            self.bars
                .iter()
                .flat_map(|&[left, right, y]| [(left, y), (right, y)]),
        );
        let xs = points
            .clone()
            .map(|point| point.0)
            .chain(self.x_covers.iter().copied());
        let ys = points.map(|point| point.1);
        let y_axis = if self.logarithmic_y {
            ChartAxis::decades(ys)
        } else {
            ChartAxis::covering(ys.chain([0.0]), false)
        };
        [ChartAxis::covering(xs, self.logarithmic_x), y_axis]
    }
}

/// A heatmap's palette, and whether it starts at 0 or is centred on 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ColourScale {
    /// From 0 up.
    #[default]
    Sequential,
    /// Centred on 0.
    Diverging,
    /// From 0 up, for people or pairs without the infection.
    Healthy,
    /// From 0 up, for people or pairs with the infection.
    Infected,
}

impl ColourScale {
    /// The colour at `level`, from 0 to 1. Every scale can be read with colour blindness.
    pub fn colour(self, level: f64) -> [u8; 3] {
        match self {
            Self::Sequential => colorous::VIRIDIS.eval_continuous(level),
            Self::Healthy => colorous::BLUES.eval_continuous(0.08 + 0.8 * level),
            Self::Infected => colorous::ORANGES.eval_continuous(0.08 + 0.8 * level),
            Self::Diverging => colorous::RED_BLUE.eval_continuous(0.92 - 0.84 * level),
        }
        .into_array()
    }
}

/// Whether white text reads better than black on a colour.
pub fn is_dark(colour: [u8; 3]) -> bool {
    let [red, green, blue] = colour.map(|part| (f64::from(part) / 255.0).powf(2.2));
    0.2126 * red + 0.7152 * green + 0.0722 * blue < 0.18
}

/// A grid of numbers, coloured by value.
#[derive(Clone, Debug, Default)]
pub struct Heatmap {
    pub title: String,
    /// What the rows are, and what the columns are.
    pub axes: [String; 2],
    pub rows: Vec<String>,
    pub columns: Vec<String>,
    /// The values, row by row. NaN is an empty cell.
    pub values: Vec<f64>,
    pub scale: ColourScale,
    /// The colour scale extends to at least this value, so that tiny values do not look large.
    pub least_reach: f64,
    /// Whether the values are parameters. Those are left uncoloured if they are all equal.
    pub is_setting: bool,
    /// For each cell, whether it takes [`ColourScale::Infected`] in place of `scale`. It may be
    /// empty.
    pub infected: Vec<bool>,
}

impl Heatmap {
    pub fn scale_at(&self, cell: usize) -> ColourScale {
        if self.infected.get(cell) == Some(&true) {
            ColourScale::Infected
        } else {
            self.scale
        }
    }
    /// The values at the two ends of the colour scale.
    pub fn range(&self) -> [f64; 2] {
        let finite = || self.values.iter().filter(|value| value.is_finite());
        let reach = finite().fold(self.least_reach, |most, value| most.max(value.abs()));
        let reach = if reach > 0.0 { reach } else { 1.0 };
        [
            if self.scale == ColourScale::Diverging {
                -reach
            } else {
                0.0
            },
            reach,
        ]
    }
}

/// The data of figures in one tidy table.
pub fn figures_csv(figures: &[Figure]) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    let mut table = TableWriter::new(
        &mut bytes,
        TableFormat::Csv,
        &[],
        &["figure", "series", "x", "row", "column", "value"],
    )?;
    let mut add = |figure: &str, series: &str, x: f64, [row, column]: [&str; 2], value: f64| {
        table.row([
            TableValue::Text(figure),
            TableValue::Text(series),
            TableValue::Number(x),
            TableValue::Text(row),
            TableValue::Text(column),
            TableValue::Number(value),
        ])
    };
    for figure in figures {
        match figure {
            Figure::Tornado(Tornado { title, bars, .. }) => {
                for bar in bars {
                    for (column, value) in [
                        ("value", bar.value),
                        ("low", bar.interval[0]),
                        ("high", bar.interval[1]),
                    ] {
                        add(title, "", f64::NAN, [&bar.label, column], value)?;
                    }
                }
            }
            Figure::Diagram(diagram) => {
                let name = |end: Option<usize>| end.map_or("", |at| &diagram.boxes[at].name);
                for status in &diagram.boxes {
                    add(
                        &diagram.title,
                        "people",
                        f64::NAN,
                        [&status.name, ""],
                        status.people,
                    )?;
                }
                for arrow in &diagram.arrows {
                    add(
                        &diagram.title,
                        &arrow.name,
                        f64::NAN,
                        [name(arrow.from), name(arrow.to)],
                        arrow.rate,
                    )?;
                }
            }
            Figure::Chart(Chart {
                title,
                lines,
                dots,
                bands,
                bars,
                ..
            }) => {
                for line in lines.iter().chain(dots) {
                    line.points
                        .iter()
                        .try_for_each(|&(x, y)| add(title, &line.name, x, [""; 2], y))?;
                }
                for (band, (at, (name, _))) in bands
                    .iter()
                    .flat_map(|band| QUANTILES.iter().enumerate().map(move |q| (band, q)))
                {
                    let series = format!("{} {name}", band.name);
                    band.points
                        .iter()
                        .try_for_each(|(x, all)| add(title, &series, *x, [""; 2], all[at]))?;
                }
                bars.iter()
                    .try_for_each(|&[left, _, y]| add(title, "bar from x", left, [""; 2], y))?;
            }
            Figure::Heatmap(Heatmap {
                title,
                rows,
                columns,
                values,
                ..
            }) => {
                for (at, &value) in values.iter().enumerate() {
                    add(
                        title,
                        "",
                        f64::NAN,
                        [&rows[at / columns.len()], &columns[at % columns.len()]],
                        value,
                    )?;
                }
            }
        }
    }
    table.finish()?;
    Ok(String::from_utf8_lossy(&bytes).into())
}
