//! A page of figures as SVG, in the shape of a slide.

use super::{Figure, svg_chart, svg_heatmap};
use crate::text::{fit, printable, wrap};

pub const TEXT: &str = "#1b1f24";
pub const FAINT: &str = "#57606a";

/// `text` as the content of an XML element or attribute.
pub fn escaped(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace('"', "&quot;")
}

/// Part of a page, with its origin at the top left.
pub struct Panel {
    pub width: f64,
    pub height: f64,
    /// The size of ordinary text.
    pub em: f64,
    body: String,
}

impl Panel {
    pub fn add(&mut self, element: &str) {
        self.body.extend([element, "\n"]);
    }

    /// `anchor` is start, middle or end; the text is centred on `y`.
    pub fn text(&mut self, [x, y]: [f64; 2], anchor: &str, colour: &str, style: &str, text: &str) {
        let text = escaped(text);
        self.add(&format!(r#"<text x="{x:.1}" y="{y:.1}" dy=".35em" text-anchor="{anchor}" fill="{colour}"{style}>{text}</text>"#));
    }

    /// Text that reads upwards.
    pub fn upright_text(&mut self, [x, y]: [f64; 2], room: f64, text: &str) {
        self.text(
            [x, y],
            "middle",
            TEXT,
            &format!(r#" transform="rotate(-90 {x:.1} {y:.1})""#),
            &self.fitted(text, room),
        );
    }

    pub fn rectangle(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], paint: &str) {
        self.add(&format!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {paint}/>"#
        ));
    }

    pub fn fitted(&self, text: &str, room: f64) -> String {
        fit(text, (room / (0.54 * self.em)) as usize)
    }

    pub fn title(&mut self, x: f64, title: &str) {
        let title = self.fitted(title, (self.width - x) / 1.15);
        self.text(
            [x, self.em],
            "start",
            TEXT,
            r#" font-weight="bold""#,
            &title,
        );
    }
}

pub fn figures_svg(title: &str, caption: &str, figures: &[Figure]) -> String {
    let across = match figures.len() {
        0 | 1 => 1,
        2 | 4 => 2,
        3 | 5 | 6 | 9 => 3,
        _ => 4,
    };
    let (down, caption) = (figures.len().div_ceil(across).max(1), wrap(caption, 125));
    let top = 66.0 + 23.0 * caption.len() as f64;
    let (width, height) = (
        1240.0 / across as f64,
        ((710.0 - top) / down as f64).max(280.0),
    );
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
            FAINT,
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
        match figure {
            Figure::Chart(chart) => svg_chart::draw(&mut panel, chart),
            Figure::Heatmap(heatmap) => svg_heatmap::draw(&mut panel, heatmap),
        }
        let (x, y) = (
            20.0 + width * (index % across) as f64,
            top + height * (index / across) as f64,
        );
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
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height:.0}\" viewBox=\"0 0 {width} {height:.0}\" \
         font-family=\"Helvetica, Arial, sans-serif\" font-size=\"28\">\n\
         <rect width=\"100%\" height=\"100%\" fill=\"white\"/>\n{body}</svg>\n"
    )
}
