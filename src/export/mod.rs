//! Results on their way out: CSV, JSON and SVG.

mod axis;
mod figure;
mod plots;
mod svg;
mod table;

pub use axis::ChartAxis;
pub use figure::{Band, Chart, Figure, Heatmap, Ink, Line, Scale, figures_csv, is_dark};
pub use plots::{cumulative, histogram, sweep_figure, time_label};
pub use svg::{escaped, figures_svg};
pub use table::{Datum, Format, Table, json_text};
