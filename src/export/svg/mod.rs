//! A page of figures as SVG, in the shape of a slide.
//!
//! The writer is our own: the figures need a handful of elements, and no fonts or system libraries.

mod chart;
mod diagram;
mod heatmap;
mod panel;
mod tornado;

pub use self::panel::escaped;
use self::panel::{Panel, TEXT};
use super::Figure;
use crate::text::wrap;

fn draw(panel: &mut Panel, figure: &Figure) {
    match figure {
        Figure::Chart(chart) => chart::draw(panel, chart),
        Figure::Tornado(bars) => tornado::draw(panel, bars),
        Figure::Diagram(statuses) => diagram::draw(panel, statuses),
        Figure::Heatmap(heatmap) => heatmap::draw(panel, heatmap),
    }
}

/// One figure of this size, as an element of a web page. `em` is the size of its text.
pub fn figure_svg(figure: &Figure, [width, height]: [f64; 2], em: f64) -> String {
    let mut panel = Panel {
        width,
        height,
        em,
        body: String::new(),
    };
    draw(&mut panel, figure);
    format!(
        "<svg viewBox=\"0 0 {width} {height}\" font-family=\"Helvetica, Arial, sans-serif\" \
         font-size=\"{em}\">\n{}</svg>",
        panel.body
    )
}

pub fn figures_svg(title: &str, caption: &str, figures: &[Figure]) -> String {
    let across = match figures.len() {
        0 | 1 => 1,
        2 | 4 => 2,
        3 | 5 | 6 | 9 => 3,
        _ => 4,
    };
    let down = figures.len().div_ceil(across).max(1);
    let caption = wrap(caption, 125);
    let top = 66.0 + 23.0 * caption.len() as f64;
    let width = 1240.0 / across as f64;
    let height = ((710.0 - top) / down as f64).max(280.0);
    let mut page = Panel {
        width: 1280.0,
        height: top + height * down as f64 + 10.0,
        em: 28.0,
        body: String::new(),
    };
    page.title(30.0, title);
    for (index, line) in caption.iter().enumerate() {
        page.text(
            [30.0, 62.0 + 23.0 * index as f64],
            "start",
            TEXT,
            r#" font-size="17""#,
            line,
        );
    }
    for (index, figure) in figures.iter().enumerate() {
        let em = [20.0, 17.0, 15.0, 13.0][across - 1];
        let mut panel = Panel {
            width,
            height,
            em,
            body: String::new(),
        };
        draw(&mut panel, figure);
        let x = 20.0 + width * (index % across) as f64;
        let y = top + height * (index / across) as f64;
        page.add(&format!(
            "<g transform=\"translate({x:.1} {y:.1})\" font-size=\"{em}\">\n{}</g>",
            panel.body
        ));
    }
    let Panel {
        width,
        height,
        body,
        ..
    } = page;
    format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height:.0}\" \
         viewBox=\"0 0 {width} {height:.0}\" font-family=\"Helvetica, Arial, sans-serif\" \
         font-size=\"28\">\n<rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}
