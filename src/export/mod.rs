//! Results on their way out: figures as data, and CSV, JSON, SVG, PNG and the report.
//!
//! A figure holds no colours or sizes, so the same figure can be drawn in the terminal or as SVG.

mod axis;
mod diagram;
mod figure;
mod fit_plots;
mod histories;
mod plots;
mod png;
mod report;
mod svg;
mod table;

pub use axis::{CellAxis, ChartAxis};
pub use diagram::{Arrow, ArrowPath, Diagram};
pub use figure::{
    Band, Chart, ColourScale, Figure, Heatmap, Line, LineRole, Tornado, TornadoBar, figures_csv,
    is_dark,
};
pub use fit_plots::{posterior_chart, posterior_charts, prior_chart};
pub use histories::{
    generation_chart, partners_chart, secondary_chart, spread_sentences, tree_chart,
};
pub use plots::{
    comparison_chart, cumulative, data_dots, difference_chart, histogram, sweep_figure, time_label,
    tornado,
};
pub use png::{PictureFormat, write_picture};
pub use report::{ReportRequest, ReportedComparison, check_report_name};
pub use svg::{escaped, figures_svg};
pub use table::{TableFormat, TableValue, TableWriter, json_text};
